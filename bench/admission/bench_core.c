/* The core's cost per call, from arrival to end. A first run records what its caller did, and the
 * timed runs replay that, so neither the event queue nor the traffic's draws are counted. */
#include <stdio.h>
#include <stdlib.h>

#include "bench/measure.h"
#include "tests/admission/cases.h"
#include "util/heap.h"
#include "util/rng.h"

enum { CALLS = 500000, REPEATS = 25, CREATIONS = 2000, ARRIVAL = 0 };

typedef struct {
    double time_s;
    wr_call_id released; /* or ARRIVAL */
    wr_class call_class;
} event;

typedef WR_ARRAY(event) script;

static wr_admission *create(const wr_admission_config *config)
{
    wr_error error;
    wr_admission *core = wr_admission_create(config, wr_rng_seeded(1), &error);
    if (core == NULL) {
        fprintf(stderr, "%s\n", error.message);
        exit(EXIT_FAILURE);
    }
    return core;
}

static wr_decisions play(wr_admission *core, event next)
{
    if (next.released != ARRIVAL) {
        return wr_admission_release(core, next.time_s, next.released);
    }
    const wr_call_request request = {.call_class = next.call_class, .expected_s = 100};
    return wr_admission_arrive(core, next.time_s, &request);
}

static void schedule_ends(wr_heap *ends, wr_decisions decisions, wr_rng *rng)
{
    for (const wr_decision *it = decisions.items; it < decisions.items + decisions.count; it++) {
        if (it->kind == WR_CALL_ADMITTED || it->kind == WR_CALL_RESUMED) {
            wr_heap_set(ends, it->call, it->time_s + wr_rng_exponential(rng, 100));
        } else if (it->kind == WR_CALL_PREEMPTED || it->kind == WR_CALL_COMPLETED) {
            wr_heap_remove(ends, it->call);
        }
    }
}

/* The classes mix as in the preemption paper, whose load is 2.7. */
static script record(const wr_admission_config *config, double load)
{
    script events = {0};
    wr_heap ends = {0};
    if (!wr_heap_reserve(&ends, 2 * config->channels + 100) || !WR_RESERVE(events, 2 * CALLS + 1)) {
        exit(EXIT_FAILURE);
    }
    wr_admission *core = create(config);
    wr_rng rng = wr_rng_seeded(2);
    double arrival_s = 0;
    for (int calls = 0; calls < CALLS;) {
        event next = {.time_s = fmin(arrival_s, wr_heap_first_time(&ends))};
        if (next.time_s < arrival_s) {
            next.released = wr_heap_first_id(&ends);
        } else {
            const uint32_t lot = wr_rng_below(&rng, 15 + 6 + 60);
            next.call_class = (wr_class)((lot >= 15) + (lot >= 15 + 6));
            arrival_s += wr_rng_exponential(&rng, 100 / (load * config->channels));
            calls++;
        }
        WR_PUSH(events, next);
        schedule_ends(&ends, play(core, next), &rng);
    }
    wr_admission_destroy(core);
    wr_heap_free(&ends);
    return events;
}

static double ns_per_call(const wr_admission_config *config, double load)
{
    const script events = record(config, load);
    double best_s = INFINITY;
    for (int repeat = 0; repeat < REPEATS; repeat++) {
        wr_admission *core = create(config);
        const double start_s = bench_cpu_s();
        for (size_t index = 0; index < events.count; index++) {
            play(core, events.items[index]);
        }
        best_s = fmin(best_s, bench_cpu_s() - start_s);
        wr_admission_destroy(core);
    }
    free(events.items);
    return 1e9 * best_s / CALLS;
}

static double us_per_creation(const wr_admission_config *config)
{
    const double start_s = bench_cpu_s();
    for (int creation = 0; creation < CREATIONS; creation++) {
        wr_admission_destroy(create(config));
    }
    return 1e6 * (bench_cpu_s() - start_s) / CREATIONS;
}

static wr_admission_config cell(wr_policy policy, uint32_t scale)
{
    wr_admission_config config = threshold_case(scale, 5).config;
    config.policy = policy;
    config.queues[WR_CLASS_EMERGENCY] = (wr_queue_config){5, 28};
    config.sharing.groups[1].limit = 25 * scale;
    config.sharing.small_cell_count = 4;
    for (uint32_t index = 0; index < config.sharing.small_cell_count; index++) {
        config.sharing.small_cells[index].channels = 3 * scale;
    }
    return config;
}

int main(void)
{
    static const char *const NAMES[] = {"loss",          "threshold",   "single_preemption",
                                        "probabilistic", "round_robin", "deadline",
                                        "classical",     "courteous"};
    printf("%-18s %23s %23s %19s\n", "", "ns a call at load 2.7", "ns a call at load 1",
           "us to create");
    printf("%-18s %15d %7d %15d %7d %11d %7d\n", "channels", 50, 5000, 50, 5000, 50, 5000);
    for (wr_policy policy = WR_POLICY_LOSS; policy <= WR_POLICY_COURTEOUS; policy++) {
        const wr_admission_config small = cell(policy, 1);
        const wr_admission_config large = cell(policy, 100);
        printf("%-18s %15.1f %7.1f %15.1f %7.1f %11.1f %7.1f\n", NAMES[policy],
               ns_per_call(&small, 2.7), ns_per_call(&large, 2.7), ns_per_call(&small, 1),
               ns_per_call(&large, 1), us_per_creation(&small), us_per_creation(&large));
    }
    return EXIT_SUCCESS;
}
