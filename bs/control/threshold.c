/* control = threshold: on-off control with hysteresis. The configured priority settings are on
 * while the arrival rate of emergency stations, or the number of them that hold CIDs, is over its
 * limit. The rate is an exponentially weighted moving average (EWMA) of the codes heard. */
#include <math.h>

#include "bs/controller.h"
#include "bs/strategy.h"

/* How often a falling rate is looked at while nothing is heard. */
enum { DECISIONS_PER_WINDOW = 8 };

typedef struct {
    wr_controller controller;
    bool is_on;
    int64_t frame; /* of the two rates */
    double unranged_per_s;
    double ranged_per_s;
} threshold_state;

/* While it is off, a few emergency codes are advertised so that arrivals can be counted. */
static wr_priority idle_priority(const wr_bs_config *config)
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

/* The same in the periodic region, whose few opportunities an overlapping zone divides coarsely. */
static double recognised_follow_up_share(const wr_bs_config *config, const wr_priority *priority)
{
    if (priority->zoning != WR_ZONING_OVERLAP || priority->code_share > 0) {
        return recognised_share(priority);
    }
    const uint32_t count = wr_bs_grid(config).request.count;
    return fmax(wr_follow_up_zone_size(priority->zone_share, count), 1) / count;
}

/* A station sends one code that is ranged, and most send one before it that is not. The larger of
 * the two rates is thus that of arrivals, and it shows a rise as soon as first codes are heard. */
static double measure_rate_per_s(threshold_state *state, const wr_frame_load *load,
                                 const wr_priority *priority)
{
    const wr_bs_config *config = state->controller.config;
    const double window_s = config->trigger.window_s;
    const wr_ranging_load *emergency = &load->classes[WR_LOAD_EMERGENCY];
    const double decay =
        exp(-fmax(0, (double)(load->frame - state->frame)) * WR_FRAME_S / window_s);
    const double each_per_s = 1 / (window_s * recognised_share(priority));
    const double follow_up_per_s = 1 / (window_s * recognised_follow_up_share(config, priority));
    state->frame = load->frame;
    state->ranged_per_s = decay * state->ranged_per_s +
                          each_per_s * (emergency->ranged - emergency->ranged_in_periodic) +
                          follow_up_per_s * emergency->ranged_in_periodic;
    state->unranged_per_s =
        decay * state->unranged_per_s + each_per_s * (emergency->heard - emergency->ranged);
    return fmax(state->ranged_per_s, state->unranged_per_s);
}

static wr_control_cause decide(wr_controller *controller, const wr_frame_load *load,
                               wr_priority *priority)
{
    threshold_state *state = (threshold_state *)controller;
    const wr_bs_config *config = controller->config;
    const wr_threshold_control_config *limits = &config->trigger;
    const double rate_per_s = measure_rate_per_s(state, load, priority);
    const double scale = state->is_on ? limits->release_share : 1;
    const bool by_rate = rate_per_s > scale * limits->rate_per_s;
    const bool by_count =
        limits->connected != WR_NO_LIMIT && load->connected_emergency > scale * limits->connected;
    state->is_on = by_rate || by_count;
    *priority = state->is_on ? config->priority : idle_priority(config);
    return by_rate ? WR_CAUSE_EMERGENCY_ARRIVALS
                   : (by_count ? WR_CAUSE_EMERGENCY_CONNECTED : WR_CAUSE_CALM);
}

static int64_t next_frame(const wr_controller *controller, const wr_priority *priority,
                          int64_t frame)
{
    (void)priority;
    const double interval_frames =
        controller->config->trigger.window_s / WR_FRAME_S / DECISIONS_PER_WINDOW;
    return ((const threshold_state *)controller)->is_on ? frame + (int64_t)ceil(interval_frames)
                                                        : WR_NEVER;
}

static bool check(const wr_bs_config *config, const char **keys, wr_error *error)
{
    const wr_threshold_control_config *limits = &config->trigger;
    const uint32_t codes = config->code_counts[WR_FOR_INITIAL];
    if (config->priority.zoning == WR_ZONING_NONE && config->priority.code_share <= 0) {
        *keys = "control";
        return wr_fail(
            error, WR_BAD_INPUT,
            "control = threshold needs a strategy to switch on; set a zone or a code_share");
    }
    if (!isfinite(limits->rate_per_s) && limits->connected == WR_NO_LIMIT) {
        *keys = "trigger_rate trigger_connected";
        return wr_fail(error, WR_BAD_INPUT,
                       "control = threshold needs trigger_rate or trigger_connected");
    }
    if (limits->idle_codes >= codes) {
        *keys = "control idle_codes";
        return wr_fail(error, WR_BAD_INPUT,
                       "idle_codes (%u) must leave some of the %u codes to the public",
                       limits->idle_codes, codes);
    }
    return true;
}

const wr_controller_ops wr_threshold_controller = {
    .state_bytes = sizeof(threshold_state),
    .uses_trigger = true,
    .initial_priority = idle_priority,
    .decide = decide,
    .next_frame = next_frame,
    .check = check,
};
