#include "emu/live/rehearsal.h"

#include <math.h>
#include <stdlib.h>

#include "emu/live/live.h"
#include "emu/traffic.h"
#include "phy/channel/noise.h"
#include "phy/frontend/level.h"
#include "radio/burst_buffer.h"
#include "radio/device.h"
#include "scenario/configure.h"
#include "util/error.h"

/* Bounds the look at the rest of the scenario, which may have no end. */
enum { MOST_COUNTED_ARRIVALS = 1000000 };

typedef struct end end;

/* One end with its device. The driver is its own, so that opening it finds the end. */
struct end {
    wr_device device;
    wr_radio_driver driver;
    end *other;
    wr_burst_buffer incoming;
    int64_t lead_samples; /* how far it may read ahead of the other end */
    float gain;
    double noise_power;
    wr_rng noise;

    wr_scenario scenario; /* a shallow copy */
    wr_radio *radio;
    wr_live *live;
    double busy_s; /* in the frame that is under way */
    WR_ARRAY(double) frames_ms;
};

static bool receive(wr_device *device, wr_sample *buffer, size_t most, wr_span *received,
                    wr_error *error)
{
    (void)error;
    end *self = (end *)device;
    const int64_t ready = self->other->incoming.time + self->lead_samples - self->incoming.time;
    const size_t count = (size_t)fmax(0, fmin((double)ready, (double)most));
    *received = wr_burst_buffer_take(&self->incoming, count, buffer);
    if (self->noise_power > 0) {
        wr_scale(buffer, count, self->gain);
        wr_noise_add(buffer, count, self->noise_power, &self->noise);
    }
    return true;
}

static bool transmit(wr_device *device, wr_span burst, wr_error *error)
{
    return wr_burst_buffer_add(&((end *)device)->other->incoming, burst) ||
           wr_fail(error, WR_FAILED, "a burst of the rehearsal missed its time");
}

static void leave_open(wr_device *device)
{
    (void)device;
}

static wr_device *open_device(const wr_radio_config *config, wr_error *error)
{
    (void)error;
    return (wr_device *)((const char *)config->address.driver - offsetof(end, driver));
}

/* With converters, the path has the loss and the noise that give radio.rx_level and channel.snr.
 * Without, the radio adds the noise itself, as over ZeroMQ. */
static bool open_end(end *self, const wr_rehearsal_spec *spec, bool is_bs, wr_error *error)
{
    const bool has_converters = spec->device_rate_hz > 0;
    wr_scenario *scenario = &self->scenario;
    *scenario = *spec->scenario;
    scenario->duration_s = fmin(scenario->duration_s, spec->duration_s);
    scenario->radio.usrp.delay_samples = 0;
    self->driver = (wr_radio_driver){
        .noun = "a rehearsal",
        .properties = has_converters ? WR_RADIO_IS_HARDWARE : WR_RADIO_IS_NOISELESS,
        .open = open_device,
    };
    wr_live_spec live = {.scenario = scenario,
                         .use = {{&self->driver, "rehearsal"}, .is_base_station = is_bs},
                         .threads = spec->threads};
    const wr_radio_config config = wr_scenario_radio(scenario, &live.use);
    const double rate_hz = has_converters ? spec->device_rate_hz : config.sample_rate_hz;
    const double ratio = rate_hz / config.sample_rate_hz;
    self->device = (wr_device){.status.device_rate_hz = rate_hz,
                               .receive = receive,
                               .transmit = transmit,
                               .close = leave_open};
    /* Stations send at least a frame ahead of what they have received. A base station may not. */
    self->lead_samples = is_bs ? llround(WR_FRAME_S * rate_hz * 0.8) : 0;
    self->gain = wr_amplitude_of(config.usrp.backoff_db + config.usrp.rx_level_db);
    self->noise_power =
        has_converters ? ratio * config.noise_power * pow(10, config.usrp.rx_level_db / 10) : 0;
    self->noise = config.noise;
    const size_t capacity = (size_t)(WR_RING_FRAMES * WR_FRAME_S * rate_hz);
    return (wr_burst_buffer_init(&self->incoming, capacity) || wr_fail_memory(error)) &&
           (live.radio = self->radio = wr_radio_open(&config, error)) != NULL &&
           (self->live = (is_bs ? wr_live_bs_create : wr_live_ms_create)(&live, error)) != NULL;
}

static void close_end(end *self)
{
    wr_trial_destroy(self->live != NULL ? &self->live->trial : NULL);
    wr_radio_close(self->radio);
    wr_burst_buffer_free(&self->incoming);
    free(self->frames_ms.items);
}

/* The time inside the device stands for the wait for samples, and does not count. */
static bool advance(end *self, wr_error *error)
{
    const uint64_t frames = self->live->progress.frames;
    const double before_s = wr_host_time_s() - wr_radio_status_of(self->radio)->waited_s;
    if (!wr_trial_advance(&self->live->trial, error)) {
        return false;
    }
    self->busy_s += wr_host_time_s() - wr_radio_status_of(self->radio)->waited_s - before_s;
    if (self->live->progress.frames != frames) {
        /* All that a base station did before its first uplink would count as one frame. */
        if (frames > 0 && !WR_PUSH(self->frames_ms, 1e3 * self->busy_s)) {
            return wr_fail_memory(error);
        }
        self->busy_s = 0;
    }
    return true;
}

static int compare_times(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static wr_frame_times frame_times_of(end *self)
{
    double *times_ms = self->frames_ms.items;
    const size_t count = self->frames_ms.count;
    if (count == 0) {
        return (wr_frame_times){NAN, NAN, NAN};
    }
    qsort(times_ms, count, sizeof *times_ms, compare_times);
    double sum_ms = 0;
    for (size_t i = 0; i < count; i++) {
        sum_ms += times_ms[i];
    }
    return (wr_frame_times){sum_ms / (double)count, times_ms[(99 * count + 99) / 100 - 1],
                            times_ms[count - 1]};
}

static bool count_arrivals(const wr_rehearsal_spec *spec, wr_rehearsal *result, wr_error *error)
{
    wr_traffic traffic = {0};
    const bool is_open = wr_traffic_open(&traffic, spec->scenario, 0, error);
    double until_s = spec->duration_s;
    for (uint64_t count = 0; is_open && traffic.arrived < MOST_COUNTED_ARRIVALS &&
                             wr_traffic_next_s(&traffic) < spec->scenario->duration_s;
         wr_traffic_take(&traffic)) {
        if (wr_traffic_next_s(&traffic) >= until_s) {
            until_s =
                (floor(wr_traffic_next_s(&traffic) / spec->duration_s) + 1) * spec->duration_s;
            count = 0;
        }
        count++;
        if (until_s <= spec->duration_s) {
            result->arrivals = count;
        } else if (count > 2 * result->arrivals + 20) { /* more than chance would give */
            result->busier_until_s = until_s;
            break;
        }
    }
    wr_traffic_close(&traffic);
    return is_open;
}

bool wr_rehearse(const wr_rehearsal_spec *spec, wr_rehearsal *result, wr_error *error)
{
    end bs = {0};
    end ms = {.other = &bs};
    bs.other = &ms;
    *result = (wr_rehearsal){0};
    bool is_ok = count_arrivals(spec, result, error) && open_end(&bs, spec, true, error) &&
                 open_end(&ms, spec, false, error);
    while (is_ok && !bs.live->trial.is_over && !ms.live->trial.is_over && !*spec->stop) {
        is_ok = advance(&bs, error) && advance(&ms, error);
    }
    if (is_ok) {
        result->bs = frame_times_of(&bs);
        result->ms = frame_times_of(&ms);
        result->frames = bs.live->progress.frames;
        result->entries = ms.live->progress.entries;
    }
    close_end(&ms);
    close_end(&bs);
    return is_ok;
}
