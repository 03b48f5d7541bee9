/* Tells a recorded cell's bandwidth, by searching the start of the recording for a preamble at each
 * bandwidth's sample rate. */
#ifndef WR_EMU_OFFLINE_BANDWIDTH_SEARCH_H
#define WR_EMU_OFFLINE_BANDWIDTH_SEARCH_H

#include "phy/ofdm/numerology.h"
#include "recording/reader.h"

/* Call before the first read. `bandwidth` comes in as the expected one, which stays unless it shows
 * no preamble and another does. */
bool wr_search_bandwidth(wr_recording *recording, wr_bandwidth *bandwidth, wr_error *error);

#endif
