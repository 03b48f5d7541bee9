/* The input is a scenario file. One that is accepted must print as a text that reads back the same,
 * and a small one must start to run. */
#include "emu/trial.h"
#include "scenario/arrivals.h"
#include "tests/fuzz/input_file.h"

static void require_round_trip(const wr_scenario *scenario)
{
    wr_scenario again;
    wr_error error;
    char *first = wr_scenario_text(scenario);
    REQUIRE(wr_scenario_from_log(&again, first, &error));
    char *second = wr_scenario_text(&again);
    REQUIRE(strcmp(first, second) == 0);
    free(first);
    free(second);
    wr_scenario_free(&again);
}

static bool is_small(const wr_scenario *scenario)
{
    const wr_admission_config *core = &scenario->admission.core;
    bool small = core->channels < 2000 && core->threshold != WR_COUNT_AUTO &&
                 core->emergency_share != WR_REAL_AUTO;
    for (size_t i = 0; i < scenario->groups.count; i++) {
        const wr_group *group = &scenario->groups.items[i];
        const wr_arrival_plan plan = wr_group_arrivals(group, scenario->duration_s);
        small &= plan.peak_per_s < 4e4 || plan.callers < 1e4;
    }
    return small;
}

static void run_briefly(wr_scenario *scenario)
{
    wr_error error;
    scenario->phy = scenario->phy == WR_PHY_NONE ? WR_PHY_NONE : WR_PHY_IDEAL;
    wr_trial *trial = wr_trial_create(&(wr_trial_spec){.scenario = scenario}, &error);
    REQUIRE(trial != NULL);
    for (int i = 0; i < 16 && !trial->is_over; i++) {
        REQUIRE(wr_trial_advance(trial, &error));
    }
    wr_trial_destroy(trial);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const input_file input = input_file_with("conf", data, size);
    wr_scenario scenario;
    wr_error error;
    if (wr_scenario_load(&scenario, &(wr_scenario_source){.path = input.path}, &error)) {
        require_round_trip(&scenario);
        if (is_small(&scenario)) {
            run_briefly(&scenario);
        }
    } else {
        REQUIRE(error.status == WR_BAD_INPUT);
    }
    wr_scenario_free(&scenario);
    unlink(input.path);
    return 0;
}
