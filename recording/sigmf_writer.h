/* Writes a cf32 or ci16 SigMF recording of any length in constant memory. Until it is closed, its
 * metadata is provisional and marked as unfinished, so that the samples can be read even after a
 * crash. The full metadata grows in a temporary file, which replaces it on closing. */
#ifndef WR_RECORDING_SIGMF_WRITER_H
#define WR_RECORDING_SIGMF_WRITER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "phy/ofdm/sample.h"
#include "wirange/error.h"

/* Stored in `global` as "wirange:NAME". */
typedef struct {
    const char *name;
    const char *text;
} wr_sigmf_field;

/* All text is UTF-8. */
typedef struct {
    double sample_rate_hz;
    double centre_hz;        /* 0 for none */
    const char *description; /* NULL for none */
    const wr_sigmf_field *fields;
    size_t field_count;
    bool is_ci16;
    double full_scale_db; /* with ci16: the level of a part of 32768, against one of 1 */
} wr_sigmf_header;

typedef struct {
    uint64_t first_sample;
    uint64_t sample_count;
    const char *label;   /* NULL for none */
    const char *comment; /* NULL for none */
} wr_sigmf_annotation;

typedef struct wr_sigmf_writer wr_sigmf_writer;

/* Replaces any recording of that name, which is the base or either file. */
wr_sigmf_writer *wr_sigmf_writer_open(const char *name, const wr_sigmf_header *header,
                                      wr_error *error);

bool wr_sigmf_write(wr_sigmf_writer *writer, const wr_sample *samples, size_t count,
                    wr_error *error);

/* A long silence becomes a hole in the file, so its length costs no time. */
bool wr_sigmf_write_silence(wr_sigmf_writer *writer, uint64_t count, wr_error *error);

/* How well the samples so far fitted ci16. All 0 with cf32. */
typedef struct {
    uint64_t clipped_count;
    uint32_t peak_steps; /* the largest I or Q */
} wr_sigmf_fit;

wr_sigmf_fit wr_sigmf_writer_fit(const wr_sigmf_writer *writer);

/* SigMF wants annotations in the order of their first samples, so any other is an error. */
bool wr_sigmf_annotate(wr_sigmf_writer *writer, const wr_sigmf_annotation *annotation,
                       wr_error *error);

/* Frees the writer whatever happens, and takes NULL. After any failure it repeats that failure and
 * leaves the provisional metadata. */
bool wr_sigmf_writer_close(wr_sigmf_writer *writer, wr_error *error);

#endif
