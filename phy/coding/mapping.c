/* The constellation mapper and a soft demapper, as tables that are read from liquid-dsp's modem.
 *
 * Its soft bits are max-log LLRs, but they ignore the channel's gain and saturate at the nominal
 * points. The demapper therefore takes each bit's slope at its decision boundary, and continues
 * that line. bench/phy/libraries/ measures what calling the modem for each point would cost. */
#include "phy/coding/mapping.h"

#include <liquid/liquid.h>

static void read_points(modemcf source, uint32_t (*symbol_of)(uint32_t label), wr_sample *points)
{
    for (uint32_t label = 0; label < 1U << modemcf_get_bps(source); label++) {
        modemcf_modulate(source, symbol_of(label), &points[label]);
    }
}

/* How fast the modem's soft bit number `bit` rises as I crosses `boundary`. */
static float read_slope(modemcf source, uint32_t bit, float boundary)
{
    const float reach = 0.25F; /* no soft bit saturates this near */
    unsigned symbol = 0;
    unsigned char below[WR_MAX_POINT_BITS];
    unsigned char above[WR_MAX_POINT_BITS];
    modemcf_demodulate_soft(source, boundary - reach, &symbol, below);
    modemcf_demodulate_soft(source, boundary + reach, &symbol, above);
    return (float)(above[bit] - below[bit]) / (2 * reach);
}

/* liquid-dsp's QPSK has the standard's two bits in the other order. */
static uint32_t qpsk_symbol(uint32_t label)
{
    return (label & 1) << 1 | label >> 1;
}

/* Its 16-QAM has each of the standard's bits inverted. */
static uint32_t qam16_symbol(uint32_t label)
{
    return label ^ 0xF;
}

/* A soft bit is high for liquid-dsp's 1, and an LLR for the standard's 0. */
void wr_mapper_init(wr_mapper *mapper)
{
    enum { INNER_LABEL = 0x0, OUTER_LABEL = 0x4 };
    modemcf qpsk = modemcf_create(LIQUID_MODEM_QPSK);
    read_points(qpsk, qpsk_symbol, mapper->qpsk);
    mapper->qpsk_slope = -read_slope(qpsk, 1, 0);
    modemcf_destroy(qpsk);

    modemcf qam16 = modemcf_create(LIQUID_MODEM_QAM16);
    read_points(qam16, qam16_symbol, mapper->qam16);
    mapper->level_boundary = crealf(mapper->qam16[INNER_LABEL] + mapper->qam16[OUTER_LABEL]) / 2;
    mapper->sign_slope = read_slope(qam16, 0, 0);
    mapper->level_slope = read_slope(qam16, 1, mapper->level_boundary);
    modemcf_destroy(qam16);
}

void wr_map_slot(const wr_mapper *mapper, wr_burst_profile profile, const uint8_t *bits,
                 const uint16_t *order, wr_sample *points)
{
    if (wr_bits_per_point(profile) == 2) {
        for (uint32_t i = 0; i < WR_SLOT_POINTS; i++, order += 2) {
            points[i] = mapper->qpsk[bits[order[0]] << 1 | bits[order[1]]];
        }
        return;
    }
    for (uint32_t i = 0; i < WR_SLOT_POINTS; i++, order += 4) {
        points[i] = mapper->qam16[bits[order[0]] << 3 | bits[order[1]] << 2 | bits[order[2]] << 1 |
                                  bits[order[3]]];
    }
}

void wr_demap_slot(const wr_mapper *mapper, wr_burst_profile profile, const wr_soft_point *points,
                   float *restrict llrs)
{
    if (wr_bits_per_point(profile) == 2) {
        for (uint32_t i = 0; i < WR_SLOT_POINTS; i++, llrs += 2) {
            llrs[0] += mapper->qpsk_slope * crealf(points[i].matched);
            llrs[1] += mapper->qpsk_slope * cimagf(points[i].matched);
        }
        return;
    }
    for (uint32_t i = 0; i < WR_SLOT_POINTS; i++, llrs += 4) {
        const float boundary = mapper->level_boundary * points[i].gain;
        llrs[0] += mapper->sign_slope * crealf(points[i].matched);
        llrs[1] += mapper->level_slope * (fabsf(crealf(points[i].matched)) - boundary);
        llrs[2] += mapper->sign_slope * cimagf(points[i].matched);
        llrs[3] += mapper->level_slope * (fabsf(cimagf(points[i].matched)) - boundary);
    }
}
