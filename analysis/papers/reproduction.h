/* The papers' exhibits, computed. */
#ifndef WR_ANALYSIS_PAPERS_REPRODUCTION_H
#define WR_ANALYSIS_PAPERS_REPRODUCTION_H

#include "analysis/papers/paper.h"
#include "util/job.h"

typedef struct {
    char text[16];
} wr_x_value;

/* Values are in the exhibit's unit. */
typedef struct {
    const wr_paper *paper;
    const wr_exhibit *exhibit;
    size_t curve_count;
    size_t step_count;
    wr_x_value steps[WR_MOST_STEPS]; /* the values of x */
    double values[WR_MOST_CURVES][WR_MOST_STEPS];
    double ci95[WR_MOST_CURVES][WR_MOST_STEPS]; /* NAN where there is none */
} wr_reproduced_exhibit;

/* Free `reproduced.items` even after a failure. */
typedef struct {
    const wr_paper *papers[WR_PAPERS];
    size_t paper_count;
    const char *const *changes; /* to every scenario, such as its seed */
    size_t change_count;
    bool is_quick; /* simulate a hundredth as much */
    WR_ARRAY(wr_reproduced_exhibit) reproduced;
} wr_reproduction;

/* A scenario that several curves need is run once. After a stop, the values are not to be used. */
bool wr_reproduce(wr_reproduction *reproduction, const wr_job_options *job_options,
                  wr_error *error);

/* On a bound or an order that a paper states, allowing for our own intervals. */
typedef enum { WR_VERDICT_HOLDS, WR_VERDICT_UNDECIDED, WR_VERDICT_FAILS } wr_verdict;

/* Ours beside the paper's. */
typedef struct {
    double low; /* the range of ours, over the values of x that the claim is about */
    double high;
    double low_gap; /* ours less the paper's, at each end; for a bound, how far ours passes it */
    double high_gap;
    bool is_bound;
    wr_verdict verdict; /* of a bound */
    char paper_text[48];
    char our_text[48];
    char gap_text[48];
} wr_comparison;

wr_comparison wr_compare(const wr_reproduced_exhibit *reproduced, const wr_claim *claim);

#endif
