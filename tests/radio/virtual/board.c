/* A board's arguments, settings and time. */
#include "tests/radio/virtual/board.h"

#include <stdarg.h>
#include <stdlib.h>

#include "phy/frontend/level.h"
#include "tests/radio/virtual/state.h"
#include "util/error.h"

double board_argument(const board *self, const char *name, double otherwise)
{
    return argument_number(&self->arguments, name, otherwise);
}

void board_note(board *self, const char *format, ...)
{
    if (self->journal != NULL) {
        va_list arguments;
        va_start(arguments, format);
        flockfile(self->journal);
        vfprintf(self->journal, format, arguments);
        va_end(arguments);
        fputc('\n', self->journal);
        fflush(self->journal);
        funlockfile(self->journal);
    }
}

static bool read_tones(board *self, wr_error *error)
{
    wr_impairments *impairments = &self->rx.impairments;
    for (int i = 1; i <= WR_MAX_INTERFERING_TONES; i++) {
        char name[16];
        char value[ARGUMENT_BYTES];
        snprintf(name, sizeof name, "tone%d", i);
        if (!argument_text(&self->arguments, name, value)) {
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
    self->rx.impairments = (wr_impairments){
        .stream = wr_rng_seeded((uint64_t)board_argument(self, "peers", 0)),
        .phase_noise_deg = board_argument(self, "phase_noise", 0),
        .phase_noise_bandwidth_hz = bandwidth_hz,
        .iq_gain_error_db = board_argument(self, "iq_gain_error", 0),
        .iq_phase_error_deg = board_argument(self, "iq_phase_error", 0),
        .dc_amplitude = wr_amplitude_of(board_argument(self, "dc_offset", -INFINITY)),
        .converter_bits = (uint32_t)bits,
        .swaps_iq = board_argument(self, "iq_swap", 0) != 0,
    };
    if (!read_tones(self, error)) {
        return false;
    }
    self->rx.only_clips = bits == 0 && !wr_has_impairments(&self->rx.impairments);
    self->rx.impairments.full_scale = 1;
    return true;
}

static bool read_timing(board *self, wr_error *error)
{
    const device_arguments *all = &self->arguments;
    if (!device_clock_init(&self->clock, all, error) ||
        !transport_init(&self->transport, all, self->clock.mode == TIME_LOCKSTEP, error)) {
        return false;
    }
    char text[ARGUMENT_BYTES];
    if (argument_text(all, self->clock.mode == TIME_FREE ? "link" : "air", text)) {
        return wr_fail(error, WR_BAD_INPUT,
                       "devices meet through air=FILE with time=free, and otherwise through link=");
    }
    self->tx.packet_ends = calloc((size_t)self->transport.buffers[1].packets, sizeof(int64_t));
    return self->tx.packet_ends != NULL || wr_fail_memory(error);
}

board *board_open(const char *arguments, wr_error *error)
{
    board *self = calloc(1, sizeof *self);
    if (self == NULL) {
        wr_fail_memory(error);
        return NULL;
    }
    char path[ARGUMENT_BYTES];
    snprintf(self->arguments.text, sizeof self->arguments.text, ",%s", arguments);
    if (!read_impairments(self, error) || !read_timing(self, error)) {
        free(self);
        return NULL;
    }
    self->journal = argument_text(&self->arguments, "journal", path) ? fopen(path, "w") : NULL;
    const double fixed_hz = board_argument(self, "clock", self->transport.model->clock_hz);
    self->has_fixed_clock = fixed_hz > 0;
    self->clock_hz = self->has_fixed_clock ? fixed_hz : 16e6;
    self->settings[0][BOARD_RATE] = self->settings[1][BOARD_RATE] = 1e6;
    self->rx.dc = (float)board_argument(self, "dc", 0);
    return self;
}

void board_close(board *self)
{
    board_note(self, "close%s%s",
               self->rx.is_streaming || self->rx.has_leftovers ? " while streaming" : "",
               self->tx.burst_count > 0 ? " inside a burst" : "");
    if (self->journal != NULL) {
        fclose(self->journal);
    }
    air_close(self->air);
    shared_air_close(self->shared);
    free(self->tx.packet_ends);
    free(self);
}

void board_set(board *self, bool is_tx, board_setting setting, double value)
{
    static const char *const NAMES[] = {"rate", "rf", "dsp", "bandwidth", "gain", "master_clock"};
    const bool has_free_clock = !self->has_fixed_clock;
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
        self->rx.dc = 0;
    }
    *kept = value;
}

double board_get(const board *self, bool is_tx, board_setting setting)
{
    return setting == BOARD_MASTER_CLOCK ? self->clock_hz : self->settings[is_tx][setting];
}

long double board_time(board *self)
{
    device_clock_charge(&self->clock, CALL_QUERY);
    long double now_s = device_clock_now(&self->clock);
    if (self->clock.mode == TIME_FREE) {
        now_s += self->transport.latency_s;
        device_clock_wait(&self->clock, now_s + self->transport.latency_s);
    }
    return self->origin_s + now_s;
}

/* To a whole sample, so that the host's samples are the board's. */
void board_set_time(board *self, long double time_s)
{
    board_note(self, "set time");
    self->origin_s = time_s + board_argument(self, "uptime", 0) -
                     board_seconds_in(self, board_sample_at(self, 0));
}

size_t board_packet_samples(const board *self, bool is_tx)
{
    return (size_t)self->transport.buffers[is_tx].packet_samples;
}
