/* Prints the table of `wirange detect` in docs/detector.md: the command's whole CPU time, from
 * starting to its last line of output, beside the FFT-per-code baseline. */
#include <math.h>
#include <stdio.h>

#include "bench/emu/program.h"
#include "bench/phy/baseline.h"

enum { OPPORTUNITIES = 16, REPEATS = 5, BASELINE_OPPORTUNITIES = 400 };

/* Each station sends one code and, all but one a frame, gets no answer and gives up. */
static void print_row(baseline *reference, int codes, int frames)
{
    program_run("echo 'duration = %dms  cell { responses_per_frame = 1 }  ranging { retries = 0 } "
                "stations a { per_frame = %d  frames = %d }' > bench.conf && "
                "wirange run bench.conf --record bench --force",
                5 * frames, OPPORTUNITIES * codes, frames);
    program_cost best = {.cpu_s = INFINITY};
    double baseline_s = INFINITY;
    for (int i = 0; i < REPEATS; i++) {
        const program_cost cost = program_run("wirange detect bench.sigmf-meta --jobs 1 --json");
        best = cost.cpu_s < best.cpu_s ? cost : best;
        baseline_s = fmin(baseline_s, baseline_cpu_s(reference, BASELINE_OPPORTUNITIES));
    }
    program_run("rm bench.conf bench.sigmf-meta bench.sigmf-data");
    printf("| %d | %d | %.2f | %.2f ms | %.0f us | %.0f MB |\n", codes, frames,
           best.cpu_s / frames / OPPORTUNITIES / baseline_s, 1e3 * best.cpu_s / frames,
           1e6 * baseline_s, best.peak_mb);
    fflush(stdout);
}

int main(void)
{
    baseline *reference = baseline_create();
    puts(
        "| Mean codes per opportunity | Frames | Cost | Time per frame | Reference | Peak memory |");
    puts("|---|---|---|---|---|---|");
    print_row(reference, 0, 300);
    print_row(reference, 10, 300);
    print_row(reference, 10, 3000);
    baseline_destroy(reference);
    return 0;
}
