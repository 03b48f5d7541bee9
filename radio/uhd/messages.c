/* UHD's C interface has no hook for its log, but UHD will write it to a file. That is a file in
 * memory here, and not a pipe, which would stop UHD if nobody read it later. */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for memfd_create() */
#include "radio/uhd/messages.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

#include "util/array.h"

enum {
    POLL_MS = 2,
    /* UHD writes from a thread of its own, and UHD_LOG_LEVEL may hide the last message. */
    MOST_LATE_POLLS = 100,
    LINE_BYTES = 1024,
};

#define USB_2 "Operating over USB 2"

static const struct {
    const char *start;
    const char *meaning;
} WANTED[] = {
    {"Loading firmware image", "UHD is loading the device's firmware"},
    {"Loading FPGA image", "UHD is loading the FPGA image, which can take a minute"},
    {USB_2, "warning: the device is on USB 2, which is too slow for a cell; use a USB 3 port and "
            "cable"},
};

/* libuhd opens its log once, and is never unloaded. */
static int log_file = -1;
static off_t read_bytes;

/* A line ends in ",LEVEL,COMPONENT,MESSAGE". */
static void take_line(wr_uhd_messages *self, const char *line)
{
    self->has_read_last |= strstr(line, WR_UHD_LAST_MESSAGE) != NULL;
    self->is_on_usb_2 |= strstr(line, USB_2) != NULL;
    for (size_t i = 0; self->notify != NULL && i < WR_COUNT_OF(WANTED); i++) {
        if (strstr(line, WANTED[i].start) != NULL) {
            self->notify(WANTED[i].meaning);
        }
    }
}

/* False when no whole line is there. A long one is taken in parts. */
static bool read_line(wr_uhd_messages *self)
{
    char line[LINE_BYTES + 1] = "";
    const ssize_t count = pread(log_file, line, LINE_BYTES, read_bytes);
    const char *end = count > 0 ? memchr(line, '\n', (size_t)count) : NULL;
    if (end == NULL && count < LINE_BYTES) {
        return false;
    }
    const ssize_t length = end != NULL ? end + 1 - line : count;
    line[length] = '\0';
    read_bytes += length;
    take_line(self, line);
    return true;
}

static void follow_log(wr_parallel_for *loop, uint32_t worker, uint32_t item)
{
    (void)worker;
    (void)item;
    wr_uhd_messages *self = (wr_uhd_messages *)loop;
    for (int late_polls = 0; !self->has_read_last && late_polls < MOST_LATE_POLLS;) {
        if (!read_line(self)) {
            nanosleep(&(struct timespec){.tv_nsec = POLL_MS * 1000000L}, NULL);
            late_polls += self->should_end;
        }
    }
}

/* UHD would throw at each message if it could not open the file. */
static void create_log_file(void)
{
    const int file = memfd_create("uhd-log", MFD_CLOEXEC);
    char path[32];
    snprintf(path, sizeof path, "/proc/self/fd/%d", file);
    if (file >= 0 && access(path, W_OK) == 0 && setenv("UHD_LOG_FILE", path, true) == 0) {
        setenv("UHD_LOG_FILE_LEVEL", "info", true);
        log_file = file;
    } else if (file >= 0) {
        close(file);
    }
}

void wr_uhd_messages_begin(wr_uhd_messages *messages, void (*notify)(const char *message))
{
    *messages = (wr_uhd_messages){.loop.run = follow_log, .notify = notify};
    if (getenv("UHD_LOG_FILE") == NULL) {
        create_log_file();
    }
    messages->thread = log_file >= 0 ? wr_thread_start(&messages->loop, &(wr_error){0}) : NULL;
}

void wr_uhd_messages_end(wr_uhd_messages *messages)
{
    messages->should_end = true;
    wr_thread_join(messages->thread);
}
