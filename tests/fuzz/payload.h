/* A fuzzer cannot guess a CRC, so the parsers behind it are given its input as a payload. */
#ifndef WR_TESTS_FUZZ_PAYLOAD_H
#define WR_TESTS_FUZZ_PAYLOAD_H

#include <string.h>

#include "mac/codec/pdu.h"
#include "tests/fuzz/target.h"

typedef struct {
    uint8_t data[WR_MAX_PDU_BYTES];
    size_t count;
} encoding;

static inline wr_pdu pdu_around(const uint8_t *data, size_t size)
{
    return (wr_pdu){.kind = WR_PDU_PLAIN, .cid = 1, .payload = {data, size}};
}

static inline wr_pdu pdu_in(const encoding *encoded)
{
    wr_pdu pdu;
    REQUIRE(wr_pdu_decode((wr_bytes){encoded->data, encoded->count}, &pdu) == WR_PARSE_OK);
    return pdu;
}

static inline bool are_equal(const encoding *a, const encoding *b)
{
    return a->count == b->count && memcmp(a->data, b->data, a->count) == 0;
}

#endif
