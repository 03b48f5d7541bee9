/* Finds the frequencies at which a block of samples may hold narrowband interference. */
#ifndef WR_PHY_FRONTEND_TONE_SEARCH_H
#define WR_PHY_FRONTEND_TONE_SEARCH_H

#include "phy/frontend/findings.h"
#include "phy/frontend/power_profile.h"

/* Strongest first. Each is in turns per sample, to within 1 / (2 WR_WINDOW_SAMPLES). */
typedef struct {
    uint32_t count;
    double frequencies[WR_MAX_INTERFERERS];
} wr_tone_candidates;

typedef struct wr_tone_search wr_tone_search;

/* FFTW's planner must have been made safe for threads, as wr_fft_create() does. */
wr_tone_search *wr_tone_search_create(void);
void wr_tone_search_destroy(wr_tone_search *search);

wr_tone_candidates wr_tone_search_run(wr_tone_search *search, const wr_sample *samples,
                                      const wr_power_profile *profile);

#endif
