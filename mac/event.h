/* What the two ends report. The log is these events, and every statistic is computed from them.
 * No event says that a code collided or was missed: neither end can know, so the analysis joins
 * what was sent with what was heard. */
#ifndef WR_MAC_EVENT_H
#define WR_MAC_EVENT_H

#include "mac/frame.h"
#include "mac/priority.h"

typedef enum {
    /* From stations. */
    WR_EVENT_ARRIVED,
    WR_EVENT_CODE_SENT,
    WR_EVENT_ENTERED,
    WR_EVENT_REENTERED, /* it lost its CIDs before its call, and was given CIDs again */
    WR_EVENT_GAVE_UP,
    WR_EVENT_LEFT,
    /* From the base station. */
    WR_EVENT_CODE_HEARD,
    WR_EVENT_ANSWERED,
    WR_EVENT_ANSWER_DROPPED,
    WR_EVENT_CALL,
    WR_EVENT_TUNED,
    WR_EVENT_CONTROL,
    /* From whatever runs them. */
    WR_EVENT_DIALLED, /* without stations, where callers redial: whose the next call is */
    WR_EVENT_RADIO_FAULT,
    WR_EVENT_CELL_RESTARTED,
    WR_EVENT_TRIAL_END,
} wr_event_kind;
enum { WR_EVENT_KIND_COUNT = WR_EVENT_TRIAL_END + 1 };

/* Why a station gave up or left. */
typedef enum {
    WR_REASON_NO_ANSWER,  /* to its last code */
    WR_REASON_NO_CIDS,    /* its RNG-REQ was not answered */
    WR_REASON_ABORTED,    /* the base station had no CIDs to give */
    WR_REASON_NOT_RANGED, /* it was told to continue again and again */
    WR_REASON_NO_REGION,  /* no opportunity that it may use was advertised */
    WR_REASON_NO_CELL,    /* it never heard a UCD */
    WR_REASON_RELEASED,   /* the base station deregistered it */
    WR_REASON_LOST,       /* the base station fell silent after it had entered */
} wr_reason;
enum { WR_REASON_COUNT = WR_REASON_LOST + 1 };

typedef struct {
    uint32_t station; /* counted from 0 in order of arrival */
    wr_class station_class;
    uint32_t group;
    uint32_t attempts; /* entry codes sent */
    uint32_t entry_frames;
    uint32_t cid;
    wr_reason reason;
    /* Where callers redial. Each attempt is a station of its own. */
    uint32_t caller_number;     /* the caller plus 1, or 0 if nobody redials */
    uint32_t redials;           /* that the caller has made, including this one */
    bool may_redial;            /* if this attempt fails */
    bool will_redial;           /* since it has failed */
    int64_t since_first_frames; /* from the caller's first arrival to this one */
} wr_station_event;

typedef struct {
    int64_t call;
    int64_t first_arrived_us;
    uint32_t caller;
    uint32_t redials;
    bool may_redial;
    bool has_connected; /* in an earlier attempt, whose call was terminated */
} wr_dial_event;

typedef struct {
    uint32_t opportunity;
    uint32_t code;
    wr_purpose purpose;
    wr_zone zone;
    uint32_t first_code; /* of the group that it was drawn from, */
    uint32_t choices;    /* and how many codes were there to draw */
    /* Of a code sent. */
    uint32_t station;
    wr_class station_class;
    /* Of a code heard. */
    uint32_t symbol;
    uint32_t subchannel;
    float delay_samples;
    float power_db;
    float frequency_hz;
} wr_code_event;

typedef struct {
    int64_t code_frame;
    uint32_t opportunity;
    uint32_t code;
    wr_ranging_status status;
    int32_t timing_samples;
    int32_t power_quarter_db;
    int32_t frequency_hz;
} wr_answer_event;

/* A decision of the admission core. Whole microseconds survive the log unchanged. */
typedef struct {
    int64_t call; /* counted from 0 in order of request */
    int64_t time_us;
    int64_t arrived_us;
    int64_t served_us;
    wr_decision_kind decision;
    wr_class call_class;
    int32_t units_change;
    uint32_t preemptions;
    uint32_t cid;          /* 0 without a base station */
    uint32_t group_number; /* the index of the caller's group plus 1; 0 behind a base station */
    wr_network network;
    bool is_first;
    bool in_small_cell;
} wr_call_event;

/* An `auto` parameter of the admission policy changed. */
typedef struct {
    double value;
} wr_tuned_event;

/* The base station changed its priority settings to these. */
typedef struct {
    wr_control_cause cause;
    wr_zoning zoning;
    float zone_share;
    uint32_t emergency_codes;
    uint32_t public_delay_frames;
    wr_answer_order order;
    uint32_t public_window;
    uint32_t emergency_window;
    uint32_t ucd_count;
    /* What it saw in that frame. */
    uint32_t heard;
    float unexplained;
    uint32_t waiting;
} wr_control_event;

/* Since the last such event. */
typedef struct {
    uint32_t kind; /* a wr_radio_fault */
    int64_t count;
} wr_fault_event;

/* The stations go on counting frames as before, and the cell now counts them differently. */
typedef struct {
    uint32_t frame_number; /* that the event's frame has on the air */
} wr_restart_event;

typedef struct {
    int64_t time_us;
    bool interrupted;
} wr_end_event;

typedef struct {
    wr_event_kind kind;
    int64_t frame;
    union {
        wr_station_event station;
        wr_code_event code;
        wr_answer_event answer;
        wr_call_event call;
        wr_dial_event dial;
        wr_tuned_event tuned;
        wr_control_event control;
        wr_fault_event fault;
        wr_restart_event restart;
        wr_end_event end;
    };
} wr_event;

typedef WR_ARRAY(wr_event) wr_events;

static inline int64_t wr_microseconds(double time_s)
{
    return (int64_t)(time_s * 1e6 + 0.5); /* NOLINT(bugprone-incorrect-roundings): never negative */
}

#endif
