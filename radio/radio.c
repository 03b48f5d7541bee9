/* What all devices share: resampling between the device's rate and the cell's, scaling of the
 * received level, and the padding, back-off and peak limiting of transmitted bursts. */
#include "radio/radio.h"

#include <inttypes.h>
#include <stdlib.h>

#include "phy/channel/noise.h"
#include "phy/frontend/level.h"
#include "phy/frontend/resampler.h"
#include "radio/device.h"
#include "radio/threaded_device.h"
#include "util/array.h"
#include "util/error.h"

const char *const WR_FAULT_NAMES[WR_FAULT_COUNT + 1] = {
    "late",           "underflow",          "overflow",           "timeout",
    "tx_clipping",    "rx_clipping",        "shed_opportunities", "shed_codes",
    "skipped_frames", "unrecorded_samples", "uncaptured_packets", NULL,
};

struct wr_radio {
    wr_device *device;
    wr_radio_config config;
    bool has_converters;
    bool emulates_receiver;
    double ratio; /* device samples for each of ours */

    wr_resampler *rx_resampler; /* both NULL at the native rate */
    wr_resampler *tx_resampler;
    int64_t device_time;   /* of the next sample, unless some are lost */
    wr_span pending;       /* read from the device, and not yet passed on */
    int64_t resampled_end; /* of what `rx_resampler` has taken, on the device's clock */
    int64_t output_time;   /* of what it gives next */
    int64_t time;

    int64_t sent_end; /* on the device's clock */
    WR_ARRAY(wr_sample) padded;
    WR_ARRAY(wr_sample) burst;

    wr_sample input[WR_DEVICE_BLOCK_SAMPLES];
    wr_sample output[WR_DEVICE_BLOCK_SAMPLES];
};

static bool match_rates(wr_radio *radio, wr_error *error)
{
    const double ours_hz = radio->config.sample_rate_hz;
    const double device_hz = radio->device->status.device_rate_hz;
    if (wr_is_same_rate(device_hz, ours_hz)) {
        return true;
    }
    radio->ratio = device_hz / ours_hz;
    return ((radio->rx_resampler = wr_resampler_create(device_hz, ours_hz, error)) != NULL &&
            (radio->tx_resampler = wr_resampler_create_reverse(ours_hz, device_hz, error)) !=
                NULL) ||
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
    radio->has_converters = wr_radio_has(&config->address, WR_RADIO_IS_HARDWARE);
    radio->emulates_receiver = wr_radio_has(&config->address, WR_RADIO_IS_NOISELESS);
    radio->ratio = 1;
    radio->sent_end = INT64_MIN;
    radio->device = config->address.driver->open(config, error);
    if (radio->device != NULL && radio->has_converters && config->has_threads) {
        radio->device = wr_threaded_device_open(radio->device, config->wants_priority, error);
    }
    if (radio->device == NULL || !match_rates(radio, error)) {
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
    wr_resampler_destroy(radio->rx_resampler);
    wr_resampler_destroy(radio->tx_resampler);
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

int64_t wr_radio_now(const wr_radio *radio)
{
    wr_device *device = radio->device;
    const int64_t now = device->now != NULL ? device->now(device) : WR_NO_CLOCK;
    return now == WR_NO_CLOCK ? now : llround((double)now / radio->ratio);
}

int64_t wr_radio_deadline(const wr_radio *radio, int64_t time)
{
    const wr_usrp_config *usrp = &radio->config.usrp;
    const double notice_samples =
        (usrp->lead_s + usrp->padding_s) * radio->config.sample_rate_hz + usrp->delay_samples;
    return radio->has_converters ? time - llround(notice_samples) : time;
}

void wr_radio_count(wr_radio *radio, wr_radio_fault fault, uint64_t count)
{
    radio->device->status.faults[fault] += count;
}

void wr_radio_skip_burst(wr_radio *radio)
{
    radio->device->status.bursts++;
    wr_radio_count(radio, WR_FAULT_LATE, 1);
}

double wr_radio_level_db(const wr_radio_status *before, const wr_radio_status *after)
{
    return 10 *
           log10((after->energy - before->energy) / (double)(after->samples - before->samples));
}

/* Converts to the device's clock, and moves by the reach of the resampler's filter. */
static int64_t device_time_with_margin(const wr_radio *radio, int64_t time, int direction)
{
    if (radio->rx_resampler == NULL) {
        return time;
    }
    const double reach = wr_resampler_half_length(radio->rx_resampler) + 1;
    return llround(fmin((double)time * radio->ratio + direction * reach, 0x1p62));
}

/* Skipped samples are read apart from wanted ones, so that a ZeroMQ server sends its burst to the
 * peers as soon as it is complete. */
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
    const wr_span input =
        wr_span_cut(radio->pending, device_time_with_margin(radio, first, -1), INT64_MAX);
    if (input.time != radio->resampled_end) {
        radio->output_time = wr_resampler_seek(radio->rx_resampler, input.time);
    }
    const double room = fmin(fmax((double)(end - radio->output_time), 0), WR_DEVICE_BLOCK_SAMPLES);
    const wr_resampled done =
        wr_resample(radio->rx_resampler, input.samples, input.count, radio->output, (size_t)room);
    const wr_span output = {radio->output, done.produced, radio->output_time};
    radio->resampled_end = input.time + (int64_t)done.consumed;
    radio->pending = wr_span_cut(input, radio->resampled_end, INT64_MAX);
    radio->time = radio->output_time = wr_span_end(output);
    return wr_span_cut(output, first, end);
}

static void measure_and_scale(wr_radio *radio, wr_span span)
{
    wr_sample *samples = (wr_sample *)span.samples; /* they lie in one of our own buffers */
    const size_t count = span.count;
    if (radio->emulates_receiver && radio->config.noise_power > 0) {
        /* Keyed by time, so it is the same whatever else was skipped. */
        wr_rng noise = wr_rng_fork(radio->config.noise, (uint64_t)span.time);
        wr_noise_add(samples, count, radio->config.noise_power, &noise);
    }
    if (radio->emulates_receiver) {
        wr_impair(&radio->config.impairments, span.time, samples, count);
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
        const int64_t device_first = device_time_with_margin(radio, first, -1);
        if (!read_device(radio, device_first, device_time_with_margin(radio, end, 1), error)) {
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
    *received = (radio->rx_resampler != NULL ? take_resampled : take_native)(radio, first, end);
    if (received->count > 0) {
        measure_and_scale(radio, *received);
    }
    return true;
}

/* The burst as the converter should get it, in `radio->burst`; empty when memory runs out. */
static wr_span shape_burst(wr_radio *radio, wr_span burst)
{
    const wr_usrp_config *usrp = &radio->config.usrp;
    const size_t padding =
        (size_t)ceil(usrp->padding_s * radio->config.sample_rate_hz) +
        (radio->tx_resampler != NULL ? wr_resampler_half_length(radio->tx_resampler) : 0);
    const size_t count = burst.count + 2 * padding;
    const size_t room = (size_t)((double)count * radio->ratio) + 2;
    if (!WR_RESERVE(radio->padded, count) || !WR_RESERVE(radio->burst, room)) {
        return (wr_span){0};
    }
    wr_sample *padded = radio->tx_resampler != NULL ? radio->padded.items : radio->burst.items;
    wr_span_read(burst, burst.time - (int64_t)padding, count, padded);
    wr_scale(padded, count, wr_amplitude_of(-usrp->backoff_db));
    wr_span shaped = {radio->burst.items, count,
                      burst.time - (int64_t)padding - llround(usrp->delay_samples)};
    if (radio->tx_resampler != NULL) {
        shaped.time = wr_resampler_seek(radio->tx_resampler, shaped.time);
        shaped.count =
            wr_resample(radio->tx_resampler, padded, count, radio->burst.items, room).produced;
        shaped.count += wr_resampler_drain(radio->tx_resampler, radio->burst.items + shaped.count,
                                           room - shaped.count);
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
    device->status.bursts++;
    const bool has_passed =
        burst.time < radio->time || wr_radio_now(radio) > wr_radio_deadline(radio, burst.time);
    if (radio->has_converters && !has_passed && (burst = shape_burst(radio, burst)).count == 0) {
        return wr_fail_memory(error);
    }
    if (has_passed || burst.time <= radio->sent_end) {
        device->status.faults[WR_FAULT_LATE]++;
        return true;
    }
    radio->sent_end = wr_span_end(burst);
    return device->transmit(device, burst, error);
}
