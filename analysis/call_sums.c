#include "analysis/call_sums.h"

#include "util/calendar.h"

void wr_call_sums_begin(wr_call_sums *sums)
{
    *sums =
        (wr_call_sums){sums->slices, sums->channels, sums->slices->first_frame * WR_FRAME_US, {0}};
}

void wr_call_sums_advance(wr_call_sums *sums, int64_t time_us)
{
    wr_slices *slices = sums->slices;
    while (sums->time_us < time_us) {
        wr_tally *tally = wr_slices_at(slices, sums->time_us / WR_FRAME_US);
        int64_t until_us = time_us;
        if (slices->slice_frames != WR_NEVER && tally != &slices->discarded) {
            const int64_t end_frame =
                slices->first_frame + (tally - slices->tallies.items + 1) * slices->slice_frames;
            until_us = wr_earlier(time_us, end_frame * WR_FRAME_US);
        }
        const double span_s = (double)(until_us - sums->time_us) * 1e-6;
        for (int i = 0; i < WR_CLASS_COUNT; i++) {
            tally->rows[i][WR_SUM_BUSY_S] += sums->busy[i] * span_s;
        }
        tally->rows[WR_ROW_CELL][WR_SUM_MEASURED_S] += span_s;
        tally->rows[WR_ROW_CELL][WR_SUM_CAPACITY_S] += sums->channels * span_s;
        sums->time_us = until_us;
    }
}

static void add_decision(double *row, const wr_call_event *call)
{
    static const wr_sum COUNTED_IN[] = {
        [WR_CALL_ADMITTED] = WR_SUM_SERVED,       [WR_CALL_PREEMPTED] = WR_SUM_PREEMPTED,
        [WR_CALL_BLOCKED] = WR_SUM_BLOCKED,       [WR_CALL_EXPIRED] = WR_SUM_EXPIRED,
        [WR_CALL_TERMINATED] = WR_SUM_TERMINATED, [WR_CALL_COMPLETED] = WR_SUM_COMPLETED,
        [WR_CALL_SHRUNK] = WR_SUM_SHRUNK,         [WR_CALL_RESIZE_REFUSED] = WR_SUM_RESIZES_REFUSED,
    };
    const wr_sum counter = COUNTED_IN[call->decision];
    row[WR_SUM_OFFERED] += call->is_first;
    row[counter] += counter != WR_SUM_NONE;
    if (call->decision == WR_CALL_ADMITTED) {
        row[WR_SUM_WAIT_S] += (double)(call->time_us - call->arrived_us) * 1e-6;
        row[WR_SUM_OFFLOADED] += call->in_small_cell;
    } else if (call->decision == WR_CALL_COMPLETED) {
        row[WR_SUM_COMPLETED_SERVICE_S] += (double)call->served_us * 1e-6;
    } else if (call->decision == WR_CALL_TERMINATED) {
        row[WR_SUM_TERMINATED_SERVICE_S] += (double)call->served_us * 1e-6;
    }
}

void wr_call_sums_add(wr_call_sums *sums, int64_t frame, const wr_call_event *call)
{
    if (call->units_change != 0) {
        wr_call_sums_advance(sums, call->time_us);
        sums->busy[call->call_class] += call->units_change;
    }
    wr_tally *tally = wr_slices_at(sums->slices, frame);
    tally->rows[WR_ROW_CELL][WR_SUM_PREEMPTED] += call->decision == WR_CALL_PREEMPTED;
    if (call->arrived_us >= sums->slices->first_frame * WR_FRAME_US) {
        add_decision(tally->rows[WR_ROW_CLASSES + call->call_class], call);
        add_decision(tally->rows[WR_ROW_NETWORKS + (call->network == WR_NETWORK_COMMERCIAL)], call);
    }
}
