/* Finds the preemption threshold that leaves the public 75% of a 50-channel cell.
 *
 *     cc tune_threshold.c $(pkg-config --cflags --libs wirange-admission-model)
 */
#include <stdio.h>
#include <stdlib.h>

#include <wirange/admission_model.h>

int main(void)
{
    wr_admission_config config = wr_admission_defaults();
    config.policy = WR_POLICY_THRESHOLD;
    config.channels = 50;
    config.queues[WR_CLASS_HANDOFF] = (wr_queue_config){.length = 5, .patience_s = 10};
    config.queues[WR_CLASS_PUBLIC] = (wr_queue_config){.length = 5, .patience_s = 25};
    const wr_load load = {{
        [WR_CLASS_EMERGENCY] = {.rate_per_s = 0.25, .hold_s = 100},
        [WR_CLASS_HANDOFF] = {.rate_per_s = 0.1, .hold_s = 100},
        [WR_CLASS_PUBLIC] = {.rate_per_s = 1, .hold_s = 100},
    }};

    wr_tuning tuning;
    wr_error error;
    if (!wr_model_tune(&config, &load, WR_GOAL_PUBLIC_OCCUPANCY, 0.75, &tuning, &error)) {
        fprintf(stderr, "%s\n", error.message);
        return EXIT_FAILURE;
    }
    printf("%s %g gives the public %.6f\n", tuning.parameter, tuning.value, tuning.achieved);
    return EXIT_SUCCESS;
}
