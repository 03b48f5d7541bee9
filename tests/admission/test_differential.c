/* Random scenarios by three methods that must agree: calls alone, stations that signal for them,
 * and the Markov chain. WR_TEST_SCENARIOS=N runs N scenarios in each test. */
#include <stdlib.h>

#include "analysis/stats/exact_solution.h"
#include "analysis/stats/experiment.h"
#include "emu/traffic.h"
#include "tests/admission/random_scenario.h"
#include "tests/support/scenarios.h"

/* A trial has intervals once it lasts 400 mean call lengths. */
enum { WARMUP_S = 1000, SHORT_S = 20000, LONG_S = 100000 };
enum { LEAST_CALLS_IN_A_MEAN = 300, MOST_CALLS = 2048 };

/* About five standard errors, since a run makes thousands of comparisons. */
static const double HALF_WIDTHS = 2.5;

static uint32_t scenario_count(uint32_t usual)
{
    const char *given = getenv("WR_TEST_SCENARIOS");
    return given != NULL ? (uint32_t)strtoul(given, NULL, 10) : usual;
}

static wr_scenario load(const random_scenario *drawn, const char *phy, int measured_s)
{
    char text[sizeof drawn->text + 128];
    snprintf(text, sizeof text, "phy = %s  warmup = %ds  duration = %ds\n%s", phy, WARMUP_S,
             WARMUP_S + measured_s, drawn->text);
    return scenario_of(text);
}

static wr_summary simulate(const random_scenario *drawn, const char *phy, int measured_s)
{
    wr_scenario scenario = load(drawn, phy, measured_s);
    const wr_experiment experiment = {.scenario = &scenario, .job_options = {.jobs = 1}};
    wr_summary summary;
    wr_error error;
    cr_assert(wr_experiment_run(&experiment, &summary, &error), "%s at phy = %s in\n%s",
              error.message, phy, drawn->text);
    wr_scenario_free(&scenario);
    wr_summary_free(&summary); /* only its groups go, which are not compared */
    return summary;
}

typedef struct {
    const char *name;
    const char *count; /* of the calls that it is a share or a mean of */
    double slack;      /* for the tens of milliseconds that signalling adds to a call */
} class_figure;

static const class_figure FIGURES[] = {
    {"blocked", "offered", 0.003},
    {"expired", "offered", 0.003},
    {"terminated", "offered", 0.003},
    {"occupancy", "offered", 0.003},
    {"preemptions_per_call", "served", 0.005},
    {"wait_s", "served", 0.1},
    {"successful_service_s", "completed", 0.2},
};

static void expect_agreement_on(const char *row, const class_figure *figure,
                                const wr_summary *simulated, const wr_summary *other,
                                const random_scenario *drawn)
{
    char path[96];
    snprintf(path, sizeof path, "admission.%s.%s", row, figure->count);
    const double calls = wr_summary_value(simulated, path);
    if (!(calls >= LEAST_CALLS_IN_A_MEAN)) {
        return;
    }
    snprintf(path, sizeof path, "admission.%s.%s", row, figure->name);
    const double ours = wr_summary_value(simulated, path);
    const double theirs = wr_summary_value(other, path);
    const double ci95 =
        hypot(wr_summary_ci95(simulated, path), fmax(0, wr_summary_ci95(other, path)));
    cr_expect(fabs(ours - theirs) <= HALF_WIDTHS * ci95 + figure->slack,
              "%s is %g against %g, +-%g, in\n%s", path, ours, theirs, ci95, drawn->text);
}

static void expect_agreement(const wr_summary *simulated, const wr_summary *other,
                             const random_scenario *drawn)
{
    static const char *const ROWS[] = {"emergency", "handoff", "public"};
    cr_assert_gt(wr_summary_value(simulated, "admission.utilisation"), 0.1);
    for (size_t row = 0; row < WR_COUNT_OF(ROWS); row++) {
        for (size_t i = 0; i < WR_COUNT_OF(FIGURES); i++) {
            expect_agreement_on(ROWS[row], &FIGURES[i], simulated, other, drawn);
        }
    }
}

Test(differential, calls_alone_agree_with_stations)
{
    for (uint32_t seed = 0; seed < scenario_count(48); seed++) {
        const random_scenario drawn = random_scenario_of(seed, false);
        const wr_summary alone = simulate(&drawn, "none", SHORT_S);
        const wr_summary with_stations = simulate(&drawn, "ideal", SHORT_S);
        expect_agreement(&alone, &with_stations, &drawn);
    }
}

Test(differential, calls_alone_agree_with_the_chain)
{
    uint32_t exact = 0;
    const uint32_t count = scenario_count(200);
    for (uint32_t seed = 0; seed < count; seed++) {
        const random_scenario drawn = random_scenario_of(seed, true);
        wr_scenario scenario = load(&drawn, "none", 1);
        wr_steady_state state;
        wr_error error;
        cr_assert(wr_solve_scenario(&scenario, &state, &error), "%s in\n%s", error.message,
                  drawn.text);
        wr_scenario_free(&scenario);
        if (!state.is_approximate) {
            const wr_summary simulated = simulate(&drawn, "none", LONG_S);
            expect_agreement(&simulated, &state.summary, &drawn);
            exact++;
        }
    }
    cr_expect_gt(exact, count * 3 / 4);
}

/* Both kinds of trial could agree on a wrong length, so each is also held to the arrivals. */
typedef struct {
    wr_arrival arrivals[MOST_CALLS];
    uint32_t station_by_cid[MOST_CALLS];
    uint32_t resumed_calls;
} length_audit;

static void list_arrivals(length_audit *audit, const wr_scenario *scenario)
{
    wr_traffic traffic;
    cr_assert(wr_traffic_open(&traffic, scenario, 0, &(wr_error){0}));
    for (size_t i = 0; i < MOST_CALLS; i++) {
        audit->arrivals[i] = wr_traffic_take(&traffic);
    }
    wr_traffic_close(&traffic);
}

static void audit_length(length_audit *audit, const wr_call_event *call, const char *text)
{
    const bool has_station = call->cid != 0;
    const size_t id = has_station ? audit->station_by_cid[call->cid] : (size_t)call->call;
    cr_assert_lt(id, MOST_CALLS);
    const wr_arrival *arrival = &audit->arrivals[id];
    if (call->preemptions > 0 && arrival->profile->hold_s.kind == WR_DISTRIBUTION_EXPONENTIAL) {
        return;
    }
    const double slack_s = (1 + call->preemptions) * (has_station ? 0.15 : 1e-6);
    const double served_s = (double)call->served_us / 1e6;
    audit->resumed_calls += call->preemptions > 0;
    cr_assert(fabs(served_s - arrival->call_length_s) <= slack_s,
              "call %zu of %g s was served for %g s in\n%s", id, arrival->call_length_s, served_s,
              text);
}

static void audit_trial(length_audit *audit, const random_scenario *drawn, const char *phy)
{
    wr_scenario scenario = load(drawn, phy, 400);
    list_arrivals(audit, &scenario);
    wr_error error;
    wr_trial *trial = wr_trial_create(&(wr_trial_spec){.scenario = &scenario}, &error);
    cr_assert_not_null(trial, "%s", error.message);
    while (!trial->is_over) {
        cr_assert(wr_trial_advance(trial, &error), "%s in\n%s", error.message, drawn->text);
        for (size_t i = 0; i < trial->events.count; i++) {
            const wr_event *event = &trial->events.items[i];
            if (event->kind == WR_EVENT_ENTERED) {
                audit->station_by_cid[event->station.cid] = event->station.station;
            } else if (event->kind == WR_EVENT_CALL && event->call.decision == WR_CALL_COMPLETED) {
                audit_length(audit, &event->call, drawn->text);
            }
        }
    }
    wr_trial_destroy(trial);
    wr_scenario_free(&scenario);
}

static void audit_lengths(const char *phy)
{
    static length_audit audit;
    for (uint32_t seed = 0; seed < scenario_count(64); seed++) {
        const random_scenario drawn = random_scenario_of(seed, false);
        audit_trial(&audit, &drawn, phy);
    }
    cr_expect_gt(audit.resumed_calls, 50);
}

Test(differential, a_call_alone_is_served_for_its_own_length)
{
    audit_lengths("none");
}

Test(differential, a_call_of_a_station_is_served_for_its_own_length)
{
    audit_lengths("ideal");
}
