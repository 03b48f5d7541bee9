/* What a base station can observe of its load in one frame. None of it needs the truth. */
#ifndef WR_BS_LOAD_H
#define WR_BS_LOAD_H

#include <stdbool.h>
#include <stdint.h>

/* Of entry codes. A station that is not known to be an emergency one counts as public. */
typedef struct {
    uint32_t heard;
    uint32_t ranged;        /* of those, the ones that needed no correction */
    double unexplained;     /* energy left after cancellation, in stations at the nominal level */
    uint32_t lost_requests; /* allocations that brought no RNG-REQ */
    uint32_t waiting;       /* answers */
    /* Of the last frame that was sent. */
    uint32_t answered;
    uint32_t allocated;
    bool was_held_back; /* an answer that was due found no room */
} wr_side_load;

enum { WR_PUBLIC_SIDE, WR_EMERGENCY_SIDE, WR_SIDE_COUNT }; /* so that `is_emergency` is an index */

typedef struct {
    int64_t frame;
    bool is_current; /* the uplink was sent under the zone, codes and windows now advertised */
    uint32_t connected_emergency;
    uint32_t most_answers; /* that a frame with nothing else in it holds */
    wr_side_load sides[WR_SIDE_COUNT];
} wr_frame_load;

#endif
