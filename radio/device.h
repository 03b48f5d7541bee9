/* What a new kind of radio implements: a driver that opens a device, and the device's operations
 * on samples at its own rate and scale. radio.c does the rest. playback.c is the smallest
 * example. */
#ifndef WR_RADIO_DEVICE_H
#define WR_RADIO_DEVICE_H

#include <math.h>
#include <time.h>

#include "radio/radio.h"

/* The most that a radio asks for at once. */
enum { WR_DEVICE_BLOCK_SAMPLES = 1 << 16 };

/* Rates closer than this ratio need no resampling: stations track such a clock error anyway. */
#define WR_SAME_RATE 1e-7

static inline bool wr_is_same_rate(double a_hz, double b_hz)
{
    return fabs(a_hz / b_hz - 1) < WR_SAME_RATE;
}

typedef struct wr_device wr_device;

/* The first member of each kind of device's own struct. */
struct wr_device {
    wr_radio_status status;
    /* Puts up to `most` samples in `buffer`, timed on the device's clock, and may return with none.
     * A jump in time means that samples were lost. */
    bool (*receive)(wr_device *device, wr_sample *buffer, size_t most, wr_span *received,
                    wr_error *error);
    bool (*transmit)(wr_device *device, wr_span burst, wr_error *error); /* NULL if it cannot */
    void (*close)(wr_device *device);
    /* Where its clock stands at this moment, in its own samples, whatever has been received so far.
     * WR_NO_CLOCK, or a NULL function, for a device that waits for its host. Any thread may call
     * it, and it must be quick. */
    int64_t (*now)(wr_device *device);
};

/* Adds to a count of faults, and returns it. Any thread may call it. */
static inline uint64_t wr_device_count(wr_device *device, wr_radio_fault fault, uint64_t count)
{
    return __atomic_add_fetch(&device->status.faults[fault], count, __ATOMIC_RELAXED);
}

/* A kind of radio. */
struct wr_radio_driver {
    const char *noun;           /* for messages, as in "a USRP" */
    const char *target_syntax;  /* what follows the colon, as the help shows it */
    const char *target_example; /* and as an error message does */
    uint32_t properties;        /* wr_radio_property bits */
    /* Sets the operations, and `status.description` and `status.device_rate_hz`. NULL on failure.
     */
    wr_device *(*open)(const wr_radio_config *config, wr_error *error);
};

#define WR_RADIO_DRIVER(scheme, driver, file) extern const wr_radio_driver driver;
#include "radio/device_table.h"
#undef WR_RADIO_DRIVER

static inline double wr_host_time_s(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

#endif
