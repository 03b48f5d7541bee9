/* How a base station is set up. */
#ifndef WR_BS_CONFIG_H
#define WR_BS_CONFIG_H

#include "bs/admission_adapter.h"
#include "mac/follow_up.h"
#include "mac/fsm.h"
#include "mac/ucd.h"
#include "phy/coding/format.h"

/* Whether periodic ranging and bandwidth requests get priority too. */
typedef enum { WR_SCOPE_ENTRY, WR_SCOPE_ALL } wr_priority_scope;

/* In opportunities; powers of two. */
typedef struct {
    uint32_t start;
    uint32_t end;
} wr_backoff;

/* The priority settings. docs/ranging.md describes each. */
typedef struct {
    wr_zoning zoning;
    double zone_share;
    double code_share;
    uint32_t public_delay_frames;
    wr_answer_order order;
    wr_priority_scope scope;
    wr_backoff windows[2];              /* for entry, by is_emergency; zero for the cell's own */
    uint32_t emergency_periodic_window; /* the first one in the periodic region; likewise */
} wr_priority;

/* Which priority controller: the index of its line in controller_table.h. */
typedef uint32_t wr_control;

/* For control = threshold. */
typedef struct {
    double rate_per_s;    /* of emergency arrivals; INFINITY for no such limit */
    double window_s;      /* the time constant with which that rate is measured */
    uint32_t connected;   /* emergency stations that hold CIDs; or WR_NO_LIMIT */
    double release_share; /* of both limits, below which the strategy goes off again */
    uint32_t idle_codes;
} wr_threshold_control_config;

/* Of a ranged code about the nominal level. The standard leaves it to the base station. */
#define WR_POWER_TOLERANCE_DB 6.0F

enum { WR_ANSWERS_THAT_FIT = 0 };
#define WR_ANSWERS_UNLIMITED UINT32_MAX

typedef struct {
    const wr_numerology *numerology;
    wr_cell_formats formats;
    uint32_t perm_base;
    uint32_t latency_frames;
    uint32_t t3_frames;
    uint32_t answers_per_frame; /* a number, or one of the two above */
    bool has_unlimited_frames;  /* so only `answers_per_frame` binds */
    uint32_t max_stations;
    float power_shortfall_db; /* below the nominal level, at which a code is still ranged */

    uint32_t opportunities;
    wr_ranging_method entry_method;
    wr_ranging_method request_method;
    uint32_t first_code;
    uint32_t code_counts[WR_PURPOSE_COUNT]; /* with any emergency partition */
    wr_backoff entry_backoff;
    wr_backoff request_backoff;
    wr_follow_up follow_up;
    wr_priority priority;
    wr_control control;
    wr_threshold_control_config trigger;
    double codes_per_opportunity; /* that its detector can separate reliably */

    bool admits_calls; /* else a station is deregistered once it has registered */
    wr_admission_adapter_config calls;

    wr_fsm_observer *observer; /* or NULL */
} wr_bs_config;

#endif
