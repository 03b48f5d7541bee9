/* Exponential effective SINR mapping (EESM), over samples of the channel's frequency response. */
#include "phy/abstraction/eesm.h"

#include <math.h>

#include "phy/ofdm/complex_math.h"
#include "phy/ofdm/symbol.h"

void wr_band_sampler_init(wr_band_sampler *sampler, const wr_numerology *numerology,
                          const wr_channel_config *channel)
{
    const double band_hz = WR_USED_SUBCARRIERS * wr_subcarrier_spacing_hz(numerology);
    const wr_taps taps = wr_fading_at(channel, (wr_rng){0}, 0);
    *sampler = (wr_band_sampler){.channel = *channel};
    for (uint32_t k = 0; k < WR_BAND_TONES; k++) {
        const double frequency_hz = band_hz * ((k + 0.5) / WR_BAND_TONES - 0.5);
        for (uint32_t i = 0; i < taps.count; i++) {
            sampler->tap_phasors[i][k] = wr_phasor(-taps.items[i].delay_s * frequency_hz);
        }
    }
}

wr_band wr_band_gains(const wr_band_sampler *sampler, wr_rng fading, double time_s)
{
    const wr_taps taps = wr_fading_at(&sampler->channel, fading, time_s);
    wr_band gains;
    for (uint32_t k = 0; k < WR_BAND_TONES; k++) {
        wr_sample response = 0;
        for (uint32_t i = 0; i < taps.count; i++) {
            response += wr_multiply(sampler->tap_phasors[i][k], taps.items[i].gain);
        }
        gains.at[k] = wr_power(response);
    }
    return gains;
}

double wr_weighted_eesm_db(const wr_band *sinrs, const wr_band *weights, float beta)
{
    /* Counted from the lowest, so that the sum cannot underflow. */
    float lowest = INFINITY;
    for (uint32_t k = 0; k < WR_BAND_TONES; k++) {
        lowest = weights->at[k] > 0 && sinrs->at[k] < lowest ? sinrs->at[k] : lowest;
    }
    double sum = 0;
    double total = 0;
    for (uint32_t k = 0; k < WR_BAND_TONES; k++) {
        if (weights->at[k] > 0) {
            sum += weights->at[k] * expf((lowest - sinrs->at[k]) / beta);
            total += weights->at[k];
        }
    }
    return 10 * log10(lowest - beta * log(sum / total));
}

double wr_eesm_db(const wr_band *sinrs, float beta)
{
    wr_band weights;
    for (uint32_t k = 0; k < WR_BAND_TONES; k++) {
        weights.at[k] = 1;
    }
    return wr_weighted_eesm_db(sinrs, &weights, beta);
}
