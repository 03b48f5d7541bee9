/* The steady state of an admission policy, from its Markov chain, and tuners built on that.
 *
 * Chains describe the loss, threshold, probabilistic and deadline policies under Poisson arrivals.
 * Any number of threads may solve and tune at once. */
#ifndef WIRANGE_ADMISSION_MODEL_H
#define WIRANGE_ADMISSION_MODEL_H

#include "wirange/admission.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
    double rate_per_s;            /* 0 for a class that is absent */
    double hold_s;                /* mean call length */
    uint32_t units;               /* of each call; 0 means 1, and no chain describes more */
    bool hold_is_not_exponential; /* which only the loss policy's chain allows */
} wr_class_load;

typedef struct {
    wr_class_load classes[WR_CLASS_COUNT];
} wr_load;

/* Shares are per arrival of the class. A mean over no calls is NAN. */
typedef struct {
    double blocked;
    double expired;
    double loss;       /* blocked or expired */
    double terminated; /* lost after a preemption */
    double success;
    double occupancy; /* time-average share of the channels */

    /* Means over the calls that were served. */
    double wait_s; /* until first served */
    double preemptions_per_call;
    double service_s; /* gross: all the time that a call held a channel */
    double successful_service_s;
    double terminated_service_s;
} wr_class_solution;

typedef struct {
    wr_class_solution classes[WR_CLASS_COUNT];
    double public_occupancy; /* of handoff and public calls */
    double utilisation;
    double preemptions_per_s;
    size_t states;
    bool is_approximate; /* the memoryless deadline chain stood in for the rule itself */
} wr_solution;

/* Fails with WR_BAD_INPUT and the reason when no chain describes the case, or it is too large. */
bool wr_model_solve(const wr_admission_config *config, const wr_load *load, wr_solution *solution,
                    wr_error *error);

typedef enum {
    WR_GOAL_PUBLIC_OCCUPANCY, /* at least the target, and then the best for emergency calls */
    WR_GOAL_EMERGENCY_LOSS,   /* at most the target, and then the best for the other calls */
} wr_goal;

typedef struct {
    const char *parameter; /* "threshold", "emergency_share" or "balance"; static */
    double value;
    double achieved;            /* the goal's measure at that value */
    bool is_reached;            /* if not, no value comes closer to the target */
    wr_admission_config config; /* with the value in place */
} wr_tuning;

/* Searches the parameter of the threshold, probabilistic or deadline policy. */
bool wr_model_tune(const wr_admission_config *config, const wr_load *load, wr_goal goal,
                   double target, wr_tuning *tuning, wr_error *error);

/* Follows a changing load with `threshold` or `emergency_share`. Like the core it has no clock, and
 * serves one thread at a time. It tunes on the nearest case that a chain describes: exponential
 * distributions, no public limit, and one mean length for handoff and public calls. */
typedef struct wr_autotuner wr_autotuner;

/* Fields left zero take their defaults. */
typedef struct {
    double hold_s[WR_CLASS_COUNT]; /* mean call lengths; a class without one is not counted */
    double public_occupancy;       /* to hold; 0.75 */
    double period_s;               /* between looks at the arrival rates; 60 */
} wr_autotuner_config;

typedef enum { WR_AUTOTUNE_UNCHANGED, WR_AUTOTUNE_CHANGED, WR_AUTOTUNE_FAILED } wr_autotune_result;

wr_autotuner *wr_autotuner_create(const wr_admission_config *config,
                                  const wr_autotuner_config *settings, wr_error *error);
void wr_autotuner_destroy(wr_autotuner *tuner);

/* Counts an arrival. When the rates have moved it also tunes, which allocates and takes
 * milliseconds. After a failure the value stays as it was. */
wr_autotune_result wr_autotuner_arrive(wr_autotuner *tuner, double now_s, wr_class call_class,
                                       wr_error *error);

/* The value to set on the core. Until the first change it is that of the configuration. */
double wr_autotuner_value(const wr_autotuner *tuner);

#ifdef __cplusplus
}
#endif

#endif
