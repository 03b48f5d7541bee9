/* The processes meet on a ZeroMQ link. A clock error is applied by the channel emulator, which
 * shares nothing with the resampler that is under test. */
#include "tests/radio/virtual/air.h"

#include <liquid/liquid.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "phy/channel/emulator.h"
#include "phy/ofdm/numerology.h"
#include "radio/burst_buffer.h"
#include "util/error.h"

enum { BLOCK = WR_DEVICE_BLOCK_SAMPLES, REACH = WR_FFT_POINTS, TAIL = 64 };

struct air {
    air_config config;
    wr_burst_buffer own;
    wr_device *link;
    bool is_linked;

    /* Of a peer. */
    double origin; /* the server's time at our time 0 */
    double step;
    wr_channel_emulator *inward;
    wr_channel_emulator *outward;
    wr_span held;
    wr_sample window[BLOCK + 4 * REACH];
    wr_sample scratch[BLOCK + 4 * REACH];
};

static wr_span read_link(air *self, wr_sample *samples, size_t most)
{
    wr_span got = {0};
    wr_error error;
    while (self->is_linked && got.count == 0) {
        self->is_linked = self->link->receive(self->link, samples, most, &got, &error) &&
                          !self->link->status.has_ended;
    }
    return got;
}

static bool join(air *self, wr_error *error)
{
    const air_config *config = &self->config;
    const double offset_hz = config->clock_error * config->frequency_hz;
    self->held = read_link(self, self->window, 1);
    self->origin = (double)self->held.time;
    self->step = 1 / (1 + config->clock_error);
    wr_channel_emulator_config way = {
        (uint32_t)config->rate_hz, self->origin, self->step, -offset_hz, {0}, {0}};
    self->inward = wr_channel_emulator_create(&way, error);
    way.origin = -self->origin / self->step;
    way.step = 1 / self->step;
    way.offset_hz = offset_hz;
    self->outward = wr_channel_emulator_create(&way, error);
    return self->inward != NULL && self->outward != NULL;
}

static bool open_link(air *self, wr_error *error)
{
    const air_config *config = &self->config;
    const wr_radio_config radio = {
        .address.target = config->endpoint,
        .sample_rate_hz = config->rate_hz,
        .horizon_samples = AIR_HORIZON_SAMPLES,
        .timeout_s = 30,
        .zmq = {.is_server = config->peers > 0, .awaited_peers = config->peers},
    };
    self->link = wr_zmq_driver.open(&radio, error);
    self->is_linked = self->link != NULL;
    return self->is_linked && (radio.zmq.is_server || join(self, error));
}

air *air_open(const air_config *config, wr_error *error)
{
    air *self = calloc(1, sizeof *self);
    if (self == NULL || !wr_burst_buffer_init(&self->own, AIR_HORIZON_SAMPLES)) {
        wr_fail_memory(error);
        free(self);
        return NULL;
    }
    self->config = *config;
    if (config->endpoint[0] != '\0' && !open_link(self, error)) {
        air_close(self);
        return NULL;
    }
    return self;
}

void air_close(air *self)
{
    if (self == NULL) {
        return;
    }
    if (self->link != NULL) {
        self->link->close(self->link);
    }
    wr_channel_emulator_destroy(self->inward);
    wr_channel_emulator_destroy(self->outward);
    wr_burst_buffer_free(&self->own);
    free(self);
}

/* Leaves in `scratch` what a peer hears of the server. */
static void receive_from_server(air *self, int64_t time, size_t count)
{
    const int64_t first = llround(self->origin + (double)time * self->step) - REACH;
    const int64_t end = first + (int64_t)count + 2 * (int64_t)REACH;
    const wr_span kept = wr_span_cut(self->held, first, INT64_MAX);
    memmove(self->window, kept.samples, kept.count * sizeof(wr_sample));
    self->held = (wr_span){self->window, kept.count, kept.time};
    while (self->is_linked && wr_span_end(self->held) < end) {
        const size_t missing = (size_t)(end - wr_span_end(self->held));
        self->held.count += read_link(self, self->window + self->held.count, missing).count;
    }
    wr_channel_emulator_run(self->inward, wr_span_trimmed(self->held), time, count, self->scratch);
}

size_t air_receive(air *self, wr_sample *samples, size_t most)
{
    size_t count = most < BLOCK ? most : BLOCK;
    wr_span far = {self->scratch, 0, 0};
    if (self->is_linked && self->inward != NULL) {
        receive_from_server(self, self->own.time, count);
        far.count = count;
    } else if (self->is_linked) {
        far.count = count = read_link(self, self->scratch, count).count;
    }
    wr_burst_buffer_take(&self->own, count, samples);
    far = wr_span_trimmed(far);
    float *sum = (float *)(samples + far.time);
    liquid_vectorf_add(sum, (float *)far.samples, 2 * (unsigned)far.count, sum);
    return count;
}

void air_transmit(air *self, wr_span burst)
{
    wr_burst_buffer_add(&self->own, burst);
    if (self->is_linked && self->outward != NULL) {
        const int64_t first = llround(self->origin + (double)burst.time * self->step) - TAIL;
        const size_t count = burst.count + 2 * (size_t)TAIL;
        wr_channel_emulator_run(self->outward, burst, first, count, self->scratch);
        burst = (wr_span){self->scratch, count, first};
    }
    if (self->is_linked) {
        self->link->transmit(self->link, burst, &(wr_error){0});
    }
}
