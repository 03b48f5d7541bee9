/* What crosses the air in one frame. These are all that the two ends know of each other. */
#ifndef WR_MAC_FRAME_H
#define WR_MAC_FRAME_H

#include "mac/message.h"
#include "mac/ranging_plan.h"
#include "mac/ucd.h"
#include "phy/ranging/detection.h"
#include "util/array.h"

/* Whatever is under way, from a map to the decision on its uplink, lies within a ring of frames. */
enum { WR_MAX_LATENCY_FRAMES = 7, WR_RING_FRAMES = 2 * (WR_MAX_LATENCY_FRAMES + 1) };

/* A burst IE for a basic CID or, on the broadcast CID, a CDMA allocation for whoever sent `code`.
 * Each grant starts where the one before it ended. */
typedef struct {
    uint16_t cid;
    uint16_t slots;
    wr_code_attributes code;
} wr_grant;

/* The UL-MAP sent in frame f describes the uplink of frame f + latency. */
typedef struct {
    uint8_t ucd_count;
    wr_ranging_regions regions;
    WR_ARRAY(wr_grant) grants;
} wr_ul_map;

typedef struct {
    int64_t frame;
    bool has_ucd;
    wr_ucd ucd;
    wr_ul_map map;
    WR_ARRAY(wr_message) messages;
} wr_downlink;

/* Whose transmitter it is, for the medium alone: it picks the link that the signal crosses. */
typedef struct {
    uint32_t station;
    uint32_t caller; /* the link belongs to the caller, who keeps it in a redial */
    uint32_t group;
    wr_correction correction; /* the sum of all that the station applies */
} wr_sender;

typedef struct {
    wr_sender sender;
    wr_ranging_place place;
    uint8_t opportunity;
    uint8_t code;
    bool is_entry;     /* an initial or a handover code, in whichever region */
    bool is_emergency; /* its sender's class */
    uint16_t failures; /* of the tries before it */
} wr_sent_code;

typedef struct {
    wr_sender sender;
    uint32_t grant; /* index in the UL-MAP; bursts in one grant are next to each other */
    wr_message message;
} wr_sent_burst;

/* An uplink as the stations send it. */
typedef struct {
    int64_t frame;
    WR_ARRAY(wr_sent_code) codes;
    WR_ARRAY(wr_sent_burst) bursts;
} wr_sent_uplink;

/* The same as the base station hears it: the senders are gone. */
typedef struct {
    int64_t frame;
    WR_ARRAY(wr_detection) codes;
    WR_ARRAY(wr_residual) residuals;
    WR_ARRAY(wr_message) messages;
} wr_heard_uplink;

static inline void wr_heard_uplink_begin(wr_heard_uplink *uplink, int64_t frame)
{
    uplink->frame = frame;
    uplink->codes.count = uplink->residuals.count = uplink->messages.count = 0;
}

static inline bool wr_heard_uplink_failed(const wr_heard_uplink *uplink)
{
    return uplink->codes.failed || uplink->residuals.failed || uplink->messages.failed;
}

void wr_heard_uplink_add(wr_heard_uplink *uplink, wr_detections found);

void wr_downlink_free(wr_downlink *downlink);
void wr_sent_uplink_free(wr_sent_uplink *uplink);
void wr_heard_uplink_free(wr_heard_uplink *uplink);

#endif
