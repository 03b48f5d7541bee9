/* phy = ranging beside phy = full, where the link is weak or idle. bench/emu/ranging-vs-full has
 * the whole comparison. */
#include <math.h>

#include "tests/support/shell.h"

TestSuite(ranging_vs_full, .init = shell_enter, .fini = shell_leave);

static double entered_share(const char *json)
{
    return json_number(json, "ranging.public.entered") /
           json_number(json, "ranging.public.stations");
}

static void expect_agreement(const char *options)
{
    const char *ranging = shell("wirange run s.conf --json %s", options);
    const char *full = shell("wirange run s.conf --json --set phy=full %s", options);
    cr_expect_float_eq(entered_share(ranging), entered_share(full), 0.1, "%s", options);
    if (entered_share(full) > 0.5) {
        const double full_ms = json_number(full, "ranging.public.entry_ms.p50");
        cr_expect_float_eq(json_number(ranging, "ranging.public.entry_ms.p50"), full_ms,
                           0.25 * full_ms, "%s", options);
    }
}

Test(ranging_vs_full, both_let_the_same_share_in_as_soon)
{
    write_file("s.conf", "duration = 500ms  stations crowd { per_frame = 2  frames = 15 }");
    expect_agreement("--set channel.snr=0dB");
    expect_agreement("--set channel.snr=4dB");
    expect_agreement("--set channel.snr=7dB --set cell.uplink_modulation=16qam-3/4 "
                     "--set ranging.retries=1");
    expect_agreement("--set channel.snr=10dB --set channel.model=ped-b");
}

Test(ranging_vs_full, nobody_enters_over_a_dead_link)
{
    const char *json = shell(
        "wirange run $ROOT/configs/trial.conf --json --set channel.snr=0dB --set phy=ranging");
    cr_expect_eq(json_number(json, "ranging.public.stations"), 20);
    cr_expect_eq(json_number(json, "ranging.public.entered"), 0);
    cr_expect_eq(json_number(json, "ranging.emergency.entered"), 0);
}

Test(ranging_vs_full, stations_that_cannot_read_the_downlink_send_nothing_and_give_up)
{
    write_file("s.conf", "channel { snr = -12dB }  stations crowd { per_frame = 3 }");
    const char *json = shell("wirange run s.conf --json --log log");
    cr_expect_eq(json_number(json, "ranging.public.attempts"), 0);
    cr_expect_str_eq(shell("jq -sc 'map(select(.event == \"gave_up\") | [.frame, .reason])' log"),
                     "[[2000,\"no_cell\"],[2000,\"no_cell\"],[2000,\"no_cell\"]]\n");
}

/* At rest, a station keeps the channel that it has: a good one or a bad one. */
Test(ranging_vs_full, each_station_fades_alone)
{
    write_file("s.conf", "duration = 1s  channel { snr = 3dB  model = ped-a  speed = 0km/h }\n"
                         "stations crowd { per_frame = 5  frames = 20 }");
    const char *json = shell("wirange run s.conf --json --trials 2 --jobs 1");
    /* Nearly flat Rayleigh fading leaves exp(-10^-0.2), or 53%, of the downlinks above the 1 dB
     * that entry needs. More power mends most uplinks. */
    cr_expect_float_eq(entered_share(json), 0.5, 0.15);
    cr_expect_str_eq(shell("wirange run s.conf --json --trials 2 --jobs 2"), json);
}

/* A base station on a radio, which searches every frame, hears about 240. The drawn count is a
 * tenth lower. */
Test(ranging_vs_full, idle_frames_raise_false_alarms_and_each_is_answered)
{
    write_file("s.conf", "duration = 10s  ranging { false_alarm_rate = 1% }\n"
                         "channel { snr = 20dB }  stations c { rate = 1/s }");
    const double alarms =
        json_number(shell("wirange run s.conf --json --log log"), "ranging.false_alarms");
    cr_expect_float_eq(alarms, 220, 50);
    const char *counts =
        shell("jq -s '.[1:] | group_by(.event) | map({(.[0].event): length}) | add' log");
    cr_expect_float_eq(json_number(counts, "answered"), json_number(counts, "code_heard"), 2);
    const char *full = shell("wirange run s.conf --json --set phy=full --set duration=2s");
    cr_expect_float_eq(json_number(full, "ranging.false_alarms"), 50, 21);
}

Test(ranging_vs_full, false_alarms_do_not_keep_a_run_from_ending)
{
    write_file("s.conf", "ranging { false_alarm_rate = 10%  opportunities = 36 }\n"
                         "priority { code_share = 50%  public_delay = 40ms }\n"
                         "stations c { per_frame = 1 }");
    shell("timeout 60 wirange run s.conf --log log");
    cr_expect_str_eq(shell("jq 'select(.event == \"trial_end\") | .frame < 200' log"), "true\n");
}

Test(ranging_vs_full, a_recording_holds_the_false_alarms_of_its_log_and_changes_none)
{
    write_file("s.conf", "duration = 200ms  ranging { false_alarm_rate = 2% }\n"
                         "priority { zone = frames  zone_share = 34%  code_share = 25% }\n"
                         "stations c { per_frame = 1  start = 100ms }");
    shell("wirange run s.conf --record air --log log");
    shell("wirange run s.conf --log plain && cmp log plain");
    const char *logged = shell("jq -c 'select(.event == \"code_heard\") | "
                               "[.frame, .symbol, .subchannel, .code]' log | sort");
    cr_expect_str_eq(shell("wirange detect air.sigmf-meta --recorded-scenario --json | "
                           "jq -c '[.frame, .symbol, .subchannel, .code]' | sort"),
                     logged);
    cr_expect_str_eq(shell("jq -s 'map(select(.event == \"code_heard\")) | length > 6' log"),
                     "true\n");
}
