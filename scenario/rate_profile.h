/* How a group's rate of arrivals changes over a trial: a factor that is linear between points, and
 * constant before the first and after the last. */
#ifndef WR_SCENARIO_RATE_PROFILE_H
#define WR_SCENARIO_RATE_PROFILE_H

#include "util/array.h"
#include "util/error.h"

enum { WR_MAX_PROFILE_POINTS = 10000, WR_MAX_PROFILE_FACTOR = 1000000 };

typedef struct {
    double time_s; /* from the start of the trial; two points with one time make a step */
    double factor;
} wr_profile_point;

/* A zeroed one has no points, and its factor is always 1. */
typedef struct {
    char *text; /* as it was written, or NULL */
    WR_ARRAY(wr_profile_point) points;
} wr_rate_profile;

/* Replaces it with "none", or a text such as "0s:1, 60s:1, 90s:50". Free it even after a failure.
 */
bool wr_rate_profile_parse(wr_rate_profile *profile, const char *text, wr_error *error);
void wr_rate_profile_free(wr_rate_profile *profile);

typedef struct {
    double area_s; /* the integral of the factor */
    double least;
    double most;
} wr_profile_span;

/* All 0 for an empty span of time. `to_s` may be infinite. */
wr_profile_span wr_rate_profile_over(const wr_rate_profile *profile, double from_s, double to_s);

/* When the integral of the factor since `from_s` reaches `area_s`, or INFINITY if it never does.
 * `segment` starts at 0, and keeps the place between calls, whose times must not go back. */
double wr_rate_profile_advance(const wr_rate_profile *profile, size_t *segment, double from_s,
                               double area_s);

#endif
