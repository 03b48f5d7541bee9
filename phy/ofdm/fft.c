#include "phy/ofdm/fft.h"

#include <fftw3.h>
#include <stdalign.h>
#include <string.h>

#include "phy/ofdm/known_answers.h"
#include "util/aligned.h"

struct wr_fft {
    alignas(WR_CACHE_LINE_BYTES) wr_sample input[WR_FFT_POINTS];
    wr_sample output[WR_FFT_POINTS];
    fftwf_plan plan;
};

wr_fft *wr_fft_create(wr_fft_direction direction)
{
    wr_error cause;
    if (!wr_check_known_answers(&cause)) {
        return NULL;
    }
    wr_fft *fft = wr_aligned_alloc(sizeof *fft);
    if (fft == NULL) {
        return NULL;
    }
    fftwf_make_planner_thread_safe();
    /* A measured plan depends on timing, and so would the last bits of every result. */
    fft->plan = fftwf_plan_dft_1d(WR_FFT_POINTS, fft->input, fft->output,
                                  direction == WR_FFT_FORWARD ? FFTW_FORWARD : FFTW_BACKWARD,
                                  FFTW_ESTIMATE);
    if (fft->plan == NULL) {
        free(fft);
        return NULL;
    }
    return fft;
}

void wr_fft_destroy(wr_fft *fft)
{
    if (fft != NULL) {
        fftwf_destroy_plan(fft->plan);
        free(fft);
    }
}

const wr_sample *wr_fft_execute(wr_fft *fft, const wr_sample *input)
{
    memcpy(fft->input, input, sizeof fft->input);
    fftwf_execute(fft->plan);
    return fft->output;
}
