/* One mobile station: a state machine that is told what it heard and when its time has come.
 *
 * It has two parts. The session follows the base station's lead from entry to the end of the call
 * (session.c). Contention gets one code answered, for entry, periodic ranging or a bandwidth
 * request (contention.c). The station says when it next needs to run, and the pool sees to it. */
#ifndef WR_MS_STATION_H
#define WR_MS_STATION_H

#include "mac/event.h"
#include "util/calendar.h"
#include "util/law.h"

typedef struct {
    uint32_t latency_frames;
    uint32_t t3_frames;
    uint32_t retries;
    int32_t power_step_quarter_db;
    int32_t power_headroom_quarter_db;
    int64_t period_frames;  /* between periodic rangings; 0 for none */
    uint64_t first_address; /* station n has this MAC address plus n */
} wr_ms_config;

/* What the stations of one group have in common. */
typedef struct {
    uint32_t group;
    wr_call_request call; /* its class is the station's */
    bool makes_call;
    bool is_legacy; /* ignores the emergency extensions, and so acts as a public station */
    wr_law hold_s;
    uint32_t resize_units; /* what a call asks to change to, once; 0 for never */
    double resize_after_s; /* of unbroken service */
} wr_ms_profile;

typedef struct {
    uint32_t id;
    const wr_ms_profile *profile;
    double time_s;
    double call_length_s;
    wr_rng rng;
} wr_arrival;

/* Stations back off in the opportunities that they may use, so there are four separate counts. */
typedef enum {
    WR_LANE_PUBLIC_REQUEST,
    WR_LANE_PUBLIC_ENTRY,
    WR_LANE_EMERGENCY_REQUEST,
    WR_LANE_EMERGENCY_ENTRY,
} wr_lane;
enum { WR_LANE_COUNT = 4 };

static inline wr_lane wr_lane_of(bool is_emergency, bool is_entry)
{
    return (wr_lane)(2 * is_emergency + is_entry);
}

/* What every station knows in the current frame, and where its output goes. */
typedef struct {
    wr_ms_config config;
    int64_t frame;
    bool has_ucd;
    wr_ucd ucd;
    int64_t passed[WR_LANE_COUNT];       /* opportunities before this frame */
    int64_t last_offered[WR_LANE_COUNT]; /* the latest frame that had any */
    wr_sent_uplink *uplink;
    wr_events *events;
} wr_ms_world;

typedef enum {
    WR_SESSION_ENTERING, /* has no CIDs */
    WR_SESSION_JOINING,  /* negotiates, registers and asks for its call */
    WR_SESSION_WAITING,  /* refused or preempted, until it is given a flow or let go */
    WR_SESSION_CALLING,
    WR_SESSION_RESIZING,
    WR_SESSION_HANGING_UP,
    WR_SESSION_GONE,
} wr_session_state;

typedef enum {
    WR_CONTENTION_QUIET,
    WR_CONTENTION_SCANNING, /* for a UCD */
    WR_CONTENTION_BACKING_OFF,
    WR_CONTENTION_AWAITING_ANSWER,
    WR_CONTENTION_AWAITING_GRANT,
    WR_CONTENTION_AWAITING_REPLY, /* to the message that it sent in the grant */
} wr_contention_state;

typedef struct {
    wr_contention_state state;
    wr_purpose purpose;
    wr_lane lane;
    uint16_t failures;
    uint16_t continues;
    uint16_t unanswered; /* codes in a row; each doubles the window and raises the power */
    bool claims_code;    /* an answer that names `code` is meant for this station */
    wr_code_reference code;
    wr_correction code_correction; /* what that code was sent with */
    int64_t since_frame;           /* when the code was sent, or the wait for a UCD began */
    int64_t turn;                  /* its opportunity in the lane's count, or WR_NEVER */
    int64_t deadline_frame;        /* T2 or T3 */
} wr_contention;

typedef struct {
    const wr_ms_profile *profile;
    uint32_t id;
    uint32_t attempts;
    wr_rng rng;
    int64_t arrived_frame;
    double call_length_s;

    wr_session_state session;
    bool has_entered;
    bool has_resized;
    uint16_t basic_cid; /* 0 while it has none */
    uint16_t primary_cid;
    uint16_t transaction;
    uint32_t flow_id;
    wr_message_type owed; /* what it sends in its next grant */
    int64_t silence_frame;
    int64_t resize_frame;
    int64_t hang_up_frame;
    int64_t periodic_frame;

    wr_correction correction;
    wr_contention contention;
} wr_station;

void wr_station_arrive(wr_station *station, const wr_ms_world *world, const wr_arrival *arrival);

/* The frame in which wr_station_wake() is next due, or WR_NEVER. */
int64_t wr_station_next_frame(const wr_station *station);
void wr_station_wake(wr_station *station, const wr_ms_world *world);

/* The UCD has changed from `old`. */
void wr_station_follow_ucd(wr_station *station, const wr_ms_world *world, const wr_ucd *old);

/* Its `contention.turn` has come. */
void wr_station_take_turn(wr_station *station, const wr_ms_world *world, uint32_t index,
                          const wr_opportunity *opportunity);

/* A message on one of its CIDs, or an RNG-RSP that names its address or the code it claims. */
void wr_station_hear(wr_station *station, const wr_ms_world *world, const wr_message *message);

/* A grant on its basic CID, or a CDMA allocation for the code it claims. */
void wr_station_use_grant(wr_station *station, const wr_ms_world *world, uint32_t index,
                          const wr_grant *grant);

/* It overheard its CIDs being given to another station. */
void wr_station_lose_cids(wr_station *station, const wr_ms_world *world);

static inline uint64_t wr_station_address(const wr_station *station, const wr_ms_config *config)
{
    return config->first_address + station->id;
}

#endif
