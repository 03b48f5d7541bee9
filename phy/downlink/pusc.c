/* The downlink PUSC permutation (IEEE 802.16e, 8.4.6.1.2.1): clusters are renumbered, collected
 * into major groups, and shared out among subchannels. */
#include "phy/downlink/pusc.h"

#include <stddef.h>

enum {
    SEGMENT_SUBCHANNELS = 10, /* an even group and an odd one */
    EVEN_GROUP_SUBCHANNELS = 6,
    ODD_GROUP_SUBCHANNELS = 4,
    CLUSTER_DATA_TONES = 12,
};

static const uint8_t LOGICAL_CLUSTER[WR_CLUSTERS] = {
    6,  48, 37, 21, 31, 40, 42, 56, 32, 47, 30, 33, 54, 18, 10, 15, 50, 51, 58, 46,
    23, 45, 16, 57, 39, 35, 7,  55, 25, 59, 53, 11, 22, 38, 28, 19, 17, 3,  27, 12,
    29, 26, 5,  41, 49, 44, 9,  8,  1,  13, 36, 14, 43, 2,  20, 24, 52, 4,  34, 0,
};
static const uint8_t PERMUTATIONS[2][EVEN_GROUP_SUBCHANNELS] = {{3, 2, 0, 4, 5, 1}, {3, 0, 2, 1}};

/* By logical cluster, then by frequency. */
static void list_data_tones(uint32_t symbol, uint16_t *tones)
{
    for (uint32_t cluster = 0; cluster < WR_CLUSTERS; cluster++) {
        uint16_t *next = tones + (size_t)LOGICAL_CLUSTER[cluster] * CLUSTER_DATA_TONES;
        for (uint32_t offset = 0; offset < WR_CLUSTER_TONES; offset++) {
            if (offset % 4 != 0 || wr_pilot_symbol(offset / 4) != symbol) {
                *next++ = (uint16_t)(wr_cluster_subcarrier(cluster) + offset);
            }
        }
    }
}

static void place_subchannel(const uint16_t *tones, uint32_t subchannel, uint32_t id_cell,
                             uint16_t subcarriers[WR_SLOT_TONES])
{
    const bool is_odd = subchannel % SEGMENT_SUBCHANNELS >= EVEN_GROUP_SUBCHANNELS;
    const uint32_t size = is_odd ? ODD_GROUP_SUBCHANNELS : EVEN_GROUP_SUBCHANNELS;
    const uint32_t member = subchannel % SEGMENT_SUBCHANNELS % EVEN_GROUP_SUBCHANNELS;
    const uint16_t *group = tones + (size_t)(subchannel - member) * WR_SLOT_TONES;
    for (uint32_t i = 0; i < WR_SLOT_TONES; i++) {
        const uint32_t row = (i + 13 * member) % WR_SLOT_TONES;
        subcarriers[i] =
            group[size * row + (PERMUTATIONS[is_odd][(row + member) % size] + id_cell) % size];
    }
}

void wr_downlink_layout_init(wr_downlink_layout *layout, const wr_preamble *preamble)
{
    for (uint32_t symbol = 0; symbol < WR_DOWNLINK_SLOT_SYMBOLS; symbol++) {
        uint16_t tones[WR_CLUSTERS * CLUSTER_DATA_TONES];
        list_data_tones(symbol, tones);
        for (uint32_t i = 0; i < WR_DOWNLINK_SUBCHANNELS; i++) {
            const uint32_t subchannel =
                (i + SEGMENT_SUBCHANNELS * preamble->segment) % WR_DOWNLINK_SUBCHANNELS;
            place_subchannel(tones, subchannel, preamble->id_cell, layout->subcarriers[symbol][i]);
        }
    }
    wr_scrambler_for_downlink(&layout->scrambler, preamble->id_cell, preamble->segment);
}

wr_downlink_slot wr_downlink_burst_slot(const wr_downlink_burst *burst, uint32_t index)
{
    const uint32_t place = burst->skipped_slots + index;
    return (wr_downlink_slot){burst->column + place / burst->subchannels,
                              burst->subchannel + place % burst->subchannels};
}

bool wr_downlink_burst_fits(const wr_downlink_burst *burst, const wr_numerology *numerology)
{
    return burst->slots > 0 && burst->subchannels > 0 &&
           burst->subchannel + burst->subchannels <= WR_DOWNLINK_SUBCHANNELS &&
           wr_downlink_burst_slot(burst, burst->slots - 1).column <
               numerology->downlink_symbols / WR_DOWNLINK_SLOT_SYMBOLS;
}
