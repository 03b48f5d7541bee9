#include "bs/switchboard.h"

enum { CID_BITS = 16 }; /* a call's tag is its number, then its CID */

bool wr_switchboard_open(wr_switchboard *board, const wr_switchboard_config *config, wr_rng rng,
                         wr_events *events, wr_error *error)
{
    *board = (wr_switchboard){.events = events};
    board->core = wr_admission_create(&config->admission, rng, error);
    return board->core != NULL;
}

void wr_switchboard_close(wr_switchboard *board)
{
    wr_admission_destroy(board->core);
    board->core = NULL;
}

static wr_decisions report(wr_switchboard *board, wr_decisions decisions)
{
    for (size_t i = 0; i < decisions.count; i++) {
        const wr_decision *decision = &decisions.items[i];
        const wr_call_event call = {
            .call = (int64_t)(decision->tag >> CID_BITS),
            .time_us = wr_microseconds(decision->time_s),
            .arrived_us = wr_microseconds(decision->arrived_s),
            .served_us = wr_microseconds(decision->served_s),
            .decision = decision->kind,
            .call_class = decision->call_class,
            .units_change = decision->units_change,
            .preemptions = decision->preemptions,
            .cid = wr_decision_cid(decision),
            .network = decision->network,
            .is_first = decision->is_first,
            .in_small_cell = decision->in_small_cell,
        };
        WR_PUSH(*board->events,
                (wr_event){WR_EVENT_CALL, call.time_us / WR_FRAME_US, .call = call});
    }
    return decisions;
}

wr_decisions wr_switchboard_request(wr_switchboard *board, double now_s,
                                    const wr_call_request *request, uint16_t cid)
{
    wr_call_request tagged = *request;
    tagged.tag = board->requests++ << CID_BITS | cid;
    return report(board, wr_admission_arrive(board->core, now_s, &tagged));
}

wr_decisions wr_switchboard_release(wr_switchboard *board, double now_s, wr_call_id call)
{
    return report(board, wr_admission_release(board->core, now_s, call));
}

wr_decisions wr_switchboard_advance(wr_switchboard *board, double now_s)
{
    return report(board, wr_admission_advance(board->core, now_s));
}
