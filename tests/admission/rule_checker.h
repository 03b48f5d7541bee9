/* Checks a core's decisions against the rules, knowing only those decisions and the settings. */
#ifndef WR_TESTS_ADMISSION_RULE_CHECKER_H
#define WR_TESTS_ADMISSION_RULE_CHECKER_H

#include "wirange/admission.h"

enum { MOST_IDS = 64 };

/* Criterion's assertions report even when they pass, which is too slow for millions of them. */
#define CHECK(condition) ((condition) ? (void)0 : fail_check(checker->seed, #condition, __LINE__))

typedef enum { GONE, NEW, WAITING, SERVED, PREEMPTED } phase;

typedef struct {
    phase now;
    wr_call_request request;
    uint32_t units;
    uint32_t preemptions;
    bool in_small_cell;
    wr_network network;
    double served_s;
    double since_s;
} entry;

typedef struct {
    uint64_t seed;
    wr_admission_config config;
    entry calls[MOST_IDS];
    wr_call_request newcomer; /* with `units` and `min_units` set, and an odd tag if elastic */
    double time_s;
    uint64_t arrivals;
    uint64_t endings;
    uint64_t *kinds_seen;
} rule_checker;

void fail_check(uint64_t seed, const char *condition, int line);

/* If the call `resized` asked for `units`, the first decision about it is the answer. */
void audit(rule_checker *checker, wr_decisions decisions, wr_call_id resized, uint32_t units);

#endif
