/* The time that one end has for the frame in hand. Part of its work can be shed: the search of
 * opportunities, or the synthesis of codes. The rest follows that part, and must end before the
 * frame's burst is due. All times are on the radio's clock, and without one nothing is ever shed.
 */
#ifndef WR_EMU_LIVE_FRAME_BUDGET_H
#define WR_EMU_LIVE_FRAME_BUDGET_H

#include <stdatomic.h>

#include "phy/ranging/deadline.h"
#include "radio/radio.h"

typedef struct {
    wr_deadline deadline;
    const wr_radio *radio;
    bool keeps_host_time;
    int64_t frame_samples;
    double rest_samples; /* a peak-hold estimate of the work that cannot be shed */
    int64_t credit_samples;

    double ended_s; /* when the last frame did, on the host's clock */
    double ended_waited_s;
    int64_t begun;
    int64_t ordinary_end;
    int64_t emergency_end;
    _Atomic int64_t last_asked;
} wr_frame_budget;

/* If the radio's clock keeps the host's time, the work of receiving counts too. */
wr_frame_budget wr_frame_budget_for(const wr_radio *radio, int64_t frame_samples,
                                    bool keeps_host_time);

/* Whether it is too late to begin on a burst for `burst_time`. */
bool wr_frame_budget_is_late(const wr_frame_budget *budget, int64_t burst_time);

/* Sets `deadline` for a frame whose burst is for that time. */
void wr_frame_budget_begin(wr_frame_budget *budget, int64_t burst_time);

/* After the burst has been handed over. */
void wr_frame_budget_end(wr_frame_budget *budget);

#endif
