#include "util/units.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "util/array.h"

/* Two exact factors, so that 60ms is the double nearest to 0.06. */
typedef struct {
    wr_dimension dimension;
    const char *symbol;
    double times;
    double over;
} unit;

/* The first unit of each dimension is its base, and the one that wins a tie in formatting. */
static const unit UNITS[] = {
    {WR_PLAIN, "", 1, 1},
    {WR_SECONDS, "s", 1, 1},
    {WR_SECONDS, "ms", 1, 1e3},
    {WR_SECONDS, "us", 1, 1e6},
    {WR_SECONDS, "\xC2\xB5s", 1, 1e6},
    {WR_SECONDS, "min", 60, 1},
    {WR_SECONDS, "h", 3600, 1},
    {WR_SECONDS, "d", 86400, 1},
    {WR_PER_SECOND, "/s", 1, 1},
    {WR_PER_SECOND, "/min", 1, 60},
    {WR_PER_SECOND, "/h", 1, 3600},
    {WR_METRES, "m", 1, 1},
    {WR_METRES, "km", 1e3, 1},
    {WR_METRES_PER_SECOND, "m/s", 1, 1},
    {WR_METRES_PER_SECOND, "km/h", 1e3, 3600},
    {WR_HERTZ, "Hz", 1, 1},
    {WR_HERTZ, "kHz", 1e3, 1},
    {WR_HERTZ, "MHz", 1e6, 1},
    {WR_HERTZ, "GHz", 1e9, 1},
    {WR_DECIBELS, "dB", 1, 1},
    {WR_SHARE, "%", 1, 100},
    {WR_SHARE, "", 1, 1},
    {WR_PARTS_PER_MILLION, "ppm", 1, 1},
    {WR_DEGREES, "deg", 1, 1},
    {WR_DEGREES, "\xC2\xB0", 1, 1},
    {WR_DBM, "dBm", 1, 1},
    {WR_DBI, "dBi", 1, 1},
};

bool wr_quantity_parse(const char *text, wr_dimension dimension, double *value)
{
    char *end = NULL;
    const double number = strtod(text, &end);
    /* strtod() would also take hexadecimal, "inf" and "nan". */
    if (end == text || strspn(text, "0123456789+-.eE") < (size_t)(end - text)) {
        return false;
    }
    const char *symbol = end + strspn(end, " ");
    for (const unit *u = UNITS; u < UNITS + WR_COUNT_OF(UNITS); u++) {
        if (u->dimension == dimension &&
            (strcasecmp(u->symbol, symbol) == 0 || (number == 0 && *symbol == '\0'))) {
            *value = number * u->times / u->over + 0.0; /* the sum turns -0 into 0 */
            return isfinite(*value);
        }
    }
    return false;
}

wr_quantity_text wr_quantity_format(double value, wr_dimension dimension)
{
    wr_quantity_text best = {""};
    size_t best_digits = sizeof best.text;
    for (int precision = 15; precision <= 17 && best.text[0] == '\0'; precision++) {
        for (const unit *u = UNITS; u < UNITS + WR_COUNT_OF(UNITS); u++) {
            if (u->dimension != dimension) {
                continue;
            }
            wr_quantity_text tried;
            snprintf(tried.text, sizeof tried.text, "%.*g%s", precision, value * u->over / u->times,
                     u->symbol);
            /* A bare fraction is the last resort for a share. */
            const size_t digits =
                strlen(tried.text) - strlen(u->symbol) + (*u->symbol == '\0' ? 3 : 0);
            double back = 0;
            if (digits < best_digits && wr_quantity_parse(tried.text, dimension, &back) &&
                back == value) {
                best = tried;
                best_digits = digits;
            }
        }
    }
    return best;
}

const char *wr_dimension_description(wr_dimension dimension)
{
    static const char *const DESCRIPTIONS[] = {
        [WR_PLAIN] = "a number",
        [WR_SECONDS] = "a time (us, ms, s, min, h, d)",
        [WR_PER_SECOND] = "a rate (/s, /min, /h)",
        [WR_METRES] = "a distance (m, km)",
        [WR_METRES_PER_SECOND] = "a speed (m/s, km/h)",
        [WR_HERTZ] = "a frequency (Hz, kHz, MHz, GHz)",
        [WR_DECIBELS] = "a level (dB)",
        [WR_SHARE] = "a share (25% or 0.25)",
        [WR_PARTS_PER_MILLION] = "an error in parts per million (ppm)",
        [WR_DEGREES] = "an angle (deg)",
        [WR_DBM] = "a power (dBm)",
        [WR_DBI] = "an antenna gain (dBi)",
    };
    return DESCRIPTIONS[dimension];
}

bool wr_is_unit(const char *word)
{
    for (const unit *u = UNITS; u < UNITS + WR_COUNT_OF(UNITS); u++) {
        if (*word != '\0' && strcasecmp(u->symbol, word) == 0) {
            return true;
        }
    }
    return false;
}
