/* The table of the log's events and their members. schema.h describes a row. */
#include "log/schema.h"

#include <stddef.h>

#include "radio/radio.h"
#include "scenario/enum_names.h"

const char *const wr_log_role_names[] = {"loopback", "bs", "ms", NULL};

static const char *const PURPOSES[] = {"initial", "periodic", "request", "handover", NULL};
static const char *const STATUSES[] = {"", "continue", "abort", "success", NULL};
static const char *const DECISIONS[] = {
    "admitted",   "queued",    "preempted", "resumed", "blocked",        "expired",
    "terminated", "completed", "shrunk",    "resized", "resize_refused", NULL,
};

/* clang-format off */
#define FIELD(label, kind, member)  {label, WR_FIELD_##kind, offsetof(wr_event, member), NULL, 0, false}
#define NAMED(label, member, names) {label, WR_FIELD_NAME, offsetof(wr_event, member), names, 0, false}
#define BELOW(label, member, limit) {label, WR_FIELD_U32, offsetof(wr_event, member), NULL, limit, false}
#define ADDED(label, kind, member, names) {label, WR_FIELD_##kind, offsetof(wr_event, member), names, 0, true}

#define WHO  FIELD("station", U32, station.station), NAMED("class", station.station_class, wr_class_names)
#define PAIR(event) BELOW("opportunity", event.opportunity, WR_MAX_OPPORTUNITIES), BELOW("code", event.code, WR_CODE_COUNT) /* NOLINT(bugprone-macro-parentheses) */
#define CODE PAIR(code), NAMED("purpose", code.purpose, PURPOSES), NAMED("zone", code.zone, wr_zone_names), \
    BELOW("first_code", code.first_code, WR_CODE_COUNT), BELOW("choices", code.choices, WR_CODE_COUNT + 1)

static const wr_event_schema SCHEMAS[WR_EVENT_KIND_COUNT] = {
    [WR_EVENT_ARRIVED] = {"arrived", WR_SOURCE_STATIONS, {
        WHO,
        FIELD("group", U32, station.group),
        ADDED("caller", INDEX, station.caller_number, NULL),
        ADDED("redials", U32, station.redials, NULL),
        ADDED("since_first_frames", I64, station.since_first_frames, NULL),
        ADDED("may_redial", BOOL, station.may_redial, NULL),
    }},
    [WR_EVENT_CODE_SENT] = {"code_sent", WR_SOURCE_STATIONS, {
        FIELD("station", U32, code.station),
        NAMED("class", code.station_class, wr_class_names),
        CODE,
    }},
    [WR_EVENT_ENTERED] = {"entered", WR_SOURCE_STATIONS, {
        WHO,
        FIELD("attempts", U32, station.attempts),
        FIELD("entry_frames", U32, station.entry_frames),
        FIELD("cid", U32, station.cid),
    }},
    [WR_EVENT_REENTERED] = {"reentered", WR_SOURCE_STATIONS, {
        WHO,
        FIELD("cid", U32, station.cid),
    }},
    [WR_EVENT_GAVE_UP] = {"gave_up", WR_SOURCE_STATIONS, {
        WHO,
        FIELD("attempts", U32, station.attempts),
        NAMED("reason", station.reason, wr_reason_names),
        ADDED("will_redial", BOOL, station.will_redial, NULL),
    }},
    [WR_EVENT_LEFT] = {"left", WR_SOURCE_STATIONS, {
        WHO,
        NAMED("reason", station.reason, wr_reason_names),
        ADDED("will_redial", BOOL, station.will_redial, NULL),
    }},
    [WR_EVENT_CODE_HEARD] = {"code_heard", WR_SOURCE_RECEIVER, {
        CODE,
        FIELD("symbol", U32, code.symbol),
        FIELD("subchannel", U32, code.subchannel),
        FIELD("delay_samples", FLOAT, code.delay_samples),
        FIELD("power_db", FLOAT, code.power_db),
        FIELD("frequency_hz", FLOAT, code.frequency_hz),
    }},
    [WR_EVENT_ANSWERED] = {"answered", WR_SOURCE_CELL, {
        FIELD("code_frame", I64, answer.code_frame),
        PAIR(answer),
        NAMED("status", answer.status, STATUSES),
        FIELD("timing_adjust_samples", I32, answer.timing_samples),
        FIELD("power_adjust_quarter_db", I32, answer.power_quarter_db),
        FIELD("frequency_adjust_hz", I32, answer.frequency_hz),
    }},
    [WR_EVENT_ANSWER_DROPPED] = {"answer_dropped", WR_SOURCE_CELL, {
        FIELD("code_frame", I64, answer.code_frame),
        PAIR(answer),
    }},
    [WR_EVENT_CALL] = {"call", WR_SOURCE_CELL, {
        FIELD("call", I64, call.call),
        NAMED("decision", call.decision, DECISIONS),
        NAMED("class", call.call_class, wr_class_names),
        NAMED("network", call.network, wr_network_names),
        FIELD("first", BOOL, call.is_first),
        FIELD("time_us", I64, call.time_us),
        FIELD("arrived_us", I64, call.arrived_us),
        FIELD("served_us", I64, call.served_us),
        FIELD("units_change", I32, call.units_change),
        FIELD("preemptions", U32, call.preemptions),
        FIELD("small_cell", BOOL, call.in_small_cell),
        FIELD("cid", U32, call.cid),
        ADDED("group", INDEX, call.group_number, NULL),
    }},
    [WR_EVENT_TUNED] = {"tuned", WR_SOURCE_CELL, {
        FIELD("value", DOUBLE, tuned.value),
    }},
    [WR_EVENT_CONTROL] = {"control", WR_SOURCE_CELL, {
        NAMED("cause", control.cause, wr_cause_names),
        NAMED("zone", control.zoning, wr_zoning_names),
        FIELD("zone_share", FLOAT, control.zone_share),
        FIELD("emergency_codes", U32, control.emergency_codes),
        FIELD("public_delay_frames", U32, control.public_delay_frames),
        NAMED("order", control.order, wr_order_names),
        FIELD("public_window", U32, control.public_window),
        FIELD("emergency_window", U32, control.emergency_window),
        FIELD("ucd_count", U32, control.ucd_count),
        FIELD("heard", U32, control.heard),
        FIELD("unexplained", FLOAT, control.unexplained),
        FIELD("waiting", U32, control.waiting),
    }},
    [WR_EVENT_DIALLED] = {"dialled", WR_SOURCE_CELL, {
        FIELD("call", I64, dial.call),
        FIELD("caller", U32, dial.caller),
        FIELD("redials", U32, dial.redials),
        FIELD("first_arrived_us", I64, dial.first_arrived_us),
        FIELD("may_redial", BOOL, dial.may_redial),
        FIELD("has_connected", BOOL, dial.has_connected),
    }},
    [WR_EVENT_RADIO_FAULT] = {"radio_fault", WR_SOURCE_CELL, {
        NAMED("fault", fault.kind, WR_FAULT_NAMES),
        FIELD("count", I64, fault.count),
    }},
    [WR_EVENT_CELL_RESTARTED] = {"cell_restarted", WR_SOURCE_CELL, {
        FIELD("frame_number", U32, restart.frame_number),
    }},
    [WR_EVENT_TRIAL_END] = {"trial_end", WR_SOURCE_CELL, {
        FIELD("time_us", I64, end.time_us),
        FIELD("interrupted", BOOL, end.interrupted),
    }},
};
/* clang-format on */

const wr_event_schema *wr_event_schema_of(wr_event_kind kind)
{
    return &SCHEMAS[kind];
}
