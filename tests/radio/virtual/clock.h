/* A virtual USRP's clock, in seconds since it was opened. Several threads may use one that runs
 * free; the other kinds are for a single thread. */
#ifndef WR_TESTS_RADIO_VIRTUAL_CLOCK_H
#define WR_TESTS_RADIO_VIRTUAL_CLOCK_H

#include "tests/radio/virtual/arguments.h"

typedef enum {
    TIME_LOCKSTEP, /* advances only while the host waits for it */
    TIME_CHARGED,  /* and by the stated cost of each call */
    TIME_FREE,     /* follows CLOCK_MONOTONIC */
} time_mode;

typedef enum { CALL_RECEIVE, CALL_SEND, CALL_QUERY } charged_call;

typedef struct {
    time_mode mode;
    double error;         /* as a share, against the host's clock or the peer that keeps time */
    long double opened_s; /* on the host's clock */
    long double now_s;    /* unless it runs free */
    double costs_s[CALL_QUERY + 1];
    double costs_from_s;
    double costs_until_s;
    double pause_at_s;
    double pause_s;
} device_clock;

bool device_clock_init(device_clock *self, const device_arguments *all, wr_error *error);
long double device_clock_now(const device_clock *self);
void device_clock_wait(device_clock *self, long double until_s);
void device_clock_charge(device_clock *self, charged_call call);

#endif
