/* What a back end gives the radio: samples at the device's own rate and scale. */
#ifndef WR_PHY_RADIO_DEVICE_H
#define WR_PHY_RADIO_DEVICE_H

#include <math.h>
#include <time.h>

#include "phy/radio/radio.h"

/* The most that a radio asks for at once. */
enum { WR_DEVICE_BLOCK_SAMPLES = 1 << 16 };

/* Rates that differ by less than this share are one: stations follow such a clock error anyway. */
#define WR_SAME_RATE 1e-7

static inline bool wr_is_same_rate(double a_hz, double b_hz)
{
    return fabs(a_hz / b_hz - 1) < WR_SAME_RATE;
}

typedef struct wr_device wr_device;

/* Each kind of device starts with this. */
struct wr_device {
    wr_radio_status status;
    /* Puts up to `most` samples in `buffer`, and may return with none. */
    bool (*receive)(wr_device *device, wr_sample *buffer, size_t most, wr_span *received,
                    wr_error *error);
    bool (*transmit)(wr_device *device, wr_span burst, wr_error *error); /* NULL if it cannot */
    void (*close)(wr_device *device);
};

wr_device *wr_playback_open(const wr_radio_config *config, wr_error *error);
wr_device *wr_zmq_hub_open(const wr_radio_config *config, wr_error *error);
wr_device *wr_zmq_peer_open(const wr_radio_config *config, wr_error *error);

/* Loads the UHD module, and with it libuhd. */
wr_device *wr_uhd_open(const wr_radio_config *config, wr_error *error);

/* All that the module exports, under the name WR_UHD_MODULE_SYMBOL. */
typedef struct {
    const char *version;
    wr_device *(*open)(const wr_radio_config *config, wr_error *error);
} wr_uhd_module;
#define WR_UHD_MODULE_SYMBOL "WR_UHD_MODULE"

static inline double wr_host_time_s(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

#endif
