#include "tests/radio/virtual/board.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <uhd/types/metadata.h>

#include "phy/channel/impairments.h"
#include "phy/channel/noise.h"
#include "phy/frontend/level.h"
#include "tests/radio/virtual/air.h"
#include "util/error.h"

static const double OVERFLOW_S = 0.003;

enum { BLOCK = WR_DEVICE_BLOCK_SAMPLES, TEXT_BYTES = 512, PACKET_SAMPLES = 2000 };

struct board {
    char arguments[2 * TEXT_BYTES]; /* with a comma before each */
    char endpoint[TEXT_BYTES];
    FILE *journal;
    air *air;
    wr_rng noise;
    wr_impairments impairments;

    double settings[2][BOARD_MASTER_CLOCK];
    double clock_hz;
    long double origin_s;
    int64_t now;
    bool has_streamer;
    float dc;

    bool is_streaming;
    bool has_leftovers; /* that a stopped stream still has to deliver */
    int64_t start;
    int64_t last_overflow;
    int reads_until_report; /* of that overflow */
    bool has_stalled;
    int stalls_left;

    uint32_t bursts;
    size_t burst_count; /* of the one that is open */
    int64_t burst_time;
    int report;
    size_t reports;
    bool owes_ack;
    wr_sample burst[BLOCK];
    wr_sample wasted[BLOCK];
};

static bool text_argument(const board *self, const char *name, char value[TEXT_BYTES])
{
    char key[64];
    snprintf(key, sizeof key, ",%s=", name);
    const char *at = strstr(self->arguments, key);
    at = at != NULL ? at + strlen(key) : "";
    snprintf(value, TEXT_BYTES, "%.*s", (int)strcspn(at, ","), at);
    return value[0] != '\0';
}

double board_argument(const board *self, const char *name, double otherwise)
{
    char value[TEXT_BYTES];
    return text_argument(self, name, value) ? strtod(value, NULL) : otherwise;
}

void board_note(board *self, const char *format, ...)
{
    if (self->journal != NULL) {
        va_list arguments;
        va_start(arguments, format);
        vfprintf(self->journal, format, arguments);
        va_end(arguments);
        fputc('\n', self->journal);
        fflush(self->journal);
    }
}

static bool read_tones(board *self, wr_error *error)
{
    wr_impairments *impairments = &self->impairments;
    for (int i = 1; i <= WR_MAX_INTERFERING_TONES; i++) {
        char name[16];
        char value[TEXT_BYTES];
        snprintf(name, sizeof name, "tone%d", i);
        if (!text_argument(self, name, value)) {
            continue;
        }
        char *end = NULL;
        const double frequency_hz = strtod(value, &end);
        const double level_db = *end == ':' && end[1] != '\0' ? strtod(end + 1, &end) : NAN;
        if (isnan(level_db) || *end != '\0') {
            return wr_fail(error, WR_BAD_INPUT, "%s: expected HZ:DB, not '%s'", name, value);
        }
        impairments->tones[impairments->tone_count++] =
            (wr_interfering_tone){frequency_hz, wr_amplitude_of(level_db)};
    }
    return true;
}

/* The sample rate is filled in when the stream starts. */
static bool read_impairments(board *self, wr_error *error)
{
    const double bits = board_argument(self, "converter_bits", 0);
    const double bandwidth_hz = board_argument(self, "phase_noise_bandwidth", 100e3);
    if (!(bits >= 0 && bits <= 24 && bandwidth_hz >= 10)) {
        return wr_fail(error, WR_BAD_INPUT,
                       "expected converter_bits up to 24, and a phase_noise_bandwidth from 10");
    }
    self->impairments = (wr_impairments){
        .stream = wr_rng_seeded((uint64_t)board_argument(self, "peers", 0)),
        .phase_noise_deg = board_argument(self, "phase_noise", 0),
        .phase_noise_bandwidth_hz = bandwidth_hz,
        .iq_gain_error_db = board_argument(self, "iq_gain_error", 0),
        .iq_phase_error_deg = board_argument(self, "iq_phase_error", 0),
        .dc_amplitude = wr_amplitude_of(board_argument(self, "dc_offset", -INFINITY)),
        .full_scale = 1,
        .converter_bits = (uint32_t)bits,
        .swaps_iq = board_argument(self, "iq_swap", 0) != 0,
    };
    return read_tones(self, error);
}

board *board_open(const char *arguments, wr_error *error)
{
    board *self = calloc(1, sizeof *self);
    if (self == NULL) {
        wr_fail_memory(error);
        return NULL;
    }
    char path[TEXT_BYTES];
    snprintf(self->arguments, sizeof self->arguments, ",%s", arguments);
    if (!read_impairments(self, error)) {
        free(self);
        return NULL;
    }
    text_argument(self, "link", self->endpoint);
    self->journal = text_argument(self, "journal", path) ? fopen(path, "w") : NULL;
    self->clock_hz = board_argument(self, "clock", 16e6);
    self->settings[0][BOARD_RATE] = self->settings[1][BOARD_RATE] = 1e6;
    self->dc = (float)board_argument(self, "dc", 0);
    return self;
}

void board_close(board *self)
{
    board_note(self, "close%s%s",
               self->is_streaming || self->has_leftovers ? " while streaming" : "",
               self->burst_count > 0 ? " inside a burst" : "");
    if (self->journal != NULL) {
        fclose(self->journal);
    }
    air_close(self->air);
    free(self);
}

void board_set(board *self, bool is_tx, board_setting setting, double value)
{
    static const char *const NAMES[] = {"rate", "rf", "dsp", "bandwidth", "gain", "master_clock"};
    const bool has_free_clock = board_argument(self, "clock", 0) == 0;
    board_note(self, "%s %s %.10g", is_tx ? "tx" : "rx", NAMES[setting], value);
    if (setting == BOARD_MASTER_CLOCK) {
        self->clock_hz = has_free_clock ? value : self->clock_hz;
        return;
    }
    double *kept = &self->settings[is_tx][setting];
    if (setting == BOARD_RATE) {
        if (has_free_clock && self->clock_hz == 16e6) {
            self->clock_hz = 4 * value;
        }
        value = self->clock_hz / fmax(1, round(self->clock_hz / value));
    }
    if (setting == BOARD_RF_FREQUENCY && !is_tx && self->has_streamer &&
        fabs(value - *kept) > 100e6) {
        self->dc = 0;
    }
    *kept = value;
}

double board_get(const board *self, bool is_tx, board_setting setting)
{
    return setting == BOARD_MASTER_CLOCK ? self->clock_hz : self->settings[is_tx][setting];
}

static int64_t samples_in(const board *self, long double time_s)
{
    return llroundl(time_s * self->settings[0][BOARD_RATE]);
}

long double board_time(const board *self)
{
    return self->origin_s + (long double)self->now / self->settings[0][BOARD_RATE];
}

void board_set_time(board *self, long double time_s)
{
    board_note(self, "set time");
    self->origin_s += time_s + board_argument(self, "uptime", 0) - board_time(self);
}

void board_make_streamer(board *self)
{
    self->has_streamer = true;
}

void board_start(board *self, long double time_s)
{
    board_note(self, "start");
    self->is_streaming = true;
    self->impairments.sample_rate_hz = self->settings[0][BOARD_RATE];
    self->start = samples_in(self, time_s - self->origin_s);
    self->stalls_left -= self->stalls_left > 0;
    if (self->air != NULL) {
        return;
    }
    const air_config config = {
        .endpoint = self->endpoint,
        .peers = (uint32_t)board_argument(self, "peers", 0),
        .rate_hz = self->settings[0][BOARD_RATE],
        .frequency_hz = self->settings[0][BOARD_RF_FREQUENCY],
        .clock_error = 1e-6 * board_argument(self, "ppm", 0),
    };
    wr_error error;
    self->last_overflow = self->start;
    if ((self->air = air_open(&config, &error)) == NULL) {
        fprintf(stderr, "virtual USRP: %s\n", error.message);
        abort();
    }
}

void board_stop(board *self)
{
    board_note(self, "stop");
    self->has_leftovers = self->is_streaming;
    self->is_streaming = false;
}

static void pass_until(board *self, int64_t time)
{
    while (self->now < time) {
        self->now += (int64_t)air_receive(self->air, self->wasted, (size_t)(time - self->now));
    }
}

static void inject_receive_faults(board *self)
{
    const double overflow_s = board_argument(self, "overflow_every", 0);
    if (overflow_s > 0 && self->now - self->last_overflow >= samples_in(self, overflow_s)) {
        board_note(self, "overflow");
        self->last_overflow = self->now;
        self->reads_until_report = 2;
        pass_until(self, self->now + samples_in(self, OVERFLOW_S));
    }
    if (!self->has_stalled &&
        self->now >= samples_in(self, board_argument(self, "stall_at", 1e9))) {
        self->has_stalled = true;
        self->stalls_left = (int)board_argument(self, "stalls", 1);
    }
}

size_t board_receive(board *self, float *parts, size_t count, double timeout_s, board_stamp *stamp)
{
    if (self->is_streaming) {
        pass_until(self, self->start);
        inject_receive_faults(self);
    }
    *stamp = (board_stamp){.time_s = board_time(self)};
    if (self->is_streaming ? self->stalls_left > 0 : !self->has_leftovers) {
        pass_until(self, self->now + samples_in(self, timeout_s));
        stamp->code = UHD_RX_METADATA_ERROR_CODE_TIMEOUT;
        return 0;
    }
    if (self->reads_until_report > 0 && --self->reads_until_report == 0) {
        stamp->code = UHD_RX_METADATA_ERROR_CODE_OVERFLOW;
        return 0;
    }
    wr_sample *samples = (wr_sample *)parts;
    count = air_receive(self->air, samples, count);
    self->now += (int64_t)count;
    self->has_leftovers = false;
    wr_scale(samples, count, wr_amplitude_of(self->settings[0][BOARD_GAIN]));
    wr_noise_add(samples, count, pow(10, board_argument(self, "noise", -70) / 10), &self->noise);
    for (size_t i = 0; self->dc != 0 && i < count; i++) {
        samples[i] += self->dc;
    }
    wr_impair(&self->impairments, self->now - (int64_t)count, samples, count);
    return count;
}

static bool is_turn_of(const board *self, const char *fault)
{
    const uint32_t every = (uint32_t)board_argument(self, fault, 0);
    return every > 0 && self->bursts % every == 0;
}

/* A burst that fails is reported once for each packet, and is then acknowledged all the same. */
static void end_burst(board *self)
{
    wr_span burst = {self->burst, self->burst_count, self->burst_time};
    self->bursts++;
    self->burst_count = 0;
    self->owes_ack = true;
    board_note(self, "burst %" PRId64 " %zu clipped %zu", burst.time, burst.count,
               wr_count_clipped(burst.samples, burst.count));
    const bool is_late = burst.time < self->now || is_turn_of(self, "late_every");
    if (is_late || is_turn_of(self, "underflow_every")) {
        board_note(self, "%s", is_late ? "late" : "underflow");
        self->report = is_late ? UHD_ASYNC_METADATA_EVENT_CODE_TIME_ERROR
                               : UHD_ASYNC_METADATA_EVENT_CODE_UNDERFLOW;
        self->reports = burst.count / PACKET_SAMPLES + 2;
        burst.count = is_late ? 0 : burst.count / 2;
    }
    if (burst.count > 0) {
        const double gain_db = self->settings[1][BOARD_GAIN] - board_argument(self, "loss", 60);
        wr_scale(self->burst, burst.count, wr_amplitude_of(gain_db));
        burst.time += (int64_t)board_argument(self, "delay", 0);
        air_transmit(self->air, burst);
    }
}

size_t board_send(board *self, const float *parts, size_t count, board_stamp stamp)
{
    const int64_t time = samples_in(self, stamp.time_s - self->origin_s);
    if (self->burst_count == 0) {
        self->burst_time = time;
    }
    if (!stamp.is_timed || time != self->burst_time + (int64_t)self->burst_count || count == 0 ||
        self->burst_count + count > BLOCK) {
        board_note(self, "misuse");
        return count;
    }
    const bool is_short = self->burst_count == 0 && board_argument(self, "short_sends", 0) != 0;
    count = is_short ? count / 2 : count;
    memcpy(self->burst + self->burst_count, parts, count * sizeof(wr_sample));
    self->burst_count += count;
    if (stamp.is_end && !is_short) {
        end_burst(self);
    }
    return count;
}

int board_report(board *self)
{
    if (self->reports > 0) {
        self->reports--;
        return self->report;
    }
    const bool owes_ack = self->owes_ack;
    self->owes_ack = false;
    return owes_ack ? UHD_ASYNC_METADATA_EVENT_CODE_BURST_ACK : 0;
}
