/* The time and memory of solving and tuning. Cases grow, so the peak memory is each one's own. */
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>

#include "bench/measure.h"
#include "tests/admission/cases.h"
#include "util/rng.h"

static void require(bool succeeded, const wr_error *error)
{
    if (!succeeded) {
        fprintf(stderr, "%s\n", error->message);
        exit(EXIT_FAILURE);
    }
}

static void measure(const char *name, cell_case cell)
{
    wr_error error;
    wr_solution solution;
    wr_tuning tuning;
    const double start_s = bench_cpu_s();
    require(wr_model_solve(&cell.config, &cell.load, &solution, &error), &error);
    const double solved_s = bench_cpu_s();
    cell.config.threshold = WR_NO_LIMIT; /* or the tuner would start at its answer */
    const bool by_loss = cell.config.policy == WR_POLICY_DEADLINE;
    require(wr_model_tune(&cell.config, &cell.load,
                          by_loss ? WR_GOAL_EMERGENCY_LOSS : WR_GOAL_PUBLIC_OCCUPANCY,
                          by_loss ? 0.05 : 0.75, &tuning, &error),
            &error);
    const double tuned_s = bench_cpu_s();
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    printf("%-28s %8zu %10.1f %10.1f %8ld\n", name, solution.states, 1e3 * (solved_s - start_s),
           1e3 * (tuned_s - solved_s), usage.ru_maxrss / 1024);
}

static void measure_autotuner(void)
{
    enum { HOURS = 1000 };
    const cell_case cell = threshold_case(1, 5);
    wr_error error;
    wr_autotuner *tuner = wr_autotuner_create(
        &cell.config, &(wr_autotuner_config){.hold_s = {100, 100, 100}}, &error);
    require(tuner != NULL, &error);
    wr_rng rng = wr_rng_seeded(1);
    const double start_s = bench_cpu_s();
    double now_s = 0;
    while (now_s < HOURS * 3600) {
        now_s += wr_rng_exponential(&rng, 60.0 / (15 + 6 + 60));
        const uint32_t lot = wr_rng_below(&rng, 15 + 6 + 60);
        const wr_class call_class = (wr_class)((lot >= 15) + (lot >= 15 + 6));
        require(wr_autotuner_arrive(tuner, now_s, call_class, &error) != WR_AUTOTUNE_FAILED,
                &error);
    }
    printf("automatic threshold, %d steady hours: %.2f s\n", HOURS, bench_cpu_s() - start_s);
    wr_autotuner_destroy(tuner);
}

int main(void)
{
    printf("%-28s %8s %10s %10s %8s\n", "case", "states", "solve ms", "tune ms", "peak MB");
    measure("deadline, 100 channels", deadline_case());
    measure("probabilistic, 50", probabilistic_case(60));
    measure("threshold, 50", threshold_case(1, 5));
    measure("threshold, 500, queues 10", threshold_case(10, 10));
    cell_case critical = threshold_case(10, 10);
    critical.load = load_per_minute(150, 30, 120);
    measure("the same at 100% load", critical);
    measure_autotuner();
    return EXIT_SUCCESS;
}
