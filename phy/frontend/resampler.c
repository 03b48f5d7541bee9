/* An arbitrary-ratio polyphase resampler with a Kaiser-window filter. liquid-dsp's own resampler
 * holds its ratio in a float, which slips about a sample each second, so this drives liquid's
 * filter bank from an exact count instead. */
#include "phy/frontend/resampler.h"

#include <liquid/liquid.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

#include "phy/ofdm/complex_math.h"
#include "phy/ofdm/known_answers.h"
#include "util/error.h"

static const double LOWEST_RATIO = 0.85;
static const double HIGHEST_RATIO = 32;
static const float STOP_BAND_DB = 70;

/* For each output sample; taking the nearest leaves an error 55 dB under the signal. */
enum { PHASES = 512, COARSE_PHASES = 16 };

struct wr_resampler {
    firpfb_crcf filter;
    double ratio; /* inputs for each output */
    uint32_t phases;
    uint32_t delay_inputs;
    int64_t inputs;
    int64_t padding; /* zeros pushed after the last input */
    int64_t outputs;
};

static bool design_filter(wr_resampler *resampler, double occupied_share, uint32_t phases)
{
    /* In shares of the input rate. Images and aliases may reach up to the signal's edge. */
    const double band = fmin(1, 1 / resampler->ratio);
    const double transition = band - occupied_share;
    resampler->phases = (uint32_t)ceil(phases * occupied_share / WR_OCCUPIED_SHARE);
    resampler->delay_inputs = estimate_req_filter_len((float)transition, STOP_BAND_DB) / 2 + 1;

    const uint32_t length = 2 * resampler->delay_inputs * resampler->phases + 1;
    float *taps = malloc(length * sizeof *taps);
    if (taps == NULL) {
        return false;
    }
    liquid_firdes_kaiser(length, (float)(band / 2 / resampler->phases), STOP_BAND_DB, 0, taps);
    resampler->filter = firpfb_crcf_create(resampler->phases, taps, length);
    firpfb_crcf_set_scale(resampler->filter, (float)band);
    free(taps);
    return true;
}

/* A known-answer test of liquid's filter: a tone near the band's edge must keep its level and its
 * time, once the filter is full. */
static bool check_filter(wr_resampler *resampler, double occupied_share, uint32_t phases,
                         wr_error *error)
{
    enum { CHECKED_OUTPUTS = 16 };
    const float tolerance = 0.01F * PHASES / (float)phases;
    const double turns_per_input = 0.45 * occupied_share;
    for (uint32_t checked = 0; checked < CHECKED_OUTPUTS;) {
        const double time_inputs = (double)resampler->outputs * resampler->ratio;
        const wr_sample input = wr_phasor(turns_per_input * (double)resampler->inputs);
        wr_sample output = 0;
        if (wr_resample(resampler, &input, 1, &output, 1).produced == 1 &&
            time_inputs >= resampler->delay_inputs) {
            const wr_sample known = wr_phasor(turns_per_input * time_inputs);
            if (!(cabsf(output - known) <= tolerance)) {
                return wr_fail_liquid(error, "a sample of a resampled tone", output, known);
            }
            checked++;
        }
    }
    wr_resampler_seek(resampler, 0);
    return true;
}

static wr_resampler *create(double ratio, double occupied_share, uint32_t phases, wr_error *error)
{
    wr_resampler *resampler = malloc(sizeof *resampler);
    if (resampler != NULL) {
        *resampler = (wr_resampler){.ratio = ratio};
    }
    if (resampler == NULL || !design_filter(resampler, occupied_share, phases)) {
        free(resampler);
        wr_fail_memory(error);
        return NULL;
    }
    if (!check_filter(resampler, occupied_share, phases, error)) {
        wr_resampler_destroy(resampler);
        return NULL;
    }
    return resampler;
}

bool wr_resampler_takes(double input_hz, double output_hz)
{
    const double ratio = input_hz / output_hz;
    return ratio >= LOWEST_RATIO && ratio <= HIGHEST_RATIO;
}

static wr_resampler *create_for_receiver(double input_hz, double output_hz, uint32_t phases,
                                         wr_error *error)
{
    const double ratio = input_hz / output_hz;
    if (!wr_resampler_takes(input_hz, output_hz)) {
        wr_fail(error, WR_BAD_INPUT,
                "its sample rate is %g MS/s; a channel sampled at %g MS/s needs %g to %g MS/s",
                input_hz / 1e6, output_hz / 1e6, LOWEST_RATIO * output_hz / 1e6,
                HIGHEST_RATIO * output_hz / 1e6);
        return NULL;
    }
    return create(ratio, WR_OCCUPIED_SHARE / ratio, phases, error);
}

wr_resampler *wr_resampler_create(double input_hz, double output_hz, wr_error *error)
{
    return create_for_receiver(input_hz, output_hz, PHASES, error);
}

wr_resampler *wr_resampler_create_coarse(double input_hz, double output_hz, wr_error *error)
{
    return create_for_receiver(input_hz, output_hz, COARSE_PHASES, error);
}

wr_resampler *wr_resampler_create_reverse(double input_hz, double output_hz, wr_error *error)
{
    return create(input_hz / output_hz, WR_OCCUPIED_SHARE, PHASES, error);
}

void wr_resampler_destroy(wr_resampler *resampler)
{
    if (resampler != NULL) {
        firpfb_crcf_destroy(resampler->filter);
        free(resampler);
    }
}

uint32_t wr_resampler_half_length(const wr_resampler *resampler)
{
    return resampler->delay_inputs;
}

int64_t wr_resampler_seek(wr_resampler *resampler, int64_t input_time)
{
    firpfb_crcf_reset(resampler->filter);
    resampler->inputs = input_time;
    resampler->padding = 0;
    resampler->outputs = (int64_t)ceil((double)input_time / resampler->ratio);
    return resampler->outputs;
}

/* False when the next output needs more input first. */
static bool produce(wr_resampler *resampler, wr_sample *output)
{
    const double time_inputs =
        (double)resampler->outputs * resampler->ratio + resampler->delay_inputs;
    const double newest_input = (double)(resampler->inputs + resampler->padding) - 1;
    const double phase = (time_inputs - newest_input) * resampler->phases + 0.5;
    if (phase >= resampler->phases) {
        return false;
    }
    firpfb_crcf_execute(resampler->filter, (unsigned)phase, output);
    resampler->outputs++;
    return true;
}

wr_resampled wr_resample(wr_resampler *resampler, const wr_sample *input, size_t input_count,
                         wr_sample *output, size_t output_count)
{
    wr_resampled done = {0};
    while (done.produced < output_count) {
        if (produce(resampler, &output[done.produced])) {
            done.produced++;
        } else if (done.consumed < input_count) {
            firpfb_crcf_push(resampler->filter, input[done.consumed++]);
            resampler->inputs++;
        } else {
            break;
        }
    }
    return done;
}

size_t wr_resampler_drain(wr_resampler *resampler, wr_sample *output, size_t output_count)
{
    const int64_t total = llround((double)resampler->inputs / resampler->ratio);
    size_t produced = 0;
    while (produced < output_count && resampler->outputs < total) {
        if (produce(resampler, &output[produced])) {
            produced++;
        } else {
            firpfb_crcf_push(resampler->filter, 0);
            resampler->padding++;
        }
    }
    return produced;
}
