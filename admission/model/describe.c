/* From settings and a load to the parameters of the chain, or to the reason why there is none. */
#include "admission/config.h"
#include "admission/model/chain.h"
#include "util/error.h"

static bool refuse(const char *subject, wr_error *error)
{
    return wr_fail(error, WR_BAD_INPUT, "no Markov chain here describes %s", subject);
}

static bool is_present(const wr_load *load, wr_class call_class)
{
    return load->classes[call_class].rate_per_s > 0;
}

/* Erlang's formula depends on call lengths only through the offered load. */
static bool is_insensitive(const wr_admission_config *config)
{
    return config->policy == WR_POLICY_LOSS && config->guard_channels == 0;
}

static bool check_policy(const wr_admission_config *config, wr_error *error)
{
    switch (config->policy) {
    case WR_POLICY_SINGLE_PREEMPTION:
        return refuse("single preemption, which remembers each call's past", error);
    case WR_POLICY_ROUND_ROBIN:
        return refuse("round robin, which remembers whose turn it is", error);
    case WR_POLICY_CLASSICAL:
    case WR_POLICY_COURTEOUS:
        return refuse("classical or courteous access, which ranks each bearer", error);
    case WR_POLICY_LOSS:
    case WR_POLICY_THRESHOLD:
    case WR_POLICY_PROBABILISTIC:
    case WR_POLICY_DEADLINE:
        return true;
    }
    return refuse("this policy", error);
}

static bool check_class(const wr_admission_config *config, const wr_load *load, wr_class call_class,
                        wr_error *error)
{
    const wr_class_load *offered = &load->classes[call_class];
    const wr_queue_config *queue = &config->queues[call_class];
    if (!(offered->rate_per_s >= 0) || isinf(offered->rate_per_s)) {
        return wr_fail(error, WR_BAD_INPUT, "the rate must be finite and not negative");
    }
    if (queue->length > 0 && config->patience_law == WR_PATIENCE_FIXED &&
        !isinf(queue->patience_s)) {
        return refuse("fixed patience", error);
    }
    if (!is_present(load, call_class)) {
        return true;
    }
    if (!(offered->hold_s > 0) || isinf(offered->hold_s * offered->rate_per_s)) {
        return wr_fail(error, WR_BAD_INPUT, "the mean length must be finite and above 0");
    }
    if (offered->units > 1) {
        return refuse("calls of several units", error);
    }
    return !offered->hold_is_not_exponential || is_insensitive(config) ||
           refuse("lengths that are not exponential", error);
}

static bool check_load(const wr_admission_config *config, const wr_load *load, wr_error *error)
{
    for (wr_class call_class = 0; call_class <= WR_CLASS_PUBLIC; call_class++) {
        if (!check_class(config, load, call_class, error)) {
            return wr_fail_within(error, "%s calls", wr_class_label(call_class));
        }
    }
    const uint32_t victims =
        config->policy == WR_POLICY_THRESHOLD ? config->queues[WR_CLASS_HANDOFF].length : 0;
    if (is_present(load, WR_CLASS_PUBLIC) && config->public_limit < config->channels + victims) {
        return refuse("a public limit", error);
    }
    if (is_present(load, WR_CLASS_HANDOFF) && is_present(load, WR_CLASS_PUBLIC) &&
        load->classes[WR_CLASS_HANDOFF].hold_s != load->classes[WR_CLASS_PUBLIC].hold_s &&
        !is_insensitive(config)) {
        return refuse("handoff and public calls of different mean lengths", error);
    }
    return true;
}

/* Over the calls of the classes from `first` to `last`; 1 when there are none. */
static double ends_per_s(const wr_load *load, wr_class first, wr_class last)
{
    double rate_per_s = 0;
    double erlangs = 0;
    for (wr_class call_class = first; call_class <= last; call_class++) {
        if (is_present(load, call_class)) {
            rate_per_s += load->classes[call_class].rate_per_s;
            erlangs += load->classes[call_class].rate_per_s * load->classes[call_class].hold_s;
        }
    }
    return erlangs > 0 ? rate_per_s / erlangs : 1;
}

static void describe_service(wr_chain *chain, const wr_admission_config *config,
                             const wr_load *load)
{
    const wr_class other = is_present(load, WR_CLASS_PUBLIC) ? WR_CLASS_PUBLIC : WR_CLASS_HANDOFF;
    const bool has_both = is_present(load, WR_CLASS_EMERGENCY) && is_present(load, other);
    const bool lengths_differ =
        load->classes[WR_CLASS_EMERGENCY].hold_s != load->classes[other].hold_s;
    chain->threshold = has_both && config->policy == WR_POLICY_THRESHOLD ? config->threshold : 0;
    chain->tells_emergency_apart =
        chain->threshold > 0 || (has_both && lengths_differ && !is_insensitive(config));
    const wr_class first_other =
        chain->tells_emergency_apart ? WR_CLASS_HANDOFF : WR_CLASS_EMERGENCY;
    chain->other_ends_per_s = ends_per_s(load, first_other, WR_CLASS_PUBLIC);
    chain->emergency_ends_per_s = chain->tells_emergency_apart
                                      ? ends_per_s(load, WR_CLASS_EMERGENCY, WR_CLASS_EMERGENCY)
                                      : chain->other_ends_per_s;
}

static void describe_queues(wr_chain *chain, const wr_admission_config *config)
{
    for (wr_class queue = 0; queue <= WR_CLASS_PUBLIC; queue++) {
        const bool is_handoff = queue == WR_CLASS_HANDOFF;
        const bool is_fed =
            chain->arrivals_per_s[queue] > 0 || (is_handoff && chain->threshold > 0);
        const bool is_served = is_handoff || chain->guard_channels < chain->channels;
        if (is_fed && is_served && config->queues[queue].length > 0) {
            chain->queue_lengths[queue] = config->queues[queue].length;
            chain->expiries_per_s[queue] = 1 / config->queues[queue].patience_s;
        }
    }
    const bool by_deadline = config->policy == WR_POLICY_DEADLINE;
    chain->competing_queue = by_deadline ? WR_CLASS_HANDOFF : WR_CLASS_PUBLIC;
    chain->emergency_probability =
        by_deadline ? wr_deadline_emergency_probability(config) : config->emergency_share;
}

bool wr_chain_describe(wr_chain *chain, const wr_admission_config *config, const wr_load *load,
                       wr_error *error)
{
    if (!wr_admission_check(config, error) || !check_policy(config, error)) {
        return false;
    }
    const wr_admission_config in_effect = wr_config_in_effect(config);
    if (!check_load(&in_effect, load, error)) {
        return false;
    }
    *chain = (wr_chain){.channels = config->channels, .guard_channels = config->guard_channels};
    for (wr_class call_class = 0; call_class <= WR_CLASS_PUBLIC; call_class++) {
        chain->arrivals_per_s[call_class] = load->classes[call_class].rate_per_s;
    }
    describe_service(chain, &in_effect, load);
    describe_queues(chain, &in_effect);
    return true;
}
