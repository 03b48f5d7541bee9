/* Reads the bursts of an uplink, each through the channel that its own pilots show. */
#ifndef WR_PHY_UPLINK_DEMODULATOR_H
#define WR_PHY_UPLINK_DEMODULATOR_H

#include <stddef.h>

#include "phy/uplink/pusc.h"
#include "wirange/error.h"

typedef struct wr_uplink_demodulator wr_uplink_demodulator;

wr_uplink_demodulator *wr_uplink_demodulator_create(const wr_uplink_cell *cell, wr_error *error);
void wr_uplink_demodulator_destroy(wr_uplink_demodulator *demodulator);

/* `uplink` starts with the uplink's first symbol and holds them all. */
void wr_uplink_demodulator_begin(wr_uplink_demodulator *demodulator, const wr_sample *uplink,
                                 int64_t frame, const wr_reserved_slots *reserved);

/* Returns the number of bytes written: wr_burst_bytes(), or 0 if the burst does not fit
 * the zone. */
size_t wr_uplink_demodulator_read(wr_uplink_demodulator *demodulator, const wr_uplink_burst *burst,
                                  uint8_t *bytes);

#endif
