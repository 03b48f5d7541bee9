#include "scenario/ignored_keys.h"

#include <ctype.h>
#include <fnmatch.h>
#include <string.h>

#include "admission/policy.h"
#include "bs/controller.h"
#include "scenario/geography.h"
#include "scenario/settings.h"
#include "util/text.h"

enum { MOST_PATTERNS = 6, KEY_BYTES = 256 };

static const char *const CONTROL_IS[] = {
#define WR_CONTROLLER(name, ops, file) "priority.control is " name,
#include "bs/controller_table.h"
#undef WR_CONTROLLER
};

typedef struct {
    bool applies;
    const char *reason;
    const char *patterns[MOST_PATTERNS];
} ignored_rule;

static const char *first_reason(const wr_scenario *scenario, const char *key)
{
    const wr_policy policy = scenario->admission.core.policy;
    const wr_zoning zoning = scenario->priority.strategy.zoning;
    const wr_control control = scenario->priority.control;
    const wr_controller_ops *controller = wr_controller_ops_of(control);
    const bool has_path_loss = scenario->channel.path_loss != WR_PATH_LOSS_NONE;
    const bool is_ideal = scenario->phy == WR_PHY_IDEAL;
    bool has_beta_law = false;
    bool has_redial_share = false;
    for (size_t i = 0; i < scenario->groups.count; i++) {
        has_beta_law |= scenario->groups.items[i].arrival_law == WR_ARRIVALS_BETA;
        has_redial_share |= scenario->groups.items[i].redial.share > 0;
    }
    /* clang-format off */
    const ignored_rule rules[] = {
        {true, "only bs, ms, calibrate and probe use a radio", {"radio.*"}},
        {scenario->phy == WR_PHY_NONE, "phy is none", {"cell.*", "ranging.*", "priority.*"}},
        {scenario->phy == WR_PHY_NONE, "phy is none", {"stations.*.[xy]", "stations.*.spread", "stations.*.extra_loss"}},
        {scenario->phy == WR_PHY_NONE, "this phy has no samples", {"channel.*"}},
        {is_ideal, "this phy has no samples",
         {"channel.model", "channel.*_error", "channel.speed", "ranging.detector", "ranging.false_alarm_rate"}},
        {is_ideal && !wr_scenario_has_losses(scenario), "this phy has no samples", {"channel.snr", "ranging.power_*"}},
        {is_ideal && !has_path_loss, "this phy has no samples, and channel.path_loss is none",
         {"channel.carrier", "cell.radius", "stations.*.[xy]", "stations.*.spread"}},
        {!is_ideal, "phy is not ideal", {"ranging.ideal_detection"}},
        {!has_path_loss, "channel.path_loss is none", {"channel.ms_*", "channel.bs_*"}},
        {scenario->phy != WR_PHY_FULL, "phy is not full",
         {"cell.preamble", "channel.carrier_offset", "channel.clock_drift", "channel.start_time"}},
        {scenario->channel.phase_noise_deg == 0, "channel.phase_noise is 0", {"channel.phase_noise_bandwidth"}},
        {scenario->channel.model == WR_CHANNEL_AWGN, "channel.model is awgn", {"channel.speed"}},
        {scenario->channel.model == WR_CHANNEL_AWGN && !has_path_loss, "channel.model is awgn", {"channel.carrier"}},
        {controller->ignores_configured_priority, CONTROL_IS[control],
         {"priority.zone*", "priority.code_share", "priority.public_delay", "priority.order"}},
        {!controller->uses_trigger, "priority.control is not threshold",
         {"priority.trigger_*", "priority.release_share", "priority.idle_codes"}},
        {zoning == WR_ZONING_NONE || zoning == WR_ZONING_EXCLUSIVE, "priority.zone divides nothing", {"priority.zone_share"}},
        {!scenario->admission.is_present, "there is no admission section", {"stations.*.hold", "stations.*.units"}},
        {!has_beta_law, "no group's arrival_law is beta", {"stations.*.beta_?"}},
        {!has_redial_share, "no group has a redial_share", {"stations.*.redial_after", "stations.*.redial_limit"}},
        {policy != WR_POLICY_THRESHOLD, "admission.policy is not threshold", {"admission.threshold"}},
        {policy != WR_POLICY_PROBABILISTIC, "admission.policy is not probabilistic", {"admission.emergency_share"}},
        {policy != WR_POLICY_ROUND_ROBIN, "admission.policy is not round_robin", {"admission.period", "admission.super_count"}},
        {policy != WR_POLICY_DEADLINE, "admission.policy is not deadline", {"admission.balance", "admission.deadline_model"}},
        {policy != WR_POLICY_COURTEOUS, "admission.policy is not courteous", {"admission.small_cell.*", "admission.loss_window"}},
        {wr_policy_rules_of(policy)->queues == 0, "admission.policy has no queues", {"admission.queue.*"}},
    };
    /* clang-format on */
    for (const ignored_rule *rule = rules; rule < rules + WR_COUNT_OF(rules); rule++) {
        for (size_t i = 0; rule->applies && i < MOST_PATTERNS && rule->patterns[i] != NULL; i++) {
            if (fnmatch(rule->patterns[i], key, 0) == 0) {
                return rule->reason;
            }
        }
    }
    return NULL;
}

const char *wr_scenario_why_ignored(const wr_scenario *scenario, const char *change)
{
    char key[KEY_BYTES] = "";
    for (size_t i = 0; i + 1 < sizeof key && change[i] != '\0'; i++) {
        key[i] = (char)tolower((unsigned char)change[i]);
    }
    char *equals = wr_change_equals(key);
    if (equals != NULL) {
        *equals = '\0';
    }
    return first_reason(scenario, wr_text_trim(key));
}

bool wr_group_comes_too_late(const wr_scenario *scenario, const wr_group *group)
{
    const double first_s = group->trace.calls.count > 0 ? group->trace.calls.items[0].time_s : 0;
    return group->start_s + first_s >= scenario->duration_s;
}
