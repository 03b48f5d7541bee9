#include "recording/sample_format.h"

#include <math.h>
#include <string.h>

#include "util/error.h"

static const struct {
    const char *name;
    const char *alias;
    size_t bytes;
} FORMATS[] = {
    [WR_FORMAT_UNSTATED] = {"unstated", "", 0},
    [WR_FORMAT_CF32] = {"cf32_le", "cf32", 2 * sizeof(float)},
    [WR_FORMAT_CI16] = {"ci16_le", "ci16", 2 * sizeof(int16_t)},
    [WR_FORMAT_CI8] = {"ci8", "ci8_le", 2 * sizeof(int8_t)},
};

bool wr_sample_format_parse(const char *name, wr_sample_format *format, wr_error *error)
{
    for (wr_sample_format known = WR_FORMAT_CF32; known <= WR_FORMAT_CI8; known++) {
        if (strcmp(name, FORMATS[known].name) == 0 || strcmp(name, FORMATS[known].alias) == 0) {
            *format = known;
            return true;
        }
    }
    return wr_fail(error, WR_BAD_INPUT,
                   "the sample format is \"%s\"; expected cf32_le, ci16_le or ci8", name);
}

const char *wr_sample_format_name(wr_sample_format format)
{
    return FORMATS[format].name;
}

size_t wr_sample_format_bytes(wr_sample_format format)
{
    return FORMATS[format].bytes;
}

void wr_samples_from_ci16(wr_sample *restrict samples, const int16_t *restrict parts, size_t count)
{
    float *values = (float *)samples;
    for (size_t i = 0; i < 2 * count; i++) {
        values[i] = (float)parts[i] * 0x1p-15F;
    }
}

void wr_samples_from_ci8(wr_sample *restrict samples, const int8_t *restrict parts, size_t count)
{
    float *values = (float *)samples;
    for (size_t i = 0; i < 2 * count; i++) {
        values[i] = (float)parts[i] * 0x1p-7F;
    }
}

/* Without a branch, so that it vectorises: only a full exponent carries into the sign bit. */
static bool all_finite(const float *values, size_t count)
{
    enum { EXPONENT_MASK = 0x7F800000, EXPONENT_ONE = 0x00800000 };
    uint32_t carries = 0;
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++) {
        uint32_t bits;
        memcpy(&bits, &values[i], sizeof bits);
        carries |= (bits & EXPONENT_MASK) + EXPONENT_ONE;
    }
    return carries >> 31 == 0;
}

size_t wr_first_non_finite(const wr_sample *samples, size_t count)
{
    if (all_finite((const float *)samples, 2 * count)) {
        return count;
    }
    size_t index = 0;
    while (isfinite(crealf(samples[index])) && isfinite(cimagf(samples[index]))) {
        index++;
    }
    return index;
}
