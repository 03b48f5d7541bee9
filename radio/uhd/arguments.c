/* Opens a USRP with transport buffers that suit its family and the rate. The family is known only
 * after discovery, since the user may name the device by its serial or its address. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "radio/uhd/messages.h"
#include "radio/uhd/usrp.h"
#include "util/error.h"
#include "util/text.h"

enum { ARGUMENTS_BYTES = 2048, ADDED_BYTES = 128, VALUE_BYTES = 32, WIRE_SAMPLE_BYTES = 4 };

/* Of samples that may wait for the host. Older ones would be of no use to a link. */
static const double RECEIVE_BUFFER_S = 0.1;

/* The rate is not known before the device is open. A fixed master clock gives up to this much more
 * than the cell's. */
static const double RESAMPLED_RATIO = 1.15;

/* B2xx: UHD's size of a USB frame, and its number of them each way. */
static const double USB_FRAME_BYTES = 8176;
static const double LEAST_USB_FRAMES = 16;

/* Linux has 16 MiB for all USB transfers, and both ends of a link may be on one host. */
static const double MOST_USB_RECEIVE_BYTES = 5 << 20;
static const double MOST_USB_SEND_BYTES = 5 << 19;

/* False if KEY=VALUE,... lacks the key. UHD allows spaces about either, and a board's number after
 * the key. */
static bool find_value(const char *arguments, const char *key, char value[VALUE_BYTES])
{
    for (const char *at = arguments; *at != '\0'; at += strcspn(at, ",")) {
        at += strspn(at, ", ");
        if (strncmp(at, key, strlen(key)) != 0) {
            continue;
        }
        const char *end = at + strlen(key);
        end += strspn(end, "0123456789 ");
        if (strchr("=,", *end) != NULL) {
            end += strspn(end, "= ");
            snprintf(value, VALUE_BYTES, "%.*s", (int)strcspn(end, ", "), end);
            return true;
        }
    }
    return false;
}

static bool has_key(const char *arguments, const char *key)
{
    return find_value(arguments, key, (char[VALUE_BYTES]){""});
}

typedef struct {
    size_t count;
    char type[VALUE_BYTES]; /* empty unless all have the same */
    bool has_pcie;
} discovery;

/* A failure is left for the opening to report. */
static discovery discover(const char *arguments)
{
    discovery found = {0};
    uhd_string_vector_handle addresses = NULL;
    if (uhd_string_vector_make(&addresses) != UHD_ERROR_NONE) {
        return found;
    }
    if (uhd_usrp_find(arguments, &addresses) == UHD_ERROR_NONE) {
        uhd_string_vector_size(addresses, &found.count);
    }
    for (size_t i = 0; i < found.count; i++) {
        char address[ARGUMENTS_BYTES] = "";
        char type[VALUE_BYTES] = "";
        uhd_string_vector_at(addresses, i, address, sizeof address - 1);
        find_value(address, "type", type);
        const bool agrees = i == 0 || strcmp(type, found.type) == 0;
        snprintf(found.type, sizeof found.type, "%s", agrees ? type : "");
        found.has_pcie |= has_key(address, "resource");
    }
    uhd_string_vector_free(&addresses);
    return found;
}

static void add_usb_frames(const char *arguments, const char *way, double bytes,
                           char added[ADDED_BYTES])
{
    char key[VALUE_BYTES];
    char value[VALUE_BYTES] = "";
    snprintf(key, sizeof key, "%s_frame_size", way);
    const double stated_bytes = find_value(arguments, key, value) ? strtod(value, NULL) : 0;
    const double frames = ceil(bytes / (stated_bytes >= 1 ? stated_bytes : USB_FRAME_BYTES));
    snprintf(key, sizeof key, "num_%s_frames", way);
    if (!has_key(arguments, key)) {
        wr_text_append(added, ADDED_BYTES, ",%s=%.0f", key, fmax(frames, LEAST_USB_FRAMES));
    }
}

/* An N2xx asks for 50 MB by itself. PCIe and DPDK tie their sizes to each other, so they are left
 * alone. No Ethernet device gains from a larger send buffer, since its flow control is the limit.
 */
static void choose_buffers(const wr_radio_config *config, const discovery *found,
                           char added[ADDED_BYTES])
{
    const char *arguments = config->address.target;
    const bool is_usb = strcmp(found->type, "b200") == 0;
    const bool is_rfnoc = strcmp(found->type, "x300") == 0 || strcmp(found->type, "n3xx") == 0 ||
                          strcmp(found->type, "e3xx") == 0 || strcmp(found->type, "x4xx") == 0;
    const double usual_hz = config->sample_rate_hz * (is_usb ? 1 : RESAMPLED_RATIO);
    const double rate_hz = config->usrp.device_rate_hz > 0 ? config->usrp.device_rate_hz : usual_hz;
    const double receive_bytes = RECEIVE_BUFFER_S * rate_hz * WIRE_SAMPLE_BYTES;
    /* All that can be queued fits, so a send never waits for an earlier burst to go out. */
    const double send_bytes =
        config->horizon_samples / config->sample_rate_hz * rate_hz * WIRE_SAMPLE_BYTES;
    if (is_usb) {
        add_usb_frames(arguments, "recv", fmin(receive_bytes, MOST_USB_RECEIVE_BYTES), added);
        add_usb_frames(arguments, "send", fmin(send_bytes, MOST_USB_SEND_BYTES), added);
    } else if (is_rfnoc && !found->has_pcie && !has_key(arguments, "use_dpdk") &&
               !has_key(arguments, "recv_buff_size")) {
        wr_text_append(added, ADDED_BYTES, ",recv_buff_size=%.0f", receive_bytes);
    }
}

bool wr_usrp_open(uhd_usrp_handle *usrp, const wr_radio_config *config, wr_radio_status *status,
                  wr_error *error)
{
    const char *given = config->address.target;
    if (strlen(given) >= ARGUMENTS_BYTES - ADDED_BYTES) {
        return wr_fail(error, WR_BAD_INPUT, "a USRP's arguments may have at most %d bytes",
                       ARGUMENTS_BYTES - ADDED_BYTES - 1);
    }
    const discovery found = discover(given);
    if (found.count > 1 && config->usrp.notify != NULL) {
        config->usrp.notify("warning: several USRPs match, and UHD takes the first; choose one "
                            "with serial= or addr=");
    }
    char added[ADDED_BYTES] = "";
    char arguments[ARGUMENTS_BYTES];
    choose_buffers(config, &found, added);
    snprintf(arguments, sizeof arguments, "%s%s", given, added);
    snprintf(status->added_arguments, sizeof status->added_arguments, "%s",
             added + (added[0] == ','));
    const bool is_open = wr_uhd_check(uhd_usrp_make(usrp, arguments + (arguments[0] == ',')),
                                      "open the device", error);
    _uhd_log(UHD_LOG_LEVEL_INFO, __FILE__, __LINE__, "wirange", WR_UHD_LAST_MESSAGE);
    return is_open;
}
