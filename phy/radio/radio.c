/* What all back ends share: the change of rate and level, and the shaping of bursts. */
#include "phy/radio/radio.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "phy/noise.h"
#include "phy/radio/device.h"
#include "phy/radio/level.h"
#include "phy/radio/resampler.h"
#include "util/array.h"
#include "util/error.h"

const char *const WR_FAULT_NAMES[WR_FAULT_COUNT + 1] = {
    "late", "underflow", "overflow", "timeout", "tx_clipping", "rx_clipping", NULL,
};

struct wr_radio {
    wr_device *device;
    wr_radio_config config;
    bool has_converters;
    double ratio; /* device samples for each of ours */

    wr_resampler *down; /* both NULL at the native rate */
    wr_resampler *up;
    int64_t device_time;   /* of the next sample, unless some are lost */
    wr_span pending;       /* what the device gave, and nobody has had yet */
    int64_t resampled_end; /* of what `down` has taken, on the device's clock */
    int64_t output_time;   /* of what it gives next */
    int64_t time;

    int64_t sent_end; /* on the device's clock */
    WR_ARRAY(wr_sample) padded;
    WR_ARRAY(wr_sample) burst;

    wr_sample input[WR_DEVICE_BLOCK_SAMPLES];
    wr_sample output[WR_DEVICE_BLOCK_SAMPLES];
};

bool wr_radio_address_parse(const char *text, wr_radio_address *address, wr_error *error)
{
    static const char *const SCHEMES[] = {
        [WR_RADIO_UHD] = "uhd:", [WR_RADIO_ZMQ] = "zmq:", [WR_RADIO_SIGMF] = "sigmf:"};
    for (size_t kind = 0; kind < WR_COUNT_OF(SCHEMES); kind++) {
        const size_t length = strlen(SCHEMES[kind]);
        if (strncmp(text, SCHEMES[kind], length) == 0 &&
            (text[length] != '\0' || kind == WR_RADIO_UHD)) {
            *address = (wr_radio_address){(wr_radio_kind)kind, text + length};
            return true;
        }
    }
    return wr_fail(error, WR_BAD_INPUT,
                   "expected a radio such as uhd:type=b200, zmq:ipc:///tmp/cell or "
                   "sigmf:trial.sigmf-meta, not '%s'",
                   text);
}

static wr_device *open_device(const wr_radio_config *config, wr_error *error)
{
    switch (config->address.kind) {
    case WR_RADIO_UHD:
        return wr_uhd_open(config, error);
    case WR_RADIO_ZMQ:
        return config->link.is_hub ? wr_zmq_hub_open(config, error)
                                   : wr_zmq_peer_open(config, error);
    default:
        return wr_playback_open(config, error);
    }
}

static bool match_rates(wr_radio *radio, wr_error *error)
{
    const double ours_hz = radio->config.sample_rate_hz;
    const double device_hz = radio->device->status.device_rate_hz;
    if (wr_is_same_rate(device_hz, ours_hz)) {
        return true;
    }
    radio->ratio = device_hz / ours_hz;
    return ((radio->down = wr_resampler_create(device_hz, ours_hz, error)) != NULL &&
            (radio->up = wr_resampler_create_reverse(ours_hz, device_hz, error)) != NULL) ||
           wr_fail_within(error, "%s", radio->config.address.target);
}

wr_radio *wr_radio_open(const wr_radio_config *config, wr_error *error)
{
    wr_radio *radio = calloc(1, sizeof *radio);
    if (radio == NULL) {
        wr_fail_memory(error);
        return NULL;
    }
    radio->config = *config;
    radio->has_converters = config->address.kind == WR_RADIO_UHD;
    radio->ratio = 1;
    radio->sent_end = INT64_MIN;
    if ((radio->device = open_device(config, error)) == NULL || !match_rates(radio, error)) {
        wr_radio_close(radio);
        return NULL;
    }
    return radio;
}

void wr_radio_close(wr_radio *radio)
{
    if (radio == NULL) {
        return;
    }
    if (radio->device != NULL) {
        radio->device->close(radio->device);
    }
    wr_resampler_destroy(radio->down);
    wr_resampler_destroy(radio->up);
    free(radio->padded.items);
    free(radio->burst.items);
    free(radio);
}

const wr_radio_status *wr_radio_status_of(const wr_radio *radio)
{
    return &radio->device->status;
}

int64_t wr_radio_time(const wr_radio *radio)
{
    return radio->time;
}

double wr_radio_level_db(const wr_radio_status *before, const wr_radio_status *after)
{
    return 10 *
           log10((after->energy - before->energy) / (double)(after->samples - before->samples));
}

/* A time on the device's clock, moved by as many samples as the filter reaches. */
static int64_t with_reach(const wr_radio *radio, int64_t time, int direction)
{
    if (radio->down == NULL) {
        return time;
    }
    const double reach = wr_resampler_reach(radio->down) + 1;
    return llround(fmin((double)time * radio->ratio + direction * reach, 0x1p62));
}

/* What is passed over is read apart from what is wanted, so that a hub hands its burst to the peers
 * as soon as it is complete. */
static bool read_device(wr_radio *radio, int64_t first, int64_t end, wr_error *error)
{
    wr_device *device = radio->device;
    const int64_t wanted = (radio->device_time < first ? first : end) - radio->device_time;
    const size_t most = (size_t)fmin(fmax((double)wanted, 1), WR_DEVICE_BLOCK_SAMPLES);
    const double before_s = wr_host_time_s();
    if (!device->receive(device, radio->input, most, &radio->pending, error)) {
        return false;
    }
    device->status.waited_s += wr_host_time_s() - before_s;
    if (radio->pending.count > 0) {
        device->status.has_begun = true;
        radio->device_time = wr_span_end(radio->pending);
    }
    return true;
}

static wr_span take_native(wr_radio *radio, int64_t first, int64_t end)
{
    const wr_span taken = wr_span_cut(radio->pending, first, end);
    radio->pending = wr_span_cut(radio->pending, wr_span_end(taken), INT64_MAX);
    radio->time = wr_span_end(taken);
    return taken;
}

static wr_span take_resampled(wr_radio *radio, int64_t first, int64_t end)
{
    const wr_span input = wr_span_cut(radio->pending, with_reach(radio, first, -1), INT64_MAX);
    if (input.time != radio->resampled_end) {
        radio->output_time = wr_resampler_seek(radio->down, input.time);
    }
    const double room = fmin(fmax((double)(end - radio->output_time), 0), WR_DEVICE_BLOCK_SAMPLES);
    const wr_resampled done =
        wr_resample(radio->down, input.samples, input.count, radio->output, (size_t)room);
    const wr_span output = {radio->output, done.produced, radio->output_time};
    radio->resampled_end = input.time + (int64_t)done.consumed;
    radio->pending = wr_span_cut(input, radio->resampled_end, INT64_MAX);
    radio->time = radio->output_time = wr_span_end(output);
    return wr_span_cut(output, first, end);
}

static void condition(wr_radio *radio, wr_span span)
{
    wr_sample *samples = (wr_sample *)span.samples; /* they lie in one of our own buffers */
    const size_t count = span.count;
    const wr_zmq_config *link = &radio->config.link;
    if (radio->config.address.kind == WR_RADIO_ZMQ && link->noise_power > 0) {
        /* Keyed by time, so it is the same whatever else was passed over. */
        wr_rng noise = wr_rng_fork(link->noise, (uint64_t)span.time);
        wr_noise_add(samples, count, link->noise_power, &noise);
    }
    radio->device->status.energy += wr_energy(samples, count);
    radio->device->status.samples += count;
    if (radio->has_converters) {
        wr_scale(samples, count, wr_amplitude_of(-radio->config.usrp.rx_level_db));
    }
}

bool wr_radio_receive(wr_radio *radio, int64_t first, int64_t end, wr_span *received,
                      wr_error *error)
{
    *received = (wr_span){.time = radio->time};
    if (radio->pending.count == 0) {
        const int64_t device_first = with_reach(radio, first, -1);
        if (!read_device(radio, device_first, with_reach(radio, end, 1), error)) {
            return false;
        }
        if (radio->pending.count == 0) {
            return true;
        }
        if (radio->has_converters) {
            const wr_span wanted = wr_span_cut(radio->pending, device_first, INT64_MAX);
            radio->device->status.faults[WR_FAULT_RX_CLIPPING] +=
                wr_count_clipped(wanted.samples, wanted.count);
        }
    }
    *received = (radio->down != NULL ? take_resampled : take_native)(radio, first, end);
    if (received->count > 0) {
        condition(radio, *received);
    }
    return true;
}

/* The burst as the converter should get it, in `radio->burst`; empty when memory runs out. */
static wr_span shape(wr_radio *radio, wr_span burst)
{
    const wr_usrp_config *usrp = &radio->config.usrp;
    const size_t padding = (size_t)ceil(usrp->padding_s * radio->config.sample_rate_hz) +
                           (radio->up != NULL ? wr_resampler_reach(radio->up) : 0);
    const size_t count = burst.count + 2 * padding;
    const size_t room = (size_t)((double)count * radio->ratio) + 2;
    if (!WR_RESERVE(radio->padded, count) || !WR_RESERVE(radio->burst, room)) {
        return (wr_span){0};
    }
    wr_sample *padded = radio->up != NULL ? radio->padded.items : radio->burst.items;
    wr_span_read(burst, burst.time - (int64_t)padding, count, padded);
    wr_scale(padded, count, wr_amplitude_of(-usrp->backoff_db));
    wr_span shaped = {radio->burst.items, count,
                      burst.time - (int64_t)padding - llround(usrp->delay_samples)};
    if (radio->up != NULL) {
        shaped.time = wr_resampler_seek(radio->up, shaped.time);
        shaped.count = wr_resample(radio->up, padded, count, radio->burst.items, room).produced;
        shaped.count +=
            wr_resampler_drain(radio->up, radio->burst.items + shaped.count, room - shaped.count);
    }
    radio->device->status.faults[WR_FAULT_TX_CLIPPING] +=
        wr_limit(radio->burst.items, shaped.count);
    return shaped;
}

bool wr_radio_transmit(wr_radio *radio, wr_span burst, wr_error *error)
{
    wr_device *device = radio->device;
    if (burst.count == 0 || device->transmit == NULL || device->status.has_ended) {
        return true;
    }
    if (wr_span_end(burst) - radio->time > radio->config.horizon_samples) {
        return wr_fail(error, WR_FAILED,
                       "a burst at sample %" PRId64 " is too far ahead of the radio, at %" PRId64,
                       burst.time, radio->time);
    }
    const bool has_passed = burst.time < radio->time;
    if (radio->has_converters && !has_passed && (burst = shape(radio, burst)).count == 0) {
        return wr_fail_memory(error);
    }
    if (has_passed || burst.time <= radio->sent_end) {
        device->status.faults[WR_FAULT_LATE]++;
        return true;
    }
    radio->sent_end = wr_span_end(burst);
    return device->transmit(device, burst, error);
}
