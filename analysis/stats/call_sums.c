#include "analysis/stats/call_sums.h"

#include <string.h>

#include "util/timer_wheel.h"

static void open_stretch(wr_call_sums *sums, int64_t start_us)
{
    const wr_slices *slices = sums->slices;
    const int64_t index = (start_us / WR_FRAME_US - slices->first_frame) / slices->slice_frames;
    sums->start_us = start_us;
    sums->end_us = slices->slice_frames == WR_NEVER
                       ? WR_NEVER
                       : (slices->first_frame + (index + 1) * slices->slice_frames) * WR_FRAME_US;
    sums->preemptions = 0;
    memset(sums->counts, 0, sizeof sums->counts);
}

void wr_call_sums_begin(wr_call_sums *sums)
{
    sums->warmup_us = sums->slices->first_frame * WR_FRAME_US;
    sums->last_us = 0;
    sums->has_gone_back = false;
    sums->last_arrival_us = sums->warmup_us;
    sums->late_since_arrival_us = 0;
    memset(sums->busy, 0, sizeof sums->busy);
    open_stretch(sums, sums->warmup_us);
}

static void add_counts(double *row, const wr_call_counts *counts, double busy_us)
{
    static const wr_sum COUNTED_IN[WR_DECISION_KINDS] = {
        [WR_CALL_ADMITTED] = WR_SUM_SERVED,       [WR_CALL_PREEMPTED] = WR_SUM_PREEMPTED,
        [WR_CALL_BLOCKED] = WR_SUM_BLOCKED,       [WR_CALL_EXPIRED] = WR_SUM_EXPIRED,
        [WR_CALL_TERMINATED] = WR_SUM_TERMINATED, [WR_CALL_COMPLETED] = WR_SUM_COMPLETED,
        [WR_CALL_SHRUNK] = WR_SUM_SHRUNK,         [WR_CALL_RESIZE_REFUSED] = WR_SUM_RESIZES_REFUSED,
    };
    for (int i = 0; i < WR_DECISION_KINDS; i++) {
        row[COUNTED_IN[i]] += COUNTED_IN[i] != WR_SUM_NONE ? (double)counts->decisions[i] : 0;
    }
    row[WR_SUM_OFFERED] += (double)counts->offered;
    row[WR_SUM_OFFLOADED] += (double)counts->offloaded;
    row[WR_SUM_WAIT_S] += counts->wait_us / 1e6;
    row[WR_SUM_COMPLETED_SERVICE_S] += counts->served_us[WR_CALL_COMPLETED] / 1e6;
    row[WR_SUM_TERMINATED_SERVICE_S] += counts->served_us[WR_CALL_TERMINATED] / 1e6;
    row[WR_SUM_BUSY_S] += busy_us / 1e6;
}

static void close_stretch(wr_call_sums *sums, int64_t end_us)
{
    wr_tally *tally = wr_slices_at(sums->slices, sums->start_us / WR_FRAME_US);
    const double span_us = (double)(end_us - sums->start_us);
    for (int i = 0; i < WR_CLASS_COUNT; i++) {
        for (int network = 0; network < 2; network++) {
            const wr_call_counts *counts = &sums->counts[i][network];
            const double busy_us = sums->busy[i][network] * span_us - counts->late_us;
            add_counts(tally->rows[WR_ROW_CLASSES + i], counts, busy_us);
            add_counts(tally->rows[WR_ROW_NETWORKS + network], counts, busy_us);
        }
    }
    tally->rows[WR_ROW_CELL][WR_SUM_PREEMPTED] += (double)sums->preemptions;
    tally->rows[WR_ROW_CELL][WR_SUM_MEASURED_S] += span_us / 1e6;
    tally->rows[WR_ROW_CELL][WR_SUM_CAPACITY_S] += sums->channels * span_us / 1e6;
    open_stretch(sums, end_us);
}

static bool holds_decisions(const wr_call_sums *sums)
{
    static const wr_call_counts NONE;
    bool holds = sums->preemptions > 0;
    for (int i = 0; i < 2 * WR_CLASS_COUNT; i++) {
        holds |= memcmp(sums->counts[i / 2][i % 2].decisions, NONE.decisions,
                        sizeof NONE.decisions) != 0;
    }
    return holds;
}

void wr_call_sums_advance(wr_call_sums *sums, int64_t time_us)
{
    /* A trial can end in the very microsecond in which a stretch begins. */
    if (time_us <= sums->start_us && holds_decisions(sums)) {
        close_stretch(sums, sums->start_us);
    }
    while (sums->start_us < time_us) {
        close_stretch(sums, wr_earlier(time_us, sums->end_us));
    }
}

/* Only the events after the last arrival matter, so the search starts from the end. */
void wr_call_sums_follow_arrivals(wr_call_sums *sums, const wr_event *events, size_t count)
{
    size_t next = count;
    for (; next > 0; next--) {
        const wr_event *event = &events[next - 1];
        if (event->kind == WR_EVENT_CALL && event->call.is_first &&
            event->call.time_us >= sums->warmup_us) {
            sums->last_arrival_us = event->call.time_us;
            sums->late_since_arrival_us = 0;
            break;
        }
    }
    for (; next < count; next++) {
        const wr_call_event *call = &events[next].call;
        if (events[next].kind == WR_EVENT_CALL && call->time_us >= sums->warmup_us) {
            sums->late_since_arrival_us +=
                call->units_change * (double)(call->time_us - sums->last_arrival_us);
        }
    }
}

void wr_call_sums_finish(wr_call_sums *sums, int64_t time_us)
{
    wr_call_sums_advance(sums, time_us);
    const double drain_us = (double)(time_us - sums->last_arrival_us);
    if (drain_us <= 0) {
        return;
    }
    double busy = 0;
    for (int i = 0; i < WR_CLASS_COUNT; i++) {
        busy += sums->busy[i][0] + sums->busy[i][1];
    }
    double *cell = wr_slices_at(sums->slices, (time_us - 1) / WR_FRAME_US)->rows[WR_ROW_CELL];
    cell[WR_SUM_DRAIN_BUSY_S] += (busy * drain_us - sums->late_since_arrival_us) / 1e6;
    cell[WR_SUM_DRAIN_CAPACITY_S] += sums->channels * drain_us / 1e6;
}
