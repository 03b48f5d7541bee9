#include <math.h>

#include "tests/analysis/crowd.h"

TestSuite(reproduce, .init = enter_thriftily, .fini = shell_leave);

/* The references are those of independent models; see tests/admission and tests/cli. */
Test(reproduce, every_exhibit_is_computed_and_the_known_values_come_out)
{
    shell("wirange reproduce --quick --json > r.json");
    cr_expect_str_eq(
        shell("jq -c '.papers | map_values(length)' r.json"),
        "{\"ranging\":8,\"deadline\":7,\"preemption\":8,\"chapter\":6,\"courteous\":8}\n");
    shell("jq -e '[.papers[][] | .curves[][], (.claims[] | .low, .high_difference)] | all(. != "
          "null)' r.json");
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
