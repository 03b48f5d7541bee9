/* The policies again, as rates. This shares no decision with the core, so each checks the other. */
#include "admission/model/chain.h"

static void add(wr_moves *moves, wr_move_kind kind, uint32_t subject, double rate,
                wr_chain_state to)
{
    if (rate > 0) {
        moves->items[moves->count++] = (wr_move){kind, subject, rate, to};
    }
}

static bool has_channel_for(const wr_chain *chain, const wr_chain_state *state, wr_class call_class)
{
    const uint32_t guard = call_class == WR_CLASS_HANDOFF ? 0 : chain->guard_channels;
    return state->busy + guard < chain->channels;
}

static void seat(const wr_chain *chain, wr_chain_state *state, wr_class call_class)
{
    state->busy++;
    state->emergency += call_class == WR_CLASS_EMERGENCY && chain->tells_emergency_apart;
}

static wr_move_kind preempt(const wr_chain *chain, wr_chain_state *state)
{
    state->emergency++;
    if (state->waiting[WR_CLASS_HANDOFF] == chain->queue_lengths[WR_CLASS_HANDOFF]) {
        return WR_MOVE_PREEMPT_AND_DROP;
    }
    if (has_channel_for(chain, state, WR_CLASS_HANDOFF)) {
        state->busy++;
        return WR_MOVE_PREEMPT_AND_RESUME;
    }
    state->waiting[WR_CLASS_HANDOFF]++;
    return WR_MOVE_PREEMPT_AND_QUEUE;
}

static wr_move_kind arrive(const wr_chain *chain, wr_chain_state *state, wr_class call_class)
{
    if (has_channel_for(chain, state, call_class)) {
        seat(chain, state, call_class);
        return WR_MOVE_ADMIT;
    }
    if (call_class == WR_CLASS_EMERGENCY && state->emergency < chain->threshold &&
        state->emergency < state->busy) {
        return preempt(chain, state);
    }
    if (state->waiting[call_class] < chain->queue_lengths[call_class]) {
        state->waiting[call_class]++;
        return WR_MOVE_QUEUE;
    }
    return WR_MOVE_BLOCK;
}

static bool is_ready(const wr_chain *chain, const wr_chain_state *state, wr_class queue)
{
    return state->waiting[queue] > 0 && has_channel_for(chain, state, queue);
}

static void add_service(const wr_chain *chain, wr_moves *moves, wr_move_kind kind, wr_class queue,
                        double rate, wr_chain_state state)
{
    state.waiting[queue]--;
    seat(chain, &state, queue);
    add(moves, kind, queue, rate, state);
}

/* A call has left `state`, and its channel goes to a queue if one is ready. */
static void add_end(const wr_chain *chain, wr_moves *moves, wr_move_kind kind, double rate,
                    wr_chain_state state)
{
    const bool emergency = is_ready(chain, &state, WR_CLASS_EMERGENCY);
    const bool rival = is_ready(chain, &state, chain->rival);
    if (chain->rival != WR_CLASS_HANDOFF && is_ready(chain, &state, WR_CLASS_HANDOFF)) {
        add_service(chain, moves, kind, WR_CLASS_HANDOFF, rate, state);
    } else if (emergency && rival) {
        add_service(chain, moves, kind, WR_CLASS_EMERGENCY, rate * chain->emergency_odds, state);
        add_service(chain, moves, kind, chain->rival, rate * (1 - chain->emergency_odds), state);
    } else if (emergency || rival) {
        add_service(chain, moves, kind, emergency ? WR_CLASS_EMERGENCY : chain->rival, rate, state);
    } else {
        add(moves, kind, WR_NOBODY, rate, state);
    }
}

void wr_chain_moves(const wr_chain *chain, const wr_chain_state *from, wr_moves *moves)
{
    moves->count = 0;
    for (wr_class call_class = 0; call_class <= WR_CLASS_PUBLIC; call_class++) {
        wr_chain_state to = *from;
        const wr_move_kind kind = arrive(chain, &to, call_class);
        add(moves, kind, call_class, chain->arrivals_per_s[call_class], to);
        if (from->waiting[call_class] > 0) {
            to = *from;
            to.waiting[call_class]--;
            add(moves, WR_MOVE_EXPIRE, call_class,
                from->waiting[call_class] * chain->expiries_per_s[call_class], to);
        }
    }
    wr_chain_state to = *from;
    to.busy--;
    if (from->busy > from->emergency) {
        add_end(chain, moves, WR_MOVE_END_OTHER,
                (from->busy - from->emergency) * chain->other_ends_per_s, to);
    }
    to.emergency--;
    if (from->emergency > 0) {
        add_end(chain, moves, WR_MOVE_END_EMERGENCY, from->emergency * chain->emergency_ends_per_s,
                to);
    }
}
