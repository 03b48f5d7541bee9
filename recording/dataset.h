/* Reads one channel's samples from the bytes that hold them, one capture at a time. */
#ifndef WR_RECORDING_DATASET_H
#define WR_RECORDING_DATASET_H

#include "recording/byte_source.h"
#include "recording/captures.h"
#include "recording/sample_format.h"

enum {
    /* Small enough to be converted and checked while it is still in the cache. */
    WR_DATASET_CHUNK_BYTES = 1 << 17,
};

/* What SigMF metadata, a WAV header or the user says about the bytes. */
typedef struct {
    wr_sample_format format;
    double sample_rate_hz; /* 0 when it is not given */
    double full_scale_db;  /* the level that a stored full scale stands for */
    uint32_t channels;     /* interleaved, and each complex */
    wr_sigmf_captures captures;
    uint64_t trailing_bytes;
    uint64_t stated_bytes; /* if not 0, the length that a pipe's header gives */
    double least_samples;  /* that the data must hold */
    bool is_cut_short;     /* its writer did not finish it */
} wr_dataset_layout;

typedef struct {
    wr_byte_source *source;
    const wr_dataset_layout *layout;
    uint32_t channel;
    uint64_t sample_count; /* or WR_UNKNOWN_LENGTH, until a pipe has ended */
    size_t capture;
    uint64_t next_sample;
    _Alignas(double) uint8_t chunk[WR_DATASET_CHUNK_BYTES];
} wr_dataset;

/* Starts on the first capture, at the source's position. The captures must have been placed. The
 * source and the layout must outlive the dataset. */
bool wr_dataset_begin(wr_dataset *dataset, wr_byte_source *source, const wr_dataset_layout *layout,
                      uint32_t channel, wr_error *error);

/* Reads at most one chunk, and none only at the end of the capture. All samples are finite. */
bool wr_dataset_read(wr_dataset *dataset, wr_sample *samples, size_t wanted, size_t *count,
                     wr_error *error);

/* Skips what is left of this capture, which must not be the last. */
bool wr_dataset_next_capture(wr_dataset *dataset, wr_error *error);

#endif
