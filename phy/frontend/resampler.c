/* An arbitrary-ratio polyphase resampler, with a Kaiser-window filter of liquid-dsp's design.
 * liquid's own resampler holds its ratio in a float, which slips about a sample each second, and
 * its filter bank takes one sample at a time. This filters in blocks, from an exact count. */
#include "phy/frontend/resampler.h"

#include <liquid/liquid.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "phy/frontend/resampler_kernel.h"
#include "phy/ofdm/complex_math.h"
#include "phy/ofdm/known_answers.h"
#include "util/error.h"

static const double LOWEST_RATIO = 0.85;
static const double HIGHEST_RATIO = 32;
static const float STOP_BAND_DB = 70;

/* For each output sample; taking the nearest leaves an error 55 dB under the signal. */
enum { PHASES = 512, COARSE_PHASES = 16 };

/* A run of outputs is skipped if its inputs are silent. */
enum { BLOCK_INPUTS = 2048, RUN_OUTPUTS = 512 };

static const uint64_t ONE_INPUT = UINT64_C(1) << WR_TIME_FRACTION_BITS;

struct wr_resampler {
    wr_polyphase filter;
    double ratio; /* inputs for each output */
    uint32_t delay_inputs;
    int64_t inputs;
    int64_t padding; /* zeros pushed after the last input */
    int64_t outputs;
    wr_sample *held; /* the latest inputs: at least a window, and up to a block more */
    size_t held_count;
};

static size_t window_inputs(const wr_resampler *resampler)
{
    return (size_t)resampler->filter.vectors * WR_TAPS_PER_VECTOR;
}

/* A window is made up to whole vectors by zeros at its old end. */
static void arrange_taps(wr_resampler *resampler, const float *prototype, float gain)
{
    const size_t phases = resampler->filter.phases;
    const size_t window = window_inputs(resampler);
    for (size_t phase = 0; phase < phases; phase++) {
        float *row = (float *)(resampler->filter.taps + phase * resampler->filter.vectors);
        for (size_t age = 0; age < window; age++) {
            const size_t at = 2 * (window - 1 - age);
            row[at] = row[at + 1] = age < 2 * (size_t)resampler->delay_inputs
                                        ? gain * prototype[phase + age * phases]
                                        : 0;
        }
    }
}

static bool design_filter(wr_resampler *resampler, double occupied_share, uint32_t phases)
{
    wr_polyphase *filter = &resampler->filter;
    /* In shares of the input rate. Images and aliases may reach up to the signal's edge. */
    const double band = fmin(1, 1 / resampler->ratio);
    const double transition = band - occupied_share;
    filter->phases = (uint32_t)ceil(phases * occupied_share / WR_OCCUPIED_SHARE);
    resampler->delay_inputs = estimate_req_filter_len((float)transition, STOP_BAND_DB) / 2 + 1;
    filter->vectors = (2 * resampler->delay_inputs - 1) / WR_TAPS_PER_VECTOR + 1;

    const uint32_t length = 2 * resampler->delay_inputs * filter->phases + 1;
    float *prototype = malloc(length * sizeof *prototype);
    filter->taps = aligned_alloc(WR_VECTOR_BYTES,
                                 (size_t)filter->phases * filter->vectors * sizeof *filter->taps);
    resampler->held = malloc((window_inputs(resampler) + BLOCK_INPUTS) * sizeof(wr_sample));
    const bool has_memory = prototype != NULL && filter->taps != NULL && resampler->held != NULL;
    if (has_memory) {
        liquid_firdes_kaiser(length, (float)(band / 2 / filter->phases), STOP_BAND_DB, 0,
                             prototype);
        arrange_taps(resampler, prototype, (float)band);
        wr_resampler_seek(resampler, 0);
    }
    free(prototype);
    return has_memory;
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
        const double step = round(ldexp(ratio, WR_TIME_FRACTION_BITS));
        *resampler = (wr_resampler){.filter.step = (uint64_t)step,
                                    .ratio = ldexp(step, -WR_TIME_FRACTION_BITS)};
    }
    if (resampler == NULL || !design_filter(resampler, occupied_share, phases)) {
        wr_resampler_destroy(resampler);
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
        free(resampler->filter.taps);
        free(resampler->held);
        free(resampler);
    }
}

uint32_t wr_resampler_half_length(const wr_resampler *resampler)
{
    return resampler->delay_inputs;
}

int64_t wr_resampler_seek(wr_resampler *resampler, int64_t input_time)
{
    resampler->held_count = window_inputs(resampler);
    memset(resampler->held, 0, resampler->held_count * sizeof(wr_sample));
    resampler->inputs = input_time;
    resampler->padding = 0;
    resampler->outputs = (int64_t)ceil((double)input_time / resampler->ratio);
    return resampler->outputs;
}

/* Of the output that is `ahead` of the next one, from the input now at the filter's centre. The
 * products wrap round, but their difference is exact. Half a phase is added, so that rounding down
 * finds the nearest. */
static uint64_t time_of(const wr_resampler *resampler, size_t ahead)
{
    const int64_t centre = resampler->inputs + resampler->padding - 1 - resampler->delay_inputs;
    return ((uint64_t)resampler->outputs + ahead) * resampler->filter.step -
           (uint64_t)centre * ONE_INPUT + ONE_INPUT / 2 / resampler->filter.phases;
}

/* How many more inputs that output needs; 0 or less for none. */
static int64_t missing_inputs(const wr_resampler *resampler, size_t ahead)
{
    return (int64_t)time_of(resampler, ahead) >> WR_TIME_FRACTION_BITS;
}

static size_t smaller(size_t a, size_t b)
{
    return a < b ? a : b;
}

static bool is_silent(const wr_sample *samples, size_t count)
{
    const unsigned char *bytes = (const unsigned char *)samples;
    return bytes[0] == 0 && memcmp(bytes, bytes + 1, count * sizeof *samples - 1) == 0;
}

/* Gives a run of the outputs that need no more input. */
static size_t produce(wr_resampler *resampler, wr_sample *output, size_t most)
{
    const int64_t spare = -missing_inputs(resampler, 0);
    if (spare < 0) {
        return 0;
    }
    size_t count =
        smaller(smaller(most, RUN_OUTPUTS), (size_t)((double)(spare + 1) / resampler->ratio) + 2);
    while (missing_inputs(resampler, count - 1) > 0) {
        count--;
    }
    const size_t window = window_inputs(resampler);
    const wr_sample *inputs = resampler->held + resampler->held_count - window - spare;
    if (is_silent(inputs, window + (size_t)(spare + missing_inputs(resampler, count - 1)))) {
        memset(output, 0, count * sizeof *output);
    } else {
        wr_polyphase_kernel *const filter =
            WR_SIMD_SELECT(WR_SIMD_BEST, wr_polyphase_portable, wr_polyphase_avx2);
        filter(&resampler->filter, inputs, time_of(resampler, 0) % ONE_INPUT, count, output);
    }
    resampler->outputs += (int64_t)count;
    return count;
}

/* Takes no more input than `wanted` further outputs need, and zeros for NULL. The next output is
 * waiting for input, so no output needs more than the last window. */
static size_t push(wr_resampler *resampler, const wr_sample *input, size_t most, size_t wanted)
{
    const size_t window = window_inputs(resampler);
    const size_t outputs = smaller(wanted, (size_t)(BLOCK_INPUTS / resampler->ratio));
    const size_t needed = (size_t)missing_inputs(resampler, outputs - 1);
    const size_t count = smaller(smaller(most, needed), BLOCK_INPUTS);
    if (resampler->held_count + count > window + BLOCK_INPUTS) {
        memmove(resampler->held, resampler->held + resampler->held_count - window,
                window * sizeof(wr_sample));
        resampler->held_count = window;
    }
    wr_sample *end = resampler->held + resampler->held_count;
    if (input != NULL) {
        memcpy(end, input, count * sizeof *end);
        resampler->inputs += (int64_t)count;
    } else {
        memset(end, 0, count * sizeof *end);
        resampler->padding += (int64_t)count;
    }
    resampler->held_count += count;
    return count;
}

wr_resampled wr_resample(wr_resampler *resampler, const wr_sample *input, size_t input_count,
                         wr_sample *output, size_t output_count)
{
    wr_resampled done = {0};
    while (done.produced < output_count) {
        const size_t wanted = output_count - done.produced;
        const size_t produced = produce(resampler, output + done.produced, wanted);
        if (produced > 0) {
            done.produced += produced;
        } else if (done.consumed < input_count) {
            done.consumed += push(resampler, input != NULL ? input + done.consumed : NULL,
                                  input_count - done.consumed, wanted);
        } else {
            break;
        }
    }
    return done;
}

size_t wr_resampler_drain(wr_resampler *resampler, wr_sample *output, size_t output_count)
{
    const int64_t due = llround((double)resampler->inputs / resampler->ratio) - resampler->outputs;
    const size_t count = smaller(output_count, due > 0 ? (size_t)due : 0);
    return wr_resample(resampler, NULL, SIZE_MAX, output, count).produced;
}
