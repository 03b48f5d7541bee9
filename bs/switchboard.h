/* The admission core as wirange uses it, behind a base station or alone: calls are numbered, and
 * every decision becomes an event. */
#ifndef WR_BS_SWITCHBOARD_H
#define WR_BS_SWITCHBOARD_H

#include "mac/event.h"
#include "wirange/admission.h"

typedef struct {
    wr_admission_config admission;
} wr_switchboard_config;

typedef struct {
    wr_admission *core;
    wr_events *events;
    uint64_t requests;
} wr_switchboard;

bool wr_switchboard_open(wr_switchboard *board, const wr_switchboard_config *config, wr_rng rng,
                         wr_events *events, wr_error *error);
void wr_switchboard_close(wr_switchboard *board);

/* `cid` is the caller's basic CID, or 0. */
wr_decisions wr_switchboard_request(wr_switchboard *board, double now_s,
                                    const wr_call_request *request, uint16_t cid);
wr_decisions wr_switchboard_release(wr_switchboard *board, double now_s, wr_call_id call);
wr_decisions wr_switchboard_advance(wr_switchboard *board, double now_s);

static inline uint16_t wr_decision_cid(const wr_decision *decision)
{
    return (uint16_t)decision->tag;
}

#endif
