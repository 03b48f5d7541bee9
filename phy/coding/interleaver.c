/* A block interleaver of two permutations. The first puts adjacent coded bits on subcarriers
 * that are far apart; the second alternates them between the more and the less reliable bits of
 * 16-QAM. */
#include "phy/coding/interleaver.h"

enum { COLUMNS = 16 };

/* The index in the mother code of a bit that puncturing has kept. */
static uint32_t depuncture(wr_burst_profile profile, uint32_t bit)
{
    static const uint8_t KEPT_OF_SIX[] = {0, 1, 3, 4}; /* X1 Y1 Y2 X3 */
    const bool is_punctured = profile == WR_QPSK_3_4 || profile == WR_QAM16_3_4;
    return is_punctured ? bit / 4 * 6 + KEPT_OF_SIX[bit % 4] : bit;
}

static void fill_table(uint16_t *table, wr_burst_profile profile, uint32_t slots)
{
    const uint32_t bits = slots * WR_SLOT_POINTS * wr_bits_per_point(profile);
    const uint32_t per_axis = wr_bits_per_point(profile) / 2;
    for (uint32_t i = 0; i < bits; i++) {
        const uint32_t column = i % COLUMNS;
        const uint32_t first = bits / COLUMNS * column + i / COLUMNS;
        const uint32_t second = first - first % per_axis + (first + bits - column) % per_axis;
        table[second] = (uint16_t)depuncture(profile, i);
    }
}

void wr_interleaver_init(wr_interleaver *interleaver)
{
    for (wr_burst_profile profile = 0; (int)profile < WR_PROFILE_COUNT; profile++) {
        for (uint32_t slots = 1; slots <= wr_max_block_slots(profile); slots++) {
            fill_table(interleaver->tables[profile][slots - 1], profile, slots);
        }
    }
}
