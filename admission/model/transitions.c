/* The transition rates of the chain. They restate the policies without sharing any code with the
 * core, so that each checks the other. */
#include "admission/model/chain.h"

static void add(wr_chain_transition_list *transitions, wr_chain_transition_kind kind,
                uint32_t subject, double rate, wr_chain_state to)
{
    if (rate > 0) {
        transitions->items[transitions->count++] = (wr_chain_transition){kind, subject, rate, to};
    }
}

static bool has_channel_for(const wr_chain *chain, const wr_chain_state *state, wr_class call_class)
{
    const uint32_t guard = call_class == WR_CLASS_HANDOFF ? 0 : chain->guard_channels;
    return state->busy + guard < chain->channels;
}

static void occupy_channel(const wr_chain *chain, wr_chain_state *state, wr_class call_class)
{
    state->busy++;
    state->emergency += call_class == WR_CLASS_EMERGENCY && chain->tells_emergency_apart;
}

static wr_chain_transition_kind preempt(const wr_chain *chain, wr_chain_state *state)
{
    state->emergency++;
    if (state->waiting[WR_CLASS_HANDOFF] == chain->queue_lengths[WR_CLASS_HANDOFF]) {
        return WR_TRANSITION_PREEMPT_AND_DROP;
    }
    if (has_channel_for(chain, state, WR_CLASS_HANDOFF)) {
        state->busy++;
        return WR_TRANSITION_PREEMPT_AND_RESUME;
    }
    state->waiting[WR_CLASS_HANDOFF]++;
    return WR_TRANSITION_PREEMPT_AND_QUEUE;
}

static wr_chain_transition_kind arrive(const wr_chain *chain, wr_chain_state *state,
                                       wr_class call_class)
{
    if (has_channel_for(chain, state, call_class)) {
        occupy_channel(chain, state, call_class);
        return WR_TRANSITION_ADMIT;
    }
    if (call_class == WR_CLASS_EMERGENCY && state->emergency < chain->threshold &&
        state->emergency < state->busy) {
        return preempt(chain, state);
    }
    if (state->waiting[call_class] < chain->queue_lengths[call_class]) {
        state->waiting[call_class]++;
        return WR_TRANSITION_QUEUE;
    }
    return WR_TRANSITION_BLOCK;
}

static bool is_ready(const wr_chain *chain, const wr_chain_state *state, wr_class queue)
{
    return state->waiting[queue] > 0 && has_channel_for(chain, state, queue);
}

static void add_service(const wr_chain *chain, wr_chain_transition_list *transitions,
                        wr_chain_transition_kind kind, wr_class queue, double rate,
                        wr_chain_state state)
{
    state.waiting[queue]--;
    occupy_channel(chain, &state, queue);
    add(transitions, kind, queue, rate, state);
}

/* A call has left `state`, and its channel goes to a queue if one is ready. */
static void add_end(const wr_chain *chain, wr_chain_transition_list *transitions,
                    wr_chain_transition_kind kind, double rate, wr_chain_state state)
{
    const bool emergency = is_ready(chain, &state, WR_CLASS_EMERGENCY);
    const bool competing_queue = is_ready(chain, &state, chain->competing_queue);
    if (chain->competing_queue != WR_CLASS_HANDOFF && is_ready(chain, &state, WR_CLASS_HANDOFF)) {
        add_service(chain, transitions, kind, WR_CLASS_HANDOFF, rate, state);
    } else if (emergency && competing_queue) {
        add_service(chain, transitions, kind, WR_CLASS_EMERGENCY,
                    rate * chain->emergency_probability, state);
        add_service(chain, transitions, kind, chain->competing_queue,
                    rate * (1 - chain->emergency_probability), state);
    } else if (emergency || competing_queue) {
        add_service(chain, transitions, kind,
                    emergency ? WR_CLASS_EMERGENCY : chain->competing_queue, rate, state);
    } else {
        add(transitions, kind, WR_NOBODY, rate, state);
    }
}

void wr_chain_transitions(const wr_chain *chain, const wr_chain_state *from,
                          wr_chain_transition_list *transitions)
{
    transitions->count = 0;
    for (wr_class call_class = 0; call_class <= WR_CLASS_PUBLIC; call_class++) {
        wr_chain_state to = *from;
        const wr_chain_transition_kind kind = arrive(chain, &to, call_class);
        add(transitions, kind, call_class, chain->arrivals_per_s[call_class], to);
        if (from->waiting[call_class] > 0) {
            to = *from;
            to.waiting[call_class]--;
            add(transitions, WR_TRANSITION_EXPIRE, call_class,
                from->waiting[call_class] * chain->expiries_per_s[call_class], to);
        }
    }
    wr_chain_state to = *from;
    to.busy--;
    if (from->busy > from->emergency) {
        add_end(chain, transitions, WR_TRANSITION_END_OTHER,
                (from->busy - from->emergency) * chain->other_ends_per_s, to);
    }
    to.emergency--;
    if (from->emergency > 0) {
        add_end(chain, transitions, WR_TRANSITION_END_EMERGENCY,
                from->emergency * chain->emergency_ends_per_s, to);
    }
}
