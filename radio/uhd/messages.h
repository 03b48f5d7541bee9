/* Passes on the few of UHD's information messages that a user needs while a device opens. */
#ifndef WR_RADIO_UHD_MESSAGES_H
#define WR_RADIO_UHD_MESSAGES_H

#include <stdatomic.h>
#include <stdbool.h>

#include "util/thread_pool.h"

/* The module logs this once the device is open, or has failed to. */
#define WR_UHD_LAST_MESSAGE "the opening is over"

typedef struct {
    wr_parallel_for loop;
    void (*notify)(const char *message); /* or NULL */
    bool is_on_usb_2;                    /* once it has ended */

    wr_thread_pool *thread; /* or NULL */
    atomic_bool should_end;
    bool has_read_last;
} wr_uhd_messages;

/* Before libuhd is loaded. Without the means, or if the user has set UHD_LOG_FILE, it passes
 * nothing on. One thread at a time may open devices. */
void wr_uhd_messages_begin(wr_uhd_messages *messages, void (*notify)(const char *message));
void wr_uhd_messages_end(wr_uhd_messages *messages);

#endif
