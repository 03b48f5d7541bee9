#include "admission/config.h"

#include "admission/policy.h"
#include "util/error.h"

/* Far above any real cell, and low enough that sums of counts stay within 31 bits. */
enum { MOST_CHANNELS = 1000000, LONGEST_QUEUE = 1000000 };

wr_admission_config wr_admission_defaults(void)
{
    wr_admission_config config = {
        .policy = WR_POLICY_LOSS,
        .channels = 50,
        .public_limit = WR_NO_LIMIT,
        .threshold = WR_NO_LIMIT,
        .emergency_share = 0.25,
        .period = 4,
        .balance = 1,
        .sharing = {.grouping = WR_GROUP_BY_NETWORK, .loss_window_s = 30},
    };
    for (uint32_t queue = 0; queue < WR_CLASS_COUNT; queue++) {
        config.queues[queue].patience_s = INFINITY;
    }
    for (uint32_t group = 0; group < WR_MAX_BEARER_GROUPS; group++) {
        config.sharing.groups[group] = (wr_bearer_group_config){
            .max_coefficient = INFINITY,
            .limit = WR_NO_LIMIT,
            .loan_cap = WR_NO_LIMIT,
            .loss_tolerance = 0.1,
            .loss_threshold = 0.05,
        };
    }
    for (uint32_t cell = 0; cell < WR_MAX_SMALL_CELLS; cell++) {
        config.sharing.small_cells[cell].until_s = INFINITY;
    }
    return config;
}

bool wr_config_require(bool holds, const char *rule, wr_error *error)
{
    return holds || wr_fail(error, WR_BAD_INPUT, "%s", rule);
}

static bool check_count(const char *name, uint32_t count, uint32_t least, uint32_t most,
                        wr_error *error)
{
    return (count >= least && count <= most) ||
           wr_fail(error, WR_BAD_INPUT, "%s must be from %u to %u, not %u", name, least, most,
                   count);
}

bool wr_config_check_share(const char *name, double share, wr_error *error)
{
    return (share >= 0 && share <= 1) ||
           wr_fail(error, WR_BAD_INPUT, "%s must be from 0 to 1, not %g", name, share);
}

static bool check_queues(const wr_admission_config *config, wr_error *error)
{
    for (wr_class call_class = 0; call_class <= WR_CLASS_PUBLIC; call_class++) {
        const wr_queue_config *queue = &config->queues[call_class];
        if (!check_count("length", queue->length, 0, LONGEST_QUEUE, error) ||
            !wr_config_require(queue->length == 0 || queue->patience_s > 0,
                               "patience must be above 0", error)) {
            return wr_fail_within(error, "queue %s", wr_class_label(call_class));
        }
    }
    return wr_config_require((uint32_t)config->patience_law <= WR_PATIENCE_FIXED,
                             "patience_law must be exponential or fixed", error);
}

static bool check_groups(const wr_admission_config *config, wr_error *error)
{
    const wr_sharing_config *sharing = &config->sharing;
    uint32_t outer_limit = wr_shared_channels(config);
    double outer_coefficient = INFINITY;
    for (uint32_t index = 0; index < wr_bearer_group_count(sharing); index++) {
        const wr_bearer_group_config *group = &sharing->groups[index];
        const bool has_limit = index > 0 && group->limit != WR_NO_LIMIT;
        const bool has_interval = index > 0 && sharing->grouping == WR_GROUP_BY_COEFFICIENT;
        if (!wr_config_check_share("loss_threshold", group->loss_threshold, error) ||
            !wr_config_check_share("loss_tolerance", group->loss_tolerance, error) ||
            (has_limit &&
             !check_count("limit, which nests in the shared band and the limits below,",
                          group->limit, 0, outer_limit, error)) ||
            !wr_config_require(
                !has_interval || group->max_coefficient < outer_coefficient,
                "max_coefficient must be finite and less than that of the group below", error)) {
            return wr_fail_within(error, "group %u", index + 1);
        }
        outer_limit = has_limit ? group->limit : outer_limit;
        outer_coefficient = has_interval ? group->max_coefficient : outer_coefficient;
    }
    return true;
}

static bool check_small_cells(const wr_sharing_config *sharing, wr_error *error)
{
    if (!check_count("the number of small cells", sharing->small_cell_count, 0, WR_MAX_SMALL_CELLS,
                     error)) {
        return false;
    }
    for (uint32_t index = 0; index < sharing->small_cell_count; index++) {
        const wr_small_cell_config *cell = &sharing->small_cells[index];
        if (!check_count("channels", cell->channels, 0, MOST_CHANNELS, error) ||
            !wr_config_require(!isnan(cell->until_s), "until must be a time", error)) {
            return wr_fail_within(error, "small cell %u", index + 1);
        }
    }
    return true;
}

static bool check_sharing(const wr_admission_config *config, wr_error *error)
{
    const wr_sharing_config *sharing = &config->sharing;
    const uint64_t set_aside = (uint64_t)sharing->public_safety_channels +
                               sharing->commercial_channels + config->guard_channels;
    return wr_config_require(set_aside <= config->channels,
                             "the dedicated bands and the guard channels must fit in channels",
                             error) &&
           wr_config_require((uint32_t)sharing->grouping <= WR_GROUP_BY_COEFFICIENT,
                             "grouping must be by network, usage or coefficient", error) &&
           check_count("the number of groups", wr_bearer_group_count(sharing), 1,
                       WR_MAX_BEARER_GROUPS, error) &&
           wr_config_require(sharing->loss_window_s > 0, "loss_window must be above 0", error) &&
           check_groups(config, error) && check_small_cells(sharing, error);
}

static bool check_policy(const wr_admission_config *config, wr_error *error)
{
    const wr_policy_rules *rules = wr_policy_rules_of(config->policy);
    if (rules == NULL) {
        return wr_fail(error, WR_BAD_INPUT, "there is no policy %d", (int)config->policy);
    }
    return (!rules->shares_bands || check_sharing(config, error)) &&
           (rules->check == NULL || rules->check(config, error));
}

bool wr_admission_check(const wr_admission_config *config, wr_error *error)
{
    return check_count("channels", config->channels, 1, MOST_CHANNELS, error) &&
           check_count("guard_channels", config->guard_channels, 0, config->channels, error) &&
           check_queues(config, error) && check_policy(config, error);
}
