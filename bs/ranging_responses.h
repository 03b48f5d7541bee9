/* The responses to CDMA codes: an RNG-RSP, a CDMA_Allocation_IE, or both. Each is queued from when
 * its code is detected until it is sent, or is dropped because the station's T3 has expired. */
#ifndef WR_BS_RANGING_RESPONSES_H
#define WR_BS_RANGING_RESPONSES_H

#include "bs/load.h"
#include "bs/strategy.h"
#include "mac/codec/capacity.h"
#include "util/rng.h"

typedef struct {
    int64_t code_frame;
    uint32_t rank; /* within a frame: the opportunity's index, then random bits */
    wr_purpose purpose;
    wr_ranging_status status;
    wr_code_attributes code;
    wr_correction correction;
} wr_ranging_response;

/* Responses that are held equally long stay in order in a plain queue. */
typedef struct {
    WR_ARRAY(wr_ranging_response) entries;
    size_t head;
} wr_response_queue;

typedef enum {
    WR_RESPONSES_EMERGENCY, /* to codes that are known to be from emergency stations */
    WR_RESPONSES_PROMPT,    /* to other periodic and request codes */
    WR_RESPONSES_DELAYED,   /* to other entry codes */
    WR_RESPONSE_CLASS_COUNT,
} wr_response_class;

typedef struct {
    const wr_bs_config *config;
    wr_events *events;
    wr_rng rng;
    float least_snr_db;           /* no station is turned down below this */
    uint32_t public_delay_frames; /* a change applies to the responses that are waiting too */
    size_t waiting;
    wr_ranging_load loads[WR_LOAD_CLASS_COUNT]; /* counts up until it is taken */
    wr_response_queue queues[WR_RESPONSE_CLASS_COUNT];
} wr_ranging_responses;

/* Empty. `config` and `events` must outlive it. */
wr_ranging_responses wr_ranging_responses_of(const wr_bs_config *config, wr_events *events,
                                             wr_rng rng);
void wr_ranging_responses_free(wr_ranging_responses *responses);
bool wr_ranging_responses_failed(const wr_ranging_responses *responses);

/* `strategy` is the one that was advertised for the uplink's frame. */
void wr_ranging_responses_add(wr_ranging_responses *responses, const wr_strategy *strategy,
                              const wr_heard_uplink *uplink);

/* Sends the released responses in order until one does not fit. */
void wr_ranging_responses_send(wr_ranging_responses *responses, bool emergency_only,
                               wr_downlink *downlink, wr_capacity *room);

/* What was heard and sent since the last call, and what is waiting. */
void wr_ranging_responses_take_loads(wr_ranging_responses *responses,
                                     wr_ranging_load loads[WR_LOAD_CLASS_COUNT]);

/* The earliest release frame, or WR_NEVER. */
int64_t wr_ranging_responses_next_frame(const wr_ranging_responses *responses);

#endif
