/* The rare paths of the state machines: tracing, and an event that a table does not allow. */
#include "mac/fsm.h"

#include <inttypes.h>

void wr_fsm_report(wr_fsm_monitor *monitor, wr_transition transition)
{
    if (wr_fsm_accepts(transition.fsm, transition.from, transition.event)) {
        monitor->observer->notify(monitor->observer, &transition);
    } else if (monitor->refused.fsm == NULL) {
        monitor->refused = transition;
    }
}

bool wr_fsm_fail(const wr_transition *refused, wr_error *error)
{
    const wr_fsm *fsm = refused->fsm;
    return wr_fail(error, WR_FAILED,
                   "in frame %" PRId64 ", the %s state machine of station %012" PRIx64
                   " got event %s in state %s, which its table does not allow",
                   refused->frame, fsm->name, refused->address, fsm->events[refused->event].name,
                   fsm->states[refused->from].name);
}
