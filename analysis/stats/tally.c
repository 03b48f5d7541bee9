#include "analysis/stats/tally.h"

void wr_tally_add(wr_tally *sum, const wr_tally *more)
{
    for (int row = 0; row < WR_ROW_COUNT; row++) {
        for (int i = 0; i < WR_SUM_COUNT; i++) {
            sum->rows[row][i] += more->rows[row][i];
        }
    }
}

void wr_tally_derive(wr_tally *tally)
{
    double *cell = tally->rows[WR_ROW_CELL];
    cell[WR_SUM_PUBLIC_BUSY_S] =
        tally->rows[WR_CLASS_HANDOFF][WR_SUM_BUSY_S] + tally->rows[WR_CLASS_PUBLIC][WR_SUM_BUSY_S];
    cell[WR_SUM_BUSY_S] =
        cell[WR_SUM_PUBLIC_BUSY_S] + tally->rows[WR_CLASS_EMERGENCY][WR_SUM_BUSY_S];
    cell[WR_SUM_LOADED_BUSY_S] = cell[WR_SUM_BUSY_S] - cell[WR_SUM_DRAIN_BUSY_S];
    cell[WR_SUM_LOADED_CAPACITY_S] = cell[WR_SUM_CAPACITY_S] - cell[WR_SUM_DRAIN_CAPACITY_S];
    for (int row = 0; row < WR_ROW_COUNT; row++) {
        double *sums = tally->rows[row];
        sums[WR_SUM_CAPACITY_S] = cell[WR_SUM_CAPACITY_S];
        sums[WR_SUM_CONTENDING] =
            sums[WR_SUM_STATIONS] - sums[WR_SUM_ENTERED] - sums[WR_SUM_GAVE_UP];
        sums[WR_SUM_LOSS] = sums[WR_SUM_BLOCKED] + sums[WR_SUM_EXPIRED];
        sums[WR_SUM_SUCCESS] = sums[WR_SUM_OFFERED] - sums[WR_SUM_LOSS] - sums[WR_SUM_TERMINATED];
        sums[WR_SUM_WAITING] = sums[WR_SUM_OFFERED] - sums[WR_SUM_SERVED] - sums[WR_SUM_LOSS];
        sums[WR_SUM_ENDED] = sums[WR_SUM_COMPLETED] + sums[WR_SUM_TERMINATED];
        sums[WR_SUM_SERVICE_S] =
            sums[WR_SUM_COMPLETED_SERVICE_S] + sums[WR_SUM_TERMINATED_SERVICE_S];
    }
}

double wr_tally_over_classes(const wr_tally *tally, wr_sum sum)
{
    return tally->rows[WR_CLASS_EMERGENCY][sum] + tally->rows[WR_CLASS_HANDOFF][sum] +
           tally->rows[WR_CLASS_PUBLIC][sum];
}

static void coarsen(wr_slices *slices)
{
    wr_tally *tallies = slices->tallies.items;
    for (size_t i = 1; i < slices->tallies.count; i++) {
        if (i % 2 == 0) {
            tallies[i / 2] = tallies[i];
        } else {
            wr_tally_add(&tallies[i / 2], &tallies[i]);
        }
    }
    slices->tallies.count = (slices->tallies.count + 1) / 2;
    slices->slice_frames *= 2;
}

wr_tally *wr_slices_grow_to(wr_slices *slices, int64_t frame)
{
    while ((size_t)((frame - slices->first_frame) / slices->slice_frames) >= slices->most_slices) {
        coarsen(slices);
    }
    const size_t index = (size_t)((frame - slices->first_frame) / slices->slice_frames);
    while (slices->tallies.count <= index) {
        if (!WR_PUSH(slices->tallies, (wr_tally){0})) {
            return &slices->discarded;
        }
    }
    return &slices->tallies.items[index];
}

void wr_slices_add(wr_slices *sum, const wr_slices *more)
{
    while (sum->slice_frames < more->slice_frames) {
        coarsen(sum);
    }
    for (size_t i = 0; i < more->tallies.count; i++) {
        wr_tally_add(wr_slices_at(sum, sum->first_frame + (int64_t)i * more->slice_frames),
                     &more->tallies.items[i]);
    }
}
