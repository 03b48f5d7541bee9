#include "tests/radio/virtual/clock.h"

#include <errno.h>
#include <math.h>
#include <string.h>
#include <time.h>

#include "util/array.h"
#include "util/error.h"

static long double monotonic_s(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (long double)now.tv_sec + 1e-9L * (long double)now.tv_nsec;
}

static bool read_mode(time_mode *mode, const device_arguments *all, wr_error *error)
{
    static const char *const NAMES[] = {"lockstep", "charged", "free"};
    char name[ARGUMENT_BYTES];
    const bool is_given = argument_text(all, "time", name);
    for (size_t i = 0; i < WR_COUNT_OF(NAMES); i++) {
        if (!is_given || strcmp(name, NAMES[i]) == 0) {
            *mode = (time_mode)i;
            return true;
        }
    }
    return wr_fail(error, WR_BAD_INPUT, "time: expected lockstep, charged or free, not '%s'", name);
}

bool device_clock_init(device_clock *self, const device_arguments *all, wr_error *error)
{
    *self = (device_clock){.error = 1e-6 * argument_number(all, "ppm", 0),
                           .opened_s = monotonic_s(),
                           .costs_until_s = INFINITY};
    if (!read_mode(&self->mode, all, error) ||
        !argument_quantity(all, "receive_cost", &self->costs_s[CALL_RECEIVE], error) ||
        !argument_quantity(all, "send_cost", &self->costs_s[CALL_SEND], error) ||
        !argument_quantity(all, "query_cost", &self->costs_s[CALL_QUERY], error) ||
        !argument_quantity(all, "costs_from", &self->costs_from_s, error) ||
        !argument_quantity(all, "costs_until", &self->costs_until_s, error) ||
        !argument_quantity(all, "pause_at", &self->pause_at_s, error) ||
        !argument_quantity(all, "pause", &self->pause_s, error)) {
        return false;
    }
    const double charged_s = self->costs_s[CALL_RECEIVE] + self->costs_s[CALL_SEND] +
                             self->costs_s[CALL_QUERY] + self->pause_s;
    return self->mode == TIME_CHARGED || charged_s == 0 ||
           wr_fail(error, WR_BAD_INPUT, "costs and pauses need time=charged");
}

long double device_clock_now(const device_clock *self)
{
    return self->mode == TIME_FREE ? (monotonic_s() - self->opened_s) * (1 + self->error)
                                   : self->now_s;
}

static void sleep_until(long double host_s)
{
    const struct timespec until = {(time_t)host_s, (long)(1e9L * fmodl(host_s, 1))};
    while (clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &until, NULL) == EINTR) {
    }
}

void device_clock_wait(device_clock *self, long double until_s)
{
    if (until_s <= device_clock_now(self)) {
        return;
    }
    if (self->mode == TIME_FREE) {
        sleep_until(self->opened_s + until_s / (1 + self->error) + 1e-9L);
        return;
    }
    self->now_s = until_s;
    if (self->now_s >= self->pause_at_s) {
        self->now_s += self->pause_s;
        self->pause_s = 0;
    }
}

void device_clock_charge(device_clock *self, charged_call call)
{
    if (self->mode == TIME_CHARGED && self->now_s >= self->costs_from_s &&
        self->now_s < self->costs_until_s) {
        device_clock_wait(self, self->now_s + self->costs_s[call]);
    }
}
