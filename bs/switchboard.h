/* The admission core as wirange uses it, behind a base station or alone: calls are numbered, and
 * every decision becomes an event. */
#ifndef WR_BS_SWITCHBOARD_H
#define WR_BS_SWITCHBOARD_H

#include "mac/event.h"
#include "wirange/admission_model.h"

typedef struct {
    wr_admission_config admission;
    bool tunes_itself; /* the policy's parameter follows the measured load */
    wr_autotuner_config tuning;
} wr_switchboard_config;

typedef struct {
    wr_admission *core;
    wr_events *events;
    uint64_t requests;
    wr_policy policy;
    wr_autotuner *tuner;
    bool failed; /* tuning did, for this reason: */
    wr_error failure;
} wr_switchboard;

bool wr_switchboard_open(wr_switchboard *board, const wr_switchboard_config *config, wr_rng rng,
                         wr_events *events, wr_error *error);
void wr_switchboard_close(wr_switchboard *board);

/* `cid` is the caller's basic CID, or 0. */
wr_decisions wr_switchboard_request(wr_switchboard *board, double now_s,
                                    const wr_call_request *request, uint16_t cid);
wr_decisions wr_switchboard_release(wr_switchboard *board, double now_s, wr_call_id call);
wr_decisions wr_switchboard_resize(wr_switchboard *board, double now_s, wr_call_id call,
                                   uint32_t units);
wr_decisions wr_switchboard_advance(wr_switchboard *board, double now_s);

static inline bool wr_switchboard_is_sound(const wr_switchboard *board, wr_error *error)
{
    if (board->failed) {
        *error = board->failure;
    }
    return !board->failed;
}

static inline uint16_t wr_decision_cid(const wr_decision *decision)
{
    return (uint16_t)decision->tag;
}

#endif
