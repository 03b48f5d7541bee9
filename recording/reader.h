/* Streams the samples of a SigMF recording or a raw file, in constant memory. */
#ifndef WR_RECORDING_READER_H
#define WR_RECORDING_READER_H

#include "phy/ofdm/span.h"
#include "recording/sample_format.h"

/* What the user states. A format makes the file a raw one, unless it is named .sigmf-meta, and a
 * raw file needs a rate too. Either overrides the metadata. */
typedef struct {
    wr_sample_format format;
    double sample_rate_hz; /* 0 when unstated */
} wr_recording_options;

typedef struct {
    wr_sample_format format;
    double sample_rate_hz; /* of the file */
    uint64_t sample_count; /* in the file; 0 for a pipe */
} wr_recording_info;

typedef struct wr_recording wr_recording;

/* `name` is a raw file, either file of a SigMF recording, or their base. */
wr_recording *wr_recording_open(const char *name, const wr_recording_options *options,
                                wr_error *error);
void wr_recording_close(wr_recording *recording);

wr_recording_info wr_recording_describe(const wr_recording *recording);

/* The scenario that wirange stored in it, or NULL. */
const char *wr_recording_scenario_text(const wr_recording *recording);

/* True if wirange was stopped, or failed, before it could close the recording. */
bool wr_recording_is_unfinished(const wr_recording *recording);

/* Whether a cell of this sample rate could be read from it. */
bool wr_recording_holds(const wr_recording *recording, double cell_rate_hz);

/* Call before the first read, and always for the same number. Gives the first samples at the file's
 * own rate, even of a pipe, and leaves them to be read. */
bool wr_recording_peek(wr_recording *recording, size_t wanted, wr_span *head, wr_error *error);

/* Call before the first read. Reads then give this rate, resampling the file if need be. */
bool wr_recording_resample_to(wr_recording *recording, double sample_rate_hz, wr_error *error);

/* Reads fewer than `wanted` samples only at the end. All are finite. */
bool wr_recording_read(wr_recording *recording, wr_sample *samples, size_t wanted, size_t *count,
                       wr_error *error);

#endif
