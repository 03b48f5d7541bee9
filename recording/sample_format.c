#include "recording/sample_format.h"

#include <math.h>
#include <string.h>

#include "util/array.h"
#include "util/error.h"

static const struct {
    const char *name;
    size_t part_bytes; /* of I, or of Q */
    wr_sample_format little_endian;
} FORMATS[] = {
    [WR_FORMAT_UNSTATED] = {"unstated", 0, WR_FORMAT_UNSTATED},
    [WR_FORMAT_CF32] = {"cf32_le", 4, WR_FORMAT_CF32},
    [WR_FORMAT_CF64] = {"cf64_le", 8, WR_FORMAT_CF64},
    [WR_FORMAT_CI8] = {"ci8", 1, WR_FORMAT_CI8},
    [WR_FORMAT_CI16] = {"ci16_le", 2, WR_FORMAT_CI16},
    [WR_FORMAT_CI24] = {"ci24_le", 3, WR_FORMAT_CI24},
    [WR_FORMAT_CI32] = {"ci32_le", 4, WR_FORMAT_CI32},
    [WR_FORMAT_CU8] = {"cu8", 1, WR_FORMAT_CU8},
    [WR_FORMAT_CU16] = {"cu16_le", 2, WR_FORMAT_CU16},
    [WR_FORMAT_CU32] = {"cu32_le", 4, WR_FORMAT_CU32},
    [WR_FORMAT_CF32_BE] = {"cf32_be", 4, WR_FORMAT_CF32},
    [WR_FORMAT_CF64_BE] = {"cf64_be", 8, WR_FORMAT_CF64},
    [WR_FORMAT_CI16_BE] = {"ci16_be", 2, WR_FORMAT_CI16},
    [WR_FORMAT_CI32_BE] = {"ci32_be", 4, WR_FORMAT_CI32},
    [WR_FORMAT_CU16_BE] = {"cu16_be", 2, WR_FORMAT_CU16},
    [WR_FORMAT_CU32_BE] = {"cu32_be", 4, WR_FORMAT_CU32},
};

/* `type` is a name without its first letter, which says whether it is real or complex. */
static wr_sample_format format_of_type(const char *type)
{
    const size_t length = strcspn(type, "_");
    const char *order = type[length] != '\0' ? type + length : "_le";
    const bool is_order = strcmp(order, "_le") == 0 || strcmp(order, "_be") == 0;
    for (size_t i = WR_FORMAT_CF32; is_order && i < WR_COUNT_OF(FORMATS); i++) {
        const char *known = FORMATS[i].name + 1;
        if (strncmp(type, known, length) == 0 &&
            (known[length] == '\0' ? FORMATS[i].part_bytes == 1
                                   : strcmp(known + length, order) == 0)) {
            return (wr_sample_format)i;
        }
    }
    return WR_FORMAT_UNSTATED;
}

bool wr_sample_format_parse(const char *name, wr_sample_format *format, wr_error *error)
{
    *format = name[0] == 'c' || name[0] == 'r' ? format_of_type(name + 1) : WR_FORMAT_UNSTATED;
    if (*format == WR_FORMAT_UNSTATED) {
        return wr_fail(
            error, WR_BAD_INPUT,
            "the sample format is \"%s\"; expected ci8, cu8, or one of cf32, cf64, ci16, "
            "ci32, cu16 and cu32 with _le or _be",
            name);
    }
    return name[0] == 'c' ||
           wr_fail(error, WR_BAD_INPUT,
                   "the sample format is \"%s\", which is real; expected complex samples (I and "
                   "Q), such as %s",
                   name, FORMATS[*format].name);
}

const char *wr_sample_format_name(wr_sample_format format)
{
    return FORMATS[format].name;
}

size_t wr_sample_format_bytes(wr_sample_format format)
{
    return 2 * FORMATS[format].part_bytes;
}

bool wr_sample_format_is_float(wr_sample_format format)
{
    return FORMATS[format].name[1] == 'f';
}

/* A loop for each type, so that each vectorises. `part` is the value in the file. */
#define FOR_EACH_PART(type, out, expression)                                                       \
    for (size_t i = 0; i < parts; i++) {                                                           \
        type part;                                                                                 \
        memcpy(&part, (const uint8_t *)bytes + i * sizeof part, sizeof part);                      \
        (out)[i] = (expression);                                                                   \
    }

static void swap_bytes(void *bytes, size_t part_bytes, size_t parts)
{
    if (part_bytes == sizeof(uint16_t)) {
        FOR_EACH_PART(uint16_t, (uint16_t *)bytes, __builtin_bswap16(part))
    } else if (part_bytes == sizeof(uint32_t)) {
        FOR_EACH_PART(uint32_t, (uint32_t *)bytes, __builtin_bswap32(part))
    } else {
        FOR_EACH_PART(uint64_t, (uint64_t *)bytes, __builtin_bswap64(part))
    }
}

typedef struct {
    uint8_t low;
    uint8_t middle;
    int8_t high;
} int24;

void wr_samples_decode(wr_sample_format format, void *restrict bytes, size_t count,
                       wr_sample *restrict samples)
{
    const size_t parts = 2 * count;
    float *values = (float *)samples;
    if (FORMATS[format].little_endian != format) {
        swap_bytes(bytes, FORMATS[format].part_bytes, parts);
    }
    switch (FORMATS[format].little_endian) {
    case WR_FORMAT_CF64:
        FOR_EACH_PART(double, values, (float)part)
        break;
    case WR_FORMAT_CI8:
        FOR_EACH_PART(int8_t, values, (float)part * 0x1p-7F)
        break;
    case WR_FORMAT_CI16:
        FOR_EACH_PART(int16_t, values, (float)part * 0x1p-15F)
        break;
    case WR_FORMAT_CI24:
        FOR_EACH_PART(int24, values,
                      (float)(part.high * 65536 + part.middle * 256 + part.low) * 0x1p-23F)
        break;
    case WR_FORMAT_CI32:
        FOR_EACH_PART(int32_t, values, (float)part * 0x1p-31F)
        break;
    case WR_FORMAT_CU8:
        FOR_EACH_PART(uint8_t, values, (float)(part - 0x80) * 0x1p-7F)
        break;
    case WR_FORMAT_CU16:
        FOR_EACH_PART(uint16_t, values, (float)(part - 0x8000) * 0x1p-15F)
        break;
    case WR_FORMAT_CU32:
        FOR_EACH_PART(uint32_t, values, (float)(int32_t)(part ^ 0x80000000) * 0x1p-31F)
        break;
    default:
        memcpy(values, bytes, parts * sizeof *values);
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
