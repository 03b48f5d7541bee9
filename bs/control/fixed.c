/* control = fixed: the configured priority settings hold for the whole run. */
#include "bs/controller.h"

static wr_priority configured_priority(const wr_bs_config *config)
{
    return config->priority;
}

const wr_controller_ops wr_fixed_controller = {.initial_priority = configured_priority};
