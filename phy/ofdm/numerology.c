#include "phy/ofdm/numerology.h"

/* The gaps are those of the WiMAX Forum's mobile profile. Each row fills 5 ms exactly. */
static const wr_numerology NUMEROLOGIES[] = {
    [WR_BANDWIDTH_7MHZ] = {8000000, 40000, 20, 1504, 12, 480},
    [WR_BANDWIDTH_8_75MHZ] = {10000000, 50000, 26, 872, 15, 744},
    [WR_BANDWIDTH_10MHZ] = {11200000, 56000, 28, 1184, 18, 672},
};

const wr_numerology *wr_numerology_of(wr_bandwidth bandwidth)
{
    return &NUMEROLOGIES[bandwidth];
}

uint32_t wr_uplink_start_samples(const wr_numerology *numerology)
{
    return (1 + numerology->downlink_symbols) * WR_SYMBOL_SAMPLES + numerology->ttg_samples;
}

double wr_subcarrier_spacing_hz(const wr_numerology *numerology)
{
    return (double)numerology->sample_rate_hz / WR_FFT_POINTS;
}

double wr_round_trip_samples(const wr_numerology *numerology, double distance_m)
{
    return 2.0 * distance_m / WR_LIGHT_M_PER_S * numerology->sample_rate_hz;
}
