#include "scenario/rate_profile.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "util/text.h"
#include "util/units.h"

void wr_rate_profile_free(wr_rate_profile *profile)
{
    free(profile->text);
    free(profile->points.items);
    *profile = (wr_rate_profile){0};
}

static bool read_point(char *text, wr_profile_point *point)
{
    char *colon = strchr(text, ':');
    if (colon == NULL) {
        return false;
    }
    *colon = '\0';
    return wr_quantity_parse(wr_text_trim(text), WR_SECONDS, &point->time_s) &&
           wr_quantity_parse(wr_text_trim(colon + 1), WR_PLAIN, &point->factor);
}

static bool add_point(wr_rate_profile *profile, char *text, wr_error *error)
{
    const size_t count = profile->points.count;
    char shown[40] = "";
    wr_text_append(shown, sizeof shown, "%s", text);
    wr_profile_point point;
    if (!read_point(text, &point)) {
        return wr_fail(error, WR_BAD_INPUT,
                       "expected TIME:FACTOR for point %zu, not '%s'; write the points in quotes, "
                       "as in \"0s:1, 60s:1, 90s:2.5\"",
                       count + 1, shown);
    }
    if (point.time_s < 0 || point.time_s > WR_LONGEST_S || point.factor < 0 ||
        point.factor > WR_MAX_PROFILE_FACTOR) {
        return wr_fail(error, WR_BAD_INPUT,
                       "expected a time from 0s to %s and a factor from 0 to %d, not '%s'",
                       wr_quantity_format(WR_LONGEST_S, WR_SECONDS).text, WR_MAX_PROFILE_FACTOR,
                       shown);
    }
    if (count > 0 && point.time_s < profile->points.items[count - 1].time_s) {
        return wr_fail(error, WR_BAD_INPUT,
                       "expected the points in order of time, but '%s' goes back", shown);
    }
    if (count == WR_MAX_PROFILE_POINTS) {
        return wr_fail(error, WR_BAD_INPUT, "expected at most %d points", WR_MAX_PROFILE_POINTS);
    }
    return WR_PUSH(profile->points, point) || wr_fail_memory(error);
}

static bool add_points(wr_rate_profile *profile, char *text, wr_error *error)
{
    for (char *comma; (comma = strchr(text, ',')) != NULL; text = comma + 1) {
        *comma = '\0';
        if (!add_point(profile, wr_text_trim(text), error)) {
            return false;
        }
    }
    return add_point(profile, wr_text_trim(text), error);
}

bool wr_rate_profile_parse(wr_rate_profile *profile, const char *text, wr_error *error)
{
    wr_rate_profile parsed = {0};
    bool is_read = true;
    if (strcasecmp(text, "none") != 0) {
        parsed.text = strdup(text);
        if (parsed.text == NULL) {
            return wr_fail_memory(error);
        }
        is_read = add_points(&parsed, parsed.text, error);
        /* That cut up the copy. It is restored on one line, as a scenario file needs it. */
        for (size_t i = 0; text[i] != '\0'; i++) {
            parsed.text[i] = (char)(isspace((unsigned char)text[i]) ? ' ' : text[i]);
        }
    }
    wr_rate_profile_free(profile);
    *profile = parsed;
    return is_read;
}

/* What remains of a segment after some time. */
typedef struct {
    double end_s;
    double factor; /* at that time */
    double slope_per_s;
} ramp;

/* Segment i ends at point i, and the one after the last point never ends. Moves on to the segment
 * that holds `time_s`. */
static ramp ramp_from(const wr_rate_profile *profile, size_t *segment, double time_s)
{
    const wr_profile_point *points = profile->points.items;
    const size_t count = profile->points.count;
    while (*segment < count && points[*segment].time_s <= time_s) {
        ++*segment;
    }
    if (*segment == count) {
        return (ramp){INFINITY, count > 0 ? points[count - 1].factor : 1, 0};
    }
    const wr_profile_point end = points[*segment];
    if (*segment == 0) {
        return (ramp){end.time_s, end.factor, 0};
    }
    const wr_profile_point start = points[*segment - 1];
    const double length_s = end.time_s - start.time_s;
    const double rise = end.factor - start.factor;
    /* The floor keeps the slope finite between points that are absurdly close. */
    return (ramp){end.time_s, start.factor + rise * ((time_s - start.time_s) / length_s),
                  rise / fmax(length_s, 1e-100)};
}

static double factor_after(ramp from, double length_s)
{
    return from.slope_per_s != 0 ? fmax(0, from.factor + from.slope_per_s * length_s) : from.factor;
}

static double area_of_s(ramp from, double length_s)
{
    const double mean = (from.factor + factor_after(from, length_s)) / 2;
    return mean > 0 ? mean * length_s : 0;
}

wr_profile_span wr_rate_profile_over(const wr_rate_profile *profile, double from_s, double to_s)
{
    wr_profile_span span = {.least = from_s < to_s ? INFINITY : 0};
    for (size_t segment = 0; from_s < to_s;) {
        const ramp next = ramp_from(profile, &segment, from_s);
        const double length_s = fmin(next.end_s, to_s) - from_s;
        span.area_s += area_of_s(next, length_s);
        span.least = fmin(span.least, fmin(next.factor, factor_after(next, length_s)));
        span.most = fmax(span.most, fmax(next.factor, factor_after(next, length_s)));
        from_s = next.end_s;
    }
    return span;
}

double wr_rate_profile_advance(const wr_rate_profile *profile, size_t *segment, double from_s,
                               double area_s)
{
    while (isfinite(from_s)) {
        const ramp next = ramp_from(profile, segment, from_s);
        const double whole_s = area_of_s(next, next.end_s - from_s);
        if (area_s < whole_s) {
            /* The root of the quadratic, in the form that holds for a slope of 0 too. */
            const double reached =
                sqrt(fmax(0, next.factor * next.factor + 2 * next.slope_per_s * area_s));
            return area_s > 0 ? from_s + 2 * area_s / (next.factor + reached) : from_s;
        }
        area_s -= whole_s;
        from_s = next.end_s;
    }
    return INFINITY;
}
