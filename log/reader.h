/* The events of a log, one at a time. */
#ifndef WR_LOG_READER_H
#define WR_LOG_READER_H

#include "log/schema.h"
#include "scenario/scenario.h"
#include "util/line_reader.h"

typedef struct {
    const char *path;
    wr_log_role role;
    char version[32];      /* of the program that wrote it */
    double started_unix_s; /* NAN if the log does not say */
    wr_scenario scenario;
} wr_log_header;

typedef struct wr_log_reader wr_log_reader;

typedef enum { WR_LOG_EVENT, WR_LOG_END, WR_LOG_FAILED } wr_log_result;

/* Reads the first line. "-" is standard input, and `path` must outlive the reader. */
wr_log_reader *wr_log_reader_open(const char *path, wr_error *error);
/* The same for a file whose first line has been read. It takes over `lines`, even when it fails. */
wr_log_reader *wr_log_reader_adopt(const char *path, wr_line_reader *lines,
                                   const wr_text_line *first, wr_error *error);
void wr_log_reader_close(wr_log_reader *reader);

const wr_log_header *wr_log_reader_header(const wr_log_reader *reader);

/* Every trial ends with WR_EVENT_TRIAL_END: one is made up for a log that was cut short.
 * Frame numbers that wrap in the log go on rising here. */
wr_log_result wr_log_reader_next(wr_log_reader *reader, wr_event *event, wr_error *error);

/* The line at which the log was found to be cut short, or 0. */
uint64_t wr_log_reader_cut_line(const wr_log_reader *reader);

/* Puts the file and the last line that was read before the message. */
bool wr_fail_in_log(wr_error *error, const wr_log_reader *reader);

#endif
