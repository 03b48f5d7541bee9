/* The table of timers. */
#include "mac/timers.h"

#include <stddef.h>

/* clang-format off */
const wr_timer_definition wr_timers[WR_TIMER_COUNT] = {
    [WR_NO_TIMER]  = {"", 0, NULL, NULL},

    [WR_TIMER_T2]  = {"T2", WR_T2_FRAMES, NULL, "A station waits for a UL-MAP with a ranging opportunity that it may use"},
    [WR_TIMER_T3]  = {"T3", 0, "`ranging.t3`", "A station waits for the response to a code, or to the message that follows it"},
    [WR_TIMER_T4]  = {"T4", 0, "`ranging.period`", "The interval of periodic ranging"},
    [WR_TIMER_T6]  = {"T6", WR_T6_FRAMES, NULL, "A station waits for REG-RSP, and here also for SBC-RSP and its first DSA-RSP"},
    [WR_TIMER_T12] = {"T12", WR_T12_FRAMES, NULL, "A station waits for a UCD"},

    [WR_TIMER_X1]  = {"X1", WR_X1_FRAMES, NULL, "Link supervision: a station waits for any message or poll from the base station"},
    [WR_TIMER_X2]  = {"X2", 0, "The group's `hold`", "The holding time of a call"},
    [WR_TIMER_X3]  = {"X3", 0, "The group's `resize_after`", "The time from the start of a call until it asks for another size"},
    [WR_TIMER_X4]  = {"X4", 0, "Twice `cell.latency`", "The base station waits for the reply to a poll"},
    [WR_TIMER_X5]  = {"X5", WR_X5_FRAMES, NULL, "Keep-alive: the base station waits before it polls an idle station"},
};
/* clang-format on */
