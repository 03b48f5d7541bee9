/* What a USRP offers by name: antennas, references and sensors. */
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/select.h>

#include "radio/uhd/usrp.h"
#include "util/error.h"
#include "util/text.h"

enum { NAME_BYTES = 64, LIST_BYTES = 256 };

typedef struct {
    char text[LIST_BYTES];
    bool has_name;
} offers;

/* A device that has no such list offers nothing. */
static offers list_offers(uhd_usrp_handle usrp,
                          uhd_error (*list)(uhd_usrp_handle, size_t, uhd_string_vector_handle *),
                          size_t index, const char *name)
{
    offers found = {0};
    uhd_string_vector_handle names = NULL;
    size_t count = 0;
    if (uhd_string_vector_make(&names) != UHD_ERROR_NONE) {
        return found;
    }
    if (list(usrp, index, &names) == UHD_ERROR_NONE) {
        uhd_string_vector_size(names, &count);
    }
    for (size_t i = 0; i < count; i++) {
        char offer[NAME_BYTES] = "";
        uhd_string_vector_at(names, i, offer, sizeof offer - 1);
        wr_text_append(found.text, sizeof found.text, "%s%s", i > 0 ? ", " : "", offer);
        found.has_name |= strcmp(offer, name) == 0;
    }
    uhd_string_vector_free(&names);
    return found;
}

bool wr_usrp_choose(uhd_usrp_handle usrp, const wr_usrp_choice *choice, size_t index,
                    const char *name, wr_error *error)
{
    if (!wr_is_stated(name)) {
        return true;
    }
    const offers found = list_offers(usrp, choice->list, index, name);
    if (!found.has_name && found.text[0] != '\0') {
        return wr_fail(error, WR_BAD_INPUT, "%s: this device has %s, not '%s'", choice->key,
                       found.text, name);
    }
    char chosen[NAME_BYTES] = "";
    if (!wr_uhd_check(choice->set(usrp, name, index), "set it", error) ||
        !wr_uhd_check(choice->get(usrp, index, chosen, sizeof chosen - 1), "read it back", error)) {
        return wr_fail_within(error, "%s", choice->key);
    }
    return strcmp(chosen, name) == 0 ||
           wr_fail(error, WR_FAILED, "%s: asked for '%s', and the device kept '%s'", choice->key,
                   name, chosen);
}

static bool read_lock(uhd_usrp_handle usrp, const wr_lock_sensor *sensor, size_t index,
                      bool *is_locked, wr_error *error)
{
    uhd_sensor_value_handle value = NULL;
    /* Before UHD 4.4 a failed read leaves the handle on freed memory, so it is then abandoned. */
    if (!wr_uhd_check(uhd_sensor_value_make(&value), "make a sensor value", error) ||
        !wr_uhd_check(sensor->read(usrp, sensor->name, index, &value), "read a lock sensor",
                      error)) {
        return false;
    }
    const bool was_read =
        wr_uhd_check(uhd_sensor_value_to_bool(value, is_locked), "read a lock sensor", error);
    uhd_sensor_value_free(&value);
    return was_read;
}

bool wr_usrp_has_sensor(uhd_usrp_handle usrp, const wr_lock_sensor *sensor, size_t index)
{
    return list_offers(usrp, sensor->list, index, sensor->name).has_name;
}

/* Signals are blocked while a device opens, except here. False if one was handled. */
static bool sleep_interruptibly(void)
{
    sigset_t none;
    sigemptyset(&none);
    return pselect(0, NULL, NULL, NULL, &(struct timespec){.tv_nsec = 10000000}, &none) == 0 ||
           errno != EINTR;
}

bool wr_usrp_await_lock(uhd_usrp_handle usrp, const wr_lock_sensor *sensor, size_t index,
                        double timeout_s, wr_error *error)
{
    if (!wr_usrp_has_sensor(usrp, sensor, index)) {
        return true;
    }
    const double deadline_s = wr_host_time_s() + timeout_s;
    for (bool is_locked = false; read_lock(usrp, sensor, index, &is_locked, error);) {
        if (is_locked) {
            return true;
        }
        if (wr_host_time_s() > deadline_s) {
            return wr_fail(error, WR_FAILED, "%s has not locked after %g s (sensor %s)",
                           sensor->meaning, timeout_s, sensor->name);
        }
        if (!sleep_interruptibly()) {
            return wr_fail(error, WR_FAILED, "interrupted before %s had locked", sensor->meaning);
        }
    }
    return false;
}
