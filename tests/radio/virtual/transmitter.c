/* A board's transmit stream. A packet stays in the buffer until its last sample has gone out, and a
 * send waits for room. */
#include <inttypes.h>
#include <string.h>
#include <uhd/types/metadata.h>

#include "phy/frontend/level.h"
#include "tests/radio/virtual/state.h"

enum {
    LATE = UHD_ASYNC_METADATA_EVENT_CODE_TIME_ERROR,
    UNDERFLOW = UHD_ASYNC_METADATA_EVENT_CODE_UNDERFLOW,
};

static bool is_turn_of(const board *self, const char *fault)
{
    const uint32_t every = (uint32_t)board_argument(self, fault, 0);
    return every > 0 && self->tx.bursts % every == 0;
}

static void begin_burst(board *self, int64_t time, size_t count)
{
    board_transmitter *tx = &self->tx;
    tx->bursts++;
    tx->burst_time = time;
    tx->clipped = 0;
    tx->failure = 0;
    tx->dropped_from = INT64_MAX;
    if (is_turn_of(self, "late_every")) {
        tx->failure = LATE;
        tx->dropped_from = time;
    } else if (is_turn_of(self, "underflow_every")) {
        tx->failure = UNDERFLOW;
        tx->dropped_from = time + (int64_t)count / 2;
    }
}

/* A burst that fails is reported once for each packet, and is then acknowledged all the same. */
static void end_burst(board *self)
{
    board_transmitter *tx = &self->tx;
    board_note(self, "burst %" PRId64 " %zu clipped %zu", tx->burst_time, tx->burst_count,
               tx->clipped);
    if (tx->failure != 0) {
        board_note(self, "%s", tx->failure == LATE ? "late" : "underflow");
        tx->report = tx->failure;
        tx->reports = tx->burst_count / board_packet_samples(self, true) + 2;
    }
    tx->burst_count = 0;
    tx->owes_ack = true;
}

static void radiate(board *self, wr_span run)
{
    const float gain =
        wr_amplitude_of(self->settings[1][BOARD_GAIN] - board_argument(self, "loss", 60));
    run.time += (int64_t)board_argument(self, "delay", 0);
    if (self->shared != NULL) {
        shared_air_transmit(self->shared, run, gain);
    } else if (self->air != NULL) {
        memcpy(self->tx.scaled, run.samples, run.count * sizeof(wr_sample));
        wr_scale(self->tx.scaled, run.count, gain);
        air_transmit(self->air, (wr_span){self->tx.scaled, run.count, run.time});
    }
}

static void miss_time(board *self, int64_t time)
{
    board_transmitter *tx = &self->tx;
    if (time == tx->burst_time) {
        tx->failure = LATE;
    } else if (tx->failure == 0) {
        tx->failure = UNDERFLOW;
    }
}

/* Takes samples that the buffer has room for. Those that are dropped take up none. */
static void accept(board *self, wr_span run)
{
    board_transmitter *tx = &self->tx;
    const packet_buffer *buffer = &self->transport.buffers[1];
    const int64_t arrival = board_sample_at(self, self->transport.latency_s);
    const int64_t earliest = arrival > tx->queued_end ? arrival : tx->queued_end;
    tx->burst_count += run.count;
    tx->clipped += self->journal != NULL ? wr_count_clipped(run.samples, run.count) : 0;
    if (run.time < earliest) {
        miss_time(self, run.time);
        tx->dropped_from = self->transport.model->drops_whole_burst ? run.time : tx->dropped_from;
    }
    const wr_span kept = wr_span_cut(run, earliest, tx->dropped_from);
    if (kept.count == 0) {
        return;
    }
    radiate(self, kept);
    /* A process that was held up just now may have written after a receiver had read. */
    if (board_sample_at(self, -self->transport.latency_s) > kept.time) {
        miss_time(self, kept.time);
    }
    tx->queued_end = wr_span_end(kept);
    for (int64_t end = kept.time; end < tx->queued_end;) {
        end += buffer->packet_samples;
        tx->packet_ends[tx->packets++ % buffer->packets] =
            end < tx->queued_end ? end : tx->queued_end;
    }
}

/* When the host learns that the buffer has room for so many more packets. */
static long double room_time_s(const board *self, int64_t packets)
{
    const int64_t capacity = self->transport.buffers[1].packets;
    const int64_t leaving = self->tx.packets + packets - 1 - capacity;
    return self->transport.is_ideal || leaving < 0
               ? 0
               : board_seconds_in(self, self->tx.packet_ends[leaving % capacity]) +
                     self->transport.latency_s;
}

/* How many of `count` samples fit, after a wait if need be; 0 after a timeout. To wake less often
 * than for each packet, it waits for up to a quarter of the buffer. */
static size_t await_room(board *self, size_t count, double timeout_s)
{
    const packet_buffer *buffer = &self->transport.buffers[1];
    if (self->transport.is_ideal) {
        return count;
    }
    const int64_t needed = ((int64_t)count - 1) / buffer->packet_samples + 1;
    const int64_t most = needed < buffer->packets ? needed : buffer->packets;
    const int64_t awaited = most <= buffer->packets / 4 ? most : (buffer->packets + 3) / 4;
    device_clock_wait(&self->clock, fminl(room_time_s(self, awaited),
                                          device_clock_now(&self->clock) + timeout_s));
    const long double now_s = device_clock_now(&self->clock);
    int64_t packets = 0;
    while (packets < most && room_time_s(self, packets + 1) <= now_s) {
        packets++;
    }
    return packets == needed ? count : (size_t)(packets * buffer->packet_samples);
}

size_t board_send(board *self, const float *parts, size_t count, double timeout_s,
                  board_stamp stamp)
{
    board_transmitter *tx = &self->tx;
    device_clock_charge(&self->clock, CALL_SEND);
    const int64_t time = board_samples_in(self, stamp.time_s - self->origin_s);
    const bool is_open = tx->burst_count > 0;
    if (count == 0 && stamp.is_end && is_open) {
        end_burst(self);
        return 0;
    }
    if (!stamp.is_timed || count == 0 ||
        (is_open && time != tx->burst_time + (int64_t)tx->burst_count)) {
        board_note(self, "misuse");
        return count;
    }
    const size_t most = !is_open && board_argument(self, "short_sends", 0) != 0 ? count / 2 : count;
    size_t done = 0;
    while (done < most) {
        const size_t left = most - done;
        const size_t run = await_room(
            self, left < WR_DEVICE_BLOCK_SAMPLES ? left : WR_DEVICE_BLOCK_SAMPLES, timeout_s);
        if (run == 0) {
            break;
        }
        if (tx->burst_count == 0) {
            begin_burst(self, time, count);
        }
        accept(self, (wr_span){(const wr_sample *)parts + done, run, time + (int64_t)done});
        done += run;
    }
    if (stamp.is_end && done == count) {
        end_burst(self);
    }
    return done;
}

int board_report(board *self, double timeout_s)
{
    board_transmitter *tx = &self->tx;
    if (tx->reports > 0) {
        tx->reports--;
        return tx->report;
    }
    if (tx->owes_ack) {
        tx->owes_ack = false;
        return UHD_ASYNC_METADATA_EVENT_CODE_BURST_ACK;
    }
    device_clock_wait(&self->clock, device_clock_now(&self->clock) + timeout_s);
    return 0;
}
