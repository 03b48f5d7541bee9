/* One mobile station (MS). It has no clock and no I/O: it is told what it received and when its
 * timers are due, and it says when it next needs to run. The pool (pool.h) does the telling.
 *
 * It has two state machines. The session runs from network entry to the end of the call
 * (session.c). Contention gets one code answered, for entry, periodic ranging or a bandwidth
 * request (contention.c). */
#ifndef WR_MS_STATION_H
#define WR_MS_STATION_H

#include "mac/event.h"
#include "mac/follow_up.h"
#include "ms/contention_fsm.h"
#include "ms/power_control.h"
#include "ms/session_fsm.h"
#include "util/distribution.h"
#include "util/timer_wheel.h"

typedef struct {
    uint32_t latency_frames;
    uint32_t t3_frames;
    uint32_t retries;
    wr_follow_up follow_up;
    int32_t power_step_quarter_db;
    int32_t power_headroom_quarter_db;
    uint32_t burst_subchannels; /* over which a burst spreads the station's power */
    int64_t period_frames;      /* T4; 0 for no periodic ranging */
    uint64_t first_address;     /* caller n has this MAC address plus n */
    bool reports_callers; /* since some redial, their numbers are not those of their stations */
    wr_fsm_observer *observer; /* or NULL */
} wr_ms_config;

/* What the stations of one group have in common. */
typedef struct {
    uint32_t group;
    wr_call_request call; /* its class is the station's */
    bool makes_call;
    bool is_legacy; /* ignores the emergency extensions, and so acts as a public station */
    wr_distribution hold_s;
    uint32_t resize_units; /* what a call asks to change to, once; 0 for never */
    double resize_after_s; /* of unbroken service */
} wr_ms_profile;

static inline bool wr_profile_is_emergency(const wr_ms_profile *profile)
{
    return profile->call.call_class == WR_CLASS_EMERGENCY && !profile->is_legacy;
}

static inline wr_purpose wr_profile_entry_purpose(const wr_ms_profile *profile)
{
    return profile->call.call_class == WR_CLASS_HANDOFF ? WR_FOR_HANDOVER : WR_FOR_INITIAL;
}

/* One attempt of a caller. Each is a new station, with a new `id`. */
typedef struct {
    uint32_t id;
    const wr_ms_profile *profile;
    double time_s;
    double call_length_s;
    wr_rng rng;
    uint32_t caller;  /* counted from 0 in order of first arrival; it stays the same in a redial */
    uint32_t redials; /* 0 in a caller's first attempt */
    int64_t first_arrived_us; /* of a redial's caller, by the clock of whoever saw it fail */
    bool may_redial;          /* if this attempt fails */
    bool has_connected;       /* before; kept only where there are no stations */
    bool has_traced_length;   /* it comes from a trace, and not from the profile's distribution */
    wr_ms_coverage coverage;
} wr_arrival;

typedef WR_ARRAY(wr_arrival) wr_arrivals;

/* How long a call that was preempted with `left_s` to go lasts once it resumes. Only a memoryless
 * length may be drawn afresh. */
static inline double wr_resumed_length_s(const wr_ms_profile *profile, bool has_traced_length,
                                         double left_s, wr_rng *rng)
{
    const bool is_memoryless =
        profile->hold_s.kind == WR_DISTRIBUTION_EXPONENTIAL && !has_traced_length;
    return is_memoryless && left_s > 0 ? wr_distribution_draw(&profile->hold_s, rng) : left_s;
}

/* Backoff counts only the opportunities that a station may use, which depend on its class and on
 * the region, the initial one (ENTRY) or the periodic one (REQUEST). Each of the four sets has its
 * own running count. */
typedef enum {
    WR_SET_PUBLIC_REQUEST,
    WR_SET_PUBLIC_ENTRY,
    WR_SET_EMERGENCY_REQUEST,
    WR_SET_EMERGENCY_ENTRY,
    WR_OPPORTUNITY_SET_COUNT,
} wr_opportunity_set;

static inline wr_opportunity_set wr_opportunity_set_of(bool is_emergency, bool is_entry)
{
    if (is_emergency) {
        return is_entry ? WR_SET_EMERGENCY_ENTRY : WR_SET_EMERGENCY_REQUEST;
    }
    return is_entry ? WR_SET_PUBLIC_ENTRY : WR_SET_PUBLIC_REQUEST;
}

/* What every station knows in the current frame, and where its output goes. */
typedef struct {
    wr_ms_config config;
    int64_t frame;
    bool has_ucd;
    wr_ucd ucd;
    const wr_ranging_regions *regions;                      /* of the last UL-MAP */
    int64_t opportunities_passed[WR_OPPORTUNITY_SET_COUNT]; /* before this frame */
    int64_t last_opportunity_frame[WR_OPPORTUNITY_SET_COUNT];
    wr_sent_uplink *uplink;
    wr_events *events;
    wr_arrivals
        *failures; /* the attempts that failed in this frame, and whose callers will redial */
    wr_fsm_monitor *monitor;
} wr_ms_context;

typedef struct {
    wr_contention_state state;
    wr_purpose purpose;
    wr_opportunity_set set;
    uint16_t failures;
    uint16_t continues;
    uint16_t unanswered;        /* codes in a row; each doubles the window and raises the power */
    bool is_periodic_follow_up; /* this entry code goes in the periodic region */
    bool is_code_outstanding;   /* a response that names `code` is for this station */
    wr_code_attributes code;
    wr_correction code_correction; /* what that code was sent with */
    int64_t since_frame;           /* when the code was sent, or the wait for a UCD began */
    int64_t drawn_opportunity;     /* in the set's running count, or WR_NEVER */
    int64_t deadline_frame;        /* when the state's timer is next looked at */
} wr_contention;

typedef struct {
    const wr_ms_profile *profile;
    uint32_t id;
    uint32_t caller;
    uint32_t redials;
    uint32_t attempts;
    wr_rng rng;
    int64_t arrived_frame;
    int64_t first_arrived_frame; /* of its caller */
    double call_length_s;        /* from when it is next given a flow */

    wr_session_state session;
    bool has_entered;
    bool has_resized;
    bool may_redial; /* until it has what it came for */
    bool has_traced_length;
    uint16_t basic_cid; /* 0 while it has none */
    uint16_t primary_cid;
    uint16_t transaction;
    uint32_t flow_id;
    wr_message_type pending_message; /* what it sends in its next grant */
    int64_t supervision_frame;       /* T6 or X1 */
    int64_t resize_frame;            /* X3 */
    int64_t hang_up_frame;           /* X2 */
    int64_t periodic_frame;          /* T4 */

    wr_ms_coverage coverage;
    wr_correction correction;
    wr_contention contention;
} wr_station;

void wr_station_arrive(wr_station *station, const wr_ms_context *context,
                       const wr_arrival *arrival);

/* The frame in which wr_station_run_timers() is next due, or WR_NEVER. */
static inline int64_t wr_station_next_frame(const wr_station *station)
{
    const int64_t call_frame = wr_earlier(station->resize_frame, station->hang_up_frame);
    return wr_earlier(wr_earlier(station->contention.deadline_frame, station->supervision_frame),
                      wr_earlier(call_frame, station->periodic_frame));
}

void wr_station_run_timers(wr_station *station, const wr_ms_context *context);

/* The UCD has changed from `old`. */
void wr_station_follow_ucd(wr_station *station, const wr_ms_context *context, const wr_ucd *old);

/* Its `contention.drawn_opportunity` has come. */
void wr_station_send_code(wr_station *station, const wr_ms_context *context, uint32_t index,
                          const wr_opportunity *opportunity);

/* A message on one of its CIDs, or an RNG-RSP that names its address or its outstanding code. */
void wr_station_receive(wr_station *station, const wr_ms_context *context,
                        const wr_message *message);

/* A grant on its basic CID, or a CDMA allocation for its outstanding code. */
void wr_station_use_grant(wr_station *station, const wr_ms_context *context, uint32_t index,
                          const wr_grant *grant);

/* It overheard its CIDs being given to another station. */
void wr_station_cids_reassigned(wr_station *station, const wr_ms_context *context);

static inline wr_sender wr_station_sender(const wr_station *station, wr_correction correction)
{
    return (wr_sender){station->id, station->caller, station->profile->group, correction};
}

static inline uint64_t wr_station_address(const wr_station *station, const wr_ms_config *config)
{
    return config->first_address + station->caller;
}

#endif
