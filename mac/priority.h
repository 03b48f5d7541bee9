/* The values in which a base station's priority settings are set and reported. */
#ifndef WR_MAC_PRIORITY_H
#define WR_MAC_PRIORITY_H

typedef enum {
    WR_ZONING_NONE,
    WR_ZONING_SPLIT,     /* a zone for emergency stations, and the rest for the others */
    WR_ZONING_OVERLAP,   /* the same zone, and emergency stations may use the rest too */
    WR_ZONING_FRAMES,    /* some frames are theirs alone, and the others are open to all */
    WR_ZONING_EXCLUSIVE, /* no public ranging */
} wr_zoning;

typedef enum { WR_ORDER_HEARD, WR_ORDER_EMERGENCY_FIRST } wr_answer_order;

/* Why a controller changed them. The names follow the words in the log. */
typedef enum {
    WR_CAUSE_CALM, /* the load is low again */
    WR_CAUSE_EMERGENCY_ARRIVALS,
    WR_CAUSE_EMERGENCY_CONNECTED,
    WR_CAUSE_CROWD,    /* congestion: more codes than it can separate or answer */
    WR_CAUSE_DROWNING, /* detector overload: more residual energy than detected codes */
    WR_CAUSE_PACING,   /* the backlog has grown or shrunk */
    WR_CAUSE_WAVE,     /* a burst of emergency codes began or ended */
} wr_control_cause;

#endif
