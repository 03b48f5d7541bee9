#include <math.h>

#include "scenario/arrivals.h"
#include "scenario/rule_context.h"

/* Stations are numbered in 32 bits, and each takes 330 bytes while it waits. */
static const double MAX_STATIONS_PER_TRIAL = 4e9;
static const double MAX_WAITING_STATIONS = 5e6;

/* Of the groups so far. */
typedef struct {
    double arriving; /* each redial is one more */
    double waiting;  /* at once, to enter or to redial, if none of them is ever answered */
} station_count;

static bool check_size(const wr_rule_context *at, const wr_group *group, station_count *heads)
{
    static const char KEYS[] =
        "per_frame frames rate profile count redial_share redial_after redial_limit";
    const wr_arrival_plan plan = wr_group_arrivals(group, at->scenario->duration_s);
    const double try_frames =
        at->bs.t3_frames + at->bs.entry_backoff.end / 2.0 / at->bs.opportunities;
    const bool has_stations = at->scenario->phy != WR_PHY_NONE;
    const double contention_s =
        has_stations ? (at->scenario->ranging.retries + 1) * try_frames * WR_FRAME_S : 0;
    const double redials = wr_group_most_redials(group, at->scenario->duration_s);
    const double redialling_s = redials * group->redial.after_s;
    if (has_stations || redials > 0) {
        heads->arriving += plan.callers * (1 + redials);
        heads->waiting +=
            fmin(plan.callers, plan.peak_per_s * ((1 + redials) * contention_s + redialling_s));
    }
    return wr_rule(at, isfinite(plan.end_s), "rate count",
                   "these arrivals never end; give them a stop, or the scenario a duration") &&
           wr_rule(
               at, isfinite(at->scenario->duration_s) || redialling_s <= WR_LONGEST_S,
               "redial_share redial_after redial_limit",
               "these callers may never stop redialling; give them a lower redial_share or redial_limit, or the scenario a duration") &&
           wr_rule(at, round(heads->waiting) <= MAX_WAITING_STATIONS, KEYS,
                   "%.0f stations could be waiting at once, and the limit is %.0f", heads->waiting,
                   MAX_WAITING_STATIONS) &&
           wr_rule(at, heads->arriving <= MAX_STATIONS_PER_TRIAL, KEYS,
                   "a trial holds at most %.0f stations%s; shorten it, and run more trials",
                   MAX_STATIONS_PER_TRIAL,
                   redials > 0 ? ", and each possible redial counts as one" : "");
}

static bool check_arrivals(const wr_rule_context *at, const wr_group *group)
{
    const bool is_burst = group->per_frame != WR_COUNT_NONE;
    const bool is_poisson = group->rate_per_s != WR_REAL_NONE;
    const bool is_counted = group->count != WR_COUNT_NONE;
    return wr_rule(at, is_burst + is_poisson + is_counted + (group->trace_path != NULL) == 1,
                   "per_frame rate count trace",
                   "expected exactly one of per_frame, rate, count and trace; "
                   "set the others to none") &&
           wr_rule(at, is_burst || group->frames == 1, "frames",
                   "frames goes with per_frame; to end other arrivals, use stop") &&
           wr_rule(at, is_poisson || group->rate_profile.points.count == 0, "profile",
                   "profile multiplies rate; without a rate, set it to none") &&
           wr_rule(at, is_counted || group->arrival_law == WR_ARRIVALS_UNIFORM, "arrival_law",
                   "arrival_law goes with count; to shape a rate, use profile") &&
           wr_rule(at, group->stop_s > group->start_s, "start stop", "stop must come after start");
}

static bool check_trace_layout(const wr_rule_context *at, const wr_group *group)
{
    const wr_column_choice *columns = group->trace_layout.columns;
    bool is_set = group->trace_layout.date_order != WR_DATES_AUTO;
    for (size_t role = 0; role < WR_COLUMN_ROLES; role++) {
        is_set |= columns[role].by != WR_COLUMN_AUTO;
    }
    return wr_rule(at, !is_set || group->trace_path != NULL,
                   "time_column date_column length_column end_column date_order",
                   "columns and date_order go with a trace; without one, leave them at auto") &&
           wr_rule(at,
                   !wr_column_is_chosen(&columns[WR_COLUMN_LENGTH]) ||
                       !wr_column_is_chosen(&columns[WR_COLUMN_END]),
                   "length_column end_column", "expected length_column or end_column, not both");
}

static bool check_calls(const wr_rule_context *at, const wr_group *group)
{
    const wr_ms_profile *profile = &group->profile;
    const uint32_t channels = at->scenario->admission.core.channels;
    wr_error why;
    return wr_rule(at, profile->hold_s.mean > 0 || group->trace_path == NULL, "hold trace",
                   "%s:%zu gives no call length; set hold, the mean length of such calls, or name "
                   "the trace's length_column or end_column",
                   group->trace_path != NULL ? group->trace_path : "",
                   group->trace.line_without_length) &&
           wr_rule(at, profile->hold_s.mean > 0, "hold",
                   "expected hold, the mean call length, since there is an admission section") &&
           wr_rule(at, profile->call.min_units <= profile->call.units, "units min_units",
                   "min_units must not be above units") &&
           wr_rule(at,
                   (profile->call.min_units > 0 ? profile->call.min_units : profile->call.units) <=
                       channels,
                   "units min_units", "a call needs more than the cell's %u channels", channels) &&
           (wr_admission_check_request(&profile->call, &why) ||
            wr_rule(at, false, "network arp", "%s", why.message));
}

bool wr_validate_stations(wr_rule_context at)
{
    station_count heads = {0};
    at.section = WR_SECTION_STATIONS;
    for (size_t i = 0; i < at.scenario->groups.count; i++) {
        const wr_group *group = &at.scenario->groups.items[i];
        at.title = group->name.text;
        if (!check_arrivals(&at, group) || !check_size(&at, group, &heads) ||
            !check_trace_layout(&at, group) ||
            (at.scenario->admission.is_present && !check_calls(&at, group))) {
            return false;
        }
    }
    return true;
}
