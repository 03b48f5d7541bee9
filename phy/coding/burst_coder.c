/* The burst coder: splits a burst into FEC blocks by the concatenation rule, and takes each
 * through the stages of the coding chain. */
#include "phy/coding/burst_coder.h"

#include <string.h>

enum { PADDING = 0xFF };

void wr_burst_coder_init(wr_burst_coder *coder, wr_simd simd)
{
    wr_randomiser_init(&coder->randomiser);
    wr_interleaver_init(&coder->interleaver);
    wr_mapper_init(&coder->mapper);
    coder->viterbi = wr_viterbi_for(simd);
}

uint32_t wr_block_slots(wr_burst_profile profile, uint32_t slots, uint32_t index)
{
    const uint32_t most = wr_max_block_slots(profile);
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

static void encode_block(const wr_burst_coder *coder, wr_burst_format format, uint32_t slots,
                         uint8_t *block, wr_sample *points)
{
    const uint32_t count = slots * wr_slot_bytes(format.profile);
    uint8_t bits[WR_MAX_MOTHER_BITS];
    if (!format.skips_randomiser) {
        wr_randomise(&coder->randomiser, block, count);
    }
    wr_convolutional_encode(block, count, bits);
    const uint16_t *order = wr_interleaver_table(&coder->interleaver, format.profile, slots);
    for (uint32_t i = 0; i < slots * format.repetition; i++, points += WR_SLOT_POINTS) {
        const size_t first_point = (size_t)(i / format.repetition) * WR_SLOT_POINTS;
        wr_map_slot(&coder->mapper, format.profile, bits,
                    order + first_point * wr_bits_per_point(format.profile), points);
    }
}

void wr_encode_burst(const wr_burst_coder *coder, wr_burst_format format, uint32_t slots,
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

static void decode_block(const wr_burst_coder *coder, wr_burst_format format, uint32_t slots,
                         const wr_soft_point *points, uint8_t *block)
{
    const size_t slot_bits = (size_t)WR_SLOT_POINTS * wr_bits_per_point(format.profile);
    float llrs[WR_MAX_MOTHER_BITS] = {0};
    for (uint32_t i = 0; i < slots * format.repetition; i++, points += WR_SLOT_POINTS) {
        wr_demap_slot(&coder->mapper, format.profile, points,
                      llrs + i / format.repetition * slot_bits);
    }
    float total = 0;
    for (size_t i = 0; i < slots * slot_bits; i += 2) {
        total += fabsf(llrs[i]) + fabsf(llrs[i + 1]);
    }
    const float scale = WR_VITERBI_MAX_LLR_SUM / total;
    const uint16_t *order = wr_interleaver_table(&coder->interleaver, format.profile, slots);
    int32_t mother_llrs[WR_MAX_MOTHER_BITS] = {0};
    for (size_t i = 0; isnormal(scale) && i < slots * slot_bits; i++) {
        mother_llrs[order[i]] = (int32_t)(scale * llrs[i]);
    }
    const uint32_t count = slots * wr_slot_bytes(format.profile);
    coder->viterbi(mother_llrs, count, block);
    if (!format.skips_randomiser) {
        wr_randomise(&coder->randomiser, block, count);
    }
}

void wr_decode_burst(const wr_burst_coder *coder, wr_burst_format format, uint32_t slots,
                     const wr_soft_point *points, uint8_t *bytes)
{
    const uint32_t distinct = slots / format.repetition;
    for (uint32_t i = 0, taken; (taken = wr_block_slots(format.profile, distinct, i)) > 0; i++) {
        decode_block(coder, format, taken, points, bytes);
        points += (size_t)taken * format.repetition * WR_SLOT_POINTS;
        bytes += (size_t)taken * wr_slot_bytes(format.profile);
    }
}
