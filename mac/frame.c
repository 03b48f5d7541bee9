/* Filling and freeing the arrays of a frame. */
#include "mac/frame.h"

#include <stdlib.h>

void wr_heard_uplink_add(wr_heard_uplink *uplink, wr_detections found)
{
    for (size_t i = 0; i < found.count; i++) {
        WR_PUSH(uplink->codes, found.items[i]);
    }
    for (size_t i = 0; i < found.residual_count; i++) {
        WR_PUSH(uplink->residuals, found.residuals[i]);
    }
}

void wr_downlink_free(wr_downlink *downlink)
{
    free(downlink->map.grants.items);
    free(downlink->messages.items);
}

void wr_sent_uplink_free(wr_sent_uplink *uplink)
{
    free(uplink->codes.items);
    free(uplink->bursts.items);
}

void wr_heard_uplink_free(wr_heard_uplink *uplink)
{
    free(uplink->codes.items);
    free(uplink->residuals.items);
    free(uplink->messages.items);
}
