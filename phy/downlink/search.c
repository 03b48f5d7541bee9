#include "phy/downlink/search.h"

#include <string.h>

#include "phy/phasor.h"
#include "phy/span.h"

enum {
    LAG = WR_FFT_POINTS / WR_PREAMBLE_STRIDE,
    BLOCK = 32, /* starts are tried this many samples apart */
    RUN = 5,
    WINDOW_BLOCKS = RUN * RUN, /* as many as fit in a symbol beside the lag */
    SYMBOL_BLOCKS = WR_SYMBOL_SAMPLES / BLOCK,
    START_BLOCKS = WR_SEARCH_STARTS / BLOCK,
    WINDOWS = START_BLOCKS + SYMBOL_BLOCKS,
    BLOCKS = WINDOWS + WINDOW_BLOCKS,
    MAX_SHIFT = (WR_MAX_OFFSET_SUBCARRIERS + WR_PREAMBLE_STRIDE) / WR_PREAMBLE_STRIDE,
};

/* Noise passes the first in one window of 10^8, and the second in one candidate of 10^7. */
static const float MIN_LIKENESS = 0.15F;
static const float MIN_SCORE = 4.8F;

typedef struct {
    wr_sample correlation;
    float energy;
} repeat;

typedef float two_samples __attribute__((vector_size(2 * sizeof(wr_sample))));

void wr_search_init(wr_search *search)
{
    for (uint32_t i = 0; i < WR_PREAMBLE_COUNT; i++) {
        wr_preamble_init(&search->preambles[i], i);
    }
}

static repeat correlate_block(const wr_sample *samples)
{
    two_samples in_phase = {0};
    two_samples crossed = {0};
    two_samples energy = {0};
    for (uint32_t n = 0; n < BLOCK; n += 2) {
        two_samples early;
        two_samples late;
        memcpy(&early, samples + n, sizeof early);
        memcpy(&late, samples + n + LAG, sizeof late);
        in_phase += late * early;
        crossed += __builtin_shufflevector(late, late, 1, 0, 3, 2) * early;
        energy += late * late + early * early;
    }
    return (repeat){wr_complex(in_phase[0] + in_phase[1] + in_phase[2] + in_phase[3],
                               crossed[0] - crossed[1] + crossed[2] - crossed[3]),
                    (energy[0] + energy[1] + energy[2] + energy[3]) / 2};
}

/* A running sum would leave the rounding errors of a loud stretch in the silence after it. */
static void add_runs(repeat windows[BLOCKS], uint32_t stride)
{
    for (uint32_t i = 0; i + (RUN - 1) * stride < BLOCKS; i++) {
        for (uint32_t k = 1; k < RUN; k++) {
            windows[i].correlation += windows[i + k * stride].correlation;
            windows[i].energy += windows[i + k * stride].energy;
        }
    }
}

static void correlate_windows(const wr_sample *samples, repeat windows[BLOCKS])
{
    for (uint32_t i = 0; i < BLOCKS; i++, samples += BLOCK) {
        windows[i] = correlate_block(samples);
    }
    add_runs(windows, 1);
    add_runs(windows, RUN);
}

/* A DC offset or a stray carrier repeats too, but goes on doing so in the next symbol. */
static bool is_peak(const repeat *window)
{
    const float power = wr_power(window->correlation);
    if (!(sqrtf(power) > MIN_LIKENESS * window->energy) ||
        power < 2 * wr_power(window[SYMBOL_BLOCKS].correlation)) {
        return false;
    }
    for (uint32_t i = 1; i < WINDOW_BLOCKS; i++) {
        if (wr_power(window[i].correlation) > power) {
            return false;
        }
    }
    return true;
}

static wr_sighting identify(const wr_search *search, wr_fft *forward, const wr_sample *samples,
                            int32_t start, wr_sample correlation)
{
    enum { EARLY = WR_PREFIX_SAMPLES / 2, STEPS = WR_PREAMBLE_TONES - 1 + 2 * MAX_SHIFT };
    /* Moves the tones onto those of segment 0. */
    const double comb_subcarriers = WR_PREAMBLE_STRIDE * cargf(correlation) / (2 * M_PI);
    wr_spectrum spectrum;
    wr_rotate(spectrum.at, samples + start + WR_PREFIX_SAMPLES - EARLY, WR_FFT_POINTS, 0,
              -comb_subcarriers / WR_FFT_POINTS);
    wr_symbol_analyse(forward, spectrum.at, &spectrum);
    wr_sample steps[STEPS];
    wr_preamble_steps(&spectrum, WR_PREAMBLE_GUARD - WR_PREAMBLE_STRIDE * MAX_SHIFT, STEPS, steps);

    wr_sighting best = {0};
    float best_score = MIN_SCORE;
    for (int32_t shift = -MAX_SHIFT; shift <= MAX_SHIFT; shift++) {
        for (uint32_t i = 0; i < WR_PREAMBLE_COUNT; i++) {
            const wr_preamble *preamble = &search->preambles[i];
            const wr_preamble_fit fit = wr_preamble_match(preamble, steps + MAX_SHIFT + shift);
            if (fit.score > best_score) {
                best_score = fit.score;
                best = (wr_sighting){preamble, start - EARLY + (int32_t)lrintf(fit.delay_samples),
                                     comb_subcarriers + WR_PREAMBLE_STRIDE * shift -
                                         preamble->segment};
            }
        }
    }
    return best;
}

wr_sighting wr_search_samples(const wr_search *search, wr_fft *forward, const wr_sample *samples)
{
    repeat windows[BLOCKS];
    correlate_windows(samples, windows);
    for (int32_t i = 0; i < START_BLOCKS; i++) {
        if (!is_peak(&windows[i])) {
            continue;
        }
        const wr_sighting sighting =
            identify(search, forward, samples, i * BLOCK, windows[i].correlation);
        if (sighting.preamble != NULL) {
            return sighting;
        }
        i += WINDOW_BLOCKS - 1;
    }
    return (wr_sighting){0};
}
