#include <criterion/criterion.h>
#include <stdio.h>

#include "phy/channel/emulator.h"
#include "phy/channel/noise.h"
#include "phy/downlink/demodulator.h"
#include "phy/downlink/modulator.h"
#include "phy/ofdm/complex_math.h"
#include "tests/phy/hex.h"
#include "util/rng.h"

enum { MOST_FRAME_SAMPLES = 56000, MOST_BYTES = WR_MAX_DOWNLINK_SLOTS * WR_MAX_SLOT_BYTES };

static const uint8_t PREFIX[WR_FCH_PREFIX_BYTES] = {0xFD, 0x01, 0x40};

/* A cell that sends the same frame again and again, and a receiver. */
static struct {
    const wr_numerology *numerology;
    wr_channel_emulator_config path;
    wr_downlink_burst burst;
    uint8_t bytes[MOST_BYTES];
    wr_rng rng;
    wr_downlink_modulator *modulator;
    wr_span frame;
    wr_synchroniser *sync;
    wr_downlink_demodulator *demodulator;
} fixture;

static void tear_down(void)
{
    wr_downlink_modulator_destroy(fixture.modulator);
    wr_synchroniser_destroy(fixture.sync);
    wr_downlink_demodulator_destroy(fixture.demodulator);
    memset(&fixture, 0, sizeof fixture);
}

TestSuite(downlink, .fini = tear_down);

static void set_up(wr_bandwidth bandwidth, double snr_db)
{
    tear_down();
    wr_error error;
    fixture.numerology = wr_numerology_of(bandwidth);
    fixture.path = (wr_channel_emulator_config){fixture.numerology->sample_rate_hz, .step = 1,
                                                .channel.snr_db = snr_db};
    fixture.sync =
        wr_synchroniser_create(fixture.numerology, wr_downlink_samples(fixture.numerology), &error);
    fixture.demodulator = wr_downlink_demodulator_create(fixture.numerology, &error);
}

static void build_frame(uint32_t preamble, wr_burst_profile profile, uint32_t columns)
{
    fixture.burst = (wr_downlink_burst){{.profile = profile, .repetition = 1},
                                        .column = 1,
                                        .subchannels = WR_DOWNLINK_SUBCHANNELS,
                                        .slots = columns * WR_DOWNLINK_SUBCHANNELS};
    const uint32_t count = wr_burst_bytes(fixture.burst.format, fixture.burst.slots);
    for (uint32_t i = 0; i < count; i++) {
        fixture.bytes[i] = (uint8_t)wr_rng_bits(&fixture.rng);
    }
    wr_downlink_modulator_destroy(fixture.modulator);
    fixture.modulator = wr_downlink_modulator_create(preamble, &(wr_error){0});
    wr_downlink_modulator_begin(fixture.modulator, PREFIX);
    wr_downlink_modulator_add(fixture.modulator, &fixture.burst, fixture.bytes, count);
    fixture.frame = wr_downlink_modulator_finish(fixture.modulator);
}

/* On the receiver's clock. */
static double true_start(int64_t frame)
{
    return ((double)frame * fixture.numerology->frame_samples - fixture.path.origin) /
           fixture.path.step;
}

/* Feeds the receiver, in pieces of any size, from `lead` samples before a frame to its uplink. */
static const wr_synchronised_frame *receive(int64_t frame, int64_t lead)
{
    static wr_sample samples[MOST_FRAME_SAMPLES];
    const int64_t time = llrint(true_start(frame)) - lead;
    const size_t count = (size_t)(lead + wr_uplink_start_samples(fixture.numerology));
    wr_channel_emulator *emulator = wr_channel_emulator_create(&fixture.path, &(wr_error){0});
    fixture.frame.time = frame * fixture.numerology->frame_samples;
    wr_channel_emulator_run(emulator, fixture.frame, time, count, samples);
    wr_channel_emulator_destroy(emulator);
    wr_noise_add(samples, count, pow(10, -fixture.path.channel.snr_db / 10), &fixture.rng);
    const wr_synchronised_frame *found = NULL;
    for (int64_t at = time; found == NULL && at < time + (int64_t)count;) {
        const int64_t end = at + 1 + wr_rng_below(&fixture.rng, 9000);
        wr_span piece = wr_span_cut((wr_span){samples, count, time}, at, end);
        found = wr_synchroniser_next(fixture.sync, &piece);
        at = end;
    }
    return found;
}

static bool decodes(const wr_synchronised_frame *found)
{
    uint8_t prefix[WR_FCH_PREFIX_BYTES];
    uint8_t bytes[MOST_BYTES];
    wr_downlink_demodulator_begin(fixture.demodulator, found, prefix);
    const size_t count = wr_downlink_demodulator_read(fixture.demodulator, &fixture.burst, bytes);
    return count > 0 && memcmp(prefix, PREFIX, sizeof prefix) == 0 &&
           memcmp(bytes, fixture.bytes, count) == 0;
}

static double timing_error(const wr_synchronised_frame *found, int64_t frame)
{
    return (double)found->timing.start.sample + found->timing.start.fraction - true_start(frame);
}

/* The series were picked for their low peaks, which one wrong digit spoils. */
Test(downlink, every_preamble_has_the_low_peak_of_the_standards_series)
{
    wr_fft *inverse = wr_fft_create(WR_FFT_INVERSE);
    for (uint32_t index = 0; index < WR_PREAMBLE_COUNT; index++) {
        wr_preamble preamble;
        wr_spectrum spectrum;
        wr_sample samples[WR_SYMBOL_SAMPLES];
        wr_preamble_init(&preamble, index);
        wr_preamble_spectrum(&preamble, &spectrum);
        wr_symbol_synthesise(inverse, &spectrum, samples);
        const double mean = 8.0 * 284 / 1024;
        const double peak = wr_span_peak((wr_span){samples, WR_SYMBOL_SAMPLES, 0});
        cr_expect_lt(10 * log10(peak * peak / mean), 4.7, "preamble %u", index);
        cr_assert_eq(preamble.id_cell, index < 96 ? index % 32 : index - 96);
        cr_assert_eq(preamble.segment, index < 96 ? index / 32 : preamble.id_cell % 3);
    }
    wr_fft_destroy(inverse);
}

Test(downlink, subcarriers_and_their_signs_are_those_of_a_real_cell)
{
    static const uint16_t FIRST[WR_SLOT_TONES] = {925, 931, 767, 772, 836, 846, 617, 623,
                                                  893, 898, 682, 692, 98,  104, 458, 463,
                                                  752, 762, 743, 749, 290, 295, 528, 538};
    wr_preamble preamble;
    wr_downlink_layout layout;
    wr_preamble_init(&preamble, 2);
    wr_downlink_layout_init(&layout, &preamble);
    for (uint32_t i = 0; i < WR_SLOT_TONES; i++) {
        cr_assert_eq(WR_LEFT_GUARD + layout.subcarriers[0][0][i], FIRST[i]);
    }
    for (uint32_t i = 0; i < 32; i++) {
        cr_assert_eq(layout.scrambler.signs[i], hex_bit("F903A1A4", i) ? -1 : 1);
    }
}

/* Two frames of a commercial cell, as rows of frame,symbol,subcarrier,i,q. */
Test(downlink, both_frames_recorded_off_the_air_give_their_prefixes)
{
    const char *path = getenv("WIRANGE_OFFAIR_CSV");
    if (path == NULL) {
        cr_skip_test("WIRANGE_OFFAIR_CSV does not name the recorded symbols");
    }
    static wr_spectrum spectra[2][2];
    FILE *file = fopen(path, "r");
    cr_assert(file != NULL && fscanf(file, "%*s") == 0, "cannot read %s", path);
    unsigned at[3];
    float parts[2];
    while (fscanf(file, "%u,%u,%u,%f,%f", at, at + 1, at + 2, parts, parts + 1) == 5) {
        cr_assert(at[0] <= 3 && at[1] < 2 && at[2] < WR_FFT_POINTS);
        spectra[at[0] / 2][at[1]].at[at[2]] = wr_complex(parts[0], parts[1]);
    }
    fclose(file);

    set_up(WR_BANDWIDTH_10MHZ, INFINITY);
    wr_preamble preamble;
    wr_preamble_init(&preamble, 2);
    wr_fft *inverse = wr_fft_create(WR_FFT_INVERSE);
    for (size_t i = 0; i < 2; i++) {
        static wr_sample samples[3][WR_SYMBOL_SAMPLES];
        wr_symbol_synthesise(inverse, &spectra[i][0], samples[1]);
        wr_symbol_synthesise(inverse, &spectra[i][1], samples[2]);
        const wr_synchronised_frame frame = {.preamble = &preamble,
                                             .samples = (wr_sample *)samples};
        uint8_t prefix[WR_FCH_PREFIX_BYTES];
        wr_downlink_demodulator_begin(fixture.demodulator, &frame, prefix);
        cr_expect_arr_eq(prefix, i == 0 ? "\xFD\x22\x00" : "\xFD\x21\xC0", sizeof prefix);
    }
    wr_fft_destroy(inverse);
}

Test(downlink, all_114_cells_are_found_at_any_time_and_frequency)
{
    set_up(WR_BANDWIDTH_7MHZ, 10);
    for (uint32_t index = 0; index < WR_PREAMBLE_COUNT; index++) {
        build_frame(index, WR_QPSK_1_2, 1);
        fixture.path.origin = wr_rng_within(&fixture.rng, 20000);
        fixture.path.offset_hz = wr_rng_within(&fixture.rng, 80e3);
        const int64_t frame = 1000 * (int64_t)index;
        const wr_synchronised_frame *found = receive(frame, wr_rng_below(&fixture.rng, 9000));
        cr_assert_not_null(found, "preamble %u", index);
        cr_assert_eq(found->preamble->index, index);
        cr_expect_lt(fabs(timing_error(found, frame)), 0.2, "preamble %u", index);
        cr_expect_float_eq(found->timing.offset_hz, fixture.path.offset_hz, 150);
        cr_expect_float_eq(found->snr_db, 10, 1);
        cr_expect_float_eq(found->level_db, 0, 0.3);
        cr_expect(decodes(found), "preamble %u", index);
    }
}

Test(downlink, a_full_frame_decodes_at_each_bandwidth_and_profile)
{
    static const double SNRS_DB[WR_PROFILE_COUNT] = {8, 11, 14, 18};
    for (wr_bandwidth bandwidth = 0; bandwidth <= WR_BANDWIDTH_10MHZ; bandwidth++) {
        set_up(bandwidth, 0);
        fixture.path.offset_hz = -10e3;
        fixture.path.step = 1 + 20e-6;
        for (wr_burst_profile profile = 0; (int)profile < WR_PROFILE_COUNT; profile++) {
            fixture.path.channel.snr_db = SNRS_DB[profile];
            build_frame(40, profile, fixture.numerology->downlink_symbols / 2 - 1);
            const wr_synchronised_frame *found = receive(profile, 400);
            cr_assert(found != NULL && decodes(found), "bandwidth %d, profile %d", bandwidth,
                      profile);
        }
    }
}

Test(downlink, the_clock_and_the_carrier_are_tracked_through_fading_and_gaps)
{
    set_up(WR_BANDWIDTH_10MHZ, 20);
    build_frame(101, WR_QPSK_1_2, 1);
    fixture.path.channel = (wr_channel_config){WR_CHANNEL_VEH_A, 20, 139};
    fixture.path.origin = -12345.6;
    fixture.path.step = 1 / (1 + 4e-6);
    fixture.path.offset_hz = 10e3;
    const wr_synchronised_frame *found = NULL;
    uint32_t decoded = 0;
    int64_t frame = 0;
    for (uint32_t i = 0; i < 40; i++) {
        frame += i % 10 == 9 ? 30 * i : 1;
        found = receive(frame, 400);
        cr_assert_not_null(found, "frame %ld", (long)frame);
        cr_expect_lt(fabs(timing_error(found, frame)), 6, "frame %ld", (long)frame);
        decoded += decodes(found);
    }
    cr_expect_geq(decoded, 39);
    cr_expect_float_eq(found->timing.frame_samples / 56000 - 1, 4e-6, 0.5e-6);
    cr_expect_float_eq(found->timing.offset_hz, 10e3, 50);
}

Test(downlink, a_slip_is_followed_in_the_next_frame_and_fading_is_no_slip)
{
    static const wr_channel_config CHANNELS[] = {
        {WR_CHANNEL_AWGN, 5, 0}, {WR_CHANNEL_PED_B, 15, 7}, {WR_CHANNEL_VEH_A, 15, 139}};
    static const double SLIPS_SAMPLES[] = {5, -4, 20, -60, 250};
    for (size_t i = 0; i < sizeof CHANNELS / sizeof *CHANNELS; i++) {
        set_up(WR_BANDWIDTH_7MHZ, 0);
        build_frame(33, WR_QPSK_1_2, 1);
        fixture.path.channel = CHANNELS[i];
        fixture.path.step = 1 + 15e-6;
        double bias_samples = 0; /* a weak first path is not always seen */
        uint64_t slips = 0;
        for (int64_t frame = 0; frame < 55; frame++) {
            const bool slips_now = frame >= 30 && frame % 5 == 0;
            fixture.path.origin += slips_now ? SLIPS_SAMPLES[slips++] : 0;
            const wr_synchronised_frame *found = receive(frame, 600);
            cr_assert_not_null(found, "channel %zu, frame %ld", i, (long)frame);
            cr_assert_eq(wr_synchroniser_findings(fixture.sync)->slips, slips,
                         "channel %zu, frame %ld", i, (long)frame);
            cr_expect(!slips_now || slips == 5 ||
                          fabs(timing_error(found, frame) - bias_samples) < 1.2,
                      "channel %zu, frame %ld", i, (long)frame);
            bias_samples = timing_error(found, frame);
        }
    }
}

Test(downlink, a_clock_that_is_far_off_is_no_slip)
{
    set_up(WR_BANDWIDTH_10MHZ, 20);
    build_frame(33, WR_QPSK_1_2, 1);
    fixture.path.step = 1 + 100e-6;
    const wr_synchronised_frame *found = NULL;
    for (int64_t frame = 0; frame < 40; frame++) {
        found = receive(frame, 400);
        cr_assert_not_null(found);
    }
    cr_expect_eq(wr_synchroniser_findings(fixture.sync)->slips, 0);
    cr_expect_float_eq(found->timing.frame_samples / 56000 - 1, -100e-6, 1e-6);
}

Test(downlink, a_cell_is_found_below_the_noise)
{
    set_up(WR_BANDWIDTH_10MHZ, -3);
    build_frame(7, WR_QPSK_1_2, 1);
    for (int64_t frame = 0; frame < 5000; frame += 1000) {
        fixture.path.origin = wr_rng_within(&fixture.rng, 20000);
        const wr_synchronised_frame *found = receive(frame, 3000);
        cr_assert(found != NULL && found->preamble->index == 7);
        cr_expect_lt(fabs(timing_error(found, frame)), 1);
    }
}

Test(downlink, noise_a_stray_carrier_and_data_are_not_taken_for_a_cell)
{
    set_up(WR_BANDWIDTH_10MHZ, 0);
    build_frame(7, WR_QPSK_1_2, 13);
    const wr_span data = wr_span_cut(fixture.frame, WR_SYMBOL_SAMPLES, INT64_MAX);
    static wr_sample samples[MOST_FRAME_SAMPLES];
    for (int64_t i = 0; i < 12; i++) {
        wr_span_read(data, i % 3 == 0 ? -i * 1000 : INT32_MAX, MOST_FRAME_SAMPLES, samples);
        for (int32_t n = 0; i % 3 == 1 && n < 30000; n++) {
            samples[n] += wr_phasor(0.01 * (double)((i - 1) * n));
        }
        wr_noise_add(samples, MOST_FRAME_SAMPLES, 0.01, &fixture.rng);
        wr_span input = {samples, MOST_FRAME_SAMPLES, i * MOST_FRAME_SAMPLES};
        cr_assert_null(wr_synchroniser_next(fixture.sync, &input));
    }
}

Test(downlink, the_channel_emulator_applies_delay_sfo_and_cfo_to_a_tone)
{
    enum { COUNT = 6000, FIRST = 1000000 };
    static wr_sample sent[COUNT];
    static wr_sample received[COUNT / 2];
    const double turns = 0.31;
    for (int32_t n = 0; n < COUNT; n++) {
        sent[n] = wr_phasor(turns * (FIRST + n));
    }
    const wr_channel_emulator_config path = {11200000, .origin = 700.3, .step = 1 + 4e-6,
                                             .offset_hz = 10e3};
    wr_channel_emulator *emulator = wr_channel_emulator_create(&path, &(wr_error){0});
    wr_channel_emulator_run(emulator, (wr_span){sent, COUNT, FIRST}, FIRST, COUNT / 2, received);
    wr_channel_emulator_destroy(emulator);
    for (int32_t n = 0; n < COUNT / 2; n++) {
        const double time = FIRST + n;
        const wr_sample expected = wr_phasor(turns * (700.3 + time * path.step) + time / 1120);
        cr_assert_lt(cabsf(received[n] - expected), 0.01, "sample %d", n);
    }
}
