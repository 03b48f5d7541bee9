/* Quantities derived from the settings, for the policies and for their Markov chains alike. */
#ifndef WR_ADMISSION_CONFIG_H
#define WR_ADMISSION_CONFIG_H

#include <math.h>

#include "wirange/admission.h"

/* Checked settings, without the queues and small cells that their policy does not use. */
wr_admission_config wr_config_in_effect(const wr_admission_config *config);

/* For the policies' own checks. Each fails with WR_BAD_INPUT. */
bool wr_config_require(bool holds, const char *rule, wr_error *error);
bool wr_config_check_share(const char *name, double share, wr_error *error);

static inline const char *wr_class_label(wr_class call_class)
{
    static const char *const LABELS[WR_CLASS_COUNT] = {"emergency", "handoff", "public"};
    return LABELS[call_class];
}

static inline uint32_t wr_bearer_group_count(const wr_sharing_config *sharing)
{
    if (sharing->grouping == WR_GROUP_BY_COEFFICIENT) {
        return sharing->group_count;
    }
    return sharing->grouping == WR_GROUP_BY_NETWORK ? 2 : 4;
}

static inline uint32_t wr_shared_channels(const wr_admission_config *config)
{
    return config->channels - config->sharing.public_safety_channels -
           config->sharing.commercial_channels;
}

/* With infinite patience in either queue there are no two deadlines to compare. */
static inline bool wr_deadline_is_randomised(const wr_admission_config *config)
{
    return config->deadline_model == WR_DEADLINE_MEMORYLESS ||
           isinf(config->queues[WR_CLASS_EMERGENCY].patience_s) ||
           isinf(config->queues[WR_CLASS_HANDOFF].patience_s);
}

/* How often the deadline rule would prefer a fresh emergency call to a fresh handoff call, if
 * patience is exponential. Two endless patiences count as equal. */
static inline double wr_deadline_emergency_probability(const wr_admission_config *config)
{
    if (config->balance == 0 || isinf(config->balance)) {
        return config->balance == 0 ? 1 : 0;
    }
    const double emergency_s = config->queues[WR_CLASS_EMERGENCY].patience_s;
    const double handoff_s = config->queues[WR_CLASS_HANDOFF].patience_s;
    return 1 / (1 + config->balance * (emergency_s == handoff_s ? 1 : emergency_s / handoff_s));
}

#endif
