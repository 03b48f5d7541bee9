/* Whole frames in a recording, and detect finding them again. */
#include <stdio.h>

#include "phy/ofdm/complex_math.h"
#include "tests/support/shell.h"

#define PLACES "[.symbol, .subchannel, .code]"

TestSuite(recorded, .init = shell_enter, .fini = shell_leave);

/* Every third frame is the responders' alone, so what is searched for depends on its number. */
static void record(const char *options)
{
    write_file("s.conf", "phy = full  duration = 70ms  channel { snr = 20dB }\n"
                         "cell { preamble = 50 }  ranging { false_alarm_rate = 1e-6 }\n"
                         "priority { zone = frames  zone_share = 34%  code_share = 25% }\n"
                         "stations crowd { per_frame = 2  frames = 6  start = 10ms }");
    shell("wirange run s.conf --record air --log log %s", options);
}

static const char *logged_from(int frame)
{
    return shell("jq -c 'select(.event == \"code_heard\" and .frame >= %d) | [.frame] + " PLACES
                 "' log | sort",
                 frame);
}

/* As another receiver would have recorded it: later, weaker and on another carrier. */
static void rerecord(long skipped_samples, double offset_hz)
{
    FILE *in = fopen("air.sigmf-data", "rb");
    FILE *out = fopen("cut", "wb");
    cr_assert(in != NULL && out != NULL && fseek(in, 8 * skipped_samples, SEEK_SET) == 0);
    wr_sample sample;
    for (long n = 0; fread(&sample, sizeof sample, 1, in) == 1; n++) {
        sample = 0.01F * wr_multiply(sample, wr_phasor(offset_hz / 11.2e6 * (double)n));
        fwrite(&sample, sizeof sample, 1, out);
    }
    cr_assert(fclose(in) == 0 && fclose(out) == 0);
}

Test(recorded, a_recording_holds_every_frame_and_changes_no_result)
{
    record("--pcap air.pcap");
    cr_expect_str_eq(shell("stat -c %%s air.sigmf-data"), "6272000\n");
    shell("wirange run s.conf --log plain && cmp log plain");
    cr_expect_str_eq(shell("wirange detect air.sigmf-meta --recorded-scenario --json | "
                           "jq -c '[.frame] + " PLACES "' | sort"),
                     logged_from(0));
}

Test(recorded, detect_finds_the_frames_of_a_recording_that_starts_anywhere)
{
    record("");
    rerecord(3 * 56000 + 12345, -23e3);
    shell("cat cut | wirange detect /dev/stdin --format cf32 --rate 11.2MHz --scenario s.conf "
          "--json > found");
    cr_assert_str_not_empty(logged_from(4));
    cr_expect_str_eq(shell("jq -c '[.frame + 4] + " PLACES "' found | sort"), logged_from(4));
    cr_expect_str_eq(
        shell("jq -n --slurpfile log log '[inputs | . as $found | $log[] | select(.event == "
              "\"code_heard\" and "
              "[.frame, .code, .symbol] == ($found | [.frame_number, .code, .symbol])) | "
              "(.delay_samples - $found.delay | fabs < 0.3) and (.frequency_hz - "
              "$found.frequency_hz | fabs < 60)] | unique[]' found"),
        "true\n");
}

Test(recorded, a_recording_without_preambles_starts_at_a_frame)
{
    record("--set phy=ranging");
    cr_expect_str_eq(shell("wirange detect air.sigmf-meta --recorded-scenario --json | "
                           "jq -c 'select(has(\"frame_number\") | not) | [.frame] + " PLACES
                           "' | sort"),
                     logged_from(0));
}
