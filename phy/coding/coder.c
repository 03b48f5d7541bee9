#include "phy/coding/coder.h"

#include <liquid/liquid.h>
#include <string.h>

enum {
    RANDOMISER_STAGES = 15,
    RANDOMISER_POLYNOMIAL = 0xC001, /* 1 + x^14 + x^15 */
    RANDOMISER_SEED = 0x5476,       /* bit 0 is stage 1 */
    INTERLEAVER_COLUMNS = 16,
    PADDING = 0xFF,
};

static const float QAM16_STEP = 0.31622777F; /* 1 / sqrt(10) */

static uint32_t bits_per_point(wr_burst_profile profile)
{
    return profile == WR_QAM16_1_2 || profile == WR_QAM16_3_4 ? 4 : 2;
}

static uint32_t most_block_slots(wr_burst_profile profile)
{
    return WR_MAX_BLOCK_BYTES / wr_slot_bytes(profile);
}

static uint32_t unpunctured(wr_burst_profile profile, uint32_t bit)
{
    static const uint8_t KEPT_OF_SIX[] = {0, 1, 3, 4}; /* X1 Y1 Y2 X3 */
    const bool is_punctured = profile == WR_QPSK_3_4 || profile == WR_QAM16_3_4;
    return is_punctured ? bit / 4 * 6 + KEPT_OF_SIX[bit % 4] : bit;
}

static void list_sources(uint16_t *sources, wr_burst_profile profile, uint32_t slots)
{
    const uint32_t bits = slots * WR_SLOT_POINTS * bits_per_point(profile);
    const uint32_t per_axis = bits_per_point(profile) / 2;
    for (uint32_t i = 0; i < bits; i++) {
        const uint32_t column = i % INTERLEAVER_COLUMNS;
        const uint32_t spread = bits / INTERLEAVER_COLUMNS * column + i / INTERLEAVER_COLUMNS;
        const uint32_t place = spread - spread % per_axis + (spread + bits - column) % per_axis;
        sources[place] = (uint16_t)unpunctured(profile, i);
    }
}

void wr_coder_init(wr_coder *coder, wr_simd simd)
{
    coder->kernels = wr_kernels_for(simd);
    msequence sequence = msequence_create(RANDOMISER_STAGES, RANDOMISER_POLYNOMIAL, 1);
    msequence_set_state(sequence, RANDOMISER_SEED);
    for (uint32_t i = 0; i < WR_MAX_BLOCK_BYTES; i++) {
        coder->randomiser[i] = (uint8_t)msequence_generate_symbol(sequence, 8);
    }
    msequence_destroy(sequence);
    for (wr_burst_profile profile = 0; (int)profile < WR_PROFILE_COUNT; profile++) {
        for (uint32_t slots = 1; slots <= most_block_slots(profile); slots++) {
            list_sources(coder->sources[profile][slots - 1], profile, slots);
        }
    }
}

uint32_t wr_block_slots(wr_burst_profile profile, uint32_t slots, uint32_t index)
{
    const uint32_t most = most_block_slots(profile);
    const uint32_t blocks = (slots + most - 1) / most;
    if (index >= blocks) {
        return 0;
    }
    if (blocks == 1 || index + 2 < blocks) {
        return blocks == 1 ? slots : most;
    }
    const uint32_t last_two = slots - (blocks - 2) * most;
    return index + 2 == blocks ? (last_two + 1) / 2 : last_two / 2;
}

static void randomise(const wr_coder *coder, wr_burst_format format, uint8_t *bytes, uint32_t count)
{
    for (uint32_t i = 0; i < count && !format.skips_randomiser; i++) {
        bytes[i] ^= coder->randomiser[i];
    }
}

/* On each axis the first bit is the sign, and a second one picks the outer level. */
static void map_slot(wr_burst_profile profile, const uint8_t *bits, const uint16_t *sources,
                     wr_sample *points)
{
    static const float QPSK[] = {(float)M_SQRT1_2, (float)-M_SQRT1_2};
    static const float QAM16[2][2] = {{1, 3}, {-1, -3}};
    if (bits_per_point(profile) == 2) {
        for (uint32_t i = 0; i < WR_SLOT_POINTS; i++, sources += 2) {
            points[i] = wr_complex(QPSK[bits[sources[0]]], QPSK[bits[sources[1]]]);
        }
        return;
    }
    for (uint32_t i = 0; i < WR_SLOT_POINTS; i++, sources += 4) {
        points[i] = QAM16_STEP * wr_complex(QAM16[bits[sources[0]]][bits[sources[1]]],
                                            QAM16[bits[sources[2]]][bits[sources[3]]]);
    }
}

static void encode_block(const wr_coder *coder, wr_burst_format format, uint32_t slots,
                         uint8_t *block, wr_sample *points)
{
    const uint32_t count = slots * wr_slot_bytes(format.profile);
    uint8_t bits[WR_MAX_MOTHER_BITS];
    randomise(coder, format, block, count);
    wr_convolve(block, count, bits);
    const uint16_t *sources = coder->sources[format.profile][slots - 1];
    for (uint32_t i = 0; i < slots * format.repetition; i++, points += WR_SLOT_POINTS) {
        const size_t first_point = (size_t)(i / format.repetition) * WR_SLOT_POINTS;
        map_slot(format.profile, bits, sources + first_point * bits_per_point(format.profile),
                 points);
    }
}

void wr_encode_burst(const wr_coder *coder, wr_burst_format format, uint32_t slots,
                     const uint8_t *bytes, size_t count, wr_sample *points)
{
    const uint32_t distinct = slots / format.repetition;
    size_t done = 0;
    for (uint32_t i = 0, taken; (taken = wr_block_slots(format.profile, distinct, i)) > 0; i++) {
        uint8_t block[WR_MAX_BLOCK_BYTES];
        for (uint32_t k = 0; k < taken * wr_slot_bytes(format.profile); k++, done++) {
            block[k] = done < count ? bytes[done] : PADDING;
        }
        encode_block(coder, format, taken, block, points);
        points += (size_t)taken * format.repetition * WR_SLOT_POINTS;
    }
    memset(points, 0, sizeof *points * WR_SLOT_POINTS * (slots % format.repetition));
}

/* Adds each bit's log-likelihood ratio, up to a common factor, positive for a 0. */
static void demap_slot(wr_burst_profile profile, const wr_soft_point *points, float *ratios)
{
    if (bits_per_point(profile) == 2) {
        for (uint32_t i = 0; i < WR_SLOT_POINTS; i++, ratios += 2) {
            ratios[0] += crealf(points[i].matched);
            ratios[1] += cimagf(points[i].matched);
        }
        return;
    }
    for (uint32_t i = 0; i < WR_SLOT_POINTS; i++, ratios += 4) {
        const float boundary = 2 * QAM16_STEP * points[i].gain;
        ratios[0] += crealf(points[i].matched);
        ratios[1] += boundary - fabsf(crealf(points[i].matched));
        ratios[2] += cimagf(points[i].matched);
        ratios[3] += boundary - fabsf(cimagf(points[i].matched));
    }
}

static void decode_block(const wr_coder *coder, wr_burst_format format, uint32_t slots,
                         const wr_soft_point *points, uint8_t *block)
{
    const size_t slot_bits = (size_t)WR_SLOT_POINTS * bits_per_point(format.profile);
    float ratios[WR_MAX_MOTHER_BITS] = {0};
    for (uint32_t i = 0; i < slots * format.repetition; i++, points += WR_SLOT_POINTS) {
        demap_slot(format.profile, points, ratios + i / format.repetition * slot_bits);
    }
    float total = 0;
    for (size_t i = 0; i < slots * slot_bits; i += 2) {
        total += fabsf(ratios[i]) + fabsf(ratios[i + 1]);
    }
    const float scale = WR_SOFT_BUDGET / total;
    const uint16_t *sources = coder->sources[format.profile][slots - 1];
    int32_t soft[WR_MAX_MOTHER_BITS] = {0};
    for (size_t i = 0; isnormal(scale) && i < slots * slot_bits; i++) {
        soft[sources[i]] = (int32_t)(scale * ratios[i]);
    }
    const uint32_t count = slots * wr_slot_bytes(format.profile);
    coder->kernels->viterbi(soft, count, block);
    randomise(coder, format, block, count);
}

void wr_decode_burst(const wr_coder *coder, wr_burst_format format, uint32_t slots,
                     const wr_soft_point *points, uint8_t *bytes)
{
    const uint32_t distinct = slots / format.repetition;
    for (uint32_t i = 0, taken; (taken = wr_block_slots(format.profile, distinct, i)) > 0; i++) {
        decode_block(coder, format, taken, points, bytes);
        points += (size_t)taken * format.repetition * WR_SLOT_POINTS;
        bytes += (size_t)taken * wr_slot_bytes(format.profile);
    }
}
