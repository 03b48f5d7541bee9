/* The PHY's stages against what liquid-dsp, libfec and VOLK offer for them. The last two take part
 * only if they were installed when the build was configured. */
#include "bench/phy/libraries/compare.h"

#include <liquid/liquid.h>
#include <stdio.h>

#include "bench/measure.h"
#include "phy/ofdm/complex_math.h"

enum { ROUNDS = 15 };

static const double BATCH_S = 0.005;

static double time_batch_s(const candidate *tried, size_t calls)
{
    const double start_s = bench_cpu_s();
    for (size_t i = 0; i < calls; i++) {
        tried->run();
    }
    return bench_cpu_s() - start_s;
}

/* The machine's speed drifts, so the candidates take turns, and each keeps its best round. */
void compare(const stage *subject)
{
    const candidate *candidates = subject->candidates;
    size_t calls[MOST_CANDIDATES] = {0};
    double best_s[MOST_CANDIDATES] = {0};
    size_t count = 0;
    for (; count < MOST_CANDIDATES && candidates[count].run != NULL; count++) {
        for (calls[count] = 1; time_batch_s(&candidates[count], calls[count]) < BATCH_S;) {
            calls[count] *= 2;
        }
        best_s[count] = INFINITY;
    }
    for (int round = 0; round < ROUNDS; round++) {
        for (size_t i = 0; i < count; i++) {
            best_s[i] = fmin(best_s[i], time_batch_s(&candidates[i], calls[i]) / (double)calls[i]);
        }
    }
    printf("\n%s\n", subject->name);
    for (size_t i = 0; i < count; i++) {
        printf("  %-36s %9.3f us %7.2f  ", candidates[i].name, 1e6 * best_s[i],
               best_s[i] / best_s[0]);
        if (subject->assess != NULL) {
            subject->assess(&candidates[i]);
        }
        putchar('\n');
    }
}

void print_error(const wr_sample *given, const wr_sample *known, size_t count)
{
    double error = 0;
    double energy = 0;
    for (size_t i = 0; i < count; i++) {
        error += wr_power(given[i] - known[i]);
        energy += wr_power(known[i]);
    }
    printf("error %.0f dB", 10 * log10(error / energy));
}

int main(void)
{
    printf("liquid-dsp %s. CPU time for one call, and its ratio to wirange's.\n",
           liquid_libversion());
    compare_coding();
    compare_signals();
    compare_radio();
    compare_downlink();
    return 0;
}
