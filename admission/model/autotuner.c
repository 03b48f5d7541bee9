/* Retunes a policy as the load changes. Arrival rates are exponentially weighted moving averages
 * (EWMAs), with a test for a change between a short one and a long one.
 *
 * Tuning costs as much as a hundred thousand calls, so it must be rare under a steady load
 * and prompt when the load changes. A long average gives precise rates; a short one only watches
 * for a change, and restarts the long one when it sees one. */
#include <math.h>
#include <stdlib.h>

#include "admission/model/chain.h"
#include "util/error.h"

static const double SHORT_MEMORY_PERIODS = 5;
static const double LONG_MEMORY_PERIODS = 300;
static const double CHANGE_SIGMAS = 4.5;

/* A rate must also move by this share, beyond its own noise, before it is worth tuning again.
 */
static const double DRIFT = 0.02;
static const double DRIFT_SIGMAS = 1.5;

typedef struct {
    double arrivals[WR_CLASS_COUNT];
    double span_s;
} arrival_counts;

struct wr_autotuner {
    wr_admission_config config;
    wr_autotuner_config settings;
    double value;
    double period_start_s; /* NAN before the first arrival */
    arrival_counts period;
    arrival_counts short_term;
    arrival_counts long_term;
    double tuned_rates_per_s[WR_CLASS_COUNT];
};

static wr_load load_at(const wr_autotuner *tuner, const double rates_per_s[WR_CLASS_COUNT])
{
    wr_load load = {0};
    for (wr_class call_class = 0; call_class <= WR_CLASS_PUBLIC; call_class++) {
        const double hold_s = tuner->settings.hold_s[call_class];
        load.classes[call_class].hold_s = hold_s;
        load.classes[call_class].rate_per_s = hold_s == 0 ? 0 : rates_per_s[call_class];
    }
    wr_class_load *handoff = &load.classes[WR_CLASS_HANDOFF];
    wr_class_load *fresh = &load.classes[WR_CLASS_PUBLIC];
    /* Averaging equal lengths could round them away from the emergency calls' length, and the
     * chain would grow a dimension to tell the two apart. */
    if (handoff->hold_s != fresh->hold_s && handoff->rate_per_s > 0 && fresh->rate_per_s > 0) {
        handoff->hold_s = fresh->hold_s =
            (handoff->rate_per_s * handoff->hold_s + fresh->rate_per_s * fresh->hold_s) /
            (handoff->rate_per_s + fresh->rate_per_s);
    }
    return load;
}

static bool check(const wr_autotuner *tuner, wr_error *error)
{
    const wr_autotuner_config *settings = &tuner->settings;
    if (tuner->config.policy != WR_POLICY_THRESHOLD &&
        tuner->config.policy != WR_POLICY_PROBABILISTIC) {
        return wr_fail(error, WR_BAD_INPUT,
                       "only the threshold and probabilistic policies have an automatic parameter");
    }
    if (!(settings->public_occupancy > 0 && settings->public_occupancy <= 1)) {
        return wr_fail(error, WR_BAD_INPUT, "public_occupancy must be above 0 and at most 1");
    }
    if (!(settings->period_s > 0) || isinf(settings->period_s)) {
        return wr_fail(error, WR_BAD_INPUT, "the tuning period must be finite and above 0");
    }
    const wr_load load = load_at(tuner, (const double[WR_CLASS_COUNT]){1, 1, 1});
    wr_chain chain;
    return wr_chain_describe(&chain, &tuner->config, &load, error);
}

wr_autotuner *wr_autotuner_create(const wr_admission_config *config,
                                  const wr_autotuner_config *settings, wr_error *error)
{
    wr_autotuner draft = {.config = *config, .settings = *settings, .period_start_s = NAN};
    draft.config.patience_law = WR_PATIENCE_EXPONENTIAL;
    draft.config.public_limit = WR_NO_LIMIT;
    draft.settings.public_occupancy =
        settings->public_occupancy == 0 ? 0.75 : settings->public_occupancy;
    draft.settings.period_s = settings->period_s == 0 ? 60 : settings->period_s;
    draft.value = config->policy == WR_POLICY_THRESHOLD ? fmin(config->threshold, config->channels)
                                                        : config->emergency_share;
    if (!check(&draft, error)) {
        return NULL;
    }
    wr_autotuner *tuner = malloc(sizeof *tuner);
    if (tuner == NULL) {
        wr_fail_memory(error);
        return NULL;
    }
    *tuner = draft;
    return tuner;
}

void wr_autotuner_destroy(wr_autotuner *tuner)
{
    free(tuner);
}

static void update_ewma(arrival_counts *average, const arrival_counts *period, double memory_s)
{
    const double kept = exp(-period->span_s / memory_s);
    for (wr_class call_class = 0; call_class <= WR_CLASS_PUBLIC; call_class++) {
        average->arrivals[call_class] =
            kept * average->arrivals[call_class] + period->arrivals[call_class];
    }
    average->span_s = kept * average->span_s + period->span_s;
}

/* The square root of a Poisson count has a deviation of 1/2 whatever its mean, and fading halves
 * the variance again. */
static bool has_load_changed(const wr_autotuner *tuner)
{
    const double scale = tuner->short_term.span_s / tuner->long_term.span_s;
    bool changed = false;
    for (wr_class call_class = 0; call_class <= WR_CLASS_PUBLIC; call_class++) {
        const double gap = sqrt(tuner->short_term.arrivals[call_class]) -
                           sqrt(scale * tuner->long_term.arrivals[call_class]);
        changed |= fabs(gap) > CHANGE_SIGMAS * sqrt(1.0 / 8);
    }
    return changed;
}

static void close_period(wr_autotuner *tuner)
{
    update_ewma(&tuner->short_term, &tuner->period,
                SHORT_MEMORY_PERIODS * tuner->settings.period_s);
    update_ewma(&tuner->long_term, &tuner->period, LONG_MEMORY_PERIODS * tuner->settings.period_s);
    if (has_load_changed(tuner)) {
        tuner->short_term = tuner->long_term = tuner->period;
    }
    tuner->period = (arrival_counts){0};
}

static bool have_rates_moved(const wr_autotuner *tuner)
{
    bool moved = false;
    for (wr_class call_class = 0; call_class <= WR_CLASS_PUBLIC; call_class++) {
        const double seen = tuner->long_term.arrivals[call_class];
        const double expected = tuner->tuned_rates_per_s[call_class] * tuner->long_term.span_s;
        moved |= fabs(seen - expected) > DRIFT * expected + DRIFT_SIGMAS * sqrt(expected);
    }
    return moved;
}

static wr_autotune_result tune(wr_autotuner *tuner, wr_error *error)
{
    for (wr_class call_class = 0; call_class <= WR_CLASS_PUBLIC; call_class++) {
        tuner->tuned_rates_per_s[call_class] =
            tuner->long_term.arrivals[call_class] / tuner->long_term.span_s;
    }
    const wr_load load = load_at(tuner, tuner->tuned_rates_per_s);
    wr_tuning tuning;
    if (!wr_model_tune(&tuner->config, &load, WR_GOAL_PUBLIC_OCCUPANCY,
                       tuner->settings.public_occupancy, &tuning, error)) {
        return WR_AUTOTUNE_FAILED;
    }
    const bool changed = tuning.value != tuner->value;
    tuner->value = tuning.value;
    tuner->config = tuning.config;
    return changed ? WR_AUTOTUNE_CHANGED : WR_AUTOTUNE_UNCHANGED;
}

wr_autotune_result wr_autotuner_arrive(wr_autotuner *tuner, double now_s, wr_class call_class,
                                       wr_error *error)
{
    if (isnan(tuner->period_start_s)) {
        tuner->period_start_s = now_s;
        return WR_AUTOTUNE_UNCHANGED;
    }
    if ((uint32_t)call_class < WR_CLASS_COUNT) {
        tuner->period.arrivals[call_class]++;
    }
    tuner->period.span_s = now_s - tuner->period_start_s;
    if (!(tuner->period.span_s >= tuner->settings.period_s)) {
        return WR_AUTOTUNE_UNCHANGED;
    }
    tuner->period_start_s = now_s;
    close_period(tuner);
    return have_rates_moved(tuner) ? tune(tuner, error) : WR_AUTOTUNE_UNCHANGED;
}

double wr_autotuner_value(const wr_autotuner *tuner)
{
    return tuner->value;
}
