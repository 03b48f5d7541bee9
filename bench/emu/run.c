/* Prints the table of `wirange run` in docs/performance.md. An argument selects the rows whose
 * command contains it. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "bench/emu/program.h"
#include "bench/measure.h"
#include "util/heap.h"
#include "util/rng.h"

enum { REPEATS = 3, BASELINE_CALLS = 2000000, BASELINE_CHANNELS = 50 };

typedef struct {
    const char *name;
    const char *arguments;
    const char *count; /* as a jq expression on the summary */
} row;

#define ENTRIES ".ranging | .emergency.entered + .handoff.entered + .public.entered"
#define CALLS   ".admission | .emergency.offered + .handoff.offered + .public.offered"
#define CODES   ".ranging | .emergency.attempts + .public.attempts"
#define STREAM(frames)                                                                             \
    "burst.conf --trials 1 --set stations.responders.frames=0 --set "                              \
    "stations.crowd.frames=" #frames
/* A window this wide keeps the whole crowd waiting at once, and still lets it all in. */
#define CROWD(per_frame)                                                                           \
    "burst.conf --trials 1 --set ranging.backoff_start=32768 --set ranging.backoff_end=32768 "     \
    "--set stations.responders.frames=0 --set stations.crowd.per_frame=" #per_frame

static const row ROWS[] = {
    {"`burst.conf`, entries", "burst.conf", ENTRIES},
    {"`threshold.conf`, calls", "threshold.conf --set warmup=0", CALLS},
    {"The same with 5000 channels and 100 times the load",
     "threshold.conf --set warmup=0 --set duration=10h --set admission.channels=5000 "
     "--set admission.threshold=1300 --set stations.responders.rate=25/s "
     "--set stations.travellers.rate=10/s --set stations.crowd.rate=100/s",
     CALLS},
    {"`threshold.conf` at `phy = ideal`, entries", "threshold.conf --set warmup=0 --set phy=ideal",
     ENTRIES},
    {"100,000 stations at 100 a frame, entries", STREAM(1000), ENTRIES},
    {"A million stations at 100 a frame, entries", STREAM(10000), ENTRIES},
    {"100,000 stations at once, entries", CROWD(20000), ENTRIES},
    {"A million stations at once, entries", CROWD(200000), ENTRIES},
    {"`earthquake.conf`, ranging codes", "earthquake.conf", CODES},
    {"The same for 12 minutes", "earthquake.conf --set duration=12min", CODES},
    {"The same for 4 minutes, with three times the crowd",
     "earthquake.conf --set stations.crowd.rate=12/s", CODES},
};

/* The least that a simulated call can cost: an Erlang loss system with nothing else in it. */
static double baseline_s_per_call(void)
{
    wr_heap ends = {0};
    wr_rng rng = wr_rng_seeded(1);
    if (!wr_heap_reserve(&ends, BASELINE_CHANNELS)) {
        exit(1);
    }
    for (uint32_t channel = 0; channel < BASELINE_CHANNELS; channel++) {
        wr_heap_set(&ends, channel, 0);
    }
    const double start_s = bench_cpu_s();
    double now = 0;
    for (int call = 0; call < BASELINE_CALLS; call++) {
        now += wr_rng_exponential(&rng, 1.0 / BASELINE_CHANNELS);
        if (wr_heap_first_time(&ends) <= now) {
            wr_heap_set(&ends, wr_heap_first_id(&ends), now + wr_rng_exponential(&rng, 1));
        }
    }
    wr_heap_free(&ends);
    return (bench_cpu_s() - start_s) / BASELINE_CALLS;
}

static void print_row(const row *setting)
{
    program_cost best = {.cpu_s = INFINITY};
    double baseline_s = INFINITY;
    for (int i = 0; i < REPEATS; i++) {
        const program_cost cost =
            program_run("wirange run --jobs 1 --json \"$ROOT\"/configs/%s > bench-summary.json",
                        setting->arguments);
        best = cost.cpu_s < best.cpu_s ? cost : best;
        baseline_s = fmin(baseline_s, baseline_s_per_call());
    }
    best.answer =
        program_run("jq '%s' bench-summary.json && rm bench-summary.json", setting->count).answer;
    printf("| %s | %.0f | %.2f s | %.2f | %.1f | %.0f MB |\n", setting->name, best.answer,
           best.cpu_s, 1e-6 * best.answer / best.cpu_s, best.cpu_s / best.answer / baseline_s,
           best.peak_mb);
    fflush(stdout);
}

int main(int argc, char **argv)
{
    puts("| Run | Count | CPU time | Millions per second | Cost | Peak memory |");
    puts("|---|---|---|---|---|---|");
    for (size_t i = 0; i < WR_COUNT_OF(ROWS); i++) {
        if (argc < 2 || strstr(ROWS[i].arguments, argv[1]) != NULL) {
            print_row(&ROWS[i]);
        }
    }
    printf("\nOne call of the reference simulation takes %.0f ns.\n", 1e9 * baseline_s_per_call());
    return 0;
}
