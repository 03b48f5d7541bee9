#include <math.h>

#include "analysis/papers/reproduction.h"
#include "tests/support/crowd.h"

TestSuite(reproduce, .init = enter_with_small_quarantine, .fini = shell_leave);

/* Whatever a quick run calls a failure must fail in the full run too, as these four do. */
static void expect_only_true_failures(void)
{
    cr_expect_str_eq(shell("jq -c '[.papers[][].claims | to_entries[] | "
                           "select(.value.verdict == \"fails\").key] - [\"threshold\", \"PTS\", "
                           "\"PURQ-AC\", \"PURQ-AC, below 5 times capacity\"]' r.json"),
                     "[]\n");
}

/* Figures 4 to 11: CPA moves service from public safety to commercial bearers, on RUS-CAMF and on
 * CAMF, and CPAwO serves more of every kind and harms none. */
static void expect_courteous_orderings(void)
{
    static const char SIGNS[] =
        "jq -j '.papers.courteous[].curves | map_values(.[\"600\"]) | "
        "if .[$a] > .[$b] then \"+\" elif .[$a] < .[$b] then \"-\" else \"=\" end' r.json";
    cr_expect_str_eq(shell("%s --arg a CPA --arg b classical", SIGNS), "--++-++-");
    cr_expect_str_eq(shell("%s --arg a 'CPA on CAMF' --arg b 'classical on CAMF'", SIGNS),
                     "--++-++-");
    cr_expect_str_eq(shell("%s --arg a CPAwO --arg b classical", SIGNS), "++++----");
    shell("jq -e '[.papers.courteous[].claims.CPAwO.high | values] == [0, 0, 0, 0]' r.json");
}

/* The references are those of independent models; see tests/admission and tests/cli. */
Test(reproduce, every_exhibit_is_computed_and_the_known_values_come_out)
{
    shell("wirange reproduce --quick --json > r.json");
    cr_expect_str_eq(
        shell("jq -c '.papers | map_values(length)' r.json"),
        "{\"ranging\":8,\"deadline\":7,\"preemption\":8,\"chapter\":6,\"courteous\":8,\"massive\":1}\n");
    shell("jq -e '[.papers[][] | .curves[][], (.claims[] | .low, .high_difference)] | all(. != "
          "null)' r.json");
    expect_only_true_failures();
    expect_courteous_orderings();
    const char *json =
        shell("jq '.papers | {formula: .ranging[\"Figure 4\"].curves[\"no zone\"][\"50/100\"], "
              "split: .ranging[\"Figure 5, Table 2\"].claims[\"75%% zone\"], "
              "erlang: .deadline[\"Figure 4\"].claims[\"loss without queues\"], "
              "balance: .deadline[\"Section 5, balance\"].claims.balance, "
              "bound: .preemption[\"Figure 7\"].claims[\"public, at threshold 13\"], "
              "tuned: .preemption[\"Figure 8\"].curves.tuned, "
              "aps: .chapter[\"Figure 8\"].curves.APS}' r.json");
    cr_expect_float_eq(json_number(json, "formula"), 150 * (1 - pow(1 - 1.0 / 2048, 149)), 1e-9);
    cr_expect_float_eq(json_number(json, "split.low"), 72.6, 3);
    cr_expect_float_eq(json_number(json, "split.low_difference"),
                       json_number(json, "split.low") - 71.24, 1e-9);
    cr_expect_float_eq(json_number(json, "erlang.low"), 30.1244, 1e-4);
    cr_expect_float_eq(json_number(json, "balance.low_difference"), 0.1960 - 0.1875, 1e-4);
    cr_expect_float_eq(json_number(json, "bound.low"), 75.6657, 1e-4);
    cr_expect_eq(json_number(json, "bound.low_difference"), 0);
    cr_expect_eq(json_number(json, "tuned.9"), 15);
    cr_expect_float_eq(json_number(json, "aps.30"), 66.3, 1e-3);

    /* Published for LTE as about 31%. The built-in scenario is the one that is shipped. */
    const double massive = json_number(shell("jq '.papers.massive[].claims[]' r.json"), "low");
    cr_expect_float_eq(massive, 32, 3);
    cr_expect_float_eq(
        massive,
        100 * json_number(shell("wirange run $ROOT/configs/massive.conf --trials 2 --json"),
                          "outcome.public.connected_share"),
        1e-6);
}

Test(reproduce, a_paper_is_shown_as_text_and_as_a_page_and_follows_the_seed)
{
    const char *text = shell("wirange reproduce deadline --quick -j1 -o r.html");
    expect_contains(text, "0.1875            0.1960           +0.0085");
    cr_expect_str_eq(shell("grep -c '^<svg' r.html"), "6\n");
    cr_expect_str_eq(shell("wirange reproduce deadline --quick -j3"), text);
    cr_expect_str_neq(shell("wirange reproduce deadline --quick --seed 2"), text);
    expect_exit(2, "expected ranging, deadline", "wirange reproduce boone");
}

/* Of the claim that a simulated curve is at least `bound`, where ours is 10 +- 1 and 20 +- ci95. */
static wr_comparison compare_with_floor(double bound, wr_evaluation_method method, double ci95)
{
    const wr_exhibit exhibit = {.curves = {{"ours", method}}};
    const wr_reproduced_exhibit rebuilt = {.exhibit = &exhibit,
                                           .curve_count = 1,
                                           .step_count = 2,
                                           .values = {{10, 20}},
                                           .ci95 = {{1, ci95}}};
    return wr_compare(&rebuilt, &(wr_claim){"floor", WR_SAYS_AT_LEAST(bound)});
}

Test(reproduce, a_verdict_allows_for_our_interval)
{
    cr_expect_str_eq(compare_with_floor(8.5, WR_BY_SIMULATION, 1).gap_text, "holds");
    cr_expect_str_eq(compare_with_floor(9.5, WR_BY_SIMULATION, 1).gap_text, "within noise");
    cr_expect_str_eq(compare_with_floor(11, WR_BY_SIMULATION, 1).gap_text, "within noise");
    cr_expect_str_eq(compare_with_floor(13, WR_BY_SIMULATION, 1).gap_text, "fails by 3.00");
    cr_expect_str_eq(compare_with_floor(8.5, WR_BY_SIMULATION, 12).gap_text, "within noise");
    cr_expect_str_eq(compare_with_floor(8.5, WR_BY_SIMULATION, NAN).gap_text, "within noise");
    cr_expect_str_eq(compare_with_floor(10, WR_BY_CHAIN, NAN).gap_text, "holds");
    cr_expect_str_eq(compare_with_floor(10.1, WR_BY_CHAIN, NAN).gap_text, "fails by 0.10");
}
