/* Streams the samples of a recording, in constant memory. Its gaps and retunings divide it into
 * stretches, within each of which the samples follow each other without a break. */
#ifndef WR_RECORDING_READER_H
#define WR_RECORDING_READER_H

#include "phy/ofdm/span.h"
#include "recording/captures.h"
#include "recording/sample_format.h"

/* What the user states. A format makes the file a raw one, unless it is named .sigmf-meta or lies
 * in an archive, and a raw file needs a rate too. Either overrides the metadata. */
typedef struct {
    wr_sample_format format;
    double sample_rate_hz; /* 0 when unstated */
    uint32_t channel;
    double offset_hz; /* of the cell's centre above that of the first capture */
} wr_recording_options;

typedef struct {
    wr_sample_format format;
    double sample_rate_hz; /* of the file */
    uint32_t channels;
    wr_break_counts joins;
    size_t skipped_stretches; /* so far, because they are tuned away from the cell */
} wr_recording_info;

typedef struct {
    bool is_past_end;
    int64_t time;       /* of its first sample, at the rate that reads give, lost ones included */
    bool is_time_exact; /* to the sample; otherwise it is an estimate */
} wr_stretch;

typedef struct wr_recording wr_recording;

/* `name` is a raw or WAV file, either file of a SigMF recording or their base, a SigMF archive, or
 * ARCHIVE/BASE for one of several recordings in an archive. */
wr_recording *wr_recording_open(const char *name, const wr_recording_options *options,
                                wr_error *error);
void wr_recording_close(wr_recording *recording);

wr_recording_info wr_recording_describe(const wr_recording *recording);

/* The scenario that wirange stored in it, or NULL. */
const char *wr_recording_scenario_text(const wr_recording *recording);

/* True if its writer was stopped, or failed, before it could state the length. */
bool wr_recording_is_unfinished(const wr_recording *recording);

/* Whether a cell of this sample rate could be read from it. */
bool wr_recording_holds(const wr_recording *recording, double cell_rate_hz);

/* The next three are called before the first read. */

/* From now on, stretches whose band does not hold such a cell are skipped. Fails if none does. */
bool wr_recording_select_cell(wr_recording *recording, double cell_rate_hz, wr_error *error);

/* Gives the first samples of the stretch at the file's own rate, even from a pipe, and leaves them
 * to be read. A second call gives the same ones. */
bool wr_recording_peek(wr_recording *recording, size_t wanted, wr_span *head, wr_error *error);

/* Selects the cell, and makes reads give its rate. */
bool wr_recording_resample_to(wr_recording *recording, double cell_rate_hz, wr_error *error);

/* Reads fewer than `wanted` samples only at the end of the stretch. All are finite, and have the
 * cell at their centre. */
bool wr_recording_read(wr_recording *recording, wr_sample *samples, size_t wanted, size_t *count,
                       wr_error *error);

wr_stretch wr_recording_stretch(const wr_recording *recording);
bool wr_recording_next_stretch(wr_recording *recording, wr_error *error);

#endif
