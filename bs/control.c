#include "bs/control.h"

#include "util/calendar.h"

wr_priority wr_initial_priority(const wr_bs_config *config)
{
    switch (config->control) {
    case WR_CONTROL_THRESHOLD:
        return wr_trigger_idle_priority(config);
    case WR_CONTROL_ADAPTIVE:
        return wr_governor_calm_priority();
    case WR_CONTROL_FIXED:
        break;
    }
    return config->priority;
}

void wr_controller_open(wr_controller *controller, const wr_bs_config *config, wr_events *events)
{
    const wr_priority priority = wr_initial_priority(config);
    *controller = (wr_controller){.config = config, .events = events, .since_frame = -WR_NEVER};
    wr_strategy_build(&controller->current, config, &priority);
}

static void report(const wr_controller *controller, const wr_frame_load *load,
                   wr_control_cause cause)
{
    const wr_bs_config *config = controller->config;
    const wr_priority *priority = &controller->current.priority;
    const wr_side_load *sides = load->sides;
    const wr_control_event event = {
        .cause = cause,
        .zoning = priority->zoning,
        .zone_share = priority->zoning != WR_ZONING_NONE ? (float)priority->zone_share : 0,
        .emergency_codes = controller->current.ucd.emergency[WR_FOR_INITIAL].count,
        .public_delay_frames = priority->public_delay_frames,
        .order = priority->order,
        .public_window = wr_entry_backoff(config, priority, false).start,
        .emergency_window = wr_entry_backoff(config, priority, true).start,
        .ucd_count = controller->current.ucd.change_count,
        .heard = sides[0].heard + sides[1].heard,
        .unexplained = (float)(sides[0].unexplained + sides[1].unexplained),
        .waiting = sides[0].waiting + sides[1].waiting,
    };
    WR_PUSH(*controller->events, (wr_event){WR_EVENT_CONTROL, load->frame, .control = event});
}

static void announce(wr_controller *controller, const wr_priority *priority)
{
    const wr_ucd *old = &controller->previous.ucd;
    wr_ucd *new = &controller->current.ucd;
    controller->previous = controller->current;
    wr_strategy_build(&controller->current, controller->config, priority);
    new->change_count = (uint8_t)(old->change_count + !wr_ucds_have_same_groups(old, new));
    controller->since_frame = controller->frame + controller->config->latency_frames;
}

void wr_controller_decide(wr_controller *controller, wr_frame_load load)
{
    const wr_bs_config *config = controller->config;
    wr_priority *current = &controller->current.priority;
    wr_priority priority = *current;
    controller->frame = load.frame;
    load.is_current = load.frame - config->latency_frames >= controller->since_frame;
    const wr_control_cause cause =
        config->control == WR_CONTROL_ADAPTIVE
            ? wr_governor_decide(&controller->governor, config, &load, &priority)
            : wr_trigger_decide(&controller->trigger, config, &load, &priority);
    const bool shows = !wr_priorities_look_alike(current, &priority);
    /* Only two strategies are remembered, so a change waits until the last one has been heard. */
    if (shows ? !load.is_current
              : priority.public_delay_frames == current->public_delay_frames &&
                    priority.order == current->order) {
        return;
    }
    if (shows) {
        announce(controller, &priority);
    }
    *current = priority;
    report(controller, &load, cause);
}

int64_t wr_controller_next_frame(const wr_controller *controller)
{
    const wr_bs_config *config = controller->config;
    const bool is_settling = controller->frame - config->latency_frames < controller->since_frame;
    if (is_settling || (config->control == WR_CONTROL_ADAPTIVE &&
                        !wr_governor_is_calm(&controller->current.priority))) {
        return controller->frame + 1;
    }
    return wr_trigger_next_frame(&controller->trigger, config);
}
