/* The channel section's impairments, as a user sets them. */
#include <stdio.h>

#include "tests/phy/component.h"
#include "tests/support/shell.h"

TestSuite(impaired, .init = shell_enter, .fini = shell_leave);

#define RUN "timeout -k 5 120 wirange "

enum { COUNT = 6 * 56000 };

static wr_sample recorded[COUNT];

/* Most frames are idle. The tone is outside the channel, and has no whole number of cycles in a
 * frame, so its level holds only if its phase runs on. */
static void write_scenario(void)
{
    write_file("s.conf",
               "phy = full  duration = 40ms  ranging { opportunities = 4  backoff_start = 1 }\n"
               "channel { snr = 30dB  carrier_offset = 9kHz  dc_offset = -6dB\n"
               "  iq_phase_error = 10 deg  iq_swap = true  full_scale = 18dB  converter_bits = 8\n"
               "  tone spur { frequency = 5.30003MHz  level = -3dB }\n"
               "  tone off { frequency = 5.4MHz  level = none } }\n"
               "stations crowd { per_frame = 1 }");
}

static void expect_impairments_in(const char *path)
{
    FILE *file = fopen(path, "rb");
    cr_assert_not_null(file, "%s", path);
    cr_assert_eq(fread(recorded, sizeof *recorded, COUNT, file), COUNT);
    fclose(file);
    cr_expect_float_eq(component_db(recorded, COUNT, 0), -6, 0.1);
    cr_expect_float_eq(component_db(recorded, COUNT, -5.30003e6), -3, 0.1);
    cr_expect_float_eq(component_db(recorded, COUNT, 5.30003e6),
                       -3 + 20 * log10(sin(5 * M_PI / 180)), 0.2);
    cr_expect_lt(component_db(recorded, COUNT, -5.4e6), -60);
    const double step = pow(10, 18 / 20.0) / 128;
    for (size_t i = 0; i < COUNT; i += 97) {
        cr_assert_float_eq(fabs(fmod(crealf(recorded[i]) / step, 1)), 0.5, 1e-3);
    }
}

Test(impaired, a_recording_holds_them_in_busy_and_idle_frames)
{
    write_scenario();
    const char *plain = shell(RUN "run s.conf --json | jq .ranging");
    cr_expect_str_eq(shell(RUN "run s.conf --json --record air | jq .ranging"), plain);
    expect_impairments_in("air.sigmf-data");
}

Test(impaired, both_ends_of_a_zeromq_link_receive_them)
{
    write_scenario();
    /* Only the samples matter here, and not whether the stations find the cell in them. */
    shell(RUN "bs s.conf --radio zmq:ipc://cell --peers 1 --record bs & " RUN
              "ms s.conf --radio zmq:ipc://cell --record ms; wait $!");
    expect_impairments_in("bs.sigmf-data");
    expect_impairments_in("ms.sigmf-data");
    expect_contains(shell(RUN "bs s.conf --radio sigmf:bs.sigmf-meta 2>&1"),
                    "impairments have no effect on a recording");
}

Test(impaired, stations_send_nothing_if_their_own_receiver_is_too_poor)
{
    write_file("s.conf", "phy = full  duration = 30ms  stations crowd { per_frame = 4 }\n"
                         "channel { snr = 20dB  full_scale = 20dB  converter_bits = 12 }");
    cr_expect_gt(json_number(shell(RUN "run s.conf --json"), "ranging.public.attempts"), 0);
    cr_expect_eq(json_number(shell(RUN "run s.conf --json --set channel.converter_bits=1 "
                                       "--set channel.dc_offset=20dB"),
                             "ranging.public.attempts"),
                 0);
}

Test(impaired, a_scenario_with_tones_reads_back_the_same)
{
    write_scenario();
    shell(RUN "check s.conf --set channel.tone.new.frequency=-1kHz >once.conf");
    expect_contains(read_file("once.conf"), "tone new {\n    frequency = -1kHz\n    level = 0dB");
    cr_expect_str_eq(shell(RUN "check once.conf"), read_file("once.conf"));
}

Test(impaired, what_would_have_no_effect_is_refused)
{
    static const char *const CASES[][2] = {
        {"channel { dc_offset = -5dB }", "only with phy = full"},
        {"channel { iq_gain_error = 1dB }  phy = ideal", "only with phy = full"},
        {"channel { iq_phase_error = 1deg }", "only with phy = full"},
        {"channel { iq_swap = true }", "only with phy = full"},
        {"channel { phase_noise = 1deg }", "only with phy = full"},
        {"channel { full_scale = 9dB }", "only with phy = full"},
        {"channel { tone a { frequency = 1kHz } }", "only with phy = full"},
        {"phy = full  channel { converter_bits = 8 }", "needs a full_scale"},
        {"phy = full  channel { phase_noise = 2 }", "an angle (deg)"},
        {"phy = full  channel { tone a { level = 0dB } }", "tone a: expected a frequency"},
        {"phy = full  cell { bandwidth = 7MHz }  channel { tone a { frequency = 5MHz } }",
         "from -4MHz to 4MHz"},
        {"channel { tone 1 {} tone 2 {} tone 3 {} tone 4 {} tone 5 {} tone 6 {} tone 7 {} "
         "tone 8 {} tone 9 {} }",
         "at most 8"},
        {"frequency = 1GHz", "in the tone section or in the radio section"},
    };
    for (size_t i = 0; i < sizeof CASES / sizeof *CASES; i++) {
        const shell_result result = shell_try(
            "printf 'stations a { per_frame = 1 }\\n%s' >s.conf; " RUN "run s.conf", CASES[i][0]);
        cr_expect_eq(result.status, 2, "%s", CASES[i][0]);
        expect_contains(result.err, "s.conf:2: ");
        expect_contains(result.err, CASES[i][1]);
    }
}
