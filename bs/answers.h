/* The answers to codes, from when a code is heard until its answer leaves or is too late. */
#ifndef WR_BS_ANSWERS_H
#define WR_BS_ANSWERS_H

#include "bs/load.h"
#include "bs/strategy.h"
#include "mac/codec/capacity.h"
#include "util/rng.h"

typedef struct {
    int64_t code_frame;
    uint32_t rank; /* within a frame: the opportunity's index, then random bits */
    wr_purpose purpose;
    wr_ranging_status status;
    wr_code_reference code;
    wr_correction correction;
} wr_answer;

/* Answers that are held equally long stay in order in a plain queue. */
typedef struct {
    WR_ARRAY(wr_answer) entries;
    size_t head;
} wr_answer_queue;

typedef enum {
    WR_ANSWERS_EMERGENCY, /* known to be */
    WR_ANSWERS_PROMPT,    /* to other periodic and request codes */
    WR_ANSWERS_DELAYED,   /* to other entry codes */
} wr_answer_lane;
enum { WR_ANSWER_LANE_COUNT = 3 };

/* Zeroed but for the first three fields, it is empty. */
typedef struct {
    const wr_bs_config *config;
    wr_events *events;
    wr_rng rng;
    uint32_t public_delay_frames; /* a change applies to the answers that are waiting too */
    size_t waiting;
    wr_side_load loads[WR_SIDE_COUNT]; /* counts up until it is taken */
    wr_answer_queue queues[WR_ANSWER_LANE_COUNT];
} wr_answers;

void wr_answers_free(wr_answers *answers);
bool wr_answers_failed(const wr_answers *answers);

/* `strategy` is the one that was advertised for the uplink's frame. */
void wr_answers_hear(wr_answers *answers, const wr_strategy *strategy,
                     const wr_heard_uplink *uplink);

/* Sends the released answers in order until one does not fit. */
void wr_answers_send(wr_answers *answers, bool emergency_only, wr_downlink *downlink,
                     wr_capacity *room);

/* What was heard and sent since the last call, and what is waiting. */
void wr_answers_take_loads(wr_answers *answers, wr_side_load loads[WR_SIDE_COUNT]);

/* The earliest release frame, or WR_NEVER. */
int64_t wr_answers_next_frame(const wr_answers *answers);

#endif
