#include "bs/switchboard.h"

enum { CID_BITS = 16 }; /* a call's tag is its number, then its CID */

bool wr_switchboard_open(wr_switchboard *board, const wr_switchboard_config *config, wr_rng rng,
                         wr_events *events, wr_error *error)
{
    *board = (wr_switchboard){.events = events, .policy = config->admission.policy};
    board->core = wr_admission_create(&config->admission, rng, error);
    if (board->core != NULL && config->tunes_itself) {
        board->tuner = wr_autotuner_create(&config->admission, &config->tuning, error);
        if (board->tuner == NULL) {
            wr_switchboard_close(board);
        }
    }
    return board->core != NULL;
}

void wr_switchboard_close(wr_switchboard *board)
{
    wr_admission_destroy(board->core);
    wr_autotuner_destroy(board->tuner);
    board->core = NULL;
    board->tuner = NULL;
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

static void follow_load(wr_switchboard *board, double now_s, wr_class call_class)
{
    const wr_autotune_result result =
        wr_autotuner_arrive(board->tuner, now_s, call_class, &board->failure);
    board->failed |= result == WR_AUTOTUNE_FAILED;
    if (result != WR_AUTOTUNE_CHANGED) {
        return;
    }
    const wr_tuned_event tuned = {wr_autotuner_value(board->tuner)};
    if (board->policy == WR_POLICY_THRESHOLD) {
        wr_admission_set_threshold(board->core, (uint32_t)tuned.value);
    } else {
        wr_admission_set_emergency_share(board->core, tuned.value);
    }
    WR_PUSH(*board->events,
            (wr_event){WR_EVENT_TUNED, wr_microseconds(now_s) / WR_FRAME_US, .tuned = tuned});
}

wr_decisions wr_switchboard_request(wr_switchboard *board, double now_s,
                                    const wr_call_request *request, uint16_t cid)
{
    wr_call_request tagged = *request;
    tagged.tag = board->requests++ << CID_BITS | cid;
    const wr_decisions decisions = report(board, wr_admission_arrive(board->core, now_s, &tagged));
    if (board->tuner != NULL) {
        follow_load(board, now_s, request->call_class);
    }
    return decisions;
}

wr_decisions wr_switchboard_resize(wr_switchboard *board, double now_s, wr_call_id call,
                                   uint32_t units)
{
    return report(board, wr_admission_resize(board->core, now_s, call, units));
}

wr_decisions wr_switchboard_release(wr_switchboard *board, double now_s, wr_call_id call)
{
    return report(board, wr_admission_release(board->core, now_s, call));
}

wr_decisions wr_switchboard_advance(wr_switchboard *board, double now_s)
{
    return report(board, wr_admission_advance(board->core, now_s));
}
