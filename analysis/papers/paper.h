/* What a paper shows, and what it says of that. The only results in these tables are the paper's;
 * ours come from running them. */
#ifndef WR_ANALYSIS_PAPERS_PAPER_H
#define WR_ANALYSIS_PAPERS_PAPER_H

#include <math.h>

#include "analysis/stats/summary.h"

enum { WR_MOST_CURVES = 8, WR_MOST_CLAIMS = 8, WR_MOST_STEPS = 12, WR_PAPERS = 6 };

typedef enum {
    WR_BY_SIMULATION,
    WR_BY_REPLICATION, /* simulated with several seeds, which gives a `measure` its interval */
    WR_BY_CHAIN,       /* with any `auto` parameter tuned first */
    WR_BY_TUNED_CHAIN, /* tuned to the exhibit's `emergency_loss` */
    WR_BY_FORMULA,     /* from the scenario alone */
} wr_evaluation_method;

typedef struct {
    wr_scenario scenario;
    wr_summary summary;
    double tuned_value;
} wr_point_result;

typedef struct {
    const char *label;
    wr_evaluation_method method;
    const char *path;    /* of a figure of the summary, or for `measure` to use */
    const char *changes; /* KEY=VALUE, between spaces */
    double (*measure)(const wr_point_result *result, const char *path); /* or NULL */
} wr_curve;

typedef struct {
    const char *label;
    const char *changes; /* each # takes a value, or the next part of one such as 10/25 */
    const char *values;  /* between spaces */
} wr_abscissa;

typedef enum { WR_ITSELF, WR_MINUS, WR_OVER } wr_relation;

/* A statement of the paper about one curve, or about how two relate. */
typedef struct {
    const char *what;
    const char *at; /* the values of x that it is about; NULL for all */
    double low;     /* in the exhibit's unit; one end is infinite for a bound */
    double high;
    uint32_t curve;
    uint32_t other;
    wr_relation relation;
    bool is_of_spread; /* it is about the largest less the least */
    bool is_rough;     /* the paper says "about", or uses words */
} wr_claim;

#define WR_SAYS(value)          .low = (value), .high = (value)
#define WR_SAYS_ABOUT(value)    WR_SAYS(value), .is_rough = true
#define WR_SAYS_RANGE(from, to) .low = (from), .high = (to)
#define WR_SAYS_AT_LEAST(value) WR_SAYS_RANGE(value, INFINITY)
#define WR_SAYS_AT_MOST(value)  WR_SAYS_RANGE(-INFINITY, value)
#define WR_GAP(first, second)   .curve = (first), .relation = WR_MINUS, .other = (second)
#define WR_RATIO(first, second) .curve = (first), .relation = WR_OVER, .other = (second)

/* A figure or a table. Its lists end at an entry with no text. */
typedef struct {
    const char *name; /* as the paper has it */
    const char *title;
    const char *y_label;
    const char *unit; /* "%" shows shares a hundred times as large */
    wr_abscissa x;
    const char *changes; /* to the paper's scenario, for all its curves */
    double emergency_loss;
    wr_curve curves[WR_MOST_CURVES + 1];
    wr_claim claims[WR_MOST_CLAIMS + 1];
    const char *note; /* what the paper leaves open, and why the two differ */
} wr_exhibit;

typedef struct {
    const char *name;
    const char *citation;
    const char *scenario;
    const wr_exhibit *exhibits;
    size_t exhibit_count;
} wr_paper;

extern const wr_paper wr_ranging_paper;
extern const wr_paper wr_deadline_paper;
extern const wr_paper wr_preemption_paper;
extern const wr_paper wr_chapter_paper;
extern const wr_paper wr_courteous_paper;
extern const wr_paper wr_massive_paper;

double wr_measure_tuned_value(const wr_point_result *result, const char *path);

#endif
