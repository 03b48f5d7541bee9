/* The reference for the detector's speed: the textbook search of one opportunity, with one
 * 1024-point FFTW transform for each of 128 codes. */
#ifndef WR_BENCH_PHY_BASELINE_H
#define WR_BENCH_PHY_BASELINE_H

#include <stdint.h>

typedef struct baseline baseline;

/* Ends the program when memory runs out. */
baseline *baseline_create(void);
void baseline_destroy(baseline *search);

/* Searches that many opportunities, and returns the CPU seconds that one took. A machine's speed
 * drifts, so alternate short calls with the work that is being compared. */
double baseline_cpu_s(baseline *search, uint32_t opportunities);

#endif
