#include <criterion/criterion.h>
#include <math.h>

#include "phy/channel/fading.h"
#include "phy/ofdm/uplink_tiles.h"
#include "phy/ranging/codes.h"
#include "phy/ranging/transmitter.h"

enum { PERM_BASE = 5, FRAME = 7, CODE = 254, UPLINK_SAMPLES = 21408 };

static const double RATE_HZ = 11.2e6;
static const double UPLINK_START_S = FRAME * 5e-3 + (29 * 1152 + 1184) / 11.2e6;

/* The transmission as a continuous function of time, summed tone by tone. */
static double complex expected_sample(const wr_codebook *book, const wr_channel_config *channel,
                                      wr_ranging_place place, const wr_link *link, int32_t sample)
{
    static const int32_t SEGMENT_SAMPLES[] = {2304, 2304, 1152, 1152};
    static const int32_t SEGMENTS[] = {1, 2, 1, 3};
    const double sent_at = sample - link->delay_samples - place.symbol * 1152;
    const int32_t segment = (int32_t)floor(sent_at / SEGMENT_SAMPLES[place.method]);
    if (segment < 0 || segment >= SEGMENTS[place.method]) {
        return 0;
    }
    int32_t tones[WR_CODE_CHIPS];
    wr_ranging_channel_tones(PERM_BASE, place.subchannel / 6U, tones);
    const double time_s = UPLINK_START_S + sample / RATE_HZ;
    const wr_taps taps = wr_fading_at(channel, link->fading, time_s);
    double complex sum = 0;
    for (uint32_t tap = 0; tap < taps.count; tap++) {
        const double t = sent_at - segment * SEGMENT_SAMPLES[place.method] - 128 -
                         taps.items[tap].delay_s * RATE_HZ;
        for (uint32_t i = 0; i < WR_CODE_CHIPS; i++) {
            const double chip = book->chips[(CODE + segment) % 256][i] ? -1 : 1;
            sum += taps.items[tap].gain * chip * cexp(2 * M_PI * I * tones[i] * t / 1024);
        }
    }
    return sum / 32 * pow(10, link->power_db / 20) *
           cexp(2 * M_PI * I * link->frequency_hz * time_s);
}

static double largest_error(wr_channel_config channel, wr_ranging_place place, wr_link link,
                            int32_t stride)
{
    channel.snr_db = INFINITY;
    wr_error error;
    wr_ranging_transmitter *transmitter = wr_ranging_transmitter_create(
        wr_numerology_of(WR_BANDWIDTH_10MHZ), PERM_BASE, &channel, &error);
    wr_ranging_transmitter_add(transmitter, place, 3,
                               &link); /* which the next frame must not hold */
    wr_ranging_transmitter_begin(transmitter, FRAME);
    wr_ranging_transmitter_add(transmitter, place, CODE, &link);
    const wr_sample *samples = wr_ranging_transmitter_finish(transmitter, wr_rng_seeded(1));
    wr_codebook book;
    wr_codebook_generate(&book, PERM_BASE);
    double largest = 0;
    for (int32_t t = 0; t < UPLINK_SAMPLES; t += stride) {
        const double distance =
            cabs(samples[t] - expected_sample(&book, &channel, place, &link, t));
        largest = distance <= largest ? largest : distance;
    }
    wr_ranging_transmitter_destroy(transmitter);
    return largest;
}

Test(ranging_transmitter, every_method_equals_the_sum_of_its_tones)
{
    const wr_link link = {.delay_samples = 37.3, .power_db = -4, .frequency_hz = 1234};
    for (wr_ranging_method method = 0; method <= WR_RANGING_THREE_SYMBOLS; method++) {
        const wr_ranging_place place = {3, 12, method};
        cr_assert_lt(largest_error((wr_channel_config){0}, place, link, 1), 1e-4, "method %d",
                     method);
    }
}

Test(ranging_transmitter, cuts_what_falls_outside_the_uplink)
{
    const wr_channel_config awgn = {0};
    const wr_ranging_place first = {0, 0, WR_RANGING_ONE_SYMBOL};
    const wr_ranging_place last = {17, 24, WR_RANGING_ONE_SYMBOL};
    cr_assert_lt(largest_error(awgn, first, (wr_link){.delay_samples = -9.6}, 1), 1e-4);
    cr_assert_lt(largest_error(awgn, last, (wr_link){.delay_samples = 900}, 1), 1e-4);
    cr_assert_eq(largest_error(awgn, last, (wr_link){.delay_samples = 5000}, 1), 0);
}

Test(ranging_transmitter, fading_moves_within_a_transmission)
{
    const wr_channel_config channel = {.model = WR_CHANNEL_PED_B, .doppler_hz = 139};
    const wr_link link = {.delay_samples = 100.5, .frequency_hz = -200, .fading = wr_rng_seeded(4)};
    const wr_ranging_place place = {2, 6, WR_RANGING_TWO_SYMBOLS};
    cr_assert_lt(largest_error(channel, place, link, 11), 4e-3);
}

Test(ranging_transmitter, noise_has_the_power_that_the_snr_says)
{
    wr_error error;
    wr_ranging_transmitter *transmitter = wr_ranging_transmitter_create(
        wr_numerology_of(WR_BANDWIDTH_10MHZ), 0, &(wr_channel_config){.snr_db = 20}, &error);
    const wr_sample *samples = wr_ranging_transmitter_finish(transmitter, wr_rng_seeded(1));
    double energy = 0;
    for (int32_t t = 0; t < UPLINK_SAMPLES; t++) {
        energy += pow(cabsf(samples[t]), 2);
    }
    cr_assert_float_eq(energy / UPLINK_SAMPLES, 0.01, 3e-4);
    wr_ranging_transmitter_destroy(transmitter);
}
