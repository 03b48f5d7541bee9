#include "emu/traffic.h"

#include <stdlib.h>

#include "scenario/arrivals.h"
#include "scenario/configure.h"
#include "util/error.h"
#include "util/units.h"

/* For what most scenarios never call, so that their path saves no registers for it. */
#define OUT_OF_LINE __attribute__((noinline))

enum { STREAM_GAPS, STREAM_LENGTHS, STREAM_STATIONS };

/* Keyed by name, so that a group's arrivals stay the same when other groups come and go. */
static wr_rng stream_of(wr_rng traffic, const char *name)
{
    for (; *name != '\0'; name++) {
        traffic = wr_rng_fork(traffic, (unsigned char)*name);
    }
    return traffic;
}

/* Sorted uniform draws can be made one at a time, since the first of n takes an exponential step of
 * mean 1 / n on a logarithmic scale. The law's quantile function then keeps their order. */
OUT_OF_LINE static double next_counted_s(wr_traffic_source *source)
{
    const wr_group *group = source->group;
    source->log_share_left -=
        wr_sampler_draw(&source->gaps) / (double)(group->count - source->arrived);
    const double share = -expm1(source->log_share_left);
    source->position = group->arrival_law == WR_ARRIVALS_BETA
                           ? wr_beta_quantile(&source->law, share, source->position)
                           : share;
    /* None may be rounded to the stop, since it would then be left out. */
    const double span_s = source->stop_s - group->start_s;
    return group->start_s + fmax(0, fmin(source->position * span_s, span_s - 1e-6));
}

static inline double next_time_s(wr_traffic_source *source, double last_s)
{
    const wr_group *group = source->group;
    if (group->rate_per_s > 0) {
        const double gap_s = wr_sampler_draw(&source->gaps);
        return group->rate_profile.points.count == 0
                   ? last_s + gap_s
                   : wr_rate_profile_advance(&group->rate_profile, &source->profile_segment, last_s,
                                             gap_s);
    }
    if (group->count != WR_COUNT_NONE && source->arrived < group->count) {
        return next_counted_s(source);
    }
    if (source->arrived < group->trace.calls.count) {
        return group->start_s + group->trace.calls.items[source->arrived].time_s;
    }
    if (group->per_frame != WR_COUNT_NONE &&
        source->arrived < (uint64_t)group->per_frame * group->frames) {
        const uint64_t frame = source->arrived / group->per_frame;
        return group->start_s + (double)frame * WR_FRAME_S;
    }
    return INFINITY;
}

static inline void schedule(wr_traffic *traffic, uint32_t index, double last_s)
{
    wr_traffic_source *source = &traffic->sources.items[index];
    const double time_s = next_time_s(source, last_s);
    wr_heap_set(&traffic->next, index, time_s < source->stop_s ? time_s : (double)INFINITY);
}

bool wr_traffic_open(wr_traffic *traffic, const wr_scenario *scenario, uint32_t trial,
                     wr_error *error)
{
    *traffic = (wr_traffic){.coverage = wr_coverage_model_of(scenario, trial),
                            .has_redials = wr_scenario_has_redials(scenario),
                            .redials.rng = wr_scenario_stream(scenario, trial, WR_STREAM_REDIALS)};
    const size_t count = scenario->groups.count;
    if (!WR_RESERVE(traffic->sources, count) || !wr_heap_reserve(&traffic->next, count + 1)) {
        return wr_fail_memory(error);
    }
    for (uint32_t i = 0; i < count; i++) {
        const wr_group *group = &scenario->groups.items[i];
        const wr_rng rng =
            stream_of(wr_scenario_stream(scenario, trial, WR_STREAM_TRAFFIC), group->name.text);
        const bool is_counted = group->count != WR_COUNT_NONE;
        const double stop_s =
            is_counted && isinf(group->stop_s) ? scenario->duration_s : group->stop_s;
        traffic->sources.items[traffic->sources.count++] = (wr_traffic_source){
            .group = group,
            .stop_s = fmin(stop_s, 2 * WR_LONGEST_S),
            .gaps = {.distribution = {.kind = WR_DISTRIBUTION_EXPONENTIAL,
                                      .mean = is_counted ? 1 : 1 / group->rate_per_s},
                     .rng = wr_rng_fork(rng, STREAM_GAPS)},
            .lengths = {.distribution = group->profile.hold_s,
                        .rng = wr_rng_fork(rng, STREAM_LENGTHS)},
            .stations = wr_rng_fork(rng, STREAM_STATIONS),
            .law = is_counted ? wr_beta_of(group->beta_a, group->beta_b) : (wr_beta){0},
        };
        schedule(traffic, i, group->start_s);
    }
    return true;
}

void wr_traffic_close(wr_traffic *traffic)
{
    free(traffic->sources.items);
    wr_heap_free(&traffic->next);
    wr_redials_free(&traffic->redials);
}

static bool has_traced_length(const wr_traffic_source *source)
{
    const wr_trace *trace = &source->group->trace;
    return trace->calls.count > 0 && !isnan(trace->calls.items[source->arrived].length_s);
}

static double call_length_s(wr_traffic_source *source, bool is_traced)
{
    const wr_group *group = source->group;
    if (!group->profile.makes_call) {
        return 0;
    }
    return is_traced ? group->trace.calls.items[source->arrived].length_s
                     : wr_sampler_draw(&source->lengths);
}

static void schedule_redials(wr_traffic *traffic)
{
    wr_heap_set(&traffic->next, (uint32_t)traffic->sources.count,
                wr_heap_first_time(&traffic->redials.due));
}

bool wr_traffic_redial(wr_traffic *traffic, const wr_arrival *failed, double now_s)
{
    const wr_group *group = traffic->sources.items[failed->profile->group].group;
    const bool is_added = wr_redials_add(&traffic->redials, &group->redial, failed, now_s);
    schedule_redials(traffic);
    return is_added;
}

bool wr_traffic_redial_stations(wr_traffic *traffic, const wr_arrivals *failures, int64_t frame,
                                wr_error *error)
{
    /* This frame's arrivals are past, so the wait starts at its end. */
    const double now_s = (double)(frame + 1) * WR_FRAME_S;
    bool has_room = !failures->failed;
    for (size_t i = 0; has_room && i < failures->count; i++) {
        has_room = wr_traffic_redial(traffic, &failures->items[i], now_s);
    }
    return has_room || wr_fail_memory(error);
}

static void place(const wr_traffic *traffic, wr_arrival *arrival)
{
    const wr_group *group = traffic->sources.items[arrival->profile->group].group;
    arrival->coverage = wr_coverage_of(&traffic->coverage, arrival->caller, &group->area);
}

static wr_arrival take_redial(wr_traffic *traffic)
{
    wr_arrival redial = wr_redials_take(&traffic->redials);
    redial.id = traffic->arrived++;
    place(traffic, &redial);
    schedule_redials(traffic);
    return redial;
}

static inline wr_arrival take_first_attempt(wr_traffic *traffic, uint32_t index)
{
    wr_traffic_source *source = &traffic->sources.items[index];
    const bool is_traced = has_traced_length(source);
    const double length_s = call_length_s(source, is_traced);
    const double time_s = wr_traffic_next_s(traffic);
    source->arrived++;
    schedule(traffic, index, time_s);
    return (wr_arrival){
        .id = traffic->arrived++,
        .caller = traffic->callers++,
        .profile = &source->group->profile,
        .time_s = time_s,
        .call_length_s = length_s,
        .rng = {wr_rng_bits(&source->stations)},
        .has_traced_length = is_traced,
    };
}

OUT_OF_LINE static wr_arrival take_with_place_or_redials(wr_traffic *traffic, uint32_t index)
{
    if (index == traffic->sources.count) {
        return take_redial(traffic);
    }
    wr_arrival arrival = take_first_attempt(traffic, index);
    arrival.may_redial =
        wr_redials_allow(&traffic->redials, &traffic->sources.items[index].group->redial, &arrival);
    place(traffic, &arrival);
    return arrival;
}

wr_arrival wr_traffic_take(wr_traffic *traffic)
{
    const uint32_t index = wr_heap_first_id(&traffic->next);
    return traffic->has_redials || traffic->coverage.scenario != NULL
               ? take_with_place_or_redials(traffic, index)
               : take_first_attempt(traffic, index);
}
