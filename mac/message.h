/* The MAC management messages that pass between one station and the base station. */
#ifndef WR_MAC_MESSAGE_H
#define WR_MAC_MESSAGE_H

#include <stdbool.h>
#include <stdint.h>

#include "wirange/admission.h"

enum {
    WR_RANGING_CID = 0x0000,
    WR_BROADCAST_CID = 0xFFFF,
    /* Basic, primary and transport CIDs take a third each of those below the special ones. */
    WR_MAX_STATIONS = 21000,
};

/* The values are those on the air. */
typedef enum {
    WR_NO_MESSAGE = 0,
    WR_RNG_REQ = 4,
    WR_RNG_RSP = 5,
    WR_REG_REQ = 6,
    WR_REG_RSP = 7,
    WR_DSA_REQ = 11,
    WR_DSA_RSP = 12,
    WR_DSA_ACK = 13,
    WR_DSC_REQ = 14,
    WR_DSC_RSP = 15,
    WR_DSC_ACK = 16,
    WR_DSD_REQ = 17,
    WR_DSD_RSP = 18,
    WR_SBC_REQ = 26,
    WR_SBC_RSP = 27,
    WR_DREG_CMD = 29,
    WR_DREG_REQ = 49,
} wr_message_type;

typedef enum {
    WR_RANGING_CONTINUE = 1,
    WR_RANGING_ABORT = 2,
    WR_RANGING_SUCCESS = 3,
} wr_ranging_status;

typedef enum { WR_CONFIRM_OK = 0, WR_CONFIRM_NO_RESOURCES = 3 } wr_confirmation;

/* How the base station names a code whose sender it cannot know. */
typedef struct {
    uint8_t frame_lsb; /* 8 bits in an RNG-RSP, 4 in a CDMA allocation */
    uint8_t symbol;
    uint8_t subchannel;
    uint8_t code;
} wr_code_attributes;

/* What a station adds to its transmissions. Editions of the standard disagree on the sign of the
 * timing; here, as in 802.16-2009, a negative value means "send earlier". */
typedef struct {
    int32_t timing_samples;
    int32_t frequency_hz;
    int32_t power_quarter_db;
} wr_correction;

typedef struct {
    uint64_t address; /* 48 bits; 0 on a basic CID, which names the station already */
    bool is_handover;
    bool is_emergency; /* our extension */
} wr_rng_req;

/* It answers either a code or, when `address` is not 0, an RNG-REQ. */
typedef struct {
    wr_ranging_status status;
    wr_code_attributes code;
    wr_correction correction;
    uint16_t basic_cid;
    uint16_t primary_cid;
    uint64_t address;
} wr_rng_rsp;

/* The DSA, DSC and DSD messages. Only the base station assigns `flow_id` and `flow_cid`. */
typedef struct {
    uint16_t transaction;
    uint16_t flow_cid;
    uint32_t flow_id;
    wr_confirmation confirmation;
    wr_call_request call; /* what a DSA-REQ asks for, but for the tag; a DSC-REQ has the units */
} wr_flow_message;

typedef struct {
    wr_message_type type;
    uint16_t cid;
    union {
        wr_rng_req rng_req;
        wr_rng_rsp rng_rsp;
        wr_flow_message flow;
    };
} wr_message;

/* The whole PDU: header, payload and CRC. */
uint32_t wr_message_bytes(const wr_message *message);

/* The uplink slots to grant for a station's message on its basic or primary CID. */
uint32_t wr_reply_slots(wr_message_type type);

/* The uplink slots for whatever a station starts by itself: a DSC-REQ or a DSD-REQ. */
uint32_t wr_request_slots(void);

/* The uplink slots for the RNG-REQ that follows a code. */
uint32_t wr_entry_request_slots(bool is_handover);

#endif
