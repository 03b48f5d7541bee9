/* Turns a priority controller's decisions into strategies, UCD change counts and log events. */
#include "bs/priority_control.h"

#include <stdlib.h>

bool wr_priority_control_open(wr_priority_control *control, const wr_bs_config *config,
                              wr_events *events, wr_error *error)
{
    const wr_controller_ops *ops = wr_controller_ops_of(config->control);
    const wr_priority priority = ops->initial_priority(config);
    *control = (wr_priority_control){
        .config = config, .events = events, .ops = ops, .since_frame = -WR_NEVER};
    wr_strategy_build(&control->current, config, &priority);
    if (ops->decide == NULL) {
        return true;
    }
    control->controller =
        calloc(1, ops->state_bytes > 0 ? ops->state_bytes : sizeof(wr_controller));
    if (control->controller == NULL) {
        return wr_fail_memory(error);
    }
    control->controller->config = config;
    return true;
}

void wr_priority_control_close(wr_priority_control *control)
{
    free(control->controller);
}

static void report(const wr_priority_control *control, const wr_frame_load *load,
                   wr_control_cause cause)
{
    const wr_bs_config *config = control->config;
    const wr_priority *priority = &control->current.priority;
    const wr_ranging_load *public = &load->classes[WR_LOAD_PUBLIC];
    const wr_ranging_load *emergency = &load->classes[WR_LOAD_EMERGENCY];
    const wr_control_event event = {
        .cause = cause,
        .zoning = priority->zoning,
        .zone_share = priority->zoning != WR_ZONING_NONE ? (float)priority->zone_share : 0,
        .emergency_codes = control->current.ucd.emergency[WR_FOR_INITIAL].count,
        .public_delay_frames = priority->public_delay_frames,
        .order = priority->order,
        .public_window = wr_entry_backoff(config, priority, false).start,
        .emergency_window = wr_entry_backoff(config, priority, true).start,
        .ucd_count = control->current.ucd.change_count,
        .heard = public->heard + emergency->heard,
        .unexplained = (float)(public->unexplained + emergency->unexplained),
        .waiting = public->waiting + emergency->waiting,
    };
    WR_PUSH(*control->events, (wr_event){WR_EVENT_CONTROL, load->frame, .control = event});
}

static void announce(wr_priority_control *control, const wr_priority *priority)
{
    const wr_ucd *old = &control->previous.ucd;
    wr_ucd *new = &control->current.ucd;
    control->previous = control->current;
    wr_strategy_build(&control->current, control->config, priority);
    new->change_count = (uint8_t)(old->change_count + !wr_ucds_have_same_groups(old, new));
    control->since_frame = control->frame + control->config->latency_frames;
}

void wr_priority_control_decide(wr_priority_control *control, wr_frame_load load)
{
    const wr_bs_config *config = control->config;
    wr_priority *current = &control->current.priority;
    wr_priority priority = *current;
    control->frame = load.frame;
    load.is_current = load.frame - config->latency_frames >= control->since_frame;
    const wr_control_cause cause = control->ops->decide(control->controller, &load, &priority);
    const bool is_advertised = !wr_priorities_advertise_alike(current, &priority);
    /* Only two strategies are remembered, so a change waits until the last one has been heard. */
    if (is_advertised ? !load.is_current
                      : priority.public_delay_frames == current->public_delay_frames &&
                            priority.order == current->order) {
        return;
    }
    if (is_advertised) {
        announce(control, &priority);
    }
    *current = priority;
    report(control, &load, cause);
}

int64_t wr_priority_control_next_frame(const wr_priority_control *control)
{
    const wr_bs_config *config = control->config;
    const bool is_settling = control->frame - config->latency_frames < control->since_frame;
    if (is_settling) {
        return control->frame + 1;
    }
    return control->ops->next_frame != NULL
               ? control->ops->next_frame(control->controller, &control->current.priority,
                                          control->frame)
               : WR_NEVER;
}
