/* The stages that work on samples and tones. Each library gets its data in its own layout. */
#include <liquid/liquid.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#ifdef HAS_VOLK
#include <volk/volk.h>
#endif

/* clang-format off */
#ifdef HAS_VOLK
#define OR_VOLK(kernel, run) {"VOLK " kernel, run}
#else
#define OR_VOLK(kernel, run) {0}
#endif
/* clang-format on */

#include "bench/phy/libraries/compare.h"
#include "phy/channel/noise.h"
#include "phy/frontend/power_profile.h"
#include "phy/ofdm/fft.h"
#include "phy/ofdm/span.h"
#include "phy/ranging/kernels/kernels.h"
#include "util/rng.h"

enum { SAMPLES = 16 * WR_FFT_POINTS, TONES = WR_CODE_CHIPS, CODES = 128 };

static const double TURNS_PER_SAMPLE = 0.00123;

static _Alignas(64) wr_sample input[SAMPLES];
static _Alignas(64) wr_sample output[SAMPLES];
static wr_sample known[SAMPLES];
static const wr_sample *result = output;
static size_t result_count;

static const wr_ranging_kernels *kernels;
static wr_tones tones[2];
static wr_fft *fft;
static fftplan liquid_fft;
static dotprod_crcf codes[CODES];

static void assess(const candidate *tried)
{
    memset(output, 0, sizeof output);
    result = output;
    tried->run();
    print_error(result, known, result_count);
}

static void transform_by_fftw(void)
{
    result = wr_fft_execute(fft, input);
}

static void transform_by_liquid(void)
{
    fft_execute(liquid_fft);
}

static void compare_transforms(void)
{
    if ((fft = wr_fft_create(WR_FFT_FORWARD)) == NULL) {
        fputs("cannot create an FFT\n", stderr);
        exit(EXIT_FAILURE);
    }
    liquid_fft = fft_create_plan(WR_FFT_POINTS, input, output, LIQUID_FFT_FORWARD, 0);
    result_count = WR_FFT_POINTS;
    memcpy(known, wr_fft_execute(fft, input), result_count * sizeof *known);
    compare(&(stage){"FFT, 1024 points",
                     {{"FFTW", transform_by_fftw}, {"liquid-dsp fft_execute", transform_by_liquid}},
                     assess});
    fft_destroy_plan(liquid_fft);
    wr_fft_destroy(fft);
}

static void rotate_by_wirange(void)
{
    wr_rotate(output, input, SAMPLES, 0, TURNS_PER_SAMPLE);
}

static void rotate_by_liquid(void)
{
    nco_crcf oscillator = nco_crcf_create(LIQUID_VCO);
    nco_crcf_set_frequency(oscillator, (float)(2 * M_PI * TURNS_PER_SAMPLE));
    nco_crcf_mix_block_up(oscillator, input, output, SAMPLES);
    nco_crcf_destroy(oscillator);
}

#ifdef HAS_VOLK
/* Later versions deprecate the kernels that take a complex number by value. */
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"
static void rotate_by_volk(void)
{
    volk_32fc_s32fc_x2_rotator_32fc(output, input, wr_phasor(TURNS_PER_SAMPLE), &(wr_sample){1},
                                    SAMPLES);
}
#endif

static void compare_rotation(void)
{
    result_count = SAMPLES;
    for (size_t i = 0; i < SAMPLES; i++) {
        known[i] = input[i] * (wr_sample)cexp(2 * M_PI * I * TURNS_PER_SAMPLE * (double)i);
    }
    compare(&(stage){"Frequency shift, 16384 samples",
                     {{"wirange", rotate_by_wirange},
                      {"liquid-dsp nco_crcf", rotate_by_liquid},
                      OR_VOLK("rotator", rotate_by_volk)},
                     assess});
}

static void noise_by_wirange(void)
{
    wr_noise_add(output, SAMPLES, 1, &(wr_rng){0});
}

static void noise_by_liquid(void)
{
    for (size_t i = 0; i < SAMPLES; i++) {
        cawgn(&output[i], 1);
    }
}

static void scale_by_wirange(void)
{
    kernels->scale_samples(output, input, input[0], WR_FFT_POINTS);
}

static void scale_by_liquid(void)
{
    liquid_vectorcf_mulscalar(input, WR_FFT_POINTS, input[0], output);
}

static void accumulate_by_wirange(void)
{
    kernels->add_products(output, input, input + WR_FFT_POINTS, WR_FFT_POINTS);
}

static void accumulate_by_liquid(void)
{
    wr_sample *products = output + WR_FFT_POINTS;
    liquid_vectorcf_mul(input, input + WR_FFT_POINTS, WR_FFT_POINTS, products);
    liquid_vectorcf_add(output, products, WR_FFT_POINTS, output);
}

#ifdef HAS_VOLK
static void scale_by_volk(void)
{
    volk_32fc_s32fc_multiply_32fc(output, input, input[0], WR_FFT_POINTS);
}

static void accumulate_by_volk(void)
{
    wr_sample *products = output + WR_FFT_POINTS;
    volk_32fc_x2_multiply_32fc(products, input, input + WR_FFT_POINTS, WR_FFT_POINTS);
    volk_32fc_x2_add_32fc(output, output, products, WR_FFT_POINTS);
}
#endif

static void compare_products(void)
{
    result_count = WR_FFT_POINTS;
    for (size_t i = 0; i < WR_FFT_POINTS; i++) {
        known[i] = input[i] * input[0];
    }
    compare(&(stage){"Complex scaling, 1024 samples",
                     {{"wirange", scale_by_wirange},
                      {"liquid-dsp vectorcf", scale_by_liquid},
                      OR_VOLK("multiply", scale_by_volk)},
                     assess});
    for (size_t i = 0; i < WR_FFT_POINTS; i++) {
        known[i] = input[i] * input[i + WR_FFT_POINTS];
    }
    compare(&(stage){"Multiply and accumulate, 1024 samples",
                     {{"wirange", accumulate_by_wirange},
                      {"liquid-dsp vectorcf", accumulate_by_liquid},
                      OR_VOLK("multiply, add", accumulate_by_volk)},
                     assess});
}

/* A correlation is two sums: the plain one, and one weighted by each tone's frequency. The
 * steering vector changes with every call, so no dot product can be prepared. */
static void correlate_by_wirange(void)
{
    const wr_correlation sums = kernels->correlate(&tones[0], &tones[1], &tones[0].re);
    memcpy(output, &sums, sizeof sums);
}

static void correlate_by_liquid(void)
{
    wr_sample *products = output + TONES;
    wr_sample *conjugates = input + (size_t)2 * TONES;
    liquid_vectorcf_mul(conjugates, input + TONES, TONES, products);
    dotprod_cccf_run4(conjugates, input + TONES, TONES, &output[0]);
    dotprod_crcf_run4(tones[0].re.at, products, TONES, &output[1]);
}

#ifdef HAS_VOLK
static void correlate_by_volk(void)
{
    wr_sample *products = output + TONES;
    volk_32fc_x2_multiply_conjugate_32fc(products, input + TONES, input, TONES);
    volk_32fc_x2_conjugate_dot_prod_32fc(&output[0], input + TONES, input, TONES);
    volk_32fc_32f_dot_prod_32fc(&output[1], products, tones[0].re.at, TONES);
}
#endif

static void compare_correlation(void)
{
    result_count = 2;
    known[0] = known[1] = 0;
    for (uint32_t i = 0; i < TONES; i++) {
        wr_set_tone(&tones[0], i, input[i]);
        wr_set_tone(&tones[1], i, input[i + TONES]);
        input[i + 2 * TONES] = conjf(input[i]);
        known[0] += conjf(input[i]) * input[i + TONES];
        known[1] += conjf(input[i]) * input[i + TONES] * crealf(input[i]);
    }
    compare(&(stage){"Correlation with a steering vector, 144 tones",
                     {{"wirange", correlate_by_wirange},
                      {"liquid-dsp dotprod", correlate_by_liquid},
                      OR_VOLK("dot_prod", correlate_by_volk)},
                     assess});
}

/* Its time does not depend on the values, as long as none passes the threshold. */
static wr_scan_code scan_codes[CODES];
static wr_scan_target targets[CODES];

static void scan_by_wirange(void)
{
    static wr_scan_scratch scratch;
    static wr_scan_twiddles twiddles;
    kernels->scan_block(&scratch, &twiddles, &tones[0], targets, CODES);
}

/* The libraries are spared the undoing of each delay, and the search for peaks. */
static void scan_by_liquid(void)
{
    for (size_t delay = 0; delay < WR_SCAN_DELAYS; delay++) {
        for (size_t code = 0; code < CODES; code++) {
            dotprod_crcf_execute(codes[code], input + delay * TONES, &output[code]);
        }
    }
}

#ifdef HAS_VOLK
static void scan_by_volk(void)
{
    for (size_t delay = 0; delay < WR_SCAN_DELAYS; delay++) {
        for (size_t code = 0; code < CODES; code++) {
            volk_32fc_32f_dot_prod_32fc(&output[code], input + delay * TONES,
                                        (const float *)input + code * TONES, TONES);
        }
    }
}
#endif

static void compare_scans(void)
{
    wr_rng rng = wr_rng_seeded(2);
    for (size_t code = 0; code < CODES; code++) {
        codes[code] = dotprod_crcf_create((float *)input + code * TONES, TONES);
        for (uint32_t tile = 0; tile < WR_RANGING_TILES; tile++) {
            const uint32_t entry =
                tile % WR_SCAN_HALF_TILES * WR_TILE_PATTERNS + wr_rng_below(&rng, WR_TILE_PATTERNS);
            scan_codes[code].offsets[tile] = (uint16_t)(entry * sizeof(wr_scan_sum));
        }
        targets[code] = (wr_scan_target){&scan_codes[code], INT16_MAX};
    }
    compare(&(stage){"Matched filter bank, 128 codes at 32 delays",
                     {{"wirange", scan_by_wirange},
                      {"liquid-dsp dotprod", scan_by_liquid},
                      OR_VOLK("dot_prod", scan_by_volk)},
                     NULL});
    for (size_t code = 0; code < CODES; code++) {
        dotprod_crcf_destroy(codes[code]);
    }
}

static wr_power_profile profile;

static void power_by_wirange(void)
{
    for (uint32_t step = 0; step < SAMPLES / WR_STEP_SAMPLES; step++) {
        wr_power_profile_update(&profile, input, step);
    }
}

static void power_by_liquid(void)
{
    for (size_t step = 0; step < SAMPLES / WR_STEP_SAMPLES; step++) {
        profile.power[step] = liquid_sumsqcf(input + step * WR_STEP_SAMPLES, WR_STEP_SAMPLES);
    }
}

void compare_signals(void)
{
    kernels = wr_ranging_kernels_for(WR_SIMD_BEST);
    wr_noise_add(input, SAMPLES, 1, &(wr_rng){1});
    compare_transforms();
    compare_rotation();
    compare(&(stage){"Gaussian noise, 16384 samples",
                     {{"wirange", noise_by_wirange}, {"liquid-dsp cawgn", noise_by_liquid}},
                     NULL});
    compare(&(stage){"Power profile, 16384 samples",
                     {{"wirange", power_by_wirange}, {"liquid-dsp sumsqcf", power_by_liquid}},
                     NULL});
    compare_products();
    compare_correlation();
    compare_scans();
}
