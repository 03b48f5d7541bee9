/* The timers of the MAC state machines. T timers are those of IEEE 802.16e. X timers are our own,
 * and have no counterpart there. */
#ifndef WR_MAC_TIMERS_H
#define WR_MAC_TIMERS_H

#include "phy/ofdm/numerology.h"

typedef enum {
    WR_NO_TIMER,
    WR_TIMER_T2,
    WR_TIMER_T3,
    WR_TIMER_T4,
    WR_TIMER_T6,
    WR_TIMER_T12,
    WR_TIMER_X1,
    WR_TIMER_X2,
    WR_TIMER_X3,
    WR_TIMER_X4,
    WR_TIMER_X5,
    WR_TIMER_COUNT,
} wr_timer;

/* The lengths that no scenario changes. */
enum {
    WR_FRAMES_PER_SECOND = 1000000 / WR_FRAME_US,
    WR_T2_FRAMES = 10 * WR_FRAMES_PER_SECOND,
    WR_T6_FRAMES = 3 * WR_FRAMES_PER_SECOND,
    WR_T12_FRAMES = 10 * WR_FRAMES_PER_SECOND,
    WR_X5_FRAMES = 30 * WR_FRAMES_PER_SECOND,
    /* A station outlasts the loss of one whole round of keep-alive polls. */
    WR_X1_FRAMES = 2 * WR_X5_FRAMES + WR_T6_FRAMES,
};

typedef struct {
    const char *name;
    uint32_t frames;    /* 0 if the scenario sets its length, */
    const char *set_by; /* in this way */
    const char *meaning;
} wr_timer_definition;

extern const wr_timer_definition wr_timers[WR_TIMER_COUNT];

#endif
