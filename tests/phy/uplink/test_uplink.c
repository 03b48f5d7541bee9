#include <criterion/criterion.h>

#include "phy/channel/fading.h"
#include "phy/channel/noise.h"
#include "phy/coding/burst_coder.h"
#include "phy/uplink/demodulator.h"
#include "phy/uplink/transmitter.h"
#include "util/rng.h"

enum { UPLINK_SAMPLES = 21408, BURST_SLOTS = 6, MOST_BYTES = BURST_SLOTS * WR_MAX_SLOT_BYTES };

static wr_burst_coder coder;

/* IEEE 802.16e, 8.4.9.4.4. It is for 2048 points, whose tiles lie elsewhere, so they are given. */
Test(uplink, the_standards_example_lands_on_its_subcarriers)
{
    static const char *const EIGHTHS_OF_A_TURN[] = {
        "015443744174051445504570", "577335751131751311333517", "015045340734033445704730",
        "475443744334475401100170", "737133511533375553133755", "031043100734437001344710",
    };
    static const wr_uplink_slot SLOTS[] = {
        {0, 16, {448 - 184, 512 - 184, 984 - 184, 1189 - 184, 1505 - 184, 1753 - 184}},
        {3, 29, {328 - 184, 524 - 184, 784 - 184, 1209 - 184, 1361 - 184, 1601 - 184}},
    };
    wr_sample points[2][WR_SLOT_POINTS];
    wr_scrambler scrambler;
    wr_burst_coder_init(&coder, WR_SIMD_BEST);
    wr_encode_burst(&coder, (wr_burst_format){.repetition = 1}, 2,
                    (const uint8_t *)"\xAC\xBC\xD2\x11\x4D\xAE\x15\x77\xC6\xDB\xF4\xC9", 12,
                    (wr_sample *)points);
    wr_scrambler_for_uplink(&scrambler, 5, 5);
    for (uint32_t symbol = 0; symbol < 6; symbol++) {
        wr_slot_tones tones;
        wr_slot_fill(&tones, &SLOTS[symbol / 3], &scrambler, points[symbol / 3]);
        for (uint32_t i = 0; i < 24; i++) {
            const wr_sample expected = wr_phasor((EIGHTHS_OF_A_TURN[symbol][i] - '0') / 8.0);
            cr_assert_lt(cabsf(tones.at[symbol % 3][i / 4][i % 4] - expected), 1e-5);
        }
    }
}

static wr_reserved_slots two_ranging_channels(void)
{
    wr_reserved_slots reserved = {0};
    wr_reserve_slots(&reserved, 0, WR_MAX_UPLINK_SYMBOLS, 0, 12);
    return reserved;
}

Test(uplink, slots_rotate_by_13_among_the_subchannels_that_ranging_leaves)
{
    const wr_uplink_cell cell = {wr_numerology_of(WR_BANDWIDTH_10MHZ), 3, 9};
    const wr_reserved_slots reserved = two_ranging_channels();
    wr_uplink_zone zone;
    wr_uplink_zone_init(&zone, &cell, 0, &reserved);
    cr_assert_eq(zone.count, 138);
    for (uint32_t i = 0; i < zone.count; i++) {
        cr_assert_eq(zone.slots[i].symbol, 3 * (i % 6));
        cr_assert_eq(zone.slots[i].subchannel, 12 + (i / 6 + 13 * (i % 6)) % 23);
    }
}

/* One slot as a continuous function of time, summed tone by tone and path by path. */
static double complex expected_sample(const wr_slot_tones *tones, const wr_uplink_slot *slot,
                                      const wr_channel_config *channel, const wr_link *link,
                                      int32_t sample)
{
    const double time_s = 7 * 5e-3 + (29 * 1152 + 1184 + sample) / 11.2e6;
    const wr_taps taps = wr_fading_at(channel, link->fading, time_s);
    const int32_t symbol = sample / 1152;
    double complex sum = 0;
    for (uint32_t tap = 0; tap < taps.count; tap++) {
        const double t =
            sample % 1152 - 128 - link->delay_samples - taps.items[tap].delay_s * 11.2e6;
        for (uint32_t i = 0; i < 24; i++) {
            const int32_t tone = slot->tiles[i / 4] + (int32_t)(i % 4) - 420;
            sum += taps.items[tap].gain * tones->at[symbol % 3][i / 4][i % 4] *
                   cexp(2 * M_PI * I * tone * t / 1024);
        }
    }
    return sum / 32 * pow(10, link->power_db / 20) *
           cexp(2 * M_PI * I * link->frequency_hz * time_s);
}

Test(uplink, senders_that_share_transforms_keep_their_own_delay_frequency_and_fading)
{
    const wr_uplink_cell cell = {wr_numerology_of(WR_BANDWIDTH_10MHZ), 3, 9};
    const wr_channel_config channel = {WR_CHANNEL_VEH_A, INFINITY, 139};
    const wr_reserved_slots reserved = two_ranging_channels();
    const wr_link links[] = {{2.4, 1, 150, {1}}, {-4.7, -2, -120, {2}}, {40.2, 0, 900, {3}}};
    const wr_burst_format format = {.repetition = 1};
    wr_uplink_zone zone;
    wr_uplink_zone_init(&zone, &cell, 7, &reserved);
    wr_burst_coder_init(&coder, WR_SIMD_BEST);
    wr_uplink_transmitter *transmitter =
        wr_uplink_transmitter_create(&cell, &channel, &(wr_error){0});
    wr_uplink_transmitter_begin(transmitter, 7, &(wr_frame_timing){.frame_samples = 56000},
                                &reserved);
    wr_slot_tones tones[3];
    for (uint8_t i = 0; i < 3; i++) {
        const wr_uplink_burst burst = {format, 6U * i + 1, 1};
        wr_sample points[WR_SLOT_POINTS];
        wr_encode_burst(&coder, format, 1, &i, 1, points);
        wr_slot_fill(&tones[i], &zone.slots[burst.first_slot], &zone.scrambler, points);
        cr_assert(wr_uplink_transmitter_add_burst(transmitter, &burst, &i, 1, &links[i]));
    }
    static wr_sample samples[UPLINK_SAMPLES];
    wr_span_read(wr_uplink_transmitter_finish(transmitter), 29 * 1152 + 1184, UPLINK_SAMPLES,
                 samples);
    wr_uplink_transmitter_destroy(transmitter);

    double error = 0;
    double energy = 0;
    for (int32_t n = 3 * 1152; n < 6 * 1152; n += 7) {
        double complex expected = 0;
        if (n % 1152 < 112 || n % 1152 >= 1136) {
            continue; /* outside the receiver's window */
        }
        for (uint32_t i = 0; i < 3; i++) {
            expected += expected_sample(&tones[i], &zone.slots[6 * i + 1], &channel, &links[i], n);
        }
        error += pow(cabs(samples[n] - expected), 2);
        energy += pow(cabs(expected), 2);
    }
    cr_assert_lt(10 * log10(error / energy), -35);
}

/* Fills uplinks with bursts from senders that are as far off as ranging allows. */
static double share_lost(wr_bandwidth bandwidth, wr_burst_format format, wr_channel_config channel,
                         int64_t frames)
{
    const wr_uplink_cell cell = {wr_numerology_of(bandwidth), 17, 101};
    const wr_reserved_slots reserved = two_ranging_channels();
    const uint32_t bursts = 23 * cell.numerology->uplink_symbols / 3 / BURST_SLOTS;
    const uint32_t count = wr_burst_bytes(format, BURST_SLOTS);
    wr_uplink_transmitter *transmitter =
        wr_uplink_transmitter_create(&cell, &channel, &(wr_error){0});
    wr_uplink_demodulator *demodulator = wr_uplink_demodulator_create(&cell, &(wr_error){0});
    wr_rng rng = wr_rng_seeded(4);
    uint32_t lost = 0;
    for (int64_t frame = 0; frame < frames; frame++) {
        uint8_t sent[23][MOST_BYTES];
        const wr_frame_timing timing = {.frame_samples = cell.numerology->frame_samples};
        wr_uplink_transmitter_begin(transmitter, frame, &timing, &reserved);
        for (uint32_t i = 0; i < bursts; i++) {
            const wr_link link = {
                wr_rng_within(&rng, 8), 0, wr_rng_within(&rng, 150), {wr_rng_bits(&rng)}};
            for (uint32_t k = 0; k < count; k++) {
                sent[i][k] = (uint8_t)wr_rng_bits(&rng);
            }
            const wr_uplink_burst burst = {format, i * BURST_SLOTS, BURST_SLOTS};
            wr_uplink_transmitter_add_burst(transmitter, &burst, sent[i], count, &link);
        }
        static wr_sample samples[UPLINK_SAMPLES];
        wr_span_read(wr_uplink_transmitter_finish(transmitter),
                     wr_uplink_start_samples(cell.numerology), UPLINK_SAMPLES, samples);
        wr_noise_add(samples, UPLINK_SAMPLES, pow(10, -channel.snr_db / 10), &rng);
        wr_uplink_demodulator_begin(demodulator, samples, frame, &reserved);
        for (uint32_t i = 0; i < bursts; i++) {
            uint8_t heard[MOST_BYTES];
            const wr_uplink_burst burst = {format, i * BURST_SLOTS, BURST_SLOTS};
            cr_assert_eq(wr_uplink_demodulator_read(demodulator, &burst, heard), count);
            lost += memcmp(heard, sent[i], count) != 0;
        }
    }
    wr_uplink_demodulator_destroy(demodulator);
    wr_uplink_transmitter_destroy(transmitter);
    return lost / ((double)frames * bursts);
}

Test(uplink, every_burst_of_a_full_uplink_decodes_at_each_bandwidth_and_profile)
{
    static const double SNRS_DB[WR_PROFILE_COUNT] = {8, 11, 14, 18};
    for (wr_bandwidth bandwidth = 0; bandwidth <= WR_BANDWIDTH_10MHZ; bandwidth++) {
        for (wr_burst_profile profile = 0; (int)profile < WR_PROFILE_COUNT; profile++) {
            const wr_burst_format format = {.profile = profile, .repetition = 1};
            const wr_channel_config channel = {.snr_db = SNRS_DB[profile]};
            cr_expect_eq(share_lost(bandwidth, format, channel, 1), 0, "%d, %d", bandwidth,
                         profile);
        }
    }
}

Test(uplink, repetition_carries_bursts_that_are_otherwise_lost)
{
    const wr_channel_config channel = {.snr_db = 1};
    cr_expect_gt(share_lost(WR_BANDWIDTH_10MHZ, (wr_burst_format){.repetition = 1}, channel, 2),
                 0.9);
    cr_expect_eq(share_lost(WR_BANDWIDTH_10MHZ, (wr_burst_format){.repetition = 6}, channel, 2), 0);
}

Test(uplink, bursts_survive_fast_fading)
{
    const wr_channel_config channel = {WR_CHANNEL_VEH_A, 20, 139};
    cr_expect_lt(share_lost(WR_BANDWIDTH_10MHZ, (wr_burst_format){.repetition = 1}, channel, 8),
                 0.02);
}
