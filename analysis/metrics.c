#include "analysis/metrics.h"

#include <stdio.h>
#include <string.h>

#include "emu/names.h"

/* clang-format off */
#define MS    WR_SAW_STATIONS
#define BS    WR_SAW_BASE_STATION
#define ALONE WR_SAW_BASE_STATION_ALONE
#define COUNT(seen, sum)          .show = WR_SHOW_COUNT, .needs = (seen), .numerator = WR_SUM_##sum
#define ESTIMATE(seen, sum)       .show = WR_SHOW_ESTIMATE, .needs = (seen), .numerator = WR_SUM_##sum
#define SHARE(seen, part, whole)  .show = WR_SHOW_PERCENT, .needs = (seen), .numerator = WR_SUM_##part, .denominator = WR_SUM_##whole
#define MEAN(seen, sum, over)     .show = WR_SHOW_NUMBER, .needs = (seen), .numerator = WR_SUM_##sum, .denominator = WR_SUM_##over
#define ENTRY_QUANTILE(share)     .show = WR_SHOW_COUNT, .needs = MS, .quantile = (share)
#define GAVE_UP_FOR(reason)       .show = WR_SHOW_COUNT, .needs = MS, .numerator = WR_SUM_FIRST_REASON + WR_REASON_##reason, MINOR
#define MINOR                     .is_minor = true

#define CODE_FATES \
    {"attempts", "codes sent", COUNT(MS, ATTEMPTS)}, \
    {"missed", "  alone, but missed", COUNT(MS | BS, MISSED)}, \
    {"missed_share", "    share of codes sent", SHARE(MS | BS, MISSED, ATTEMPTS), MINOR}, \
    {"collided", "  collided", COUNT(MS, COLLIDED)}, \
    {"collided_share", "    share of codes sent", SHARE(MS, COLLIDED, ATTEMPTS)}, \
    {"collided_share_expected", "    by the closed form", SHARE(MS, COLLIDED_EXPECTED, ATTEMPTS)}, \
    {"collided_cross_class", "  collided with another class", COUNT(MS, COLLIDED_CROSS_CLASS)}, \
    {"collided_cross_class_share", "    share of codes sent", SHARE(MS, COLLIDED_CROSS_CLASS, ATTEMPTS), MINOR}

static const wr_metric RANGING[] = {
    {"stations", "stations", COUNT(MS, STATIONS)},
    {"entered", "entered", COUNT(MS, ENTERED)},
    {"gave_up", "gave up", COUNT(MS, GAVE_UP)},
    {"gave_up_for.no_answer", "  no answer", GAVE_UP_FOR(NO_ANSWER)},
    {"gave_up_for.no_cids", "  RNG-REQ unanswered", GAVE_UP_FOR(NO_CIDS)},
    {"gave_up_for.aborted", "  aborted: no CIDs", GAVE_UP_FOR(ABORTED)},
    {"gave_up_for.not_ranged", "  never ranged", GAVE_UP_FOR(NOT_RANGED)},
    {"gave_up_for.no_region", "  no opportunity", GAVE_UP_FOR(NO_REGION)},
    {"gave_up_for.no_cell", "  no cell found", GAVE_UP_FOR(NO_CELL)},
    {"lost", "lost after entry", COUNT(MS, LOST), MINOR},
    {"entry_ms.mean", "entry time, mean (ms)", MEAN(MS, ENTRY_MS, ENTERED)},
    {"entry_ms.p50", "  median", ENTRY_QUANTILE(0.5)},
    {"entry_ms.p95", "  95th percentile", ENTRY_QUANTILE(0.95)},
    {"entry_ms.p99", "  99th percentile", ENTRY_QUANTILE(0.99)},
    {"entry_ms.max", "  longest", ENTRY_QUANTILE(1)},
    {"first_half", "answered in the first half", SHARE(MS | BS, FIRST_HALF, RANKED)},
    {"attempts_per_entry", "codes per entry", MEAN(MS, ENTRY_ATTEMPTS, ENTERED)},
    CODE_FATES,
    {"request_attempts", "periodic, request codes", COUNT(MS, REQUEST_ATTEMPTS), MINOR},
    {"request_collided", "  collided", COUNT(MS, REQUEST_COLLIDED), MINOR},
};

static const wr_metric RANGING_CELL[] = {
    {"heard", "entry codes heard", COUNT(BS, HEARD)},
    {"false_alarms", "false alarms", COUNT(MS | BS, FALSE_ALARMS)},
    {"answers_dropped", "answers too late to send", COUNT(BS, ANSWERS_DROPPED), MINOR},
};

static const wr_metric ZONES[] = {
    CODE_FATES,
    {"heard", "codes heard", COUNT(BS, HEARD)},
};

static const wr_metric ESTIMATES[] = {
    {"attempts", "codes sent (estimate)", ESTIMATE(ALONE, ESTIMATED_ATTEMPTS)},
    {"collided", "  collided (estimate)", ESTIMATE(ALONE, ESTIMATED_COLLIDED)},
    {"collided_share", "  share (estimate)", SHARE(ALONE, ESTIMATED_COLLIDED, ESTIMATED_ATTEMPTS)},
};

#define CALLS  WR_SAW_CALLS
#define STEADY WR_SAW_STEADY_STATE

static const wr_metric ADMISSION[] = {
    {"offered", "calls offered", COUNT(CALLS, OFFERED)},
    {"served", "  served", COUNT(CALLS, SERVED)},
    {"offloaded", "    in a small cell", COUNT(CALLS, OFFLOADED), MINOR},
    {"completed", "  completed", COUNT(CALLS, COMPLETED)},
    {"preempted", "  preemptions", COUNT(CALLS, PREEMPTED), MINOR},
    {"shrunk", "  shrunk", COUNT(CALLS, SHRUNK), MINOR},
    {"resizes_refused", "  resizes refused", COUNT(CALLS, RESIZES_REFUSED), MINOR},
    {"success", "success", SHARE(STEADY, SUCCESS, OFFERED)},
    {"loss", "never served", SHARE(STEADY, LOSS, OFFERED)},
    {"blocked", "  blocked", SHARE(STEADY, BLOCKED, OFFERED)},
    {"expired", "  gave up waiting", SHARE(STEADY, EXPIRED, OFFERED), MINOR},
    {"terminated", "lost to preemption", SHARE(STEADY, TERMINATED, OFFERED), MINOR},
    {"preemptions_per_call", "preemptions per served call", MEAN(STEADY, PREEMPTED, SERVED), MINOR},
    {"wait_s", "wait for service (s)", MEAN(STEADY, WAIT_S, SERVED), MINOR},
    {"service_s", "gross service time (s)", MEAN(STEADY, SERVICE_S, ENDED), MINOR},
    {"successful_service_s", "  of successful calls", MEAN(STEADY, COMPLETED_SERVICE_S, COMPLETED), MINOR},
    {"terminated_service_s", "  of calls lost", MEAN(STEADY, TERMINATED_SERVICE_S, TERMINATED), MINOR},
    {"occupancy", "share of channels", SHARE(STEADY, BUSY_S, CAPACITY_S)},
};

static const wr_metric ADMISSION_CELL[] = {
    {"public_occupancy", "public and handoff occupancy", SHARE(STEADY, PUBLIC_BUSY_S, CAPACITY_S)},
    {"utilisation", "utilisation", SHARE(STEADY, BUSY_S, CAPACITY_S)},
    {"preemptions_per_s", "preemptions per second", MEAN(STEADY, PREEMPTED, MEASURED_S), MINOR},
};

static const wr_metric NETWORKS[] = {
    {"offered", "calls offered", COUNT(CALLS, OFFERED)},
    {"offloaded", "  served in a small cell", COUNT(CALLS, OFFLOADED)},
    {"completed", "  completed", COUNT(CALLS, COMPLETED)},
    {"preempted", "  preemptions", COUNT(CALLS, PREEMPTED)},
    {"success", "success", SHARE(CALLS, SUCCESS, OFFERED)},
    {"loss", "never served", SHARE(CALLS, LOSS, OFFERED)},
    {"terminated", "lost to preemption", SHARE(CALLS, TERMINATED, OFFERED)},
    {"occupancy", "share of channels", SHARE(CALLS, BUSY_S, CAPACITY_S)},
};

#define METRICS(table) table, WR_COUNT_OF(table)
static const wr_metric_block BLOCKS[WR_METRIC_BLOCKS] = {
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
