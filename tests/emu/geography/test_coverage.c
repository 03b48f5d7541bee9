/* Who gets in from where, at each level of emulation, and what the program says of it. */
#include <math.h>
#include <string.h>

#include "tests/support/crowd.h"

/* `edge` has a code 14 dB under the nominal level, and enters only since its bursts are narrower.
 * `mute` has the downlink at 8 dB, but its bursts at -2.5 dB. `deaf` has the downlink at -14 dB. */
static void enter_with_places(void)
{
    enter_with_small_quarantine();
    write_file("s.conf",
               "channel { path_loss = cost231  bs_power = 51dBm }\n"
               "ranging { opportunities = 4  retries = 3 }\n"
               "stations near { count = 3  stop = 50ms  spread = 300m }\n"
               "stations edge { count = 3  stop = 50ms  x = 1.8km  spread = 0m }\n"
               "stations mute { class = emergency  count = 3  stop = 50ms  y = 1km  spread = 0m\n"
               "                extra_loss = 15.7dB }\n"
               "stations deaf { class = handoff  count = 3  stop = 50ms  y = 1km  spread = 0m\n"
               "                extra_loss = 38dB }\n");
}

TestSuite(coverage, .init = enter_with_places, .fini = shell_leave);

static void expect_only_those_in_reach_enter(const char *json)
{
    cr_expect_eq(json_number(json, "groups.near.connected"), 3);
    cr_expect_eq(json_number(json, "groups.edge.connected"), 3);
    cr_expect_eq(json_number(json, "groups.mute.failed"), 3);
    cr_expect_eq(json_number(json, "ranging.emergency.gave_up_for.no_cell"), 0);
    cr_expect_eq(json_number(json, "ranging.handoff.attempts"), 0);
}

Test(coverage, every_phy_lets_in_the_same_stations)
{
    static const char *const PHYS[] = {"ideal", "ranging", "full"};
    for (size_t i = 0; i < sizeof PHYS / sizeof *PHYS; i++) {
        const char *json = shell("wirange run s.conf --json --set phy=%s", PHYS[i]);
        expect_only_those_in_reach_enter(json);
        cr_expect_eq(json_number(json, "ranging.handoff.gave_up_for.no_cell"), 3);
        if (i == 0) {
            cr_expect_eq(json_number(json, "ranging.emergency.gave_up_for.no_answer"), 3);
        }
    }
}

Test(coverage, so_does_a_link_between_two_processes)
{
#define END "s.conf --radio zmq:ipc://cell --set duration=1500ms --json"
    shell("timeout -k 5 120 wirange bs " END " --peers 1 --jobs 1 --log bs.jsonl >/dev/null & "
          "timeout -k 5 120 wirange ms " END " --log ms.jsonl >ms.json && wait $!");
    cr_expect_str_eq(shell("jq -r .link.obstacle ms.json"), "no_coverage\n");
    expect_only_those_in_reach_enter(shell("wirange stats --json bs.jsonl ms.jsonl"));
}

/* A call request is the longest message, and must not be what ends the cell. */
Test(coverage, a_station_that_can_enter_can_also_call)
{
    write_file("t.conf",
               "phy = ideal  channel { path_loss = cost231 }  admission { channels = 9 }\n"
               "stations a { count = 3  stop = 50ms  x = 2km  spread = 0m  hold = 1s }\n");
    cr_expect_eq(json_number(shell("wirange run t.conf --json"), "groups.a.connected"), 3);
}

/* Were a caller placed anew for each redial, nearly all would connect in the end. */
Test(coverage, a_caller_who_redials_is_still_where_it_was)
{
    write_file("t.conf",
               "phy = ideal  channel { path_loss = cost231  shadowing = 8dB }\n"
               "stations a { count = 200  stop = 10s  spread = 3km  redial_limit = 5 }\n");
    const double failed = json_number(shell("wirange run t.conf --json"), "groups.a.failed");
    const char *json = shell("wirange run t.conf --json --set stations.a.redial_share=100%%");
    cr_expect_gt(failed, 50);
    cr_expect_eq(json_number(json, "groups.a.failed"), failed);
    cr_expect_float_eq(json_number(json, "groups.a.attempts_per_caller"), 1 + 5 * failed / 200,
                       1e-6);
}

Test(coverage, a_strict_base_station_never_ranges_a_station_at_its_limit)
{
    const char *json = shell("wirange run s.conf --json --set ranging.power_shortfall=6dB");
    cr_expect_eq(json_number(json, "groups.near.connected"), 3);
    cr_expect_eq(json_number(json, "ranging.public.gave_up_for.not_ranged"), 3);
}

/* At 2 km the downlink is at 5.2 dB, where an AWGN curve loses under 1%. At 2.8 km it is at 0 dB.
 */
Test(coverage, each_receiver_of_phy_ranging_has_its_own_snr)
{
    write_file("t.conf",
               "channel { path_loss = cost231  ms_power = 40dBm }  cell { radius = 3km }\n"
               "stations near { count = 5  stop = 50ms  x = 2km  spread = 0m }\n"
               "stations far  { count = 5  stop = 50ms  x = 2.8km  spread = 0m }\n");
    const char *json = shell("wirange run t.conf --json");
    cr_expect_eq(json_number(json, "groups.near.connected"), 5);
    cr_expect_eq(json_number(json, "ranging.public.gave_up_for.no_cell"), 5);
}

/* The downlink is at 10 - 4 dB, and the edge at 2 dB is half a standard deviation below that. */
Test(coverage, without_path_loss_the_other_losses_are_counted_from_the_nominal_level)
{
    write_file("t.conf", "phy = ideal  channel { shadowing = 8dB }\n"
                         "stations a { count = 4000  stop = 10s  extra_loss = 4dB }\n");
    const char *json = shell("wirange run t.conf --json");
    const double deaf = json_number(json, "ranging.public.gave_up_for.no_cell");
    cr_expect_float_eq(deaf / 4000, erfc(0.5 / M_SQRT2) / 2, 0.025, "%g", deaf);
    cr_expect_eq(json_number(json, "ranging.public.entered"), 4000 - deaf);
}

Test(coverage, nothing_is_ignored_or_out_of_range_in_silence)
{
#define QUICK "wirange run s.conf --set duration=10ms "
    expect_exit(0, "stations 'edge' are up to 2100m away, but the detector searches only",
                QUICK "--set stations.edge.spread=300m");
    expect_exit(0, "stations 'edge' are up to 1800m away",
                "wirange sweep s.conf --set duration=10ms --vary cell.radius=2km,1.5km");
    expect_exit(2, "stations edge: with a spread of 0m they are up to 13000m away",
                QUICK "--set stations.edge.x=13km");
    expect_exit(2, "needs a carrier from 1500MHz", QUICK "--set channel.carrier=700MHz");
    expect_exit(2, "a power (dBm)", QUICK "--set channel.ms_power=23dB");
    expect_exit(0, "x, y and spread have no effect",
                QUICK "--set phy=ideal --set channel.path_loss=none");
    expect_exit(
        0, "with phy = none every caller reaches the base station",
        "wirange run $ROOT/configs/disaster.conf --set phy=none --set channel.shadowing=8dB");
    expect_exit(0, "--set channel.ms_power=20dBm has no effect",
                QUICK "--set channel.path_loss=none --set channel.ms_power=20dBm");
    cr_expect_null(
        strstr(shell_try(QUICK "--set phy=ideal --set channel.carrier=2GHz").err, "effect"));
}
