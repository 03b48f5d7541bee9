#include <criterion/criterion.h>

#include "phy/channel/noise.h"
#include "phy/ranging/detector/peak_search.h"
#include "util/aligned.h"

typedef struct {
    wr_code_basis codes;
    wr_channel_basis channel;
    wr_observation observation;
    wr_peaks peaks;
} fixture;

static fixture *fixture_create(wr_simd simd)
{
    fixture *parts = wr_aligned_alloc(sizeof *parts);
    wr_code_basis_init(&parts->codes, 3);
    wr_channel_basis_init(&parts->channel, wr_ranging_kernels_for(simd), 3, 1);
    parts->observation = (wr_observation){
        .kernels = wr_ranging_kernels_for(simd),
        .code_basis = &parts->codes,
        .channel = &parts->channel,
        .code_count = WR_CODE_COUNT,
        .blocks = 3,
    };
    for (uint32_t code = 0; code < WR_CODE_COUNT; code++) {
        parts->observation.codes[code] = (uint8_t)code;
    }
    return parts;
}

static double complex received_chip(const fixture *parts, uint32_t code, uint32_t chip,
                                    double delay)
{
    const double sign = parts->codes.book.chips[code][chip] ? -1 : 1;
    return sign * cexp(-2 * M_PI * I * parts->channel.tones[chip] * delay / WR_FFT_POINTS);
}

static double direct_score(const fixture *parts, const wr_tones *signal, uint32_t code,
                           double delay)
{
    double complex sum = 0;
    double energy = 0;
    for (uint32_t i = 0; i < WR_CODE_CHIPS; i++) {
        sum += conj(received_chip(parts, code, i, delay)) * wr_tone(signal, i);
        energy += wr_power(wr_tone(signal, i));
    }
    return pow(cabs(sum), 2) / energy;
}

static bool has_peak(const wr_peaks *peaks, uint32_t code, double delay)
{
    for (uint32_t i = 0; i < peaks->count; i++) {
        if (peaks->items[i].code == code && fabs(peaks->items[i].delay_samples - delay) < 1) {
            return true;
        }
    }
    return false;
}

Test(kernels, scan_finds_the_peaks_of_a_direct_correlation)
{
    wr_sample noise[WR_CODE_CHIPS] = {0};
    wr_noise_add(noise, WR_CODE_CHIPS, 1, &(wr_rng){5});
    wr_tones signal;
    for (uint32_t i = 0; i < WR_CODE_CHIPS; i++) {
        wr_set_tone(&signal, i, noise[i]);
    }
    fixture *parts = fixture_create(WR_SIMD_BEST);
    wr_peaks_find(&parts->peaks, &parts->observation, &signal, &(wr_peak_query){.threshold = 6.5F});
    for (uint32_t i = 0; i < parts->peaks.count; i++) {
        const wr_peak *peak = &parts->peaks.items[i];
        cr_assert_gt(direct_score(parts, &signal, peak->code, peak->delay_samples), 5);
    }
    uint32_t strong = 0;
    for (uint32_t code = 0; code < WR_CODE_COUNT; code++) {
        for (uint32_t step = 0; step < 3 * WR_SCAN_DELAYS; step++) {
            const double delay = -16 + 0.75 * step;
            if (direct_score(parts, &signal, code, delay) > 8) {
                cr_assert(has_peak(&parts->peaks, code, delay));
                strong++;
            }
        }
    }
    cr_assert_gt(strong, 0);
    free(parts);
}

Test(kernels, a_clean_code_does_not_overflow_the_scan)
{
    for (wr_simd simd = WR_SIMD_BEST; simd <= WR_SIMD_PORTABLE; simd++) {
        fixture *parts = fixture_create(simd);
        for (uint32_t code = 0; code < WR_CODE_COUNT; code += 5) {
            const double delay = -16 + 0.25 * code;
            wr_tones signal;
            for (uint32_t i = 0; i < WR_CODE_CHIPS; i++) {
                wr_set_tone(&signal, i, (wr_sample)received_chip(parts, code, i, delay));
            }
            wr_peaks_find(&parts->peaks, &parts->observation, &signal,
                          &(wr_peak_query){.threshold = 70});
            cr_assert(has_peak(&parts->peaks, code, delay), "code %u", code);
        }
        free(parts);
    }
}
