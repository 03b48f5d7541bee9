/* Pilot-aided LMMSE (Wiener) channel estimation, designed for a uniform power delay profile. */
#include "phy/downlink/channel_estimator.h"

#include <liquid/liquid.h>

#include "phy/ofdm/complex_math.h"

enum { PILOTS = WR_ESTIMATOR_PILOTS, MAX_DISTANCE = 3 * WR_CLUSTER_TONES + 1 };

/* Designed for 20 dB, where 16-QAM needs it. At lower ratios the noise in the data dominates. */
static const float PILOT_NOISE = 0.01F;

static uint32_t first_pilot(uint32_t cluster)
{
    const uint32_t middle = cluster == 0 ? 1 : cluster == WR_CLUSTERS - 1 ? cluster - 1 : cluster;
    return (middle - 1) * WR_CLUSTER_PILOTS;
}

static uint32_t distance(uint32_t a, uint32_t b)
{
    return a > b ? a - b : b - a;
}

static void design_filter(float weights[PILOTS][WR_CLUSTER_TONES], uint32_t cluster,
                          const float correlation[MAX_DISTANCE])
{
    float autocorrelation[PILOTS * PILOTS];
    float cross_correlation[PILOTS * WR_CLUSTER_TONES];
    for (uint32_t i = 0; i < PILOTS; i++) {
        const uint32_t pilot = wr_pilot_subcarrier(first_pilot(cluster) + i);
        for (uint32_t k = 0; k < PILOTS; k++) {
            const uint32_t other = wr_pilot_subcarrier(first_pilot(cluster) + k);
            autocorrelation[i * PILOTS + k] =
                correlation[distance(pilot, other)] + (i == k ? PILOT_NOISE : 0);
        }
        for (uint32_t k = 0; k < WR_CLUSTER_TONES; k++) {
            cross_correlation[i * WR_CLUSTER_TONES + k] =
                correlation[distance(pilot, wr_cluster_subcarrier(cluster) + k)];
        }
    }
    matrixf_inv(autocorrelation, PILOTS, PILOTS);
    matrixf_mul(autocorrelation, PILOTS, PILOTS, cross_correlation, PILOTS, WR_CLUSTER_TONES,
                weights[0], PILOTS, WR_CLUSTER_TONES);
}

void wr_channel_estimator_init(wr_channel_estimator *estimator)
{
    /* The frequency correlation of a uniform delay profile, by distance in subcarriers. */
    float correlation[MAX_DISTANCE];
    for (uint32_t i = 0; i < MAX_DISTANCE; i++) {
        correlation[i] = sincf(2.0F * WR_ESTIMATOR_MAX_DELAY_SAMPLES * (float)i / WR_FFT_POINTS);
    }
    for (uint32_t cluster = 0; cluster < WR_CLUSTERS; cluster++) {
        design_filter(estimator->weights[cluster], cluster, correlation);
    }
}

void wr_estimate_channel(const wr_channel_estimator *estimator,
                         const wr_sample pilots[WR_COLUMN_PILOTS],
                         wr_sample channel[WR_USED_SUBCARRIERS])
{
    for (uint32_t cluster = 0; cluster < WR_CLUSTERS; cluster++) {
        const wr_sample *near = pilots + first_pilot(cluster);
        for (uint32_t k = 0; k < WR_CLUSTER_TONES; k++) {
            wr_sample sum = 0;
            for (uint32_t i = 0; i < PILOTS; i++) {
                sum += estimator->weights[cluster][i][k] * near[i];
            }
            channel[wr_cluster_subcarrier(cluster) + k] = sum;
        }
    }
}
