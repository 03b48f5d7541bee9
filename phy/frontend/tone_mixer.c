/* Down: an integrate-and-dump filter at the tone's frequency, on liquid-dsp's dot product. Up:
 * linear interpolation of the envelope. The carrier is computed here, since liquid-dsp's
 * oscillator errs at -55 dB, and a tone on a cable must be cancelled by more. */
#include "phy/frontend/tone_mixer.h"

#include <liquid/liquid.h>

#include "phy/ofdm/complex_math.h"
#include "phy/ofdm/span.h"

static const double MIDDLE_SAMPLES = (WR_STEP_SAMPLES - 1) / 2.0;

/* One step of a carrier, of phase 0 in its middle. */
static void make_carrier(wr_sample carrier[WR_STEP_SAMPLES], double frequency, float amplitude)
{
    for (uint32_t n = 0; n < WR_STEP_SAMPLES; n++) {
        carrier[n] = amplitude * wr_phasor(frequency * (n - MIDDLE_SAMPLES));
    }
}

void wr_envelope_retune(wr_envelope *envelope, uint32_t steps, double shift)
{
    wr_rotate(envelope->at, envelope->at, steps, -shift * MIDDLE_SAMPLES, -shift * WR_STEP_SAMPLES);
}

void wr_mix_down(const wr_sample *samples, const wr_power_profile *profile, double frequency,
                 wr_envelope *envelope)
{
    wr_sample taps[WR_STEP_SAMPLES];
    make_carrier(taps, -frequency, 1.0F / WR_STEP_SAMPLES);
    dotprod_cccf filter = dotprod_cccf_create(taps, WR_STEP_SAMPLES);
    for (uint32_t step = 0; step < profile->steps; step++) {
        envelope->at[step] = 0;
        if (profile->is_valid[step]) {
            dotprod_cccf_execute(filter, (wr_sample *)samples + (size_t)step * WR_STEP_SAMPLES,
                                 &envelope->at[step]);
        }
    }
    dotprod_cccf_destroy(filter);
    wr_envelope_retune(envelope, profile->steps, frequency);
}

/* A step of the carrier, and the same under a ramp that rises by 1 in a step. */
typedef struct {
    wr_sample flat[WR_STEP_SAMPLES];
    wr_sample ramp[WR_STEP_SAMPLES];
} carrier_step;

static wr_sample sample_at(const carrier_step *carrier, wr_sample value, wr_sample slope, size_t n)
{
    return wr_multiply(carrier->flat[n], value) + wr_multiply(carrier->ramp[n], slope);
}

static void subtract_step(wr_sample *restrict samples, const carrier_step *restrict carrier,
                          wr_sample value, wr_sample slope)
{
    for (size_t n = 0; n < WR_STEP_SAMPLES; n++) {
        samples[n] -= sample_at(carrier, value, slope, n);
    }
}

void wr_mix_up_and_subtract(wr_sample *samples, wr_power_profile *profile, double frequency,
                            const wr_envelope *envelope)
{
    carrier_step carrier;
    make_carrier(carrier.flat, frequency, 1);
    for (uint32_t n = 0; n < WR_STEP_SAMPLES; n++) {
        carrier.ramp[n] = carrier.flat[n] * (float)((n - MIDDLE_SAMPLES) / WR_STEP_SAMPLES);
    }
    const double complex advance = cexp(2 * M_PI * I * frequency * WR_STEP_SAMPLES);
    double complex middle = cexp(2 * M_PI * I * frequency * MIDDLE_SAMPLES);
    for (uint32_t step = 0; step < profile->steps; step++) {
        const size_t first = (size_t)step * WR_STEP_SAMPLES;
        const uint32_t before = step > 0 ? step - 1 : step;
        const uint32_t after = step + 1 < profile->steps ? step + 1 : step;
        const wr_sample phase = (wr_sample)middle;
        middle *= advance;
        const wr_sample value = wr_multiply(envelope->at[step], phase);
        const wr_sample slope = wr_multiply(envelope->at[after] - envelope->at[before], phase) /
                                (float)(after - before);
        if (profile->is_valid[step]) {
            subtract_step(samples + first, &carrier, value, slope);
            wr_power_profile_update(profile, samples, step);
            continue;
        }
        for (size_t n = 0; n < WR_STEP_SAMPLES && first + n < profile->sample_count; n++) {
            samples[first + n] -=
                samples[first + n] != 0 ? sample_at(&carrier, value, slope, n) : 0;
        }
    }
}
