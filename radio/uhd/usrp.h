/* The parts of the UHD module. It uses one channel of the first board. An `index` is that
 * channel, or 0 for what belongs to the board. */
#ifndef WR_RADIO_UHD_USRP_H
#define WR_RADIO_UHD_USRP_H

#include <uhd.h>

#include "radio/device.h"

/* Fails with UHD's own message. Call it at once: the next call to UHD erases that message. */
bool wr_uhd_check(uhd_error code, const char *action, wr_error *error);

static inline bool wr_is_stated(const char *text)
{
    return text != NULL && text[0] != '\0';
}

/* Makes the handle, with the buffer arguments that the user has left out. */
bool wr_usrp_open(uhd_usrp_handle *usrp, const wr_radio_config *config, wr_radio_status *status,
                  wr_error *error);

/* Sets the subdevice, references, rates, frequency, gains and antennas, in the order that UHD
 * wants, and reads each back, since UHD takes the nearest that it can do and calls that success. */
bool wr_usrp_configure(uhd_usrp_handle usrp, const wr_radio_config *config, wr_radio_status *status,
                       wr_error *error);

/* Once the streamers exist: tunes the receiver anew, and waits for the oscillators to lock. */
bool wr_usrp_retune_and_lock(uhd_usrp_handle usrp, const wr_radio_config *config, wr_error *error);

/* Gives the device's rate: the cell's if it can make that, or else one to resample from. */
bool wr_usrp_set_rate(uhd_usrp_handle usrp, const wr_radio_config *config, double *rate_hz,
                      wr_error *error);

typedef struct {
    const char *name;
    const char *meaning; /* as in "the reference" */
    uhd_error (*list)(uhd_usrp_handle usrp, size_t index, uhd_string_vector_handle *names);
    uhd_error (*read)(uhd_usrp_handle usrp, const char *name, size_t index,
                      uhd_sensor_value_handle *value);
} wr_lock_sensor;

bool wr_usrp_has_sensor(uhd_usrp_handle usrp, const wr_lock_sensor *sensor, size_t index);

/* A sensor that the device does not have counts as locked. A signal ends the wait. */
bool wr_usrp_await_lock(uhd_usrp_handle usrp, const wr_lock_sensor *sensor, size_t index,
                        double timeout_s, wr_error *error);

typedef struct {
    const char *key; /* in the scenario */
    uhd_error (*list)(uhd_usrp_handle usrp, size_t index, uhd_string_vector_handle *names);
    uhd_error (*set)(uhd_usrp_handle usrp, const char *name, size_t index);
    uhd_error (*get)(uhd_usrp_handle usrp, size_t index, char *name, size_t size);
} wr_usrp_choice;

/* Leaves the device's own choice when `name` is unstated. */
bool wr_usrp_choose(uhd_usrp_handle usrp, const wr_usrp_choice *choice, size_t index,
                    const char *name, wr_error *error);

#endif
