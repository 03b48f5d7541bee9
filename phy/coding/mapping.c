/* The constellation mapper, and a soft demapper with the piecewise linear approximation of
 * max-log LLRs. */
#include "phy/coding/mapping.h"

static const float QAM16_STEP = 0.31622777F; /* 1 / sqrt(10) */

/* On each axis the first bit is the sign, and a second one picks the outer level. */
void wr_map_slot(wr_burst_profile profile, const uint8_t *bits, const uint16_t *order,
                 wr_sample *points)
{
    static const float QPSK[] = {(float)M_SQRT1_2, (float)-M_SQRT1_2};
    static const float QAM16[2][2] = {{1, 3}, {-1, -3}};
    if (wr_bits_per_point(profile) == 2) {
        for (uint32_t i = 0; i < WR_SLOT_POINTS; i++, order += 2) {
            points[i] = wr_complex(QPSK[bits[order[0]]], QPSK[bits[order[1]]]);
        }
        return;
    }
    for (uint32_t i = 0; i < WR_SLOT_POINTS; i++, order += 4) {
        points[i] = QAM16_STEP * wr_complex(QAM16[bits[order[0]]][bits[order[1]]],
                                            QAM16[bits[order[2]]][bits[order[3]]]);
    }
}

void wr_demap_slot(wr_burst_profile profile, const wr_soft_point *points, float *llrs)
{
    if (wr_bits_per_point(profile) == 2) {
        for (uint32_t i = 0; i < WR_SLOT_POINTS; i++, llrs += 2) {
            llrs[0] += crealf(points[i].matched);
            llrs[1] += cimagf(points[i].matched);
        }
        return;
    }
    for (uint32_t i = 0; i < WR_SLOT_POINTS; i++, llrs += 4) {
        const float boundary = 2 * QAM16_STEP * points[i].gain;
        llrs[0] += crealf(points[i].matched);
        llrs[1] += boundary - fabsf(crealf(points[i].matched));
        llrs[2] += cimagf(points[i].matched);
        llrs[3] += boundary - fabsf(cimagf(points[i].matched));
    }
}
