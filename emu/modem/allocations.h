/* Converts the allocations in the DL-MAP and the UL-MAP into the slots that the modulators and
 * demodulators take. Both modems use it, so they read a map in the same way. */
#ifndef WR_EMU_MODEM_ALLOCATIONS_H
#define WR_EMU_MODEM_ALLOCATIONS_H

#include "mac/codec/bursts.h"
#include "mac/codec/dl_map.h"
#include "phy/downlink/pusc.h"
#include "phy/uplink/pusc.h"

enum {
    WR_MAX_DOWNLINK_BYTES = WR_MAX_DOWNLINK_SLOTS * WR_MAX_SLOT_BYTES,
    WR_MAX_UPLINK_BYTES = WR_MAX_UPLINK_SLOTS * WR_MAX_SLOT_BYTES,
};

wr_downlink_burst wr_place_dl_map(const wr_fch *fch);
wr_downlink_burst wr_place_dl_burst(const wr_dl_burst *burst, wr_burst_profile profile);

/* One uplink: what ranging takes, and a burst for each grant. */
typedef struct {
    wr_reserved_slots reserved;
    WR_ARRAY(wr_uplink_burst) bursts;
} wr_uplink_layout;

/* `map` is as on the air. False when memory runs out. */
bool wr_uplink_layout_read(wr_uplink_layout *layout, const wr_ul_map *map,
                           const wr_ul_subframe *subframe, wr_burst_profile profile);

#endif
