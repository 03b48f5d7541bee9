/* The papers' exhibits, computed. */
#ifndef WR_ANALYSIS_PAPERS_REPRODUCTION_H
#define WR_ANALYSIS_PAPERS_REPRODUCTION_H

#include "analysis/papers/paper.h"
#include "util/crew.h"

typedef struct {
    char text[16];
} wr_step;

/* Values are in the exhibit's unit. */
typedef struct {
    const wr_paper *paper;
    const wr_exhibit *exhibit;
    size_t curve_count;
    size_t step_count;
    wr_step steps[WR_MOST_STEPS]; /* the values of x */
    double values[WR_MOST_CURVES][WR_MOST_STEPS];
    double ci95[WR_MOST_CURVES][WR_MOST_STEPS]; /* NAN where there is none */
} wr_rebuilt;

/* Free `rebuilt.items` even after a failure. */
typedef struct {
    const wr_paper *papers[WR_PAPERS];
    size_t paper_count;
    const char *const *changes; /* to every scenario, such as its seed */
    size_t change_count;
    bool is_quick; /* simulate a hundredth as much */
    WR_ARRAY(wr_rebuilt) rebuilt;
} wr_reproduction;

/* A scenario that several curves need is run once. After a stop, the values are not to be used. */
bool wr_reproduce(wr_reproduction *reproduction, const wr_supervision *supervision,
                  wr_error *error);

/* Ours beside the paper's. */
typedef struct {
    double low; /* the range of ours, over the values of x that the claim is about */
    double high;
    double low_gap; /* ours less the paper's, at each end; for a bound, how far ours passes it */
    double high_gap;
    bool is_bound;
    char paper_text[48];
    char our_text[48];
    char gap_text[48];
} wr_comparison;

wr_comparison wr_compare(const wr_rebuilt *rebuilt, const wr_claim *claim);

#endif
