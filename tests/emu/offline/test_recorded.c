/* Whole frames in a recording, and detect finding them again. */
#include <stdio.h>

#include "phy/frontend/resampler.h"
#include "phy/ofdm/complex_math.h"
#include "phy/ofdm/span.h"
#include "tests/support/shell.h"
#include "util/array.h"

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

typedef struct {
    long first; /* of the samples at 22.4 MS/s that it keeps */
    long end;
    double centre_hz; /* above the cell's */
} kept_samples;

/* As a radio at twice the rate would have stored it. jq turns each capture's `first` and `centre`
 * into `members`. */
static void store_captures(const kept_samples *captures, size_t count, const char *members)
{
    enum { SAMPLES = 14 * 56000 };
    static wr_sample cell[SAMPLES];
    static wr_sample wide[2 * SAMPLES];
    FILE *in = fopen("air.sigmf-data", "rb");
    cr_assert(in != NULL && fread(cell, sizeof cell, 1, in) == 1 && fclose(in) == 0);
    wr_resampler *resampler = wr_resampler_create_reverse(11.2e6, 22.4e6, &(wr_error){0});
    wr_resample(resampler, cell, SAMPLES, wide, WR_COUNT_OF(wide));
    wr_resampler_destroy(resampler);
    FILE *out = fopen("cut.sigmf-data", "wb");
    cr_assert_not_null(out);
    for (const kept_samples *part = captures; part < captures + count; part++) {
        shell("echo '{\"start\": %ld, \"first\": %ld, \"centre\": %.0f}' >> captures",
              ftell(out) / 8, part->first, 2.5e9 + part->centre_hz);
        const size_t length = (size_t)(part->end - part->first);
        wr_rotate(wide + part->first, wide + part->first, length, 0, -part->centre_hz / 22.4e6);
        fwrite(wide + part->first, sizeof *wide, length, out);
    }
    cr_assert_eq(fclose(out), 0);
    shell(
        "jq -s '{global: {\"core:datatype\": \"cf32_le\", \"core:sample_rate\": 22.4e6}, captures: "
        "map({\"core:sample_start\": .start, \"core:frequency\": .centre, %s})}' captures > "
        "cut.sigmf-meta && rm captures",
        members);
}

#define BY_INDEX "\"core:global_index\": .first"
#define BY_DATETIME                                                                                \
    "\"core:datetime\": \"2024-05-01T12:00:00.\\(1000 + .first / 22400 | floor | tostring[1:])Z\""

/* The first gap takes frame 4 and the start of 5, and the radio is tuned away for frame 8. */
static const kept_samples CAPTURES[] = {
    {0, 448300, -5e6}, {563001, 896000, 3e6}, {896000, 1008000, 10e6}, {1008000, 1568000, -5e6}};

/* Every code of the log but those of the lost frames, at its delay, and no other. */
static void expect_codes(const char *lost_frames)
{
    shell("wirange detect cut --offset 5MHz --scenario s.conf --json > found 2> notes && jq "
          "'select(.event == \"code_heard\" and (.frame | IN(%s) | not))' log > heard",
          lost_frames);
    cr_expect_str_eq(shell("jq -c '[.frame] + " PLACES "' found"),
                     shell("jq -c '[.frame] + " PLACES "' heard"));
    cr_expect_str_eq(
        shell("jq -n --slurpfile a found --slurpfile b heard '[$a, $b] | transpose | "
              "map(.[0].delay - .[1].delay_samples | fabs) | length > 1 and max < 0.3'"),
        "true\n");
}

Test(recorded, gaps_and_retunings_shift_no_frame_and_no_delay)
{
    record("");
    store_captures(CAPTURES, WR_COUNT_OF(CAPTURES), BY_INDEX);
    expect_codes("4, 5, 8");
    expect_contains(read_file("notes"), "tuned away from the cell, and were skipped: 1");
    expect_contains(shell_try("wirange detect cut --offset -9MHz").err, "from -13.60 to -4.40 MHz");
    store_captures(CAPTURES, WR_COUNT_OF(CAPTURES), BY_DATETIME);
    expect_codes("4, 5, 8");
    expect_contains(read_file("notes"), "`frame` is an estimate");
}

Test(recorded, without_preambles_only_a_counted_gap_can_be_crossed)
{
    record("--set phy=ranging");
    store_captures(CAPTURES, WR_COUNT_OF(CAPTURES), BY_INDEX);
    expect_codes("4, 8");
    store_captures(CAPTURES, WR_COUNT_OF(CAPTURES), BY_DATETIME);
    expect_codes("range(4; 14)");
    expect_contains(read_file("notes"), "frames were not searched");
}
