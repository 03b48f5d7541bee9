/* Making a core. Arrays are sized for the worst case but not touched, so an idle part costs
 * nothing. */
#include <stdlib.h>

#include "admission/config.h"
#include "admission/core.h"
#include "util/error.h"

/* In one step a call can be served, regrown, shrunk, preempted, queued, resumed and regrown, and
 * each expiry can add a partial regrowth. Each nested limit can add a partial shrinking. */
enum { MOST_DECISIONS_PER_CALL = 8, MOST_OTHER_DECISIONS = WR_MAX_BEARER_GROUPS + 2 };

static const wr_policy_rules *const RULES[] = {
#define WR_POLICY(name, rules, file) &(rules),
#include "admission/policy_table.h"
#undef WR_POLICY
};

const wr_policy_rules *wr_policy_rules_of(wr_policy policy)
{
    return (size_t)policy < WR_COUNT_OF(RULES) ? RULES[policy] : NULL;
}

wr_admission_config wr_config_in_effect(const wr_admission_config *config)
{
    wr_admission_config trimmed = *config;
    for (uint32_t queue = 0; queue < WR_CLASS_COUNT; queue++) {
        if ((RULES[config->policy]->queues & (1U << queue)) == 0) {
            trimmed.queues[queue].length = 0;
        }
    }
    if (!RULES[config->policy]->uses_small_cells) {
        trimmed.sharing.small_cell_count = 0;
    }
    return trimmed;
}

static uint32_t small_cell_channels(const wr_sharing_config *sharing)
{
    uint32_t channels = 0;
    for (uint32_t cell = 0; cell < sharing->small_cell_count; cell++) {
        channels += sharing->small_cells[cell].channels;
    }
    return channels;
}

static bool allocate(wr_admission *core)
{
    uint32_t places = 0;
    for (uint32_t queue = 0; queue < WR_CLASS_COUNT; queue++) {
        places += core->config.queues[queue].length;
    }
    /* Two more: ids start at 1, and a newcomer has one even when everything is full. */
    core->id_limit =
        core->config.channels + small_cell_channels(&core->config.sharing) + places + 2;
    const size_t ids = core->id_limit;
    core->calls = malloc(ids * sizeof *core->calls);
    core->links = malloc(ids * sizeof *core->links);
    core->decisions =
        malloc((ids * MOST_DECISIONS_PER_CALL + MOST_OTHER_DECISIONS) * sizeof *core->decisions);
    if (core->rules->own_bytes > 0 &&
        (core->policy.own = calloc(1, core->rules->own_bytes)) == NULL) {
        return false;
    }
    return core->calls != NULL && core->links != NULL && core->decisions != NULL &&
           (places == 0 || wr_heap_reserve(&core->deadlines, ids)) &&
           (core->rules->create == NULL || core->rules->create(core));
}

wr_admission *wr_admission_create(const wr_admission_config *config, wr_rng rng, wr_error *error)
{
    if (!wr_admission_check(config, error)) {
        return NULL;
    }
    wr_admission *core = malloc(sizeof *core);
    if (core != NULL) {
        *core = (wr_admission){
            .rules = RULES[config->policy],
            .rng = rng,
            .now_s = -(double)INFINITY,
            .free_channels = config->channels,
            .saving_for = WR_NO_QUEUE,
            .config = wr_config_in_effect(config),
        };
    }
    if (core == NULL || !allocate(core)) {
        wr_admission_destroy(core);
        wr_fail_memory(error);
        return NULL;
    }
    return core;
}

void wr_admission_destroy(wr_admission *core)
{
    if (core == NULL) {
        return;
    }
    if (core->rules->destroy != NULL) {
        core->rules->destroy(core);
    }
    free(core->policy.own);
    wr_heap_free(&core->deadlines);
    free(core->decisions);
    free(core->links);
    free(core->calls);
    free(core);
}
