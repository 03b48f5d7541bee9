/* Table-driven finite state machines, for both ends of the link.
 *
 * A machine is a constant table of states and one of events. Each event lists the states that
 * accept it and the one state that it leads to. Code raises events and never names the next state,
 * so the tables are the whole truth about transitions. docs/state-machines.md shows them. */
#ifndef WR_MAC_FSM_H
#define WR_MAC_FSM_H

#include <stddef.h>

#include "mac/timers.h"
#include "util/error.h"

typedef struct {
    const char *name;
    wr_timer timer; /* that runs in this state */
    const char *meaning;
} wr_fsm_state;

/* As the `to` of an event that leaves the state as it is. */
enum { WR_FSM_SAME_STATE = UINT8_MAX };

/* A state as a member of a `from` set. */
#define WR_FSM_BIT(state) (1 << (state))

typedef struct {
    const char *name;
    uint16_t from; /* the set of states that accept it */
    uint8_t to;
    const char *meaning;
} wr_fsm_event;

typedef struct {
    const char *name;
    const wr_fsm_state *states;
    uint32_t state_count;
    const wr_fsm_event *events;
    uint32_t event_count;
} wr_fsm;

typedef struct {
    const wr_fsm *fsm;
    int64_t frame;
    uint64_t address; /* the station's MAC address, which both ends know it by */
    uint32_t from;
    uint32_t event;
    uint32_t to;
} wr_transition;

/* Is told of every transition, of every station. Embed it at the start of a larger struct. */
typedef struct wr_fsm_observer wr_fsm_observer;
struct wr_fsm_observer {
    void (*notify)(wr_fsm_observer *observer, const wr_transition *transition);
};

/* What all the machines of one end report to. */
typedef struct {
    wr_fsm_observer *observer; /* or NULL */
    wr_transition refused;     /* the first that a table did not allow; `fsm` is NULL if none */
} wr_fsm_monitor;

static inline bool wr_fsm_accepts(const wr_fsm *fsm, uint32_t state, uint32_t event)
{
    return (fsm->events[event].from >> state & 1) != 0;
}

/* The slow path of wr_fsm_dispatch(). */
__attribute__((cold)) void wr_fsm_report(wr_fsm_monitor *monitor, wr_transition transition);

/* Returns the state that `event` leads to. If `state` does not accept it, the state stays, and
 * wr_fsm_check() fails from then on. */
static inline uint32_t wr_fsm_dispatch(const wr_fsm *fsm, uint32_t state, uint32_t event,
                                       wr_fsm_monitor *monitor, int64_t frame, uint64_t address)
{
    const bool is_accepted = wr_fsm_accepts(fsm, state, event);
    const uint32_t to = fsm->events[event].to;
    const uint32_t next = is_accepted && to != WR_FSM_SAME_STATE ? to : state;
    if (!is_accepted || monitor->observer != NULL) {
        wr_fsm_report(monitor, (wr_transition){fsm, frame, address, state, event, next});
    }
    return next;
}

/* Describes a transition that its table does not allow, and returns false. */
bool wr_fsm_fail(const wr_transition *refused, wr_error *error);

static inline bool wr_fsm_check(const wr_fsm_monitor *monitor, wr_error *error)
{
    return monitor->refused.fsm == NULL || wr_fsm_fail(&monitor->refused, error);
}

#endif
