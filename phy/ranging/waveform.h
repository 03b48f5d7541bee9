/* The shape in time of each ranging method (IEEE 802.16e, 8.4.7.1 and 8.4.7.2).
 *
 * A transmission of code X is a row of segments in time that carry X, X + 1 and so on. (They
 * have nothing to do with a sector's segment of subcarriers.) Sample t of a segment is sample (t
 * - WR_PREFIX_SAMPLES) mod WR_FFT_POINTS of its code's inverse FFT. In a one-symbol segment that
 * is an ordinary cyclic prefix; a two-symbol one has no phase jump. */
#ifndef WR_PHY_RANGING_WAVEFORM_H
#define WR_PHY_RANGING_WAVEFORM_H

#include "phy/ranging/opportunity.h"

enum { WR_MAX_SEGMENT_SAMPLES = 2 * WR_SYMBOL_SAMPLES };

static inline uint32_t wr_segment_symbols(wr_ranging_method method)
{
    return method == WR_RANGING_TWO_SYMBOLS || method == WR_RANGING_FOUR_SYMBOLS ? 2 : 1;
}

static inline uint32_t wr_segment_count(wr_ranging_method method)
{
    return wr_ranging_symbols(method) / wr_segment_symbols(method);
}

#endif
