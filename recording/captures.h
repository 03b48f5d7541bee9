/* Puts the captures of a SigMF recording on one time line. Samples may have been lost between two
 * captures, and the radio may have been retuned. */
#ifndef WR_RECORDING_CAPTURES_H
#define WR_RECORDING_CAPTURES_H

#include <stdint.h>

#include "util/array.h"
#include "wirange/error.h"

enum { WR_MAX_CAPTURES = 1000000 };

typedef struct {
    int64_t whole_s; /* since 1970 */
    double fraction_s;
    double resolution_s; /* of the last digit; 0 when there is no datetime */
} wr_datetime;

/* Takes RFC 3339, as in 2024-05-01T12:00:00.25Z. A missing zone is UTC. */
bool wr_datetime_parse(const char *text, wr_datetime *datetime);

typedef struct {
    /* As the metadata states them. */
    uint64_t first_sample;
    uint64_t header_bytes;
    uint64_t global_index;
    double centre_hz;
    wr_datetime datetime;
    bool has_global_index;
    bool has_centre;

    /* From wr_captures_place(). */
    bool follows_break; /* a gap or a retuning */
    bool is_time_exact; /* to the sample; otherwise it is an estimate */
    int64_t time;       /* in samples after the recording's first, lost ones included */
    double retuned_hz;  /* its centre above that of the first */
} wr_sigmf_capture;

typedef WR_ARRAY(wr_sigmf_capture) wr_sigmf_captures;

typedef struct {
    size_t breaks;
    size_t unmeasured_breaks; /* those whose length no core:global_index gives */
    size_t assumed_joins;     /* no break shows, and no core:global_index rules one out */
} wr_break_counts;

/* Afterwards there is at least one, the first starts at sample 0, and their first samples count
 * from the dataset's, whose index is `first_index`. Messages do not name the file. */
bool wr_captures_place(wr_sigmf_captures *captures, uint64_t first_index, double sample_rate_hz,
                       wr_break_counts *counts, wr_error *error);

#endif
