/* What a base station can observe of its load in one frame. It does not know who sent a code. */
#ifndef WR_BS_LOAD_H
#define WR_BS_LOAD_H

#include <stdbool.h>
#include <stdint.h>

/* Of entry codes. A station that is not known to be an emergency one counts as public. */
typedef struct {
    uint32_t heard;
    uint32_t ranged;             /* of those, the ones that needed no correction */
    uint32_t ranged_in_periodic; /* of those, the follow-up codes in the periodic region */
    double unexplained; /* energy left after interference cancellation, in stations at the nominal
                           level */
    uint32_t lost_requests; /* allocations that brought no RNG-REQ */
    uint32_t waiting;       /* responses in the queue */
    /* Of the last frame that was sent. */
    uint32_t answered;
    uint32_t allocated;
    bool was_held_back; /* a response that was due found no room */
} wr_ranging_load;

/* An `is_emergency` flag serves as the index. */
enum { WR_LOAD_PUBLIC = false, WR_LOAD_EMERGENCY = true, WR_LOAD_CLASS_COUNT = 2 };

typedef struct {
    int64_t frame;
    bool is_current; /* the uplink was sent under the zone, codes and windows now advertised */
    uint32_t connected_emergency;
    uint32_t most_answers; /* that a frame with nothing else in it holds */
    wr_ranging_load classes[WR_LOAD_CLASS_COUNT];
} wr_frame_load;

#endif
