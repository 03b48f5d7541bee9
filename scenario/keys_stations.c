/* The keys of a group of stations. */
#include "scenario/enum_names.h"
#include "scenario/key_tables.h"
#include "util/beta.h"
#include "util/csv.h"

/* clang-format off */
static const char *const ARRIVAL_LAWS[] = {"uniform", "beta", NULL};
static const char *const HOLD_LAWS[] = {"exponential", "lognormal", "fixed", NULL};
static const char *const USAGES[] = {"auto", "emergency", "routine", NULL};
static const char *const TRUE_FALSE[] = {"true", "false", NULL}; /* for a field that says "never" */

#define COLUMN                      .kind = WR_KEY_COLUMN, .min = 1, .max = WR_CSV_MAX_CELLS
#define BETA_SHAPE                  QUANTITY(WR_PLAIN, WR_BETA_LEAST_SHAPE, WR_BETA_MOST_SHAPE)
#define AUTO_OR_NONE                .words = {{"auto", WR_COLUMN_AUTO}, {"none", WR_COLUMN_NONE}}

#define GROUP(field) offsetof(wr_group, field)
static const wr_key STATIONS_KEYS[] = {
    {"class", GROUP(profile.call.call_class), "public", "The class of the stations and of their calls", CHOICE(wr_class_names)},
    {"per_frame", GROUP(per_frame), "none",
     "For a burst of arrivals, the number that arrive in each frame",
     COUNT(0, 1e7), OR("none", WR_COUNT_NONE)},
    {"frames", GROUP(frames), "1", "The length of the burst, in frames", COUNT(0, 1e9)},
    {"rate", GROUP(rate_per_s), "none",
     "The rate of Poisson arrivals, in place of a burst",
     QUANTITY(WR_PER_SECOND, 0, 1e7), OR("none", WR_REAL_NONE)},
    {"profile", GROUP(rate_profile), "none",
     "rate: a factor on it at times of the trial, such as \"0s:1, 60s:1, 90s:50\". It is linear between the points, and constant outside them",
     .kind = WR_KEY_RATE_PROFILE},
    {"count", GROUP(count), "none",
     "The number that arrive between start and stop, in place of a burst. Their times are drawn anew in each trial",
     COUNT(0, 4e9), OR("none", WR_COUNT_NONE)},
    {"arrival_law", GROUP(arrival_law), "uniform", "count: the distribution of the arrival times", CHOICE(ARRIVAL_LAWS)},
    {"beta_a", GROUP(beta_a), "3", "beta: the first shape parameter; a larger one makes arrivals later", BETA_SHAPE},
    {"beta_b", GROUP(beta_b), "4", "beta: the second shape parameter; a larger one makes arrivals earlier", BETA_SHAPE},
    {"trace", GROUP(trace_path), "none",
     "A CSV file of arrivals, in place of a burst. Its path is relative to the scenario",
     .kind = WR_KEY_PATH},
    {"time_column", GROUP(trace_layout.columns[WR_COLUMN_TIME]), "auto",
     "trace: the column of arrival times; auto finds it from the header",
     COLUMN, OR("auto", WR_COLUMN_AUTO)},
    {"date_column", GROUP(trace_layout.columns[WR_COLUMN_DATE]), "auto",
     "trace: the column of dates, if the times have none",
     COLUMN, AUTO_OR_NONE},
    {"length_column", GROUP(trace_layout.columns[WR_COLUMN_LENGTH]), "auto",
     "trace: the column of call lengths; with none, they are drawn as hold says",
     COLUMN, AUTO_OR_NONE},
    {"end_column", GROUP(trace_layout.columns[WR_COLUMN_END]), "auto",
     "trace: the column of end times, in place of lengths",
     COLUMN, AUTO_OR_NONE},
    {"date_order", GROUP(trace_layout.date_order), "auto",
     "trace: the order of day, month and year in a date such as 01/02/2024; auto needs a row that allows only one order", CHOICE(wr_date_order_names)},
    {"start", GROUP(start_s), "0s", "The time at which arrivals begin. A trace is shifted by it", TIME_FROM(0)},
    {"stop", GROUP(stop_s), "none", "The time at which arrivals end", TIME_FROM(0), OR("none", INFINITY)},
    {"x", GROUP(area.x_m), "0m", "How far east of the base station the group's centre is", QUANTITY(WR_METRES, -1e5, 1e5)},
    {"y", GROUP(area.y_m), "0m", "How far north of the base station it is", QUANTITY(WR_METRES, -1e5, 1e5)},
    {"spread", GROUP(area.spread_m), "auto", "The radius of the disc over which the stations are spread uniformly; auto is cell.radius",
     QUANTITY(WR_METRES, 0, 1e5), OR("auto", WR_REAL_AUTO)},
    {"extra_loss", GROUP(area.extra_loss_db), "0dB", "A further loss in both directions, as indoors or under rubble", QUANTITY(WR_DECIBELS, 0, 200)},
    {"redial_share", GROUP(redial.share), "0%",
     "The probability that a caller tries again after it gave up on entry, or its call was blocked, expired or was terminated",
     QUANTITY(WR_SHARE, 0, 1)},
    {"redial_after", GROUP(redial.after_s), "10s", "The mean of the exponential wait before a redial", TIME_FROM(1e-3)},
    {"redial_limit", GROUP(redial.limit), "none", "The most redials that one caller makes", COUNT(0, 1e9), OR("none", WR_COUNT_NONE)},
    {"legacy", GROUP(profile.is_legacy), "false", "Whether the stations ignore the emergency extensions", FLAG(wr_false_true)},
    {"hold", GROUP(profile.hold_s.mean), "none",
     "The mean call length. It is required if there is an admission section",
     TIME_FROM(1e-6), OR("none", 0)},
    {"hold_law", GROUP(profile.hold_s.kind), "exponential", "The distribution of the call length", CHOICE(HOLD_LAWS)},
    {"hold_sigma", GROUP(profile.hold_s.sigma), "1",
     "lognormal: the standard deviation of the logarithm of the call length",
     QUANTITY(WR_PLAIN, 0, 3)},
    {"units", GROUP(profile.call.units), "1", "The number of channels that a call takes", COUNT(1, 50000)},
    {"min_units", GROUP(profile.call.min_units), "none",
     "Makes calls elastic: they shrink to this many channels before any call is preempted",
     COUNT(1, 50000), OR("none", 0)},
    {"resize_units", GROUP(profile.resize_units), "none",
     "Each call asks once to change to this many channels",
     COUNT(1, 50000), OR("none", 0)},
    {"resize_after", GROUP(profile.resize_after_s), "10s", "The time of unbroken service after which it asks", TIME_FROM(0)},
    {"network", GROUP(profile.call.bearer.network), "auto",
     "The bearer's network; auto follows the ARP, or else the class",
     CHOICE(wr_network_names)},
    {"usage", GROUP(profile.call.bearer.usage), "auto", "The bearer's usage; auto follows the class", CHOICE(USAGES)},
    {"arp", GROUP(profile.call.bearer.arp), "auto",
     "The allocation and retention priority: 1 to 8 for public safety, 9 to 15 for commercial; auto is 4 or 12",
     COUNT(1, 15), OR("auto", 0)},
    {"qci", GROUP(profile.call.bearer.qci), "1", "The bearer's QoS class identifier", COUNT(1, 9)},
    {"may_preempt", GROUP(profile.call.bearer.never_preempts), "true",
     "Whether these calls may preempt others, where the policy allows it",
     FLAG(TRUE_FALSE)},
    {"may_be_preempted", GROUP(profile.call.bearer.never_preempted), "true",
     "Whether these calls may be preempted",
     FLAG(TRUE_FALSE)},
};

const wr_section wr_stations_section = {
    "stations", WR_SECTION_TOP, "NAME", "A group of stations. There may be many.", KEYS(STATIONS_KEYS)};
/* clang-format on */
