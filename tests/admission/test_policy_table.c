#include <string.h>

#include "admission/policy.h"
#include "tests/support/scenarios.h"

/* A row that is moved would give a program that was built earlier another policy. */
Test(policy_table, rows_match_the_released_values)
{
    static const struct {
        const char *text;
        wr_policy policy;
    } CASES[] = {
        {"admission { policy = loss }", WR_POLICY_LOSS},
        {"admission { policy = threshold }", WR_POLICY_THRESHOLD},
        {"admission { policy = single_preemption }", WR_POLICY_SINGLE_PREEMPTION},
        {"admission { policy = probabilistic }", WR_POLICY_PROBABILISTIC},
        {"admission { policy = round_robin }", WR_POLICY_ROUND_ROBIN},
        {"admission { policy = deadline }", WR_POLICY_DEADLINE},
        {"admission { policy = classical }", WR_POLICY_CLASSICAL},
        {"admission { policy = courteous }", WR_POLICY_COURTEOUS},
    };
    for (size_t i = 0; i < WR_COUNT_OF(CASES); i++) {
        wr_scenario scenario = scenario_of(CASES[i].text);
        cr_expect_eq(scenario.admission.core.policy, CASES[i].policy, "%s", CASES[i].text);
        wr_scenario_free(&scenario);
    }
    cr_expect_null(wr_policy_rules_of((wr_policy)1000));
}
