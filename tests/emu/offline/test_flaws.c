/* A clean recording with a real receiver's flaws added, through detect and through ms. The flaws
 * are made here, and not by the channel emulator. */
#include <complex.h>
#include <math.h>
#include <stdio.h>

#include "tests/support/shell.h"
#include "util/rng.h"

TestSuite(flaws, .init = shell_enter, .fini = shell_leave);

enum { FRAME_SAMPLES = 56000, FRAMES = 16, LINES = 4 };

typedef struct {
    double offset_hz;
    double frequencies_hz[LINES];
    double amplitudes[LINES];
    bool swaps_iq;
    size_t slip_samples; /* lost in the downlink of frame 11 */
} flaws;

static void record(const char *phy)
{
    write_file("s.conf", "duration = 80ms  channel { snr = 20dB }\n"
                         "stations a { per_frame = 2  frames = 16 }");
    shell("wirange run s.conf --set phy=%s --record air --log log && "
          "cp air.sigmf-meta in.sigmf-meta",
          phy);
}

static void spoil(const flaws *added)
{
    FILE *in = fopen("air.sigmf-data", "rb");
    FILE *out = fopen("in.sigmf-data", "wb");
    cr_assert(in != NULL && out != NULL);
    double complex phasors[LINES + 1] = {[LINES] = 1};
    double complex steps[LINES + 1];
    for (int i = 0; i <= LINES; i++) {
        phasors[i] = i < LINES ? added->amplitudes[i] : 1;
        steps[i] =
            cexp(2 * M_PI * I * (i < LINES ? added->frequencies_hz[i] : added->offset_hz) / 11.2e6);
    }
    static float complex frame[FRAME_SAMPLES];
    for (int index = 0; fread(frame, sizeof frame, 1, in) == 1; index++) {
        for (int n = 0; n < FRAME_SAMPLES; n++) {
            double complex sample = frame[n] * (phasors[LINES] *= steps[LINES]);
            for (int i = 0; i < LINES; i++) {
                sample += phasors[i] *= steps[i];
            }
            frame[n] = (float complex)(added->swaps_iq ? I * conj(sample) : sample);
        }
        fwrite(frame, sizeof *frame, FRAME_SAMPLES - (index == 11 ? added->slip_samples : 0), out);
    }
    fwrite(frame, sizeof *frame, added->slip_samples, out);
    cr_assert(fclose(in) == 0 && fclose(out) == 0);
}

/* Against the annotations, which say what was sent. */
static const char *score(void)
{
    return shell(
        "wirange detect in.sigmf-meta --scenario s.conf --json | jq -s --slurpfile meta "
        "air.sigmf-meta 'def place: [.frame, .symbol, .subchannel, .code] | tojson; "
        "($meta[0].annotations | map(.\"core:comment\" | split(\" \") | map(split(\"=\") | "
        "{(.[0]): (.[1] | tonumber? // null)}) | add) | INDEX(place)) as $sent | "
        "map(select($sent[place])) as $hits | {sent: ($sent | length), missed: (($sent | length) - "
        "($hits | length)), false: (length - ($hits | length)), "
        "late: ($hits | map(select(.delay - $sent[place].delay | fabs > 2)) | length)}'");
}

static void expect_all_codes(void)
{
    const char *scored = score();
    cr_expect_gt(json_number(scored, "sent"), 40);
    cr_expect_eq(json_number(scored, "missed"), 0, "%s", scored);
    cr_expect_leq(json_number(scored, "false"), 1, "%s", scored);
    cr_expect_eq(json_number(scored, "late"), 0, "%s", scored);
}

static const char *expect_all_frames(const flaws *added)
{
    const char *json = shell("wirange ms s.conf --set phy=full --set duration=1s "
                             "--radio sigmf:in.sigmf-meta --json");
    cr_expect_geq(json_number(json, "link.frames"), FRAMES - 1);
    cr_expect_eq(json_number(json, "link.frames_lost"), 0);
    cr_expect_eq(json_number(json, "link.pdus_damaged"), 0);
    cr_expect_float_eq(json_number(json, "link.carrier_offset_hz"), added->offset_hz, 30);
    cr_expect_float_eq(json_number(json, "link.snr_db"), 20, 1);
    return json;
}

Test(flaws, random_dc_tones_and_carrier_offsets_cost_no_code_and_no_frame)
{
    record("full");
    for (uint64_t seed = 1; seed <= 6; seed++) {
        wr_rng rng = wr_rng_seeded(seed);
        /* Every other seed has the strongest levels. */
        const double spread_db = seed % 2 ? 0 : 25;
        flaws added = {.offset_hz = wr_rng_within(&rng, 60e3)};
        for (uint32_t i = 0; i <= 1 + seed % 3; i++) {
            added.frequencies_hz[i] = i > 0 ? wr_rng_within(&rng, 5.6e6) : 0;
            added.amplitudes[i] =
                pow(10, ((i > 0 ? 5 : 0) - spread_db * wr_rng_uniform(&rng)) / 20);
        }
        spoil(&added);
        expect_all_codes();
        const char *json = expect_all_frames(&added);
        cr_expect_float_eq(json_number(json, "front_end.ms.dc_db"), 20 * log10(added.amplitudes[0]),
                           0.3);
    }
}

Test(flaws, everything_found_is_in_the_summary_and_the_advice)
{
    record("full");
    const flaws added = {16e3, {0, 1.5e6}, {0.5, 0.1}, .swaps_iq = true, .slip_samples = 9};
    spoil(&added);
    expect_all_codes();
    const shell_result result = shell_try("wirange detect in.sigmf-meta");
    expect_contains(result.out, "Front end found DC at -6.0 dB, tones (+1500.0 kHz at -20.0 dB), "
                                "swapped I and Q, 1 sample slip\n");
    expect_contains(result.err, "a DC offset of -6.0 dB is removed");
    expect_contains(result.err, "tones are removed (+1500.0 kHz at -20.0 dB)");
    expect_contains(result.err, "I and Q are swapped");
    expect_contains(result.err, "timing jumped");

    write_file("ms.json", expect_all_frames(&added));
    cr_expect_str_eq(
        shell("jq -c '.front_end.ms | .tones[].frequency_hz |= (. / 100 | round)' ms.json"),
        "{\"dc_db\":-6,\"tones\":[{\"frequency_hz\":15000,\"level_db\":-20}],"
        "\"swapped_iq\":true,\"slips\":1}\n");
}

Test(flaws, frequencies_count_from_the_recordings_centre_when_the_cell_is_off_it)
{
    record("full");
    spoil(&(flaws){300e3, {0, -1e6}, {1, 1}, .swaps_iq = false});
    expect_contains(shell("wirange detect in.sigmf-meta --offset 300kHz"),
                    "DC at 0.0 dB, tones (-1000.0 kHz at 0.0 dB)");
}

Test(flaws, a_clean_recording_has_nothing_to_report)
{
    record("full");
    const shell_result result = shell_try("wirange detect air.sigmf-meta");
    cr_expect_null(strstr(result.out, "Front end"));
    cr_expect_null(strstr(result.err, "removed"));
}

Test(flaws, an_uplink_without_a_preamble_is_cleaned_and_swapped_back)
{
    record("ranging");
    spoil(&(flaws){0, {0, -2e6, 3.3e6}, {1, 1.7, 0.2}, .swaps_iq = true});
    expect_all_codes();
    expect_contains(shell("wirange detect in.sigmf-meta"), "swapped I and Q");
}
