/* Builds a downlink subframe: the preamble, and the bursts with their pilots. */
#ifndef WR_PHY_DOWNLINK_MODULATOR_H
#define WR_PHY_DOWNLINK_MODULATOR_H

#include "phy/downlink/pusc.h"
#include "phy/ofdm/span.h"
#include "wirange/error.h"

/* Data symbols have a mean power of 0.91. One sample in 40 million is clipped to this. */
#define WR_DOWNLINK_PEAK 4.0F

typedef struct wr_downlink_modulator wr_downlink_modulator;

wr_downlink_modulator *wr_downlink_modulator_create(uint32_t preamble, wr_error *error);
void wr_downlink_modulator_destroy(wr_downlink_modulator *modulator);

/* Starts a subframe that has only the FCH. */
void wr_downlink_modulator_begin(wr_downlink_modulator *modulator,
                                 const uint8_t prefix[WR_FCH_PREFIX_BYTES]);

/* The burst must fit the frame. */
void wr_downlink_modulator_add(wr_downlink_modulator *modulator, const wr_downlink_burst *burst,
                               const uint8_t *bytes, size_t count);

/* The samples, from time 0 to the end of the last column in use, valid until the next finish. */
wr_span wr_downlink_modulator_finish(wr_downlink_modulator *modulator);

#endif
