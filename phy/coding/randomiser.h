/* The data randomiser (IEEE 802.16e, 8.4.9): an additive scrambler that restarts for each FEC
 * block. */
#ifndef WR_PHY_CODING_RANDOMISER_H
#define WR_PHY_CODING_RANDOMISER_H

#include "phy/coding/format.h"

typedef struct {
    uint8_t sequence[WR_MAX_BLOCK_BYTES];
} wr_randomiser;

void wr_randomiser_init(wr_randomiser *randomiser);

/* Randomises one FEC block in place. It is its own inverse. */
void wr_randomise(const wr_randomiser *randomiser, uint8_t *block, uint32_t count);

#endif
