/* Whether a UL-MAP's periodic ranging region can take a station's follow-up code. */
#include "mac/follow_up.h"

#include <stddef.h>

wr_follow_up_fallback wr_follow_up_fallback_of(const wr_ranging_regions *regions,
                                               wr_code_group group, bool is_emergency)
{
    const wr_ranging_region *periodic = NULL;
    bool has_entry_zone = false;
    bool has_periodic_zone = false;
    for (uint32_t i = 0; i < regions->count; i++) {
        const wr_ranging_region *region = &regions->items[i];
        if (wr_method_is_entry(region->method)) {
            has_entry_zone |= region->is_emergency;
        } else {
            has_periodic_zone |= region->is_emergency;
            periodic = region;
        }
    }
    if (periodic == NULL) {
        return WR_FALLBACK_NO_REGION;
    }
    if (wr_code_group_choices(group, periodic->method) == 0) {
        return WR_FALLBACK_NO_CODES;
    }
    return is_emergency && has_entry_zone && !has_periodic_zone ? WR_FALLBACK_NO_ZONE
                                                                : WR_FALLBACK_NONE;
}
