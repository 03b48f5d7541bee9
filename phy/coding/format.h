/* How a burst is modulated and coded, and so how many bytes its slots hold. */
#ifndef WR_PHY_CODING_FORMAT_H
#define WR_PHY_CODING_FORMAT_H

#include "phy/ofdm/numerology.h"

enum {
    WR_SLOT_POINTS = 48,
    WR_MAX_SLOT_BYTES = 18,
    /* The largest FEC block. */
    WR_MAX_BLOCK_BYTES = 36,
    WR_MAX_BLOCK_SLOTS = 6,
};

/* The values are the FEC codes of a DCD's or a UCD's burst profile. */
typedef enum { WR_QPSK_1_2, WR_QPSK_3_4, WR_QAM16_1_2, WR_QAM16_3_4 } wr_burst_profile;
enum { WR_PROFILE_COUNT = 4 };

typedef struct {
    wr_burst_profile profile;
    uint32_t repetition; /* 1, 2, 4 or 6 */
    bool skips_randomiser;
} wr_burst_format;

/* What a cell uses for its MAC messages. */
typedef struct {
    wr_burst_format downlink;
    wr_burst_format uplink;
} wr_cell_formats;

/* The maps and the FCH give the repetition in two bits. */
static inline uint32_t wr_repetition_of(uint32_t code)
{
    return code == 0 ? 1 : 2 * code;
}

static inline uint32_t wr_slot_bytes(wr_burst_profile profile)
{
    static const uint8_t BYTES[WR_PROFILE_COUNT] = {WR_SLOT_BYTES, 9, 12, WR_MAX_SLOT_BYTES};
    return BYTES[profile];
}

static inline uint32_t wr_bits_per_point(wr_burst_profile profile)
{
    return profile == WR_QAM16_1_2 || profile == WR_QAM16_3_4 ? 4 : 2;
}

static inline uint32_t wr_max_block_slots(wr_burst_profile profile)
{
    return WR_MAX_BLOCK_BYTES / wr_slot_bytes(profile);
}

static inline uint32_t wr_burst_bytes(wr_burst_format format, uint32_t slots)
{
    return slots / format.repetition * wr_slot_bytes(format.profile);
}

static inline uint32_t wr_burst_slots(wr_burst_format format, uint32_t bytes)
{
    const uint32_t slot_bytes = wr_slot_bytes(format.profile);
    return (bytes + slot_bytes - 1) / slot_bytes * format.repetition;
}

#endif
