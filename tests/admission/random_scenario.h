/* Seeded random scenarios for the admission policies, as the text that a user would write. */
#ifndef WR_TESTS_ADMISSION_RANDOM_SCENARIO_H
#define WR_TESTS_ADMISSION_RANDOM_SCENARIO_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    char text[2048]; /* without phy, warmup or duration */
} random_scenario;

/* Successive seeds take the policies in turn. With `is_markovian`, only those that have a chain,
 * and only what a chain can describe. */
random_scenario random_scenario_of(uint32_t seed, bool is_markovian);

#endif
