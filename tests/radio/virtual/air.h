/* What lies between virtual USRPs, as one of them sees it: on its own clock and carrier. */
#ifndef WR_TESTS_RADIO_VIRTUAL_AIR_H
#define WR_TESTS_RADIO_VIRTUAL_AIR_H

#include "radio/device.h"

enum { AIR_HORIZON_SAMPLES = 1 << 20 };

typedef struct {
    const char *endpoint; /* empty for a device on its own */
    uint32_t peers;       /* 0 unless this one keeps the time */
    double rate_hz;
    double frequency_hz;
    double clock_error;
} air_config;

typedef struct air air;

air *air_open(const air_config *config, wr_error *error);
void air_close(air *self);

/* The next samples: at least one, and up to `most` or a device's block. */
size_t air_receive(air *self, wr_sample *samples, size_t most);
void air_transmit(air *self, wr_span burst);

#endif
