/* Reads the bursts of a downlink subframe. It transforms only the columns that it is asked for. */
#ifndef WR_PHY_DOWNLINK_DEMODULATOR_H
#define WR_PHY_DOWNLINK_DEMODULATOR_H

#include "phy/downlink/pusc.h"
#include "phy/downlink/synchroniser.h"

typedef struct wr_downlink_demodulator wr_downlink_demodulator;

wr_downlink_demodulator *wr_downlink_demodulator_create(const wr_numerology *numerology,
                                                        wr_error *error);
void wr_downlink_demodulator_destroy(wr_downlink_demodulator *demodulator);

/* The samples that it needs of each frame. */
static inline uint32_t wr_downlink_samples(const wr_numerology *numerology)
{
    return (1 + numerology->downlink_symbols) * WR_SYMBOL_SAMPLES;
}

/* Starts on a frame, which must stay valid while its bursts are read, and decodes its FCH. */
void wr_downlink_demodulator_begin(wr_downlink_demodulator *demodulator,
                                   const wr_synchronised_frame *frame,
                                   uint8_t prefix[WR_FCH_PREFIX_BYTES]);

/* Returns the number of bytes written: wr_burst_bytes(), or 0 if the burst does not fit
 * the frame. */
size_t wr_downlink_demodulator_read(wr_downlink_demodulator *demodulator,
                                    const wr_downlink_burst *burst, uint8_t *bytes);

#endif
