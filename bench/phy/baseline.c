#include "bench/phy/baseline.h"

#include <complex.h>
#include <fftw3.h>
#include <stdalign.h>
#include <string.h>

#include "bench/measure.h"
#include "phy/channel/noise.h"
#include "phy/ofdm/complex_math.h"
#include "phy/ofdm/uplink_tiles.h"
#include "phy/ranging/codes.h"
#include "util/aligned.h"

enum { CODES = 128, DELAYS = 150 }; /* the default scenario's */

struct baseline {
    alignas(WR_CACHE_LINE_BYTES) wr_sample spectrum[WR_FFT_POINTS];
    wr_sample correlation[WR_FFT_POINTS];
    wr_sample received[WR_CODE_CHIPS];
    int32_t tones[WR_CODE_CHIPS];
    wr_codebook book;
    fftwf_plan plan;
    float peaks[CODES];
};

baseline *baseline_create(void)
{
    baseline *search = wr_aligned_alloc(sizeof *search);
    if (search == NULL) {
        abort();
    }
    /* The baseline gets FFTW's fastest plan; forgetting it leaves the product with its own. */
    fftwf_plan plan = fftwf_plan_dft_1d(WR_FFT_POINTS, search->spectrum, search->correlation,
                                        FFTW_BACKWARD, FFTW_MEASURE);
    fftwf_forget_wisdom();
    memset(search, 0, sizeof *search);
    search->plan = plan;
    wr_codebook_generate(&search->book, 0);
    wr_ranging_channel_tones(0, 0, search->tones);
    wr_noise_add(search->received, WR_CODE_CHIPS, 1, &(wr_rng){0});
    return search;
}

void baseline_destroy(baseline *search)
{
    fftwf_destroy_plan(search->plan);
    free(search);
}

static float peak_of(baseline *search, uint32_t code)
{
    for (uint32_t i = 0; i < WR_CODE_CHIPS; i++) {
        const float chip = (float)(1 - 2 * search->book.chips[code][i]);
        search->spectrum[wr_fft_bin(search->tones[i])] = chip * search->received[i];
    }
    fftwf_execute(search->plan);
    float peak = 0;
    for (uint32_t delay = 0; delay < DELAYS; delay++) {
        const float power = wr_power(search->correlation[delay]);
        peak = power > peak ? power : peak;
    }
    return peak;
}

double baseline_cpu_s(baseline *search, uint32_t opportunities)
{
    const double start_s = bench_cpu_s();
    for (uint32_t i = 0; i < opportunities; i++) {
        for (uint32_t code = 0; code < CODES; code++) {
            search->peaks[code] = peak_of(search, code);
        }
    }
    return (bench_cpu_s() - start_s) / opportunities;
}
