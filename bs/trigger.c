#include "bs/trigger.h"

#include <math.h>

#include "util/calendar.h"

enum { LOOKS_PER_WINDOW = 8 };

wr_priority wr_trigger_idle_priority(const wr_bs_config *config)
{
    return (wr_priority){.code_share = (double)config->trigger.idle_codes /
                                       config->code_counts[WR_FOR_INITIAL]};
}

/* Without a partition, these zones show only the emergency codes that are sent inside them. */
static double recognised_share(const wr_priority *priority)
{
    const bool may_stray =
        priority->zoning == WR_ZONING_OVERLAP || priority->zoning == WR_ZONING_FRAMES;
    return may_stray && priority->code_share == 0 ? priority->zone_share : 1;
}

/* A station sends one code that is ranged, and most send one before it that is not. The larger of
 * the two rates is thus that of arrivals, and it shows a rise as soon as first codes are heard. */
static double measure_rate_per_s(wr_trigger *trigger, double window_s, const wr_frame_load *load,
                                 const wr_priority *priority)
{
    const wr_side_load *side = &load->sides[WR_EMERGENCY_SIDE];
    const double kept =
        exp(-fmax(0, (double)(load->frame - trigger->frame)) * WR_FRAME_S / window_s);
    const double each_per_s = 1 / (window_s * recognised_share(priority));
    trigger->frame = load->frame;
    trigger->ranged_per_s = kept * trigger->ranged_per_s + each_per_s * side->ranged;
    trigger->unranged_per_s =
        kept * trigger->unranged_per_s + each_per_s * (side->heard - side->ranged);
    return fmax(trigger->ranged_per_s, trigger->unranged_per_s);
}

wr_control_cause wr_trigger_decide(wr_trigger *trigger, const wr_bs_config *config,
                                   const wr_frame_load *load, wr_priority *priority)
{
    const wr_trigger_config *limits = &config->trigger;
    const double rate_per_s = measure_rate_per_s(trigger, limits->window_s, load, priority);
    const double scale = trigger->is_on ? limits->release_share : 1;
    const bool by_rate = rate_per_s > scale * limits->rate_per_s;
    const bool by_count =
        limits->connected != WR_NO_LIMIT && load->connected_emergency > scale * limits->connected;
    trigger->is_on = by_rate || by_count;
    *priority = trigger->is_on ? config->priority : wr_trigger_idle_priority(config);
    return by_rate ? WR_CAUSE_EMERGENCY_ARRIVALS
                   : (by_count ? WR_CAUSE_EMERGENCY_CONNECTED : WR_CAUSE_CALM);
}

int64_t wr_trigger_next_frame(const wr_trigger *trigger, const wr_bs_config *config)
{
    const double look_frames = config->trigger.window_s / WR_FRAME_S / LOOKS_PER_WINDOW;
    return trigger->is_on ? trigger->frame + (int64_t)ceil(look_frames) : WR_NEVER;
}
