/* A board's receive stream: its buffer, its faults and its front end. */
#include <string.h>
#include <uhd/types/metadata.h>

#include "phy/channel/noise.h"
#include "phy/frontend/level.h"
#include "tests/radio/virtual/state.h"
#include "util/rng.h"

static const double INJECTED_OVERFLOW_S = 0.003;

static double noise_power(const board *self)
{
    return pow(10, board_argument(self, "noise", -70) / 10);
}

static bool open_air(board *self, wr_error *error)
{
    const bool is_free = self->clock.mode == TIME_FREE;
    char endpoint[ARGUMENT_BYTES];
    argument_text(&self->arguments, is_free ? "air" : "link", endpoint);
    const air_config config = {
        .endpoint = endpoint,
        .peers = (uint32_t)board_argument(self, "peers", 0),
        .rate_hz = self->settings[0][BOARD_RATE],
        .frequency_hz = self->settings[0][BOARD_RF_FREQUENCY],
        .clock_error = self->clock.error,
    };
    if (!is_free) {
        return (self->air = air_open(&config, error)) != NULL;
    }
    wr_noise_add(self->rx.stored_noise, NOISE_STARTS + NOISE_RUN, noise_power(self),
                 &self->rx.noise);
    return (self->shared = shared_air_open(&config, self->clock.opened_s, error)) != NULL;
}

/* Shared air takes a while to open, which a timed start cannot spare. */
bool board_make_streamer(board *self, wr_error *error)
{
    self->has_streamer = true;
    return self->clock.mode != TIME_FREE || self->shared != NULL || open_air(self, error);
}

bool board_start(board *self, long double time_s, wr_error *error)
{
    board_receiver *rx = &self->rx;
    board_note(self, "start");
    rx->is_streaming = true;
    rx->has_overflowed = false;
    rx->impairments.sample_rate_hz = self->settings[0][BOARD_RATE];
    rx->start = board_samples_in(self, time_s - self->origin_s);
    rx->started_late = rx->start < board_sample_at(self, self->transport.latency_s);
    rx->stalls_left -= rx->stalls_left > 0;
    rx->last_overflow = rx->time == 0 ? rx->start : rx->last_overflow;
    return rx->is_streaming = self->air != NULL || self->shared != NULL || open_air(self, error);
}

void board_stop(board *self)
{
    board_note(self, "stop");
    self->rx.has_leftovers = self->rx.is_streaming;
    self->rx.is_streaming = false;
}

/* Peers in lock step wait for the samples that the host never gets. */
static void skip_to(board *self, int64_t time)
{
    board_receiver *rx = &self->rx;
    while (self->air != NULL && rx->time < time) {
        rx->time += (int64_t)air_receive(self->air, rx->wasted, (size_t)(time - rx->time));
    }
    rx->time = time > rx->time ? time : rx->time;
}

static void inject_faults(board *self)
{
    board_receiver *rx = &self->rx;
    const double overflow_s = board_argument(self, "overflow_every", 0);
    if (overflow_s > 0 && rx->time - rx->last_overflow >= board_samples_in(self, overflow_s)) {
        board_note(self, "overflow");
        rx->last_overflow = rx->time;
        rx->reads_until_report = 2;
        skip_to(self, rx->time + board_samples_in(self, INJECTED_OVERFLOW_S));
    }
    if (!rx->has_stalled &&
        rx->time >= board_samples_in(self, board_argument(self, "stall_at", 1e9))) {
        rx->has_stalled = true;
        rx->stalls_left = (int)board_argument(self, "stalls", 1);
    }
}

/* The buffer is looked at when the host comes for samples and when it leaves. In between, the host
 * takes each packet as it comes. */
static void check_buffer(board *self)
{
    board_receiver *rx = &self->rx;
    const packet_buffer *buffer = &self->transport.buffers[0];
    const int64_t full = rx->time + buffer->packets * buffer->packet_samples;
    const int64_t arrived = board_sample_at(self, -self->transport.latency_s);
    if (!self->transport.is_ideal && rx->is_streaming && !rx->has_overflowed && arrived > full) {
        board_note(self, "overflow");
        rx->has_overflowed = true;
        rx->gap_start = full;
        rx->gap_end = arrived;
    }
}

static void pass_gap(board *self)
{
    const double restart_s = self->transport.model->restart_s;
    self->rx.has_overflowed = false;
    self->rx.start = restart_s < 0 ? self->rx.gap_end : board_sample_at(self, restart_s);
    skip_to(self, self->rx.start);
}

/* When the packet that holds the sample before `end` reaches the host. */
static long double arrival_s(const board *self, int64_t end)
{
    const int64_t packet = self->transport.is_ideal ? 1 : self->transport.buffers[0].packet_samples;
    const int64_t packet_end = end + (packet - (end - self->rx.start) % packet) % packet;
    return board_seconds_in(self, packet_end) + self->transport.latency_s;
}

/* UHD's code for a read that gives no samples, or 0. */
static int stream_error(board *self, double timeout_s)
{
    board_receiver *rx = &self->rx;
    if (rx->started_late) {
        rx->started_late = rx->is_streaming = false;
        return UHD_RX_METADATA_ERROR_CODE_LATE_COMMAND;
    }
    const long double limit_s = device_clock_now(&self->clock) + timeout_s;
    if (rx->is_streaming ? rx->stalls_left > 0 : !rx->has_leftovers) {
        device_clock_wait(&self->clock, limit_s);
        skip_to(self, board_samples_in(self, limit_s));
        return UHD_RX_METADATA_ERROR_CODE_TIMEOUT;
    }
    if (!self->transport.is_ideal && arrival_s(self, rx->time + 1) > limit_s) {
        device_clock_wait(&self->clock, limit_s);
        return UHD_RX_METADATA_ERROR_CODE_TIMEOUT;
    }
    if (rx->has_overflowed && rx->time >= rx->gap_start) {
        pass_gap(self);
        return UHD_RX_METADATA_ERROR_CODE_OVERFLOW;
    }
    return rx->reads_until_report > 0 && --rx->reads_until_report == 0
               ? UHD_RX_METADATA_ERROR_CODE_OVERFLOW
               : 0;
}

static size_t hear_in_step(board *self, wr_sample *samples, size_t most)
{
    const size_t count = air_receive(self->air, samples, most);
    device_clock_wait(&self->clock, arrival_s(self, self->rx.time + (int64_t)count));
    wr_scale(samples, count, wr_amplitude_of(self->settings[0][BOARD_GAIN]));
    wr_noise_add(samples, count, noise_power(self), &self->rx.noise);
    return count;
}

/* Fresh noise would cost more than all the rest, so each run is copied from a random place. */
static size_t hear_in_real_time(board *self, wr_sample *samples, size_t count)
{
    board_receiver *rx = &self->rx;
    device_clock_wait(&self->clock, arrival_s(self, rx->time + (int64_t)count));
    for (size_t done = 0; done < count; done += NOISE_RUN) {
        memcpy(samples + done, rx->stored_noise + wr_rng_below(&rx->noise, NOISE_STARTS),
               (count - done < NOISE_RUN ? count - done : NOISE_RUN) * sizeof *samples);
    }
    shared_air_receive(self->shared, rx->time, count,
                       wr_amplitude_of(self->settings[0][BOARD_GAIN]), samples);
    return count;
}

size_t board_receive(board *self, float *parts, size_t count, double timeout_s, board_stamp *stamp)
{
    board_receiver *rx = &self->rx;
    device_clock_charge(&self->clock, CALL_RECEIVE);
    if (rx->is_streaming && !rx->started_late) {
        skip_to(self, rx->start);
        inject_faults(self);
        if (rx->stalls_left == 0) {
            check_buffer(self);
        }
    }
    *stamp = (board_stamp){.time_s = self->origin_s + board_seconds_in(self, rx->time)};
    if ((stamp->code = stream_error(self, timeout_s)) != 0) {
        return 0;
    }
    wr_sample *samples = (wr_sample *)parts;
    count = count < WR_DEVICE_BLOCK_SAMPLES ? count : WR_DEVICE_BLOCK_SAMPLES;
    if (rx->has_overflowed && (int64_t)count > rx->gap_start - rx->time) {
        count = (size_t)(rx->gap_start - rx->time);
    }
    count = (self->air != NULL ? hear_in_step : hear_in_real_time)(self, samples, count);
    for (size_t i = 0; rx->dc != 0 && i < count; i++) {
        samples[i] += rx->dc;
    }
    if (!rx->only_clips || wr_count_clipped(samples, count) > 0) {
        wr_impair(&rx->impairments, rx->time, samples, count);
    }
    rx->time += (int64_t)count;
    rx->has_leftovers = false;
    check_buffer(self);
    return count;
}
