#include "tests/support/shell.h"
#include "util/array.h"

TestSuite(solve, .init = shell_enter, .fini = shell_leave);

/* The expected values come from an independent solution of each chain. */
Test(solve, each_scenario_reaches_its_chain)
{
    static const struct {
        const char *command;
        const char *path;
        double value;
        double tolerance;
    } CASES[] = {
        {"solve threshold.conf", "admission.public_occupancy", 0.756657, 1e-6},
        {"solve threshold.conf --set admission.threshold=14", "admission.public_occupancy",
         0.739013, 1e-6},
        {"solve deadline.conf", "admission.handoff.loss", 0.086324, 1e-6},
        {"solve probabilistic.conf", "admission.emergency.loss", 0.831738, 1e-6},
        {"solve deadline.conf --set admission.policy=loss --set stations.responders.rate=0.6/s "
         "--set stations.crowd.rate=0.2/s",
         "admission.public.loss", 0.301244, 1e-6},
        {"tune threshold.conf --public-occupancy 75%", "threshold", 13, 0},
        {"tune deadline.conf --emergency-loss 5%", "balance", 0.1960, 1e-4},
        {"tune probabilistic.conf --public-occupancy 0.75", "emergency_share", 0.2221, 1e-4},
    };
    shell("cp $ROOT/configs/*.conf .");
    for (size_t i = 0; i < WR_COUNT_OF(CASES); i++) {
        cr_expect_float_eq(json_number(shell("wirange %s --json", CASES[i].command), CASES[i].path),
                           CASES[i].value, CASES[i].tolerance, "%s", CASES[i].command);
    }
}

Test(solve, a_scenario_without_a_chain_is_sent_to_run)
{
    static const char *const CASES[][2] = {
        {"threshold.conf --set stations.crowd.hold_law=fixed", "exponential"},
        {"threshold.conf --set stations.crowd.units=2", "unit"},
        {"threshold.conf --set admission.policy=round_robin", "round robin"},
        {"disaster.conf", "do not arrive at a rate"},
    };
    for (size_t i = 0; i < WR_COUNT_OF(CASES); i++) {
        const shell_result result = shell_try("wirange solve $ROOT/configs/%s", CASES[i][0]);
        cr_expect_eq(result.status, 2);
        expect_contains(result.err, CASES[i][1]);
        expect_contains(result.err, "'wirange run'");
    }
}

Test(solve, an_unreachable_goal_gives_the_best_there_is)
{
    const shell_result result =
        shell_try("wirange tune $ROOT/configs/probabilistic.conf --public-occupancy 75%% "
                  "--set stations.crowd.rate=30/min");
    cr_expect_eq(result.status, 1);
    expect_contains(result.err, "the best reachable is 66.3000%");
}
