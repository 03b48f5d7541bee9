#include <math.h>
#include <string.h>

#include "tests/support/shell.h"
#include "util/array.h"

TestSuite(run, .init = shell_enter, .fini = shell_leave);

#define NO_PRIORITY                                                                                \
    "--set priority.zone=none --set priority.public_delay=0 --set priority.order=heard"

Test(run, in_a_disaster_every_responder_enters_sooner_and_preempts_a_call)
{
    const char *with = shell("wirange run $ROOT/configs/disaster.conf --set duration=3s --json");
    cr_expect_eq(json_number(with, "ranging.emergency.entered"), 12);
    cr_expect_eq(json_number(with, "admission.emergency.served"), 12);
    cr_expect_eq(json_number(with, "admission.public.preempted") +
                     json_number(with, "admission.handoff.preempted"),
                 12);
    const char *without =
        shell("wirange run $ROOT/configs/disaster.conf --set duration=3s --json " NO_PRIORITY);
    cr_expect_lt(2 * json_number(with, "ranging.emergency.entry_ms.mean"),
                 json_number(without, "ranging.emergency.entry_ms.mean"));
}

Test(run, collisions_on_one_frame_match_the_closed_form)
{
    enum { STATIONS = 200, TRIALS = 300 };
    write_file("s.conf", "phy = ideal  duration = 5ms  stations a { per_frame = 200 }");
    const char *json = shell("wirange run s.conf --trials %d --json", TRIALS);
    const double expected = STATIONS * (1 - pow(1 - 1.0 / (16 * 128), STATIONS - 1));
    cr_expect_eq(json_number(json, "ranging.public.attempts"), STATIONS * TRIALS);
    /* Collisions come in pairs, so their variance is about twice their mean. */
    cr_expect_float_eq(json_number(json, "ranging.public.collided") / TRIALS, expected,
                       4 * sqrt(2 * expected / TRIALS));
}

/* The expected values come from an independent model of the same rules. */
Test(run, a_burst_gives_each_strategys_first_half)
{
    static const struct {
        const char *zone;
        int share;
        int delay_ms;
        double percent;
    } STRATEGIES[] = {
        {"none", 50, 0, 49.8},    {"split", 25, 0, 42.9},   {"split", 50, 0, 54.1},
        {"split", 75, 0, 73.8},   {"overlap", 25, 0, 53.6}, {"overlap", 50, 0, 57.9},
        {"overlap", 75, 0, 75.7}, {"split", 50, 10, 87.6},  {"split", 50, 20, 97.9},
    };
    for (size_t i = 0; i < WR_COUNT_OF(STRATEGIES); i++) {
        const char *json =
            shell("wirange run $ROOT/configs/burst.conf --trials 150 --json "
                  "--set stations.responders.per_frame=25 --set stations.crowd.per_frame=50 "
                  "--set priority.zone=%s --set priority.zone_share=%d%% "
                  "--set priority.public_delay=%dms",
                  STRATEGIES[i].zone, STRATEGIES[i].share, STRATEGIES[i].delay_ms);
        cr_expect_float_eq(100 * json_number(json, "ranging.emergency.first_half"),
                           STRATEGIES[i].percent, 1.0, "row %zu", i);
    }
}

Test(run, an_undisturbed_entry_takes_six_frames_and_four_more_with_a_correction)
{
    write_file("s.conf", "stations a { per_frame = 1 }");
    const char *ideal = shell("wirange run s.conf --set phy=ideal --json");
    const char *ranging = shell("wirange run s.conf --json");
    cr_expect_eq(json_number(ideal, "ranging.public.entry_ms.max"), 30);
    cr_expect_eq(json_number(ranging, "ranging.public.attempts"), 2);
    cr_expect_eq(json_number(ranging, "ranging.public.entry_ms.max"), 50);
}

Test(run, calls_give_the_chains_occupancy_alone_and_behind_a_base_station)
{
    for (int i = 0; i < 2; i++) {
        const char *json = shell("wirange run $ROOT/configs/threshold.conf --json --set %s",
                                 i == 0 ? "duration=200h" : "duration=15h --set phy=ideal");
        cr_expect_float_eq(json_number(json, "admission.public_occupancy"), 0.756657,
                           i == 0 ? 0.001 : 0.004);
    }
}

Test(run, without_handover_codes_handoff_stations_enter_with_initial_ones)
{
    write_file("s.conf", "phy = ideal  ranging { handover_codes = 0 }\n"
                         "stations a { class = handoff  per_frame = 9 }");
    cr_expect_eq(json_number(shell("wirange run s.conf --json"), "ranging.handoff.entered"), 9);
}

Test(run, calls_that_never_had_their_turn_are_counted_and_one_that_never_could_is_blocked)
{
    write_file("s.conf",
               "phy = ideal  stations a { per_frame = 9  hold = 1h  hold_law = fixed }\n"
               "admission { policy = threshold  channels = 2  queue public { length = 4 } }");
    const char *cut = shell("wirange run s.conf --set duration=1min --json");
    cr_expect_eq(json_number(cut, "admission.public.waiting"), 4);
    const char *barred =
        shell("timeout 20 wirange run s.conf --set admission.public_limit=0 --json");
    cr_expect_eq(json_number(barred, "admission.public.blocked"), 1);
}

Test(run, an_answer_that_leaves_as_t3_ends_still_reaches_a_stations_last_try)
{
    write_file("s.conf", "phy = ideal  ranging { retries = 0 }  stations a { per_frame = 1 }\n"
                         "priority { code_share = 50%  public_delay = 50ms }");
    cr_expect_eq(json_number(shell("wirange run s.conf --json"), "ranging.public.entered"), 1);
}

Test(run, an_arrival_in_a_million_years_never_comes)
{
    write_file("s.conf", "phy = ideal  duration = 1s  stations a { rate = 1e-15/s }");
    const char *json = shell("ulimit -t 5; wirange run s.conf --json");
    cr_expect_eq(json_number(json, "ranging.public.stations"), 0);
}

Test(run, an_auto_threshold_holds_the_public_share)
{
    const char *json = shell("wirange run $ROOT/configs/threshold.conf --json --set duration=3h "
                             "--set admission.threshold=auto --set admission.public_occupancy=60%% "
                             "--set stations.responders.rate=30/min");
    cr_expect_float_eq(json_number(json, "admission.public_occupancy"), 0.61, 0.02);
}

static double commercial_harm(const char *changes)
{
    const char *json = shell("wirange run $ROOT/configs/courteous.conf --json %s", changes);
    return 1 - json_number(json, "networks.commercial.success");
}

Test(run, courtesy_and_then_offloading_spare_commercial_bearers)
{
    const double cpa =
        commercial_harm("--set=admission.small_cell.{north,east,south,west}.channels=0");
    cr_expect_gt(commercial_harm("--set admission.policy=classical"), cpa);
    cr_expect_gt(cpa, 0.01);
    cr_expect_eq(commercial_harm(""), 0);
}

Test(run, detect_finds_the_codes_that_a_run_recorded)
{
    write_file("s.conf", "stations a { per_frame = 20  frames = 3 }");
    shell("wirange run s.conf --record r --log l.jsonl");
    const char *heard = shell("jq -c 'select(.event == \"code_heard\") | "
                              "[.frame, .symbol, .subchannel, .code]' l.jsonl | sort");
    cr_expect_gt(strlen(heard), 1000);
    cr_expect_str_eq(shell("wirange detect r.sigmf-meta --json | "
                           "jq -c '[.frame, .symbol, .subchannel, .code]' | sort"),
                     heard);
    cr_expect_str_eq(shell("jq '.annotations | length' r.sigmf-meta"),
                     shell("grep -c code_sent l.jsonl"));
}
