/* The downlink receiver's two sums of products. liquid-dsp does only part of each stage's work. */
#include <liquid/liquid.h>

#include "bench/phy/libraries/compare.h"
#include "phy/channel/noise.h"
#include "phy/downlink/cell_search.h"
#include "phy/downlink/channel_estimator.h"

enum { WINDOW_SAMPLES = 800, STRIDE_SAMPLES = 32, WEIGHT_SETS = WR_CLUSTERS * WR_CLUSTER_TONES };

static wr_sample noise[WR_SEARCH_SAMPLES];
static wr_sample sums[WR_FFT_POINTS];
static wr_cell_search search;
static autocorr_cccf autocorrelator;
static wr_channel_estimator estimator;
static dotprod_crcf filters[WEIGHT_SETS];

/* Noise has no peak, so the FFT is never reached. */
static void search_by_wirange(void)
{
    wr_cell_search_run(&search, NULL, noise);
}

static void search_by_liquid(void)
{
    for (size_t i = 0; i < WR_SEARCH_SAMPLES / STRIDE_SAMPLES; i++) {
        autocorr_cccf_write(autocorrelator, noise + i * STRIDE_SAMPLES, STRIDE_SAMPLES);
        autocorr_cccf_execute(autocorrelator, &sums[i]);
    }
}

static void estimate_by_wirange(void)
{
    wr_estimate_channel(&estimator, noise, sums);
}

static void estimate_by_liquid(void)
{
    for (size_t i = 0; i < WEIGHT_SETS; i++) {
        dotprod_crcf_execute(filters[i], noise + i / WR_CLUSTER_TONES * WR_CLUSTER_PILOTS,
                             &sums[i]);
    }
}

void compare_downlink(void)
{
    wr_noise_add(noise, WR_SEARCH_SAMPLES, 1, &(wr_rng){1});
    wr_cell_search_init(&search);
    autocorrelator = autocorr_cccf_create(WINDOW_SAMPLES, WR_FFT_POINTS / WR_PREAMBLE_STRIDE);
    compare(&(stage){"Preamble autocorrelation, 8192 starts",
                     {{"wirange", search_by_wirange}, {"liquid-dsp autocorr", search_by_liquid}},
                     NULL});
    autocorr_cccf_destroy(autocorrelator);

    wr_channel_estimator_init(&estimator);
    for (size_t i = 0; i < WEIGHT_SETS; i++) {
        filters[i] = dotprod_crcf_create((float *)noise + i, WR_ESTIMATOR_PILOTS);
    }
    compare(&(stage){"Channel estimator's filter, one column",
                     {{"wirange", estimate_by_wirange}, {"liquid-dsp dotprod", estimate_by_liquid}},
                     NULL});
    for (size_t i = 0; i < WEIGHT_SETS; i++) {
        dotprod_crcf_destroy(filters[i]);
    }
}
