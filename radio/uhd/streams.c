/* The two streams of a USRP. Time is a count of samples from the start of the receive stream, and
 * becomes seconds only at the API.
 *
 * One thread may receive while another transmits. UHD's C interface writes its last error into the
 * handle of each call, so the transmitter's reports are read by the thread that transmits. */
#include <math.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "radio/uhd/module.h"
#include "radio/uhd/usrp.h"
#include "util/error.h"

static const double START_NOTICE_S = 0.05;
static const double CALL_TIMEOUT_S = 0.1;
static const double ERROR_WEIGHT_S = 0.001;
static const double FASTEST_DRIFT = 2e-4; /* of the host's clock against the device's */

enum { MOST_RESTARTS = 3, MOST_STALLED_SENDS = 5, MOST_DRAINING_READS = 1000 };

typedef struct {
    wr_device device;
    uhd_usrp_handle usrp;
    uhd_rx_streamer_handle rx;
    uhd_tx_streamer_handle tx;
    uhd_rx_metadata_handle rx_metadata;
    uhd_async_metadata_handle async_metadata;
    double lead_s;
    double timeout_s;

    bool has_threads;

    pthread_mutex_t time_lock;  /* for asking the device the time */
    pthread_mutex_t start_lock; /* for whichever stream is used first */
    atomic_bool has_origin;
    int64_t origin; /* our time 0, in samples of the device's time */
    int64_t expected;
    bool is_streaming;
    double silent_s;
    uint32_t restarts; /* since samples last came */

    /* The host's time at our time 0, by the samples that took least long to arrive. */
    _Atomic double host_origin_s;
    /* A burst can cause a report for each of its packets. */
    bool may_count[WR_FAULT_COUNT];
    wr_sample drained[WR_DEVICE_BLOCK_SAMPLES];
} usrp_device;

typedef struct {
    int64_t whole_s;
    double fraction_s;
} device_time;

static device_time time_of(const usrp_device *self, int64_t sample)
{
    const long double time_s =
        (long double)(self->origin + sample) / self->device.status.device_rate_hz;
    const long double whole_s = floorl(time_s);
    return (device_time){(int64_t)whole_s, (double)(time_s - whole_s)};
}

static long double sample_at(const usrp_device *self, device_time time)
{
    return ((long double)time.whole_s + time.fraction_s) * self->device.status.device_rate_hz -
           (long double)self->origin;
}

/* The first sample that is `notice_s` ahead of the device's clock. */
static bool read_device_time(usrp_device *self, double notice_s, int64_t *sample, wr_error *error)
{
    device_time now = {0};
    pthread_mutex_lock(&self->time_lock);
    const uhd_error code = uhd_usrp_get_time_now(self->usrp, 0, &now.whole_s, &now.fraction_s);
    pthread_mutex_unlock(&self->time_lock);
    now.fraction_s += notice_s;
    *sample = llroundl(sample_at(self, now));
    return wr_uhd_check(code, "read the time", error);
}

static bool start_stream(usrp_device *self, int64_t *sample, wr_error *error)
{
    if (!read_device_time(self, START_NOTICE_S, sample, error)) {
        return false;
    }
    const device_time start = time_of(self, *sample);
    const uhd_stream_cmd_t command = {.stream_mode = UHD_STREAM_MODE_START_CONTINUOUS,
                                      .time_spec_full_secs = start.whole_s,
                                      .time_spec_frac_secs = start.fraction_s};
    self->is_streaming = true;
    self->silent_s = 0;
    return wr_uhd_check(uhd_rx_streamer_issue_stream_cmd(self->rx, &command), "start receiving",
                        error);
}

/* Not when the device is opened: samples would pile up while the caller gets ready. */
static bool begin(usrp_device *self, wr_error *error)
{
    if (self->has_origin) {
        return true;
    }
    int64_t start = 0;
    pthread_mutex_lock(&self->start_lock);
    if (!self->has_origin && start_stream(self, &start, error)) {
        self->origin = start;
        self->has_origin = true;
    }
    pthread_mutex_unlock(&self->start_lock);
    return self->has_origin;
}

/* Drains the stream: a device that is left with samples to send may not open again. */
static void stop_stream(usrp_device *self)
{
    const uhd_stream_cmd_t command = {.stream_mode = UHD_STREAM_MODE_STOP_CONTINUOUS,
                                      .stream_now = true};
    uhd_rx_streamer_issue_stream_cmd(self->rx, &command);
    self->is_streaming = false;
    uhd_rx_metadata_error_code_t outcome = UHD_RX_METADATA_ERROR_CODE_NONE;
    for (int i = 0; i < MOST_DRAINING_READS && outcome != UHD_RX_METADATA_ERROR_CODE_TIMEOUT; i++) {
        size_t count;
        if (uhd_rx_streamer_recv(self->rx, (void *[]){self->drained}, WR_DEVICE_BLOCK_SAMPLES,
                                 &self->rx_metadata, CALL_TIMEOUT_S, false,
                                 &count) != UHD_ERROR_NONE) {
            return;
        }
        uhd_rx_metadata_error_code(self->rx_metadata, &outcome);
    }
}

/* The device's time is never set again, so the samples that follow are still numbered rightly. */
static bool restart_stream(usrp_device *self, wr_error *error)
{
    wr_device_count(&self->device, WR_FAULT_TIMEOUT, 1);
    if (self->restarts++ == MOST_RESTARTS) {
        return wr_fail(error, WR_FAILED,
                       "the USRP sends no samples, though its stream was restarted %d times; check "
                       "its cable and power",
                       MOST_RESTARTS);
    }
    stop_stream(self);
    return start_stream(self, &(int64_t){0}, error);
}

/* Samples are placed, and losses counted, by the timestamps: UHD may report an overflow late or not
 * at all. */
static wr_span timestamp_samples(usrp_device *self, const wr_sample *samples, size_t count)
{
    device_time stamp = {0};
    uhd_rx_metadata_time_spec(self->rx_metadata, &stamp.whole_s, &stamp.fraction_s);
    const long double exact = sample_at(self, stamp);
    /* A B2xx that restarts itself may do so between two of our samples. */
    const int64_t time =
        fabsl(exact - (long double)self->expected) < 0.75L ? self->expected : llroundl(exact);
    wr_device_count(&self->device, WR_FAULT_OVERFLOW, time > self->expected && self->restarts == 0);
    const wr_span span = wr_span_cut((wr_span){samples, count, time}, self->expected, INT64_MAX);
    if (span.count > 0) {
        const double rate_hz = self->device.status.device_rate_hz;
        self->expected = wr_span_end(span);
        self->host_origin_s = fmin(self->host_origin_s + FASTEST_DRIFT * (double)count / rate_hz,
                                   wr_host_time_s() - (double)self->expected / rate_hz);
        self->silent_s = 0;
        self->restarts = 0;
    }
    return span;
}

/* An acknowledgement is ignored: it also follows a burst whose first samples were dropped. */
static void collect_async_messages(usrp_device *self)
{
    bool is_valid = false;
    while (self->tx != NULL &&
           uhd_tx_streamer_recv_async_msg(self->tx, &self->async_metadata, 0, &is_valid) ==
               UHD_ERROR_NONE &&
           is_valid) {
        uhd_async_metadata_event_code_t event = UHD_ASYNC_METADATA_EVENT_CODE_BURST_ACK;
        uhd_async_metadata_event_code(self->async_metadata, &event);
        if (event != UHD_ASYNC_METADATA_EVENT_CODE_BURST_ACK &&
            event != UHD_ASYNC_METADATA_EVENT_CODE_USER_PAYLOAD) {
            const wr_radio_fault fault = event == UHD_ASYNC_METADATA_EVENT_CODE_TIME_ERROR
                                             ? WR_FAULT_LATE
                                             : WR_FAULT_UNDERFLOW;
            wr_device_count(&self->device, fault, self->may_count[fault]);
            self->may_count[fault] = false;
        }
    }
}

static bool receive(wr_device *device, wr_sample *buffer, size_t most, wr_span *received,
                    wr_error *error)
{
    usrp_device *self = (usrp_device *)device;
    size_t count = 0;
    *received = (wr_span){buffer, 0, self->expected};
    if (!begin(self, error) ||
        !wr_uhd_check(uhd_rx_streamer_recv(self->rx, (void *[]){buffer}, most, &self->rx_metadata,
                                           CALL_TIMEOUT_S, false, &count),
                      "receive", error)) {
        return false;
    }
    if (!self->has_threads) {
        collect_async_messages(self);
    }
    uhd_rx_metadata_error_code_t outcome = UHD_RX_METADATA_ERROR_CODE_NONE;
    uhd_rx_metadata_error_code(self->rx_metadata, &outcome);
    if (count > 0 && (*received = timestamp_samples(self, buffer, count)).count > 0) {
        return true;
    }
    if (outcome == UHD_RX_METADATA_ERROR_CODE_LATE_COMMAND) {
        return restart_stream(self, error);
    }
    /* Any other error shows as a gap in the timestamps. Errors without end count as silence. */
    self->silent_s +=
        outcome == UHD_RX_METADATA_ERROR_CODE_TIMEOUT ? CALL_TIMEOUT_S : ERROR_WEIGHT_S;
    return self->silent_s < fmax(self->timeout_s / (MOST_RESTARTS + 1), 2 * CALL_TIMEOUT_S) ||
           restart_stream(self, error);
}

/* Without threads the device is asked, since its clock may be one that waits for the host. */
static int64_t now(wr_device *device)
{
    usrp_device *self = (usrp_device *)device;
    const double origin_s = self->host_origin_s;
    int64_t sample = 0;
    if (isinf(origin_s)) {
        return WR_NO_CLOCK;
    }
    if (self->has_threads) {
        return llround((wr_host_time_s() - origin_s) * device->status.device_rate_hz);
    }
    return read_device_time(self, 0, &sample, &(wr_error){0}) ? sample : WR_NO_CLOCK;
}

/* A late burst would go out without its first samples. Asking the device costs a round trip, so
 * that is done only when the host's clock says that time is short. */
static bool check_lead_time(usrp_device *self, int64_t time, bool *is_in_time, wr_error *error)
{
    const double due_s = self->host_origin_s + (double)time / self->device.status.device_rate_hz;
    int64_t earliest = time;
    if (wr_host_time_s() + 2 * self->lead_s > due_s &&
        !read_device_time(self, self->lead_s, &earliest, error)) {
        return false;
    }
    *is_in_time = time >= earliest;
    return true;
}

/* Every send is timed, or else what follows a late packet would go out at once. UHD ends the burst
 * only in the call that takes its last sample. */
static bool send_some(usrp_device *self, wr_span *rest, bool is_start, wr_error *error)
{
    const device_time time = time_of(self, rest->time);
    uhd_tx_metadata_handle metadata = NULL;
    size_t count = 0;
    if (!wr_uhd_check(
            uhd_tx_metadata_make(&metadata, true, time.whole_s, time.fraction_s, is_start, true),
            "describe a burst", error)) {
        return false;
    }
    const bool was_sent =
        wr_uhd_check(uhd_tx_streamer_send(self->tx, (const void *[]){rest->samples}, rest->count,
                                          &metadata, CALL_TIMEOUT_S, &count),
                     "send", error);
    uhd_tx_metadata_free(&metadata);
    *rest = wr_span_cut(*rest, rest->time + (int64_t)count, INT64_MAX);
    return was_sent;
}

/* A transmitter that is left inside a burst would underflow, and stay switched on. */
static void abandon_burst(usrp_device *self)
{
    uhd_tx_metadata_handle metadata = NULL;
    if (uhd_tx_metadata_make(&metadata, false, 0, 0, false, true) == UHD_ERROR_NONE) {
        uhd_tx_streamer_send(self->tx, (const void *[]){self->drained}, 0, &metadata,
                             CALL_TIMEOUT_S, &(size_t){0});
        uhd_tx_metadata_free(&metadata);
    }
}

static bool send_burst(usrp_device *self, wr_span burst, wr_error *error)
{
    int stalls = 0;
    for (wr_span rest = burst; rest.count > 0;) {
        const size_t before = rest.count;
        if (!send_some(self, &rest, rest.time == burst.time, error)) {
            return false;
        }
        wr_device_count(&self->device, WR_FAULT_TIMEOUT, rest.count > 0);
        if (rest.count == before && ++stalls == MOST_STALLED_SENDS) {
            return wr_fail(error, WR_FAILED,
                           "the USRP takes no samples; check its cable and power");
        }
    }
    return true;
}

static bool transmit(wr_device *device, wr_span burst, wr_error *error)
{
    usrp_device *self = (usrp_device *)device;
    bool is_in_time = false;
    collect_async_messages(self);
    if (burst.count == 0 || self->tx == NULL) {
        return true;
    }
    if (!begin(self, error) || !check_lead_time(self, burst.time, &is_in_time, error)) {
        return false;
    }
    if (!is_in_time) {
        wr_device_count(device, WR_FAULT_LATE, 1);
        return true;
    }
    self->may_count[WR_FAULT_LATE] = self->may_count[WR_FAULT_UNDERFLOW] = true;
    if (!send_burst(self, burst, error)) {
        abandon_burst(self);
        return false;
    }
    return true;
}

static void close_usrp(wr_device *device)
{
    usrp_device *self = (usrp_device *)device;
    /* The last read of the drain outlasts any burst that is still to go out. */
    if (self->is_streaming) {
        stop_stream(self);
    }
    /* UHD's free functions read through their handles. */
    if (self->rx_metadata != NULL) {
        uhd_rx_metadata_free(&self->rx_metadata);
    }
    if (self->async_metadata != NULL) {
        uhd_async_metadata_free(&self->async_metadata);
    }
    if (self->tx != NULL) {
        uhd_tx_streamer_free(&self->tx);
    }
    if (self->rx != NULL) {
        uhd_rx_streamer_free(&self->rx);
    }
    if (self->usrp != NULL) {
        uhd_usrp_free(&self->usrp);
    }
    pthread_mutex_destroy(&self->start_lock);
    pthread_mutex_destroy(&self->time_lock);
    free(self);
}

static bool make_streamers(usrp_device *self, const wr_usrp_config *settings, wr_error *error)
{
    uhd_stream_args_t rx = {(char[]){"fc32"}, (char[]){"sc16"}, (char[]){""},
                            (size_t[]){settings->channel}, 1};
    uhd_stream_args_t tx = rx;
    /* On the devices that know it, a late packet then takes the rest of its burst with it. */
    tx.args = (char[]){"underflow_policy=next_burst"};
    const char *action = "set up its streams";
    return wr_uhd_check(uhd_rx_metadata_make(&self->rx_metadata), action, error) &&
           wr_uhd_check(uhd_async_metadata_make(&self->async_metadata), action, error) &&
           wr_uhd_check(uhd_rx_streamer_make(&self->rx), action, error) &&
           wr_uhd_check(uhd_usrp_get_rx_stream(self->usrp, &rx, self->rx), action, error) &&
           (settings->only_receives ||
            (wr_uhd_check(uhd_tx_streamer_make(&self->tx), action, error) &&
             wr_uhd_check(uhd_usrp_get_tx_stream(self->usrp, &tx, self->tx), action, error)));
}

static bool set_time(usrp_device *self, const char *source, wr_error *error)
{
    if (wr_is_stated(source) && strcmp(source, "internal") != 0 && strcmp(source, "none") != 0) {
        return wr_uhd_check(uhd_usrp_set_time_unknown_pps(self->usrp, 0, 0),
                            "take the time from radio.time_source", error);
    }
    return wr_uhd_check(uhd_usrp_set_time_now(self->usrp, 0, 0, 0), "set the time", error);
}

static wr_device *open_usrp(const wr_radio_config *config, wr_error *error)
{
    usrp_device *self = calloc(1, sizeof *self);
    if (self == NULL) {
        wr_fail_memory(error);
        return NULL;
    }
    self->device =
        (wr_device){.receive = receive, .transmit = transmit, .close = close_usrp, .now = now};
    pthread_mutex_init(&self->time_lock, NULL);
    pthread_mutex_init(&self->start_lock, NULL);
    self->has_threads = config->has_threads;
    self->lead_s = config->usrp.lead_s;
    self->timeout_s = config->timeout_s;
    self->host_origin_s = INFINITY;
    if (!wr_usrp_open(&self->usrp, config, &self->device.status, error) ||
        !wr_usrp_configure(self->usrp, config, &self->device.status, error) ||
        !make_streamers(self, &config->usrp, error) ||
        !wr_usrp_retune_and_lock(self->usrp, config, error) ||
        !set_time(self, config->usrp.time_source, error)) {
        close_usrp(&self->device);
        return NULL;
    }
    return &self->device;
}

__attribute__((visibility("default"))) const wr_uhd_module WR_UHD_MODULE = {WR_VERSION, open_usrp};
