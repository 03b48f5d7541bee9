#include "analysis/stats/metrics.h"

#include <stdio.h>
#include <string.h>

#include "scenario/enum_names.h"
#include "util/text.h"

/* clang-format off */
#define MS    WR_SAW_STATIONS
#define BS    WR_SAW_BASE_STATION
#define ALONE WR_SAW_BASE_STATION_ALONE
#define COUNT(seen, sum)          .show = WR_SHOW_COUNT, .needs = (seen), .numerator = WR_SUM_##sum
#define ESTIMATE(seen, sum)       .show = WR_SHOW_ESTIMATE, .needs = (seen), .numerator = WR_SUM_##sum
#define SHARE(seen, part, whole)  .show = WR_SHOW_PERCENT, .needs = (seen), .numerator = WR_SUM_##part, .denominator = WR_SUM_##whole
#define TIME_SHARE(seen, part, whole) SHARE(seen, part, whole), .ratio = WR_RATIO_TIME_SHARE
#define NUMBER(seen, sum, over)   .show = WR_SHOW_NUMBER, .needs = (seen), .numerator = WR_SUM_##sum, .denominator = WR_SUM_##over
#define MEAN(seen, sum, over)     NUMBER(seen, sum, over), .ratio = WR_RATIO_MEAN
#define RATE(seen, sum, over)     NUMBER(seen, sum, over), .ratio = WR_RATIO_RATE
#define SETUP_QUANTILE(share)     .show = WR_SHOW_COUNT, .needs = WR_SAW_CONNECTIONS, .quantile = (share)
#define ENTRY_QUANTILE(share)     .show = WR_SHOW_COUNT, .needs = MS, .quantile = (share), .population = WR_OVER_ENTERED
#define GAVE_UP_FOR(reason)       .show = WR_SHOW_COUNT, .needs = MS, .numerator = WR_SUM_FIRST_REASON + WR_REASON_##reason, MINOR
#define MINOR                     .is_minor = true
#define WHOLE_TRIAL               .is_of_whole_trial = true

#define CODE_FATES \
    {"attempts", "codes sent", COUNT(MS, ATTEMPTS)}, \
    {"missed", "  alone, but missed", COUNT(MS | BS, MISSED), .note = "missed: nobody else sent that code there, yet the detector did not hear it"}, \
    {"missed_share", "    share of codes sent", SHARE(MS | BS, MISSED, ATTEMPTS), MINOR}, \
    {"collided", "  collided", COUNT(MS, COLLIDED), .note = "collided: another station sent the same code in the same ranging opportunity"}, \
    {"collided_share", "    share of codes sent", SHARE(MS, COLLIDED, ATTEMPTS)}, \
    {"collided_share_expected", "    by the closed form", SHARE(MS, COLLIDED_EXPECTED, ATTEMPTS), .note = "closed form: the share that probability predicts for as many senders, as a check"}, \
    {"collided_cross_class", "  collided with another class", COUNT(MS, COLLIDED_CROSS_CLASS)}, \
    {"collided_cross_class_share", "    share of codes sent", SHARE(MS, COLLIDED_CROSS_CLASS, ATTEMPTS), MINOR}

static const wr_metric OUTCOME[WR_OUTCOME_METRICS] = {
    {"callers", "callers", COUNT(WR_SAW_CALLERS, CALLERS)},
    {"connected", "connected", COUNT(WR_SAW_CONNECTIONS, CONNECTED),
     .note = "connected: its call was admitted or, in a scenario without admission, it entered the cell"},
    {"connected_share", "  share of callers", SHARE(WR_SAW_CONNECTIONS, CONNECTED, CALLERS)},
    {"failed", "failed", COUNT(WR_SAW_CONNECTIONS, FAILED),
     .note = "failed: gave up on entering, was blocked, or gave up waiting for a channel"},
    {"unfinished", "unfinished at the end", COUNT(WR_SAW_CONNECTIONS, UNFINISHED), MINOR},
    {"attempts_per_caller", "attempts per caller", RATE(WR_SAW_CALLERS, CALLER_ATTEMPTS, CALLERS), .least = 1, MINOR},
    {"setup_ms.p50", "setup time, median (ms)", SETUP_QUANTILE(0.5),
     .note = "setup time: from arrival to connection, over all callers; \"never\" if so many did not connect"},
    {"setup_ms.p95", "  95th percentile", SETUP_QUANTILE(0.95)},
    {"setup_ms.p99", "  99th percentile", SETUP_QUANTILE(0.99)},
    {"setup_ms.max", "  longest", SETUP_QUANTILE(1)},
};

static const wr_metric RANGING[] = {
    {"stations", "stations", COUNT(MS, STATIONS)},
    {"contending", "still contending at the end", COUNT(MS, CONTENDING), MINOR, WHOLE_TRIAL},
    {"gave_up", "gave up", COUNT(MS, GAVE_UP)},
    {"gave_up_for.no_answer", "  no answer", GAVE_UP_FOR(NO_ANSWER)},
    {"gave_up_for.no_cids", "  RNG-REQ unanswered", GAVE_UP_FOR(NO_CIDS)},
    {"gave_up_for.aborted", "  aborted: no CIDs", GAVE_UP_FOR(ABORTED)},
    {"gave_up_for.not_ranged", "  never ranged", GAVE_UP_FOR(NOT_RANGED)},
    {"gave_up_for.no_region", "  no opportunity", GAVE_UP_FOR(NO_REGION)},
    {"gave_up_for.no_cell", "  no cell found", GAVE_UP_FOR(NO_CELL)},
    {"entered", "entered", COUNT(MS, ENTERED),
     .note = "entered: was given its connection identifiers (CIDs), and so may ask for a call"},
    {"entered_share", "  share of stations", SHARE(MS, ENTERED, STATIONS), WHOLE_TRIAL},
    {"entry_ms.mean", "their entry time, mean (ms)", MEAN(MS, ENTRY_MS, ENTERED), .population = WR_OVER_ENTERED},
    {"entry_ms.p50", "  median", ENTRY_QUANTILE(0.5)},
    {"entry_ms.p95", "  95th percentile", ENTRY_QUANTILE(0.95)},
    {"entry_ms.p99", "  99th percentile", ENTRY_QUANTILE(0.99)},
    {"entry_ms.max", "  longest", ENTRY_QUANTILE(1)},
    {"attempts_per_entry", "their codes per entry", RATE(MS, ENTRY_ATTEMPTS, ENTERED), .least = 1, .population = WR_OVER_ENTERED},
    {"lost", "lost after entry", COUNT(MS, LOST), MINOR},
    {"first_half", "answered in the first half", SHARE(MS | BS, FIRST_HALF, RANKED), WHOLE_TRIAL,
     .note = "first half: of all stations, in the order in which they were first answered; 50% is even"},
    CODE_FATES,
    {"request_attempts", "periodic, request codes", COUNT(MS, REQUEST_ATTEMPTS), MINOR},
    {"request_collided", "  collided", COUNT(MS, REQUEST_COLLIDED), MINOR},
};

static const wr_metric RANGING_CELL[] = {
    {"heard", "entry codes heard", COUNT(BS, HEARD)},
    {"false_alarms", "false alarms", COUNT(MS | BS, FALSE_ALARMS), .note = "false alarms: codes that the detector heard, but nobody sent"},
    {"answers_dropped", "answers too late to send", COUNT(BS, ANSWERS_DROPPED), MINOR},
};

static const wr_metric ZONES[] = {
    CODE_FATES,
    {"heard", "codes heard", COUNT(BS, HEARD)},
};

static const wr_metric ESTIMATES[] = {
    {"attempts", "codes sent (estimate)", ESTIMATE(ALONE, ESTIMATED_ATTEMPTS),
     .note = "estimate: from the number of codes heard, since a base station cannot see the senders"},
    {"collided", "  collided (estimate)", ESTIMATE(ALONE, ESTIMATED_COLLIDED)},
    {"collided_share", "  share (estimate)", SHARE(ALONE, ESTIMATED_COLLIDED, ESTIMATED_ATTEMPTS)},
};

#define CALLS  WR_SAW_CALLS
#define STEADY WR_SAW_STEADY_STATE

static const wr_metric ADMISSION[] = {
    {"offered", "calls offered", COUNT(CALLS, OFFERED),
     .note = "calls offered: those that reached admission; a station that never entered offers none"},
    {"served", "  served", COUNT(CALLS, SERVED)},
    {"offloaded", "    in a small cell", COUNT(CALLS, OFFLOADED), MINOR},
    {"waiting", "  still waiting at the end", COUNT(CALLS, WAITING), MINOR, WHOLE_TRIAL},
    {"completed", "  completed", COUNT(CALLS, COMPLETED)},
    {"preempted", "  preemptions", COUNT(CALLS, PREEMPTED), MINOR},
    {"shrunk", "  shrunk", COUNT(CALLS, SHRUNK), MINOR},
    {"resizes_refused", "  resizes refused", COUNT(CALLS, RESIZES_REFUSED), MINOR},
    {"success", "success: not lost", SHARE(STEADY, SUCCESS, OFFERED),
     .note = "success: the share of calls offered that were not lost, those still waiting included"},
    {"loss", "lost before service", SHARE(STEADY, LOSS, OFFERED)},
    {"blocked", "  blocked", SHARE(STEADY, BLOCKED, OFFERED)},
    {"expired", "  gave up waiting", SHARE(STEADY, EXPIRED, OFFERED), MINOR},
    {"terminated", "lost to preemption", SHARE(STEADY, TERMINATED, OFFERED), MINOR},
    {"served_share", "served, of calls offered", SHARE(STEADY, SERVED, OFFERED), WHOLE_TRIAL},
    {"wait_s", "  their wait (s)", MEAN(STEADY, WAIT_S, SERVED), MINOR, .population = WR_OVER_SERVED},
    {"preemptions_per_call", "  their preemptions per call", RATE(STEADY, PREEMPTED, SERVED), MINOR},
    {"ended_share", "ended, of calls served", SHARE(STEADY, ENDED, SERVED), MINOR, WHOLE_TRIAL},
    {"service_s", "  their service time (s)", MEAN(STEADY, SERVICE_S, ENDED), MINOR, .population = WR_OVER_ENDED,
     .note = "service time: all the time for which a call held channels"},
    {"successful_service_s", "    of successful calls", MEAN(STEADY, COMPLETED_SERVICE_S, COMPLETED), MINOR, .population = WR_OVER_ENDED},
    {"terminated_service_s", "    of calls lost", MEAN(STEADY, TERMINATED_SERVICE_S, TERMINATED), MINOR, .population = WR_OVER_ENDED},
    {"occupancy", "share of channels", TIME_SHARE(STEADY, BUSY_S, CAPACITY_S)},
};

static const wr_metric ADMISSION_CELL[] = {
    {"public_occupancy", "public and handoff occupancy", TIME_SHARE(STEADY, PUBLIC_BUSY_S, CAPACITY_S)},
    {"utilisation", "utilisation", TIME_SHARE(STEADY, BUSY_S, CAPACITY_S),
     .note = "utilisation: the share of the channels in use, averaged over time"},
    {"utilisation_until_last_arrival", "  until the last call arrived", TIME_SHARE(CALLS, LOADED_BUSY_S, LOADED_CAPACITY_S), WHOLE_TRIAL},
    {"preemptions_per_s", "preemptions per second", RATE(STEADY, PREEMPTED, MEASURED_S), MINOR},
};

static const wr_metric NETWORKS[] = {
    {"offered", "calls offered", COUNT(CALLS, OFFERED)},
    {"offloaded", "  served in a small cell", COUNT(CALLS, OFFLOADED)},
    {"completed", "  completed", COUNT(CALLS, COMPLETED)},
    {"preempted", "  preemptions", COUNT(CALLS, PREEMPTED)},
    {"success", "success: not lost", SHARE(CALLS, SUCCESS, OFFERED)},
    {"loss", "lost before service", SHARE(CALLS, LOSS, OFFERED)},
    {"terminated", "lost to preemption", SHARE(CALLS, TERMINATED, OFFERED)},
    {"occupancy", "share of channels", TIME_SHARE(CALLS, BUSY_S, CAPACITY_S)},
};

#define METRICS(table) table, WR_COUNT_OF(table)
static const wr_metric_block BLOCKS[WR_METRIC_BLOCKS] = {
    {"outcome", "Outcome", WR_ROW_CLASSES, WR_CLASS_COUNT, wr_class_names, METRICS(OUTCOME)},
    {"ranging", "Ranging", WR_ROW_CLASSES, WR_CLASS_COUNT, wr_class_names, METRICS(RANGING)},
    {"ranging", NULL, WR_ROW_CELL, 1, NULL, METRICS(RANGING_CELL)},
    {"estimates", NULL, WR_ROW_CELL, 1, NULL, METRICS(ESTIMATES)},
    {"estimates", "Estimates by zone", WR_ROW_ZONES, 3, wr_zone_names, METRICS(ESTIMATES)},
    {"zones", "By zone", WR_ROW_ZONES, 3, wr_zone_names, METRICS(ZONES)},
    {"admission", "Admission", WR_ROW_CLASSES, WR_CLASS_COUNT, wr_class_names, METRICS(ADMISSION)},
    {"admission", NULL, WR_ROW_CELL, 1, NULL, METRICS(ADMISSION_CELL)},
    {"networks", "By network", WR_ROW_NETWORKS, 2, wr_network_names + 1, METRICS(NETWORKS)},
};
/* clang-format on */

_Static_assert(WR_CLASS_COUNT *(WR_COUNT_OF(OUTCOME) + WR_COUNT_OF(RANGING) +
                                WR_COUNT_OF(ADMISSION)) +
                       WR_COUNT_OF(RANGING_CELL) + 4 * WR_COUNT_OF(ESTIMATES) +
                       3 * WR_COUNT_OF(ZONES) + WR_COUNT_OF(ADMISSION_CELL) +
                       2 * WR_COUNT_OF(NETWORKS) <=
                   WR_MAX_FIGURES,
               "raise WR_MAX_FIGURES");

const wr_metric_block *wr_metric_block_at(size_t index)
{
    return &BLOCKS[index];
}

size_t wr_figure_count(void)
{
    size_t count = 0;
    for (size_t i = 0; i < WR_METRIC_BLOCKS; i++) {
        count += BLOCKS[i].rows * BLOCKS[i].metric_count;
    }
    return count;
}

wr_figure wr_figure_at(size_t index)
{
    const wr_metric_block *block = BLOCKS;
    for (; index >= block->rows * block->metric_count; block++) {
        index -= block->rows * block->metric_count;
    }
    return (wr_figure){block, &block->metrics[index % block->metric_count],
                       block->first_row + (uint32_t)(index / block->metric_count)};
}

wr_figure_path wr_figure_path_of(wr_figure figure)
{
    const wr_metric_block *block = figure.block;
    wr_figure_path path;
    if (block->row_names == NULL) {
        snprintf(path.text, sizeof path.text, "%s.%s", block->prefix, figure.metric->name);
    } else {
        snprintf(path.text, sizeof path.text, "%s.%s.%s", block->prefix,
                 block->row_names[figure.row - block->first_row], figure.metric->name);
    }
    return path;
}

size_t wr_figure_find(const char *path)
{
    const size_t count = wr_figure_count();
    size_t index = 0;
    while (index < count && strcmp(wr_figure_path_of(wr_figure_at(index)).text, path) != 0) {
        index++;
    }
    return index;
}

const wr_metric *wr_metric_find(const char *path)
{
    const size_t index = wr_figure_find(path);
    if (index < wr_figure_count()) {
        return wr_figure_at(index).metric;
    }
    const bool is_of_group = strncmp(path, WR_GROUPS_PREFIX ".", strlen(WR_GROUPS_PREFIX ".")) == 0;
    for (size_t i = 0; is_of_group && i < WR_OUTCOME_METRICS; i++) {
        char ending[sizeof(wr_figure_path)];
        snprintf(ending, sizeof ending, ".%s", OUTCOME[i].name);
        if (wr_text_ends_in(path, ending)) {
            return &OUTCOME[i];
        }
    }
    return NULL;
}
