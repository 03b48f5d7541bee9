/* Preamble acquisition: a delay-and-correlate detector in time, then a search over integer CFOs
 * and preamble series in frequency. */
#include "phy/downlink/cell_search.h"

#include <string.h>

#include "phy/ofdm/complex_math.h"
#include "phy/ofdm/span.h"

enum {
    LAG = WR_FFT_POINTS / WR_PREAMBLE_STRIDE,
    BLOCK = 32, /* starts are tried this many samples apart */
    RUN = 5,
    WINDOW_BLOCKS = RUN * RUN, /* as many as fit in a symbol beside the lag */
    SYMBOL_BLOCKS = WR_SYMBOL_SAMPLES / BLOCK,
    START_BLOCKS = WR_SEARCH_STARTS / BLOCK,
    WINDOWS = START_BLOCKS + SYMBOL_BLOCKS,
    BLOCKS = WINDOWS + WINDOW_BLOCKS,
    MAX_SHIFT = (WR_MAX_CFO_SUBCARRIERS + WR_PREAMBLE_STRIDE) / WR_PREAMBLE_STRIDE,
};

/* Noise passes the first in one window of 10^8, and the second in one candidate of 10^7. */
static const float MIN_CORRELATION = 0.15F;
static const float MIN_SCORE = 4.8F;

typedef struct {
    wr_sample correlation;
    float energy;
} autocorrelation;

void wr_cell_search_init(wr_cell_search *search)
{
    for (uint32_t i = 0; i < WR_PREAMBLE_COUNT; i++) {
        wr_preamble_init(&search->preambles[i], i);
    }
}

static autocorrelation correlate_block(const wr_sample *samples)
{
    wr_two_samples in_phase = {0};
    wr_two_samples crossed = {0};
    wr_two_samples energy = {0};
    for (uint32_t n = 0; n < BLOCK; n += 2) {
        wr_two_samples early;
        wr_two_samples late;
        memcpy(&early, samples + n, sizeof early);
        memcpy(&late, samples + n + LAG, sizeof late);
        in_phase += late * early;
        crossed += __builtin_shufflevector(late, late, 1, 0, 3, 2) * early;
        energy += late * late + early * early;
    }
    return (autocorrelation){wr_complex(in_phase[0] + in_phase[1] + in_phase[2] + in_phase[3],
                                        crossed[0] - crossed[1] + crossed[2] - crossed[3]),
                             (energy[0] + energy[1] + energy[2] + energy[3]) / 2};
}

/* A running sum would carry the rounding errors of a strong signal into the silence after it. */
static void add_runs(autocorrelation windows[BLOCKS], uint32_t stride)
{
    for (uint32_t i = 0; i + (RUN - 1) * stride < BLOCKS; i++) {
        for (uint32_t k = 1; k < RUN; k++) {
            windows[i].correlation += windows[i + k * stride].correlation;
            windows[i].energy += windows[i + k * stride].energy;
        }
    }
}

static void correlate_windows(const wr_sample *samples, autocorrelation windows[BLOCKS])
{
    for (uint32_t i = 0; i < BLOCKS; i++, samples += BLOCK) {
        windows[i] = correlate_block(samples);
    }
    add_runs(windows, 1);
    add_runs(windows, RUN);
}

/* A DC offset or a stray carrier repeats too, but goes on doing so in the next symbol. */
static bool is_peak(const autocorrelation *window)
{
    const float power = wr_power(window->correlation);
    if (!(sqrtf(power) > MIN_CORRELATION * window->energy) ||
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

static wr_acquisition identify(const wr_cell_search *search, wr_fft *forward,
                               const wr_sample *samples, int32_t start, wr_sample correlation,
                               bool is_mirrored)
{
    enum { EARLY = WR_PREFIX_SAMPLES / 2, DIFFERENTIALS = WR_PREAMBLE_TONES - 1 + 2 * MAX_SHIFT };
    /* Moves the tones onto those of segment 0. */
    const double comb_subcarriers = WR_PREAMBLE_STRIDE * cargf(correlation) / (2 * M_PI);
    wr_spectrum spectrum;
    wr_rotate(spectrum.at, samples + start + WR_PREFIX_SAMPLES - EARLY, WR_FFT_POINTS, 0,
              -comb_subcarriers / WR_FFT_POINTS);
    for (uint32_t n = 0; is_mirrored && n < WR_FFT_POINTS; n++) {
        spectrum.at[n] = conjf(spectrum.at[n]);
    }
    wr_symbol_analyse(forward, spectrum.at, &spectrum);
    wr_sample differentials[DIFFERENTIALS];
    wr_preamble_differentials(&spectrum, WR_PREAMBLE_GUARD - WR_PREAMBLE_STRIDE * MAX_SHIFT,
                              DIFFERENTIALS, differentials);

    wr_acquisition best = {0};
    float best_score = MIN_SCORE;
    for (int32_t shift = -MAX_SHIFT; shift <= MAX_SHIFT; shift++) {
        for (uint32_t i = 0; i < WR_PREAMBLE_COUNT; i++) {
            const wr_preamble *preamble = &search->preambles[i];
            const wr_preamble_fit fit =
                wr_preamble_match(preamble, differentials + MAX_SHIFT + shift);
            if (fit.score > best_score) {
                best_score = fit.score;
                best =
                    (wr_acquisition){preamble, start - EARLY + (int32_t)lrintf(fit.delay_samples),
                                     (is_mirrored ? -comb_subcarriers : comb_subcarriers) +
                                         WR_PREAMBLE_STRIDE * shift - preamble->segment,
                                     is_mirrored};
            }
        }
    }
    return best;
}

wr_acquisition wr_cell_search_run(const wr_cell_search *search, wr_fft *forward,
                                  const wr_sample *samples)
{
    autocorrelation windows[BLOCKS];
    correlate_windows(samples, windows);
    for (int32_t i = 0; i < START_BLOCKS; i++) {
        if (!is_peak(&windows[i])) {
            continue;
        }
        for (int is_mirrored = 0; is_mirrored <= 1; is_mirrored++) {
            const wr_acquisition acquisition =
                identify(search, forward, samples, i * BLOCK, windows[i].correlation, is_mirrored);
            if (acquisition.preamble != NULL) {
                return acquisition;
            }
        }
        i += WINDOW_BLOCKS - 1;
    }
    return (wr_acquisition){0};
}
