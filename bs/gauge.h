/* Completes the picture of the load from what the receiver heard beside the codes. */
#ifndef WR_BS_GAUGE_H
#define WR_BS_GAUGE_H

#include "bs/load.h"
#include "bs/strategy.h"

/* A zeroed gauge is ready. */
typedef struct {
    struct {
        int64_t frame;
        uint32_t counts[WR_SIDE_COUNT];
    } allocations[WR_RING_FRAMES]; /* by the frame of their uplink */
} wr_gauge;

/* Takes the allocations for RNG-REQs in the uplink of `frame` out of `sides`. */
void wr_gauge_expect(wr_gauge *gauge, int64_t frame, wr_side_load sides[WR_SIDE_COUNT]);

/* Fills in `unexplained` and `lost_requests`. `heard` must be there already. */
void wr_gauge_read(const wr_gauge *gauge, const wr_strategy *strategy,
                   const wr_heard_uplink *uplink, wr_side_load sides[WR_SIDE_COUNT]);

#endif
