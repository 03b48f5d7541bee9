#include "phy/channel/impairments.h"

#include <liquid/liquid.h>

#include "phy/channel/noise.h"
#include "phy/ofdm/complex_math.h"
#include "phy/ofdm/span.h"
#include "util/rng.h"

enum { STREAM_TONES, STREAM_PHASE_NOISE, STREAM_DC };

/* The phase is held for steps of up to 1/16 of a cycle of its bandwidth. The filter's impulse
 * response then falls by 100 dB or more within its taps. */
enum { STEPS_PER_CYCLE = 16, PHASE_TAPS = 64, BLOCK_STEPS = 256 };

static double random_turns(wr_rng stream, uint64_t key)
{
    wr_rng rng = wr_rng_fork(stream, key);
    return wr_rng_uniform(&rng);
}

static void add_tone(const wr_impairments *impairments, uint32_t index, int64_t time,
                     wr_sample *samples, size_t count)
{
    enum { RUN = 2048 };
    const wr_interfering_tone *tone = &impairments->tones[index];
    const double start = random_turns(wr_rng_fork(impairments->stream, STREAM_TONES), index);
    const double turns = tone->frequency_hz / impairments->sample_rate_hz;
    for (size_t done = 0; done < count; done += RUN) {
        const size_t run = count - done < RUN ? count - done : RUN;
        wr_sample wave[RUN];
        for (size_t i = 0; i < run; i++) {
            wave[i] = tone->amplitude;
        }
        wr_rotate(wave, wave, run, start + turns * (double)(time + (int64_t)done), turns);
        float *sum = (float *)(samples + done);
        liquid_vectorf_add(sum, (float *)wave, 2 * (unsigned)run, sum);
    }
}

/* A first-order low-pass filter, oldest input first, that makes `rms` of white noise of power 1. */
static void design_phase_filter(double pole, double rms, float taps[PHASE_TAPS])
{
    double tap = rms * sqrt(1 - pole * pole);
    for (uint32_t i = PHASE_TAPS; i-- > 0; tap *= pole) {
        taps[i] = (float)tap;
    }
}

/* Real white noise of power 1, for the block of steps before `block` and then for that block. */
static void draw_white_noise(wr_rng stream, int64_t block, wr_sample pairs[BLOCK_STEPS])
{
    wr_span_read((wr_span){0}, 0, BLOCK_STEPS, pairs);
    for (int64_t i = 0; i < 2; i++) {
        wr_rng rng = wr_rng_fork(stream, (uint64_t)(block - 1 + i));
        wr_noise_add(pairs + i * (BLOCK_STEPS / 2), BLOCK_STEPS / 2, 2, &rng);
    }
}

/* A Gauss-Markov phase, as a phase-locked loop leaves it. Holding each value keeps both the
 * variance and the spectrum's 1/f^2 tail, which interpolation would cut. */
static void add_phase_noise(const wr_impairments *impairments, int64_t time, wr_sample *samples,
                            size_t count)
{
    const double cycle_samples =
        impairments->sample_rate_hz / impairments->phase_noise_bandwidth_hz;
    const int64_t step_samples = (int64_t)fmax(1, cycle_samples / STEPS_PER_CYCLE);
    const int64_t block_samples = BLOCK_STEPS * step_samples;
    const int64_t end = time + (int64_t)count;
    float taps[PHASE_TAPS];
    design_phase_filter(exp(-2 * M_PI * (double)step_samples / cycle_samples),
                        impairments->phase_noise_deg / 360, taps);
    for (int64_t now = time; now < end;) {
        const int64_t block = now / block_samples - (now % block_samples < 0);
        wr_sample white[BLOCK_STEPS];
        draw_white_noise(wr_rng_fork(impairments->stream, STREAM_PHASE_NOISE), block, white);
        for (int64_t step = (now - block * block_samples) / step_samples;
             step < BLOCK_STEPS && now < end; step++) {
            float turns = 0;
            dotprod_rrrf_run4(taps, (float *)white + BLOCK_STEPS + step + 1 - PHASE_TAPS,
                              PHASE_TAPS, &turns);
            const wr_sample phasor = wr_phasor(turns);
            const int64_t step_end = block * block_samples + (step + 1) * step_samples;
            for (; now < step_end && now < end; now++) {
                samples[now - time] = wr_multiply(samples[now - time], phasor);
            }
        }
    }
}

static bool has_iq_imbalance(const wr_impairments *impairments)
{
    return impairments->iq_gain_error_db != 0 || impairments->iq_phase_error_deg != 0;
}

/* Each branch takes half of the phase error, and the two together keep the signal's power. */
static void add_iq_imbalance(const wr_impairments *impairments, wr_sample *samples, size_t count)
{
    const double ratio = pow(10, impairments->iq_gain_error_db / 20);
    const float q_gain = (float)sqrt(2 / (1 + ratio * ratio));
    const wr_sample half_error = wr_phasor(impairments->iq_phase_error_deg / 2 / 360);
    const wr_sample i_branch = (float)ratio * q_gain * half_error;
    const wr_sample q_branch = q_gain * conjf(half_error);
    for (size_t i = 0; i < count; i++) {
        samples[i] = wr_complex(crealf(wr_multiply(samples[i], i_branch)),
                                cimagf(wr_multiply(samples[i], q_branch)));
    }
}

static void add_dc(const wr_impairments *impairments, wr_sample *samples, size_t count)
{
    const wr_sample dc =
        impairments->dc_amplitude * wr_phasor(random_turns(impairments->stream, STREAM_DC));
    for (size_t i = 0; i < count; i++) {
        samples[i] += dc;
    }
}

/* The quantiser is mid-rise: its 2^bits levels lie evenly to either side of 0. */
static void convert(const wr_impairments *impairments, float *parts, size_t count)
{
    const float limit = impairments->full_scale;
    const uint32_t bits = impairments->converter_bits;
    for (size_t i = 0; i < count; i++) {
        parts[i] = parts[i] > limit ? limit : parts[i] < -limit ? -limit : parts[i];
    }
    for (size_t i = 0; bits > 0 && i < count; i++) {
        parts[i] = limit * quantize_dac(quantize_adc(parts[i] / limit, bits), bits);
    }
}

bool wr_has_impairments(const wr_impairments *impairments)
{
    return impairments->tone_count > 0 || impairments->phase_noise_deg > 0 ||
           has_iq_imbalance(impairments) || impairments->dc_amplitude > 0 ||
           impairments->full_scale > 0 || impairments->swaps_iq;
}

void wr_impair(const wr_impairments *impairments, int64_t time, wr_sample *samples, size_t count)
{
    for (uint32_t i = 0; i < impairments->tone_count; i++) {
        add_tone(impairments, i, time, samples, count);
    }
    if (impairments->phase_noise_deg > 0) {
        add_phase_noise(impairments, time, samples, count);
    }
    if (has_iq_imbalance(impairments)) {
        add_iq_imbalance(impairments, samples, count);
    }
    if (impairments->dc_amplitude > 0) {
        add_dc(impairments, samples, count);
    }
    if (impairments->full_scale > 0) {
        convert(impairments, (float *)samples, 2 * count);
    }
    for (size_t i = 0; impairments->swaps_iq && i < count; i++) {
        samples[i] = wr_complex(cimagf(samples[i]), crealf(samples[i]));
    }
}
