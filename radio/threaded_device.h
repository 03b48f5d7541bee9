/* Serves a device's two streams from a thread each, so that neither waits for the other or for the
 * signal processing. Only those threads then have to keep pace with the device's small buffers. */
#ifndef WR_RADIO_THREADED_DEVICE_H
#define WR_RADIO_THREADED_DEVICE_H

#include "radio/device.h"

/* Takes `inner` over, and closes it if it fails. `inner` must allow one thread to receive while
 * another transmits, and count its faults with wr_device_count(). The transmitting thread gives it
 * an empty burst when there has been none for a while. */
wr_device *wr_threaded_device_open(wr_device *inner, bool wants_priority, wr_error *error);

#endif
