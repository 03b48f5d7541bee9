/* Type-length-value (TLV) encoding, the form of every optional field. */
#ifndef WR_MAC_CODEC_TLV_H
#define WR_MAC_CODEC_TLV_H

#include "mac/codec/bits.h"

/* Types that mean the same in several messages. Ours take the numbers from 240 up. */
enum { WR_TLV_MAC_VERSION = 148, WR_TLV_EXTENSION = 240 };
enum { WR_MAC_VERSION_802_16E = 5 };

/* The type and the length; the caller puts the value. */
void wr_tlv_put_header(wr_bit_writer *writer, uint8_t type, size_t length);

/* An unsigned number of up to eight bytes. */
void wr_tlv_put(wr_bit_writer *writer, uint8_t type, uint32_t length, uint64_t value);
void wr_tlv_put_signed(wr_bit_writer *writer, uint8_t type, uint32_t length, int32_t value);

/* What is put between these two becomes the value, of under 128 bytes. Closing takes what opening
 * returned. */
size_t wr_tlv_open(wr_bit_writer *writer, uint8_t type);
void wr_tlv_close(wr_bit_writer *writer, size_t opened);

typedef struct {
    uint8_t type;
    wr_bytes value;
} wr_tlv;

/* Takes one TLV off the front of `bytes`. */
wr_parse wr_tlv_next(wr_bytes *bytes, wr_tlv *tlv);

/* A run of TLVs in any order, among which a parser looks up those that it knows. `result` keeps
 * the first fault, and nothing is found after one. */
typedef struct {
    wr_bytes bytes;
    wr_parse result;
} wr_tlvs;

/* Checks the lengths of all the TLVs that follow a message's fixed fields. */
wr_tlvs wr_tlvs_after(const wr_bit_reader *fields);

/* Keeps the first fault: WR_PARSE_IMPLAUSIBLE unless `is_plausible`. */
void wr_tlvs_expect(wr_tlvs *tlvs, bool is_plausible);

/* The first fault if there was one, and else WR_PARSE_UNSUPPORTED unless `is_supported`. */
wr_parse wr_tlvs_result(const wr_tlvs *tlvs, bool is_supported);

/* The first of its type. */
bool wr_tlvs_find(const wr_tlvs *tlvs, uint8_t type, wr_bytes *value);
bool wr_tlvs_have(const wr_tlvs *tlvs, uint8_t type);

/* A number of `length` bytes; any other length is implausible, as is a needed one's absence. */
uint64_t wr_tlvs_get(wr_tlvs *tlvs, uint8_t type, uint32_t length, uint64_t if_absent);
uint64_t wr_tlvs_need(wr_tlvs *tlvs, uint8_t type, uint32_t length);

#endif
