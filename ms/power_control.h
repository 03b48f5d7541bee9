/* A mobile station's transmit power limit. Its power is always counted from its open-loop setting,
 * at which it expects to arrive at the nominal level. */
#ifndef WR_MS_POWER_CONTROL_H
#define WR_MS_POWER_CONTROL_H

#include <math.h>

#include "mac/message.h"

/* What a station's place leaves of its two links. Zeroed, it is that of a station that gets the
 * downlink at the nominal level and has no power limit. */
typedef struct {
    float downlink_db; /* relative to the nominal level */
    float spare_db;    /* its full power in one subchannel, relative to its open-loop setting */
    bool is_power_limited;
    bool is_out_of_coverage; /* it never decodes the downlink */
} wr_ms_coverage;

/* The limit is on the sum over the subchannels in use, so a narrow burst can be stronger on each
 * subcarrier than a code, which takes six. */
static inline wr_correction
wr_within_power_limit(wr_correction wanted, const wr_ms_coverage *coverage, uint32_t subchannels)
{
    if (coverage->is_power_limited) {
        const double most_quarter_db = floor(4 * (coverage->spare_db - 10 * log10(subchannels)));
        wanted.power_quarter_db = (int32_t)fmin(wanted.power_quarter_db, most_quarter_db);
    }
    return wanted;
}

#endif
