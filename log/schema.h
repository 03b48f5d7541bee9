/* The event log's format: for each kind of event, its name and its members. The writer and the
 * reader both follow this table. None may change or go. To add an event, give it a kind in
 * mac/event.h and an entry in schema.c; to add a member to an old one, list it with ADDED(). */
#ifndef WR_LOG_SCHEMA_H
#define WR_LOG_SCHEMA_H

#include "mac/event.h"

enum { WR_LOG_FORMAT = 1, WR_LOG_MAX_FIELDS = 24 };

/* Whose events a log holds. */
typedef enum { WR_LOG_LOOPBACK, WR_LOG_BS, WR_LOG_MS } wr_log_role;
extern const char *const wr_log_role_names[];

typedef enum {
    WR_FIELD_U32,
    WR_FIELD_INDEX, /* held as the index plus 1; with 0 the member is left out */
    WR_FIELD_I32,
    WR_FIELD_I64, /* never negative */
    WR_FIELD_BOOL,
    WR_FIELD_NAME,  /* an enum */
    WR_FIELD_FLOAT, /* written to two decimals */
    WR_FIELD_DOUBLE,
} wr_field_type;

typedef struct {
    const char *name;
    wr_field_type type;
    size_t offset;            /* in a wr_event */
    const char *const *names; /* of an enum's values */
    uint32_t limit;           /* a WR_FIELD_U32 is below this, unless it is 0 */
    bool is_optional;         /* it is left out when it is 0, as in older logs */
} wr_field;

/* Each reports in order of frame, but apart. Within a frame they go in this order. */
typedef enum { WR_SOURCE_STATIONS, WR_SOURCE_RECEIVER, WR_SOURCE_CELL } wr_event_source;
enum { WR_EVENT_SOURCES = WR_SOURCE_CELL + 1 };

typedef struct {
    const char *name;
    wr_event_source source;
    wr_field fields[WR_LOG_MAX_FIELDS]; /* up to one with no name */
} wr_event_schema;

const wr_event_schema *wr_event_schema_of(wr_event_kind kind);

#endif
