/* The formats of IQ samples in a file, and their conversion to complex floats. */
#ifndef WR_RECORDING_SAMPLE_FORMAT_H
#define WR_RECORDING_SAMPLE_FORMAT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "phy/ofdm/sample.h"
#include "wirange/error.h"

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "little-endian files are not swapped");

enum { WR_MAX_RECORDING_CHANNELS = 1000 };

typedef enum {
    WR_FORMAT_UNSTATED,
    WR_FORMAT_CF32,
    WR_FORMAT_CF64,
    WR_FORMAT_CI8,
    WR_FORMAT_CI16,
    WR_FORMAT_CI24, /* of WAV files; SigMF has no such type */
    WR_FORMAT_CI32,
    WR_FORMAT_CU8,
    WR_FORMAT_CU16,
    WR_FORMAT_CU32,
    WR_FORMAT_CF32_BE,
    WR_FORMAT_CF64_BE,
    WR_FORMAT_CI16_BE,
    WR_FORMAT_CI32_BE,
    WR_FORMAT_CU16_BE,
    WR_FORMAT_CU32_BE,
} wr_sample_format;

/* Takes SigMF's names of complex types. One with no byte order is little-endian. */
bool wr_sample_format_parse(const char *name, wr_sample_format *format, wr_error *error);
const char *wr_sample_format_name(wr_sample_format format);
size_t wr_sample_format_bytes(wr_sample_format format);
bool wr_sample_format_is_float(wr_sample_format format);

/* Integers are scaled so that their full scale is 1, and unsigned ones are centred on half their
 * range. `bytes` must be aligned for a double, and is overwritten. */
void wr_samples_decode(wr_sample_format format, void *restrict bytes, size_t count,
                       wr_sample *restrict samples);

/* The index of the first sample that is NaN or infinite, or `count`. */
size_t wr_first_non_finite(const wr_sample *samples, size_t count);

#endif
