#include "phy/frontend/frequency_shift.h"

#include <liquid/liquid.h>
#include <math.h>
#include <stdlib.h>

#include "phy/ofdm/complex_math.h"
#include "phy/ofdm/known_answers.h"
#include "util/error.h"

struct wr_frequency_shift {
    nco_crcf oscillator;
    double turns_per_sample;
};

/* A known-answer test of liquid's oscillator: DC must become a tone. */
static bool check_oscillator(wr_frequency_shift *shift, double turns_per_sample, wr_error *error)
{
    enum { CHECKED_SAMPLES = 67 };
    static const float TOLERANCE = 0.01F;
    wr_sample tone[CHECKED_SAMPLES];
    for (uint32_t i = 0; i < CHECKED_SAMPLES; i++) {
        tone[i] = 1;
    }
    wr_frequency_shift_set(shift, turns_per_sample);
    wr_frequency_shift_apply(shift, tone, CHECKED_SAMPLES);
    wr_frequency_shift_set(shift, 0);
    for (uint32_t i = 0; i < CHECKED_SAMPLES; i++) {
        const wr_sample known = wr_phasor(turns_per_sample * i);
        if (!(cabsf(tone[i] - known) <= TOLERANCE)) {
            return wr_fail_liquid(error, "a sample of an oscillator", tone[i], known);
        }
    }
    return true;
}

wr_frequency_shift *wr_frequency_shift_create(wr_error *error)
{
    wr_frequency_shift *shift = calloc(1, sizeof *shift);
    if (shift == NULL) {
        wr_fail_memory(error);
        return NULL;
    }
    shift->oscillator = nco_crcf_create(LIQUID_NCO);
    if (!check_oscillator(shift, 0.137, error) || !check_oscillator(shift, -0.291, error)) {
        wr_frequency_shift_destroy(shift);
        return NULL;
    }
    return shift;
}

void wr_frequency_shift_destroy(wr_frequency_shift *shift)
{
    if (shift != NULL) {
        nco_crcf_destroy(shift->oscillator);
        free(shift);
    }
}

/* liquid adds a whole turn to a negative frequency, in single precision, which would round a small
 * one away. So the sign chooses the mixer instead. */
void wr_frequency_shift_set(wr_frequency_shift *shift, double turns_per_sample)
{
    shift->turns_per_sample = turns_per_sample;
    nco_crcf_set_phase(shift->oscillator, 0);
    nco_crcf_set_frequency(shift->oscillator, (float)(2 * M_PI * fabs(turns_per_sample)));
}

void wr_frequency_shift_apply(wr_frequency_shift *shift, wr_sample *samples, size_t count)
{
    if (shift->turns_per_sample > 0) {
        nco_crcf_mix_block_up(shift->oscillator, samples, samples, (unsigned)count);
    } else if (shift->turns_per_sample < 0) {
        nco_crcf_mix_block_down(shift->oscillator, samples, samples, (unsigned)count);
    }
}
