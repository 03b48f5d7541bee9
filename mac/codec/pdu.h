/* MAC PDUs: the generic and bandwidth request headers, the header check sequence (HCS, a CRC-8),
 * the CRC-32, and bursts of several PDUs.
 *
 * Every encoder in this folder writes at most `capacity` bytes and returns how many it wrote, or 0
 * if they do not fit or a value is too large for its field. */
#ifndef WR_MAC_CODEC_PDU_H
#define WR_MAC_CODEC_PDU_H

#include "mac/codec/bits.h"

enum {
    WR_HEADER_BYTES = 6,
    WR_CRC_BYTES = 4,
    WR_MAX_PDU_BYTES = 2047,
    WR_PADDING_BYTE = 0xFF, /* fills a burst after its last PDU */
};

uint8_t wr_hcs(wr_bytes bytes);
uint32_t wr_crc32(wr_bytes bytes);

typedef enum {
    WR_PDU_PLAIN,             /* a payload under a CRC, as every management message is */
    WR_PDU_BANDWIDTH_REQUEST, /* a header alone */
    WR_PDU_OTHER,             /* encrypted, with subheaders, without a CRC, or other signalling */
} wr_pdu_kind;

typedef struct {
    uint32_t bytes;    /* 19 bits */
    bool is_aggregate; /* it replaces earlier requests instead of adding to them */
} wr_bandwidth_request;

/* Its views point into the burst. */
typedef struct {
    wr_pdu_kind kind;
    uint16_t cid;
    wr_bytes whole;
    wr_bytes payload;
    wr_bandwidth_request request;
} wr_pdu;

/* Starts a management PDU, whose fields the caller then puts. Finishing pads them to a whole
 * byte, and adds the length and both checksums. */
wr_bit_writer wr_pdu_start(uint16_t cid, uint8_t message_type, uint8_t *out, size_t capacity);
size_t wr_pdu_finish(wr_bit_writer *writer);

size_t wr_bandwidth_request_encode(uint16_t cid, wr_bandwidth_request request, uint8_t *out,
                                   size_t capacity);

/* Reads the PDU that `bytes` starts with. */
wr_parse wr_pdu_decode(wr_bytes bytes, wr_pdu *pdu);

/* Takes the next PDU off the front of `burst`; false when only padding is left. `pdu` counts only
 * if `result` is WR_PARSE_OK. After damage the walk goes on at the next PDU whose CRC holds. */
bool wr_burst_next(wr_bytes *burst, wr_pdu *pdu, wr_parse *result);

/* The management message type, or -1 if the PDU holds no such message. */
int wr_pdu_message_type(const wr_pdu *pdu);

/* A reader of what follows the message type. */
wr_bit_reader wr_pdu_fields(const wr_pdu *pdu);

#endif
