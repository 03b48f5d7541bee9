/* phy = full, as a user runs it. */
#include <math.h>

#include "tests/support/shell.h"

TestSuite(full, .init = shell_enter, .fini = shell_leave);

static void expect_trial_to_run(const char *options)
{
    const char *json = shell("wirange run $ROOT/configs/trial.conf --json %s", options);
    cr_expect_eq(json_number(json, "ranging.public.entered"), 20, "%s", options);
    cr_expect_eq(json_number(json, "ranging.emergency.entered"), 5, "%s", options);
    cr_expect_gt(json_number(json, "admission.preemptions_per_s"), 0, "%s", options);
}

Test(full, the_trial_runs_in_fast_fading)
{
    expect_trial_to_run("--set channel.model=veh-a");
}

Test(full, the_trial_runs_with_another_carrier_another_clock_and_an_unknown_start)
{
    expect_trial_to_run("--set channel.carrier_offset=10kHz --set channel.clock_drift=4ppm "
                        "--set channel.start_time=random");
}

Test(full, the_trial_runs_with_every_impairment_at_once)
{
    expect_trial_to_run(
        "--seed 2 --set duration=350ms --set stations.responders.start=150ms "
        "--set=channel.{carrier_offset=10kHz,clock_drift=4ppm,dc_offset=-5dB,"
        "tone.a.frequency=1MHz,tone.b.{frequency=-25kHz,level=-5dB},"
        "tone.c.{frequency=-3.217MHz,level=-10dB},iq_gain_error=0.5dB,iq_phase_error=3deg,"
        "iq_swap=true,phase_noise=2deg,full_scale=7dB,converter_bits=10}");
}

/* Noise alone gives 1.5 in these frames. Leakage that passed for codes would give about 25. */
Test(full, data_bursts_raise_no_false_alarms_on_a_cable)
{
    write_file("s.conf", "phy = full  channel { snr = 60dB }\n"
                         "stations a { per_frame = 2  frames = 150 }");
    const char *json = shell("wirange run s.conf --json");
    cr_expect_leq(json_number(json, "ranging.false_alarms"), 4);
    cr_expect_eq(json_number(json, "ranging.public.missed"), 0);
}

Test(full, both_front_ends_report_what_the_channel_keys_added)
{
    shell("wirange run $ROOT/configs/trial.conf --json --set duration=300ms --set "
          "channel.dc_offset=-5dB --set channel.tone.spur.frequency=-1.2MHz --set "
          "channel.tone.spur.level=3dB --set channel.iq_swap=true > run.json");
    cr_expect_str_eq(
        shell("jq -c '.front_end | [.bs, .ms] | map([.dc_db, (.tones[] | .level_db, "
              "(.frequency_hz / 100 | round)), .swapped_iq, .slips]) | unique' run.json"),
        "[[-5,3,-12000,true,0]]\n");
}

/* With this seed, the first code mirrors onto enough of its own tiles to be heard. */
Test(full, a_mirrored_code_that_is_heard_in_part_does_not_hide_a_swap)
{
    expect_contains(shell("wirange run $ROOT/configs/trial.conf --seed 34 --set duration=30ms "
                          "--set channel.iq_swap=true --json | jq -c .front_end.bs"),
                    "\"swapped_iq\":true");
}

Test(full, stations_that_ignore_the_extensions_enter_as_public_ones)
{
    write_file("s.conf", "phy = full  cell { bandwidth = 8.75MHz }\n"
                         "priority { zone = split  zone_share = 25%  code_share = 25% }\n"
                         "stations old { class = emergency  per_frame = 3  legacy = true }\n"
                         "stations new { class = emergency  per_frame = 3 }");
    cr_expect_eq(
        json_number(shell("wirange run s.conf --json --log log"), "ranging.emergency.entered"), 6);
    cr_expect_str_eq(shell("jq -sc 'map(select(.event == \"code_sent\") | [.station < 3, .zone, "
                           ".code < 96]) | unique' log"),
                     "[[false,\"emergency\",false],[true,\"public\",true]]\n");
}

Test(full, the_long_forms_carry_entry_periodic_ranging_and_requests_in_their_zones)
{
    write_file("s.conf",
               "phy = full  duration = 400ms\n"
               "ranging { symbols = 4  request_symbols = 3  opportunities = 6  period = 60ms\n"
               "  periodic_codes = 18  request_codes = 18  codes = 36  backoff_start = 4 }\n"
               "priority { zone = split  code_share = 50%  applies_to = all }\n"
               "stations a { class = emergency  per_frame = 1  hold = 100ms  hold_law = fixed }\n"
               "stations b { per_frame = 1  hold = 100ms  hold_law = fixed }\n"
               "admission { channels = 2 }");
    shell("wirange run s.conf --log log");
    cr_expect_str_eq(
        shell("jq -r 'select(.event == \"code_heard\") | .zone + \" \" + .purpose' log | sort -u"),
        "emergency initial\nemergency periodic\nemergency request\n"
        "public initial\npublic periodic\npublic request\n");
    cr_expect_str_eq(shell("jq -r 'select(.event == \"left\") | .reason' log"),
                     "released\nreleased\n");
}

Test(full, repetition_lets_stations_enter_where_they_otherwise_cannot)
{
    write_file("s.conf",
               "phy = full  duration = 100ms  cell { bandwidth = 7MHz }\n"
               "channel { snr = -1dB }  ranging { opportunities = 5  backoff_start = 4 }\n"
               "stations crowd { per_frame = 2 }");
    const char *plain = shell("wirange run s.conf --json");
    const char *repeated = shell("wirange run s.conf --json --set cell.uplink_repetition=6 "
                                 "--set cell.downlink_repetition=6");
    cr_expect_eq(json_number(plain, "ranging.public.entered"), 0);
    cr_expect_eq(json_number(repeated, "ranging.public.entered"), 2);
}

/* Two senders of one code take one correction, and the nearer is then early enough to seem late. */
Test(full, stations_that_collide_in_a_large_cell_still_enter)
{
    write_file("s.conf", "phy = full  cell { radius = 12km }  channel { snr = 20dB }\n"
                         "ranging { opportunities = 8  codes = 2  handover_codes = 0  "
                         "backoff_start = 8  t3 = 20ms }\n"
                         "stations crowd { per_frame = 16 }");
    const char *json = shell("wirange run s.conf --json");
    cr_expect_gt(json_number(json, "ranging.public.collided"), 0);
    cr_expect_eq(json_number(json, "ranging.public.entered"), 16);
}

static double collision_share(const char *json, double *half_width)
{
    const double attempts = json_number(json, "ranging.public.attempts");
    const double share = json_number(json, "ranging.public.collided") / attempts;
    *half_width = 1.96 * sqrt(share * (1 - share) / attempts);
    return share;
}

Test(full, collisions_are_as_common_as_with_phy_ranging)
{
    write_file("s.conf", "channel { snr = 30dB }  ranging { codes = 4  handover_codes = 0 }\n"
                         "stations crowd { per_frame = 12  frames = 12 }");
    double half_widths[2];
    const double ranging = collision_share(shell("wirange run s.conf --json"), &half_widths[0]);
    const double full =
        collision_share(shell("wirange run s.conf --json --set phy=full"), &half_widths[1]);
    cr_expect_gt(ranging, 4 * half_widths[0]);
    cr_expect_float_eq(full, ranging, fmin(half_widths[0], half_widths[1]));
}

Test(full, what_cannot_go_on_the_air_is_refused_before_anything_is_written)
{
    static const char *const CASES[][2] = {
        {"--set cell.responses_per_frame=unlimited", "cannot be unlimited with phy = full"},
        {"--set cell.uplink_modulation=16qam-1/2 --set cell.uplink_repetition=2", "needs a QPSK"},
        {"--set cell.uplink_repetition=6 --set ranging.opportunities=40", "leaves only 30"},
        {"--set ranging.codes=256 --set=ranging.{handover,periodic,request}_codes=0",
         "at most 255"},
        {"--set channel.clock_drift=4", "ppm"},
        {"--pcap out --set phy=ranging", "add --set phy=full"},
        {"--pcap out --trials 2", "--pcap takes one trial"},
        {"--pcap out --log out", "need a file each"},
        {"--pcap kept --log out", "kept"},
    };
    write_file("kept", "a result");
    for (size_t i = 0; i < sizeof CASES / sizeof CASES[0]; i++) {
        const shell_result result =
            shell_try("wirange run $ROOT/configs/trial.conf %s", CASES[i][0]);
        cr_expect_eq(result.status, 2, "%s", CASES[i][0]);
        expect_contains(result.err, CASES[i][1]);
    }
    cr_expect_str_eq(shell("ls; cat kept"), "kept\na result");
}
