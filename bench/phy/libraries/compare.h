/* Times several implementations of one stage, and prints each as a ratio to the first. */
#ifndef WR_BENCH_PHY_LIBRARIES_COMPARE_H
#define WR_BENCH_PHY_LIBRARIES_COMPARE_H

#include <stddef.h>

#include "phy/ofdm/sample.h"

typedef struct {
    const char *name;
    void (*run)(void);
} candidate;

enum { MOST_CANDIDATES = 4 };

typedef struct {
    const char *name;
    candidate candidates[MOST_CANDIDATES]; /* wirange's first */
    /* Runs a candidate, and prints how good its result is. NULL where results cannot be compared.
     */
    void (*assess)(const candidate *tried);
} stage;

void compare(const stage *subject);

/* Prints the power of the difference, relative to that of `known`. */
void print_error(const wr_sample *given, const wr_sample *known, size_t count);

void compare_coding(void);
void compare_downlink(void);
void compare_radio(void);
void compare_signals(void);

#endif
