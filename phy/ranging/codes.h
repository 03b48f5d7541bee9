/* The 256 CDMA ranging codes of a cell (IEEE 802.16e, 8.4.7.3). */
#ifndef WR_PHY_RANGING_CODES_H
#define WR_PHY_RANGING_CODES_H

#include "phy/ofdm/numerology.h"

/* Each chip is 0 or 1, and is sent as +1 or -1. */
typedef struct {
    uint8_t chips[WR_CODE_COUNT][WR_CODE_CHIPS];
} wr_codebook;

/* `perm_base` is the cell's UL_PermBase, 0 to 127. */
void wr_codebook_generate(wr_codebook *book, uint32_t perm_base);

#endif
