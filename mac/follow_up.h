/* The follow-up code, which an entering station sends after an RNG-RSP "continue". */
#ifndef WR_MAC_FOLLOW_UP_H
#define WR_MAC_FOLLOW_UP_H

#include "mac/ranging_plan.h"
#include "mac/ucd.h"

/* The ranging region in which it is sent. It is drawn from the station's entry codes either way. */
typedef enum { WR_FOLLOW_UP_INITIAL, WR_FOLLOW_UP_PERIODIC } wr_follow_up;

/* Why a station has to send it in the initial region although the rule names the periodic one. */
typedef enum {
    WR_FALLBACK_NONE,
    WR_FALLBACK_NO_REGION, /* the map has no periodic opportunity */
    WR_FALLBACK_NO_CODES,  /* its group holds no run of codes for the three-symbol method */
    WR_FALLBACK_NO_ZONE,   /* the emergency zone does not reach the periodic region */
} wr_follow_up_fallback;

/* For a station that draws its entry codes from `group`. */
wr_follow_up_fallback wr_follow_up_fallback_of(const wr_ranging_regions *regions,
                                               wr_code_group group, bool is_emergency);

#endif
