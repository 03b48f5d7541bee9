/* The formats of IQ samples in a file, and their conversion to complex floats. */
#ifndef WR_RECORDING_SAMPLE_FORMAT_H
#define WR_RECORDING_SAMPLE_FORMAT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "phy/ofdm/sample.h"
#include "wirange/error.h"

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "files are read and written unswapped");

typedef enum {
    WR_FORMAT_UNSTATED,
    WR_FORMAT_CF32,
    WR_FORMAT_CI16,
    WR_FORMAT_CI8,
} wr_sample_format;

/* Takes SigMF's names, with or without "_le". */
bool wr_sample_format_parse(const char *name, wr_sample_format *format, wr_error *error);
const char *wr_sample_format_name(wr_sample_format format);
size_t wr_sample_format_bytes(wr_sample_format format);

/* Integers are scaled so that their full scale is 1. */
void wr_samples_from_ci16(wr_sample *restrict samples, const int16_t *restrict parts, size_t count);
void wr_samples_from_ci8(wr_sample *restrict samples, const int8_t *restrict parts, size_t count);

/* The index of the first sample that is NaN or infinite, or `count`. */
size_t wr_first_non_finite(const wr_sample *samples, size_t count);

#endif
