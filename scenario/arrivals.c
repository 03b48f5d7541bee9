#include "scenario/arrivals.h"

#include <math.h>

#include "util/beta.h"

/* The density at the mode of the law, on [0, 1]. With a shape below 1 it has no bound. */
static double peak_density(const wr_group *group)
{
    const double a = group->beta_a;
    const double b = group->beta_b;
    if (group->arrival_law == WR_ARRIVALS_UNIFORM || (a == 1 && b == 1)) {
        return 1;
    }
    if (a < 1 || b < 1) {
        return INFINITY;
    }
    const double mode = (a - 1) / (a + b - 2);
    return exp(log(pow(mode, a - 1)) + log(pow(1 - mode, b - 1)) - wr_beta_of(a, b).log_beta);
}

static wr_arrival_plan poisson_plan(const wr_group *group, double end_s)
{
    const wr_rate_profile *profile = &group->rate_profile;
    const wr_profile_span span = wr_rate_profile_over(profile, group->start_s, end_s);
    const size_t points = profile->points.count;
    if (points > 0 && profile->points.items[points - 1].factor == 0) {
        end_s = fmin(end_s, profile->points.items[points - 1].time_s);
    }
    return group->rate_per_s > 0 ? (wr_arrival_plan){group->rate_per_s * span.area_s,
                                                     group->rate_per_s * span.most, end_s}
                                 : (wr_arrival_plan){0};
}

wr_arrival_plan wr_group_arrivals(const wr_group *group, double duration_s)
{
    const double end_s = fmin(group->stop_s, duration_s);
    if (end_s <= group->start_s) {
        return (wr_arrival_plan){0};
    }
    if (group->rate_per_s != WR_REAL_NONE) {
        return poisson_plan(group, end_s);
    }
    if (group->count != WR_COUNT_NONE) {
        const double per_s = group->count / (end_s - group->start_s);
        return (wr_arrival_plan){group->count, per_s > 0 ? per_s * peak_density(group) : 0, end_s};
    }
    if (group->per_frame != WR_COUNT_NONE) {
        const double frames = fmin(group->frames, ceil((end_s - group->start_s) / WR_FRAME_S));
        return (wr_arrival_plan){group->per_frame * frames, group->per_frame / WR_FRAME_S,
                                 group->start_s + frames * WR_FRAME_S};
    }
    const size_t calls = group->trace.calls.count;
    const double last_s = calls > 0 ? group->trace.calls.items[calls - 1].time_s : 0;
    return (wr_arrival_plan){(double)calls, 0, fmin(end_s, group->start_s + last_s)};
}

bool wr_group_is_steady(const wr_group *group, double from_s, double to_s)
{
    const wr_profile_span span = wr_rate_profile_over(&group->rate_profile, from_s, to_s);
    return group->rate_per_s != WR_REAL_NONE && group->start_s <= from_s && group->stop_s >= to_s &&
           span.least == span.most;
}

bool wr_scenario_has_redials(const wr_scenario *scenario)
{
    bool has_redials = false;
    for (size_t i = 0; i < scenario->groups.count; i++) {
        has_redials |= wr_group_redials(&scenario->groups.items[i]);
    }
    return has_redials;
}

double wr_group_most_redials(const wr_group *group, double duration_s)
{
    const wr_redial_settings *redial = &group->redial;
    const double by_share = redial->share < 1 ? redial->share / (1 - redial->share) : INFINITY;
    const double by_limit = redial->limit != WR_COUNT_NONE ? (double)redial->limit : INFINITY;
    return fmin(fmin(by_share, by_limit), duration_s / redial->after_s);
}
