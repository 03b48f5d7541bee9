/* The air between virtual USRPs whose clocks run free: a file of their latest bursts, timed by the
 * host's clock. Nobody waits for anybody, so each may be stopped, killed or restarted. One thread
 * may receive while another transmits. Times are on the device's own clock. */
#ifndef WR_TESTS_RADIO_VIRTUAL_SHARED_AIR_H
#define WR_TESTS_RADIO_VIRTUAL_SHARED_AIR_H

#include "tests/radio/virtual/air.h"

typedef struct shared_air shared_air;

/* The endpoint is the file's path. The device's time 0 is `origin_s` on the host's clock. */
shared_air *shared_air_open(const air_config *config, long double origin_s, wr_error *error);
void shared_air_close(shared_air *self);

/* Adds all that was sent, times `gain`. Both take up to a device's block. */
void shared_air_receive(shared_air *self, int64_t time, size_t count, float gain,
                        wr_sample *samples);
void shared_air_transmit(shared_air *self, wr_span burst, float gain);

#endif
