/* Estimates the part of the offered load that was not detected as codes. */
#ifndef WR_BS_LOAD_ESTIMATOR_H
#define WR_BS_LOAD_ESTIMATOR_H

#include "bs/load.h"
#include "bs/strategy.h"

/* A zeroed estimator is ready. */
typedef struct {
    struct {
        int64_t frame;
        uint32_t counts[WR_LOAD_CLASS_COUNT];
    } allocations[WR_RING_FRAMES]; /* by the frame of their uplink */
} wr_load_estimator;

/* Takes the allocations for RNG-REQs in the uplink of `frame` out of `classes`. */
void wr_load_estimator_expect(wr_load_estimator *estimator, int64_t frame,
                              wr_ranging_load classes[WR_LOAD_CLASS_COUNT]);

/* Fills in `unexplained` and `lost_requests`. `heard` must be there already. */
void wr_load_estimator_read(const wr_load_estimator *estimator, const wr_strategy *strategy,
                            const wr_heard_uplink *uplink,
                            wr_ranging_load classes[WR_LOAD_CLASS_COUNT]);

#endif
