/* The inside of a board. While it streams, one thread may own `rx` and another `tx`: with a clock
 * that runs free, the rest is then only read. */
#ifndef WR_TESTS_RADIO_VIRTUAL_STATE_H
#define WR_TESTS_RADIO_VIRTUAL_STATE_H

#include <stdio.h>

#include "phy/channel/impairments.h"
#include "tests/radio/virtual/board.h"
#include "tests/radio/virtual/clock.h"
#include "tests/radio/virtual/shared_air.h"
#include "tests/radio/virtual/transport.h"

enum { NOISE_STARTS = 1 << 16, NOISE_RUN = 4096 };

typedef struct {
    wr_rng noise;
    wr_impairments impairments;
    bool only_clips;
    float dc;

    int64_t time;  /* of the next sample for the host */
    int64_t start; /* of the stream's packets */
    bool is_streaming;
    bool has_leftovers; /* that a stopped stream still has to deliver */
    bool started_late;
    bool has_overflowed; /* and the host has yet to read up to the gap */
    int64_t gap_start;
    int64_t gap_end; /* of a stream that does not stop */

    int64_t last_overflow;  /* that overflow_every caused */
    int reads_until_report; /* of that overflow */
    bool has_stalled;
    int stalls_left;

    wr_sample stored_noise[NOISE_STARTS + NOISE_RUN]; /* for a clock that runs free */
    wr_sample wasted[WR_DEVICE_BLOCK_SAMPLES];
} board_receiver;

typedef struct {
    /* A ring of the times at which the latest packets leave the buffer. */
    int64_t *packet_ends;
    int64_t packets;
    int64_t queued_end;

    uint32_t bursts;
    size_t burst_count; /* of the one that is open */
    int64_t burst_time;
    size_t clipped;
    int64_t dropped_from;
    int failure; /* UHD's code, or 0 */

    int report;
    size_t reports;
    bool owes_ack;
    wr_sample scaled[WR_DEVICE_BLOCK_SAMPLES];
} board_transmitter;

struct board {
    device_clock clock;
    long double origin_s; /* the time that it shows when its clock is at 0 */
    device_arguments arguments;
    FILE *journal;
    usrp_transport transport;
    air *air; /* once the stream has started, unless the clock runs free */
    shared_air *shared;

    double settings[2][BOARD_MASTER_CLOCK];
    double clock_hz;
    bool has_fixed_clock;
    bool has_streamer;

    board_receiver rx;
    board_transmitter tx;
};

static inline int64_t board_samples_in(const board *self, long double time_s)
{
    return llroundl(time_s * self->settings[0][BOARD_RATE]);
}

static inline long double board_seconds_in(const board *self, int64_t samples)
{
    return (long double)samples / self->settings[0][BOARD_RATE];
}

/* The clock, `offset_s` from now, in samples. */
static inline int64_t board_sample_at(const board *self, double offset_s)
{
    return board_samples_in(self, device_clock_now(&self->clock) + offset_s);
}

#endif
