#include "tests/admission/simulation.h"

#include <criterion/criterion.h>

#include "util/heap.h"
#include "util/rng.h"

enum { MOST_CALLS = 4096 };

typedef struct {
    const run_plan *plan;
    wr_admission *core;
    wr_rng traffic;
    wr_rng lengths;
    wr_heap ends;
    double now_s;
    double arrivals_s[MOST_SOURCES];
    double held[MOST_SOURCES];
    double first_length_s[MOST_CALLS];
} simulation;

wr_admission *create_core(const wr_admission_config *config, uint64_t seed)
{
    wr_error error;
    wr_admission *core = wr_admission_create(config, wr_rng_seeded(seed), &error);
    cr_assert_not_null(core, "%s", error.message);
    return core;
}

wr_solution solve_case(cell_case cell)
{
    wr_solution solution;
    wr_error error;
    cr_assert(wr_model_solve(&cell.config, &cell.load, &solution, &error), "%s", error.message);
    return solution;
}

run_plan plan_for(const wr_load *load, uint64_t seed, double batch_s)
{
    run_plan plan = {.seed = seed, .batch_s = batch_s};
    for (wr_class call_class = 0; call_class <= WR_CLASS_PUBLIC; call_class++) {
        plan.sources[call_class] = (call_source){
            .request = {.call_class = call_class},
            .rate_per_s = load->classes[call_class].rate_per_s,
            .hold_s = load->classes[call_class].hold_s,
        };
    }
    return plan;
}

static void apply(simulation *run, const wr_decision *decision, run_totals *totals)
{
    call_totals *calls = &totals->sources[decision->tag];
    calls->offered += decision->is_first;
    run->held[decision->tag] += decision->units_change;
    if (decision->kind == WR_CALL_ADMITTED) {
        calls->served++;
        calls->waited_s += decision->time_s - decision->arrived_s;
        wr_heap_set(&run->ends, decision->call,
                    decision->time_s + run->first_length_s[decision->call]);
    } else if (decision->kind == WR_CALL_RESUMED) {
        const double hold_s = run->plan->sources[decision->tag].hold_s;
        wr_heap_set(&run->ends, decision->call,
                    decision->time_s + wr_rng_exponential(&run->lengths, hold_s));
    } else if (decision->kind == WR_CALL_PREEMPTED) {
        calls->preemptions++;
        wr_heap_remove(&run->ends, decision->call);
    } else if (decision->kind >= WR_CALL_BLOCKED && decision->kind <= WR_CALL_COMPLETED) {
        calls->ended[decision->kind]++;
        calls->service_s[decision->kind] += decision->served_s;
        wr_heap_remove(&run->ends, decision->call);
    }
}

static void draw_arrival(simulation *run, size_t source, double after_s)
{
    const double rate_per_s = run->plan->sources[source].rate_per_s;
    run->arrivals_s[source] =
        rate_per_s > 0 ? after_s + wr_rng_exponential(&run->traffic, 1 / rate_per_s) : INFINITY;
}

static void step(simulation *run, run_totals *totals)
{
    size_t source = 0;
    for (size_t other = 1; other < MOST_SOURCES; other++) {
        source = run->arrivals_s[other] < run->arrivals_s[source] ? other : source;
    }
    const double end_s = wr_heap_first_time(&run->ends);
    const double now_s = fmin(end_s, run->arrivals_s[source]);
    for (size_t each = 0; each < MOST_SOURCES; each++) {
        totals->sources[each].channel_s += run->held[each] * (now_s - run->now_s);
    }
    run->now_s = now_s;
    wr_call_request request = run->plan->sources[source].request;
    wr_decisions decisions;
    if (now_s == end_s) {
        decisions = wr_admission_release(run->core, now_s, wr_heap_first_id(&run->ends));
    } else {
        request.tag = source;
        request.expected_s = wr_rng_exponential(&run->traffic, run->plan->sources[source].hold_s);
        decisions = wr_admission_arrive(run->core, now_s, &request);
        draw_arrival(run, source, now_s);
    }
    for (const wr_decision *it = decisions.items; it < decisions.items + decisions.count; it++) {
        if (it->is_first) {
            run->first_length_s[it->call] = request.expected_s;
        }
        apply(run, it, totals);
    }
}

void simulate(const wr_admission_config *config, const run_plan *plan, run_totals *batches,
              size_t batch_count)
{
    simulation run = {
        .plan = plan,
        .core = create_core(config, plan->seed),
        .traffic = wr_rng_fork(wr_rng_seeded(plan->seed), 1),
        .lengths = wr_rng_fork(wr_rng_seeded(plan->seed), 2),
    };
    cr_assert(wr_heap_reserve(&run.ends, MOST_CALLS));
    for (size_t source = 0; source < MOST_SOURCES; source++) {
        draw_arrival(&run, source, plan->sources[source].start_s);
    }
    for (size_t batch = 0; batch < batch_count; batch++) {
        batches[batch] = (run_totals){0};
        while (run.now_s < plan->batch_s * (double)(batch + 1)) {
            step(&run, &batches[batch]);
        }
    }
    wr_heap_free(&run.ends);
    wr_admission_destroy(run.core);
}
