/* Seeded random streams. A stream is a plain value: a copy replays it. */
#ifndef WIRANGE_RNG_H
#define WIRANGE_RNG_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
    uint64_t state;
} wr_rng;

wr_rng wr_rng_seeded(uint64_t seed);

/* An independent stream for each key. The parent does not advance, so adding a use of randomness
 * in one place leaves the draws in every other place as they were. */
wr_rng wr_rng_fork(wr_rng parent, uint64_t key);

#ifdef __cplusplus
}
#endif

#endif
