/* The stages that every sample of a radio meets, on the samples of one frame. */
#include <liquid/liquid.h>
#include <stdio.h>
#include <stdlib.h>

#include "bench/phy/libraries/compare.h"
#include "phy/channel/noise.h"
#include "phy/frontend/level.h"
#include "phy/frontend/resampler.h"

enum { DEVICE_SAMPLES = 62500, CELL_SAMPLES = 56000, PHASES = 459 };

static const double RATIO = (double)DEVICE_SAMPLES / CELL_SAMPLES;

static wr_sample input[DEVICE_SAMPLES];
static wr_sample output[CELL_SAMPLES];
static wr_sample known[CELL_SAMPLES];
static wr_resampler *resampler;
static firpfb_crcf bank;
static volatile double energy;

static void resample_by_wirange(void)
{
    wr_resampler_seek(resampler, 0);
    wr_resample(resampler, input, DEVICE_SAMPLES, output, CELL_SAMPLES - 100);
}

static void resample_by_liquid(void)
{
    const double delay = wr_resampler_half_length(resampler);
    size_t pushed = 0;
    firpfb_crcf_reset(bank);
    for (size_t i = 0; i < CELL_SAMPLES - 100; i++) {
        const double position = (double)i * RATIO + delay + 0.5 / PHASES;
        while ((double)pushed <= position) {
            firpfb_crcf_push(bank, input[pushed++]);
        }
        firpfb_crcf_execute(bank, (unsigned)((position + 1 - (double)pushed) * PHASES), &output[i]);
    }
}

static void assess(const candidate *tried)
{
    tried->run();
    print_error(output, known, CELL_SAMPLES);
}

/* The same filter, in liquid-dsp's filter bank. */
static void compare_resampling(void)
{
    if ((resampler = wr_resampler_create(12.5e6, 11.2e6, &(wr_error){0})) == NULL) {
        fputs("cannot create a resampler\n", stderr);
        exit(EXIT_FAILURE);
    }
    bank = firpfb_crcf_create_kaiser(PHASES, wr_resampler_half_length(resampler),
                                     (float)(0.5 / RATIO), 70);
    firpfb_crcf_set_scale(bank, (float)(1 / RATIO));
    resample_by_liquid();
    wr_add_scaled(known, output, CELL_SAMPLES, 1);
    compare(&(stage){"Resampling from 12.5 MS/s, 56000 samples",
                     {{"wirange", resample_by_wirange}, {"liquid-dsp firpfb", resample_by_liquid}},
                     assess});
    firpfb_crcf_destroy(bank);
    wr_resampler_destroy(resampler);
}

static void energy_by_wirange(void)
{
    energy = wr_energy(input, CELL_SAMPLES);
}

static void energy_by_liquid(void)
{
    energy = liquid_sumsqcf(input, CELL_SAMPLES);
}

static void scale_by_wirange(void)
{
    wr_scale(input, CELL_SAMPLES, -1);
}

static void scale_by_liquid(void)
{
    liquid_vectorf_mulscalar((float *)input, 2 * CELL_SAMPLES, -1, (float *)input);
}

void compare_radio(void)
{
    wr_noise_add(input, DEVICE_SAMPLES, 1, &(wr_rng){1});
    compare_resampling();
    compare(&(stage){"Energy, 56000 samples",
                     {{"wirange", energy_by_wirange}, {"liquid-dsp sumsqcf", energy_by_liquid}},
                     NULL});
    compare(&(stage){"Scaling, 56000 samples",
                     {{"wirange", scale_by_wirange}, {"liquid-dsp mulscalar", scale_by_liquid}},
                     NULL});
}
