/* Where the downlink's first PUSC zone puts pilots and slots (IEEE 802.16e, 8.4.6.1.2.1), in a cell
 * that uses all subchannels. A column is the two symbols that a slot lasts. */
#ifndef WR_PHY_DOWNLINK_PUSC_H
#define WR_PHY_DOWNLINK_PUSC_H

#include "phy/coding/format.h"
#include "phy/downlink/preamble.h"

enum {
    WR_CLUSTERS = 60,
    WR_CLUSTER_TONES = 14,
    WR_CLUSTER_PILOTS = 4, /* in a column: the outer two are in its second symbol */
    WR_SLOT_TONES = WR_SLOT_POINTS / WR_DOWNLINK_SLOT_SYMBOLS,
    WR_MAX_COLUMNS = 14,
    WR_MAX_DOWNLINK_SLOTS = WR_MAX_COLUMNS * WR_DOWNLINK_SUBCHANNELS,
    WR_FCH_SLOTS = 4,
    WR_FCH_PREFIX_BYTES = 3,
};

#define WR_PILOT_AMPLITUDE (4.0F / 3)

/* Subcarriers are counted from the left guard, and subchannels from the segment's first. */
typedef struct {
    uint16_t subcarriers[WR_DOWNLINK_SLOT_SYMBOLS][WR_DOWNLINK_SUBCHANNELS][WR_SLOT_TONES];
    wr_scrambler scrambler;
} wr_downlink_layout;

void wr_downlink_layout_init(wr_downlink_layout *layout, const wr_preamble *preamble);

static inline uint32_t wr_cluster_subcarrier(uint32_t cluster)
{
    return cluster * WR_CLUSTER_TONES + (cluster >= WR_CLUSTERS / 2); /* DC is skipped */
}

/* Pilots are counted through all clusters, by rising frequency. */
static inline uint32_t wr_pilot_subcarrier(uint32_t pilot)
{
    return wr_cluster_subcarrier(pilot / WR_CLUSTER_PILOTS) + 4 * (pilot % WR_CLUSTER_PILOTS);
}

static inline uint32_t wr_pilot_symbol(uint32_t pilot)
{
    return pilot % WR_CLUSTER_PILOTS == 0 || pilot % WR_CLUSTER_PILOTS == WR_CLUSTER_PILOTS - 1;
}

/* A burst fills a rectangle, up the subchannels first. The DL-MAP skips the slots of the FCH. */
typedef struct {
    wr_burst_format format;
    uint32_t column;
    uint32_t subchannel;
    uint32_t subchannels;
    uint32_t skipped_slots;
    uint32_t slots;
} wr_downlink_burst;

/* It carries the frame prefix twice. */
static inline wr_downlink_burst wr_fch_burst(void)
{
    return (wr_downlink_burst){.format = {WR_QPSK_1_2, WR_FCH_SLOTS, .skips_randomiser = true},
                               .subchannels = WR_FCH_SLOTS,
                               .slots = WR_FCH_SLOTS};
}

typedef struct {
    uint32_t column;
    uint32_t subchannel;
} wr_downlink_slot;

wr_downlink_slot wr_downlink_burst_slot(const wr_downlink_burst *burst, uint32_t index);

/* A map that was received may place a burst anywhere. */
bool wr_downlink_burst_fits(const wr_downlink_burst *burst, const wr_numerology *numerology);

#endif
