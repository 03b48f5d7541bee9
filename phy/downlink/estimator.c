#include "phy/downlink/estimator.h"

#include <liquid/liquid.h>

#include "phy/phasor.h"

enum { PILOTS = WR_ESTIMATOR_PILOTS, MAX_APART = 3 * WR_CLUSTER_TONES + 1 };

/* Designed for 20 dB, where 16-QAM needs it. At lower ratios the noise in the data dominates. */
static const float PILOT_NOISE = 0.01F;

static uint32_t first_pilot(uint32_t cluster)
{
    const uint32_t middle = cluster == 0 ? 1 : cluster == WR_CLUSTERS - 1 ? cluster - 1 : cluster;
    return (middle - 1) * WR_CLUSTER_PILOTS;
}

static uint32_t apart(uint32_t a, uint32_t b)
{
    return a > b ? a - b : b - a;
}

static void design(float weights[PILOTS][WR_CLUSTER_TONES], uint32_t cluster,
                   const float correlation[MAX_APART])
{
    float among_pilots[PILOTS * PILOTS];
    float with_tones[PILOTS * WR_CLUSTER_TONES];
    for (uint32_t i = 0; i < PILOTS; i++) {
        const uint32_t pilot = wr_pilot_subcarrier(first_pilot(cluster) + i);
        for (uint32_t k = 0; k < PILOTS; k++) {
            const uint32_t other = wr_pilot_subcarrier(first_pilot(cluster) + k);
            among_pilots[i * PILOTS + k] =
                correlation[apart(pilot, other)] + (i == k ? PILOT_NOISE : 0);
        }
        for (uint32_t k = 0; k < WR_CLUSTER_TONES; k++) {
            with_tones[i * WR_CLUSTER_TONES + k] =
                correlation[apart(pilot, wr_cluster_subcarrier(cluster) + k)];
        }
    }
    matrixf_inv(among_pilots, PILOTS, PILOTS);
    matrixf_mul(among_pilots, PILOTS, PILOTS, with_tones, PILOTS, WR_CLUSTER_TONES, weights[0],
                PILOTS, WR_CLUSTER_TONES);
}

void wr_estimator_init(wr_estimator *estimator)
{
    /* Of subcarriers so far apart, when every delay within reach is as likely as any other. */
    float correlation[MAX_APART];
    for (uint32_t i = 0; i < MAX_APART; i++) {
        correlation[i] = sincf(2.0F * WR_ESTIMATOR_REACH_SAMPLES * (float)i / WR_FFT_POINTS);
    }
    for (uint32_t cluster = 0; cluster < WR_CLUSTERS; cluster++) {
        design(estimator->weights[cluster], cluster, correlation);
    }
}

void wr_estimate_channel(const wr_estimator *estimator, const wr_sample pilots[WR_COLUMN_PILOTS],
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
