/* How a base station is set up. */
#ifndef WR_BS_CONFIG_H
#define WR_BS_CONFIG_H

#include "bs/switchboard.h"
#include "mac/ucd.h"
#include "phy/coding/format.h"

typedef enum {
    WR_ZONING_NONE,
    WR_ZONING_SPLIT,     /* a zone for emergency stations, and the rest for the others */
    WR_ZONING_OVERLAP,   /* the same zone, and emergency stations may use the rest too */
    WR_ZONING_FRAMES,    /* some frames are theirs alone, and the others are open to all */
    WR_ZONING_EXCLUSIVE, /* no public ranging */
} wr_zoning;

typedef enum { WR_ORDER_HEARD, WR_ORDER_EMERGENCY_FIRST } wr_answer_order;

/* Whether zones and partitions also cover periodic ranging and bandwidth requests. */
typedef enum { WR_SCOPE_ENTRY, WR_SCOPE_ALL } wr_priority_scope;

typedef struct {
    wr_zoning zoning;
    double zone_share;
    double code_share;
    uint32_t public_delay_frames;
    wr_answer_order order;
    wr_priority_scope scope;
} wr_priority;

/* In opportunities; powers of two. */
typedef struct {
    uint32_t start;
    uint32_t end;
} wr_backoff;

enum { WR_ANSWERS_THAT_FIT = 0 };
#define WR_ANSWERS_UNLIMITED UINT32_MAX

typedef struct {
    const wr_numerology *numerology;
    wr_cell_formats formats;
    uint32_t perm_base;
    uint32_t latency_frames;
    uint32_t t3_frames;
    uint32_t answers_per_frame; /* a number, or one of the two above */
    uint32_t max_stations;

    uint32_t opportunities;
    wr_ranging_method entry_method;
    wr_ranging_method request_method;
    uint32_t first_code;
    uint32_t code_counts[WR_PURPOSE_COUNT]; /* with any emergency partition */
    wr_backoff entry_backoff;
    wr_backoff request_backoff;
    wr_priority priority;

    bool admits_calls; /* else a station is let go once it has registered */
    wr_switchboard_config calls;
} wr_bs_config;

#endif
