#include "mac/frame.h"

#include <stdlib.h>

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
    free(uplink->messages.items);
}
