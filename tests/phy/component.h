/* One frequency of a signal, by a direct sum in double precision. */
#ifndef WR_TESTS_PHY_COMPONENT_H
#define WR_TESTS_PHY_COMPONENT_H

#include <math.h>
#include <stddef.h>

#include "phy/ofdm/sample.h"

/* The complex amplitude at that frequency, in a signal at 11.2 MS/s. */
static inline double complex component(const wr_sample *signal, size_t count, double frequency_hz)
{
    const double complex step = cexp(-2 * M_PI * I * frequency_hz / 11.2e6);
    double complex phasor = 1;
    double complex sum = 0;
    for (size_t i = 0; i < count; i++, phasor *= step) {
        sum += signal[i] * phasor;
    }
    return sum / (double)count;
}

static inline double component_db(const wr_sample *signal, size_t count, double frequency_hz)
{
    return 20 * log10(cabs(component(signal, count, frequency_hz)));
}

#endif
