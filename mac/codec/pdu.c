/* The two MAC headers, with the widths of their fields in bits:
 *
 * generic:            HT=0:1 EC:1 type:6 ESF:1 CI:1 EKS:2 rsv:1 LEN:11 CID:16 HCS:8
 * bandwidth request:  HT=1:1 EC:1 type:3 BR:19                         CID:16 HCS:8 */
#include "mac/codec/pdu.h"

enum {
    HCS_AT = WR_HEADER_BYTES - 1,
    /* The generic header's 13 bits before the length, and among them: */
    PLAIN_FLAGS = 1 << 3, /* CI alone */
    UNUSED_FLAGS = 0x7,   /* EKS, which means nothing without EC, and the reserved bit */
    /* The bandwidth request header's 5 bits before the byte count. */
    INCREMENTAL_REQUEST = 0x10,
    AGGREGATE_REQUEST = 0x11,
};

/* Both checksums run unreflected, which zlib's and liquid-dsp's do not. A table entry is what four
 * shifts make of a nibble at the top of the register; the HCS uses the register's top byte. */
#define SHIFT(bits, poly) ((uint32_t)((bits) << 1) ^ ((bits) >> 31) * (poly))
#define ENTRY(n, poly)    SHIFT(SHIFT(SHIFT(SHIFT((uint32_t)(n) << 28, poly), poly), poly), poly)
#define FOUR(n, poly)                                                                              \
    ENTRY(n, poly), ENTRY((n) + 1, poly), ENTRY((n) + 2, poly), ENTRY((n) + 3, poly)
#define TABLE(poly) FOUR(0, poly), FOUR(4, poly), FOUR(8, poly), FOUR(12, poly)

static uint32_t divide(wr_bytes bytes, uint32_t remainder, const uint32_t table[16])
{
    for (size_t i = 0; i < bytes.count; i++) {
        remainder ^= (uint32_t)bytes.data[i] << 24;
        remainder = remainder << 4 ^ table[remainder >> 28];
        remainder = remainder << 4 ^ table[remainder >> 28];
    }
    return remainder;
}

uint8_t wr_hcs(wr_bytes bytes)
{
    static const uint32_t table[16] = {TABLE(0x07000000U)};
    return (uint8_t)(divide(bytes, 0, table) >> 24);
}

uint32_t wr_crc32(wr_bytes bytes)
{
    static const uint32_t table[16] = {TABLE(0x04C11DB7U)};
    return ~divide(bytes, UINT32_MAX, table);
}

wr_bit_writer wr_pdu_start(uint16_t cid, uint8_t message_type, uint8_t *out, size_t capacity)
{
    wr_bit_writer writer = {.capacity = capacity < WR_MAX_PDU_BYTES ? capacity : WR_MAX_PDU_BYTES};
    writer.data = out;
    wr_put_bits(&writer, 0, 24);
    wr_put_bits(&writer, cid, 16);
    wr_put_bits(&writer, 0, 8);
    wr_put_bits(&writer, message_type, 8);
    return writer;
}

size_t wr_pdu_finish(wr_bit_writer *writer)
{
    const size_t covered = (writer->bits + 7) / 8;
    const size_t length = covered + WR_CRC_BYTES;
    if (writer->failed || length > writer->capacity) {
        return 0;
    }
    writer->bits = 0;
    wr_put_bits(writer, PLAIN_FLAGS, 13);
    wr_put_bits(writer, length, 11);
    writer->data[HCS_AT] = wr_hcs((wr_bytes){writer->data, HCS_AT});
    writer->bits = 8 * covered;
    wr_put_bits(writer, wr_crc32((wr_bytes){writer->data, covered}), 32);
    return length;
}

size_t wr_bandwidth_request_encode(uint16_t cid, wr_bandwidth_request request, uint8_t *out,
                                   size_t capacity)
{
    wr_bit_writer writer = {.data = out, .capacity = capacity};
    wr_put_bits(&writer, request.is_aggregate ? AGGREGATE_REQUEST : INCREMENTAL_REQUEST, 5);
    wr_put_bits(&writer, request.bytes, 19);
    wr_put_bits(&writer, cid, 16);
    if (writer.failed || capacity < WR_HEADER_BYTES) {
        return 0;
    }
    out[HCS_AT] = wr_hcs((wr_bytes){out, HCS_AT});
    return WR_HEADER_BYTES;
}

static wr_parse decode_signalling(wr_bit_reader *header, wr_pdu *pdu)
{
    const uint64_t type = wr_get_bits(header, 5);
    const uint32_t bytes = (uint32_t)wr_get_bits(header, 19);
    pdu->cid = (uint16_t)wr_get_bits(header, 16);
    pdu->whole.count = WR_HEADER_BYTES;
    if (type == INCREMENTAL_REQUEST || type == AGGREGATE_REQUEST) {
        pdu->kind = WR_PDU_BANDWIDTH_REQUEST;
        pdu->request = (wr_bandwidth_request){bytes, type == AGGREGATE_REQUEST};
    }
    return WR_PARSE_OK;
}

static wr_parse decode_generic(wr_bit_reader *header, wr_pdu *pdu)
{
    const uint64_t flags = wr_get_bits(header, 13);
    const size_t length = wr_get_bits(header, 11);
    const size_t crc_bytes = flags & PLAIN_FLAGS ? WR_CRC_BYTES : 0;
    pdu->cid = (uint16_t)wr_get_bits(header, 16);
    if (length < WR_HEADER_BYTES + crc_bytes) {
        return WR_PARSE_IMPLAUSIBLE;
    }
    if (length > header->bytes.count) {
        return WR_PARSE_SHORT;
    }
    const wr_bytes covered = {header->bytes.data, length - crc_bytes};
    wr_bit_reader crc = {.bytes = wr_bytes_after(header->bytes, covered.count)};
    if (crc_bytes > 0 && wr_get_bits(&crc, 32) != wr_crc32(covered)) {
        return WR_PARSE_BAD_CHECKSUM;
    }
    pdu->whole.count = length;
    pdu->payload = wr_bytes_after(covered, WR_HEADER_BYTES);
    if ((flags & ~(uint64_t)UNUSED_FLAGS) == PLAIN_FLAGS) {
        pdu->kind = WR_PDU_PLAIN;
    }
    return WR_PARSE_OK;
}

wr_parse wr_pdu_decode(wr_bytes bytes, wr_pdu *pdu)
{
    *pdu = (wr_pdu){.kind = WR_PDU_OTHER, .whole.data = bytes.data};
    if (bytes.count < WR_HEADER_BYTES) {
        return WR_PARSE_SHORT;
    }
    if (wr_hcs((wr_bytes){bytes.data, HCS_AT}) != bytes.data[HCS_AT]) {
        return WR_PARSE_BAD_CHECKSUM;
    }
    wr_bit_reader header = {.bytes = bytes};
    return bytes.data[0] >> 7 ? decode_signalling(&header, pdu) : decode_generic(&header, pdu);
}

static bool is_padding(wr_bytes bytes)
{
    for (size_t i = 0; i < bytes.count; i++) {
        if (bytes.data[i] != WR_PADDING_BYTE) {
            return false;
        }
    }
    return true;
}

/* The offset of the next PDU whose CRC holds, or `limit` if none starts before it. */
static size_t find_plain_pdu(wr_bytes burst, size_t limit)
{
    for (size_t offset = 1; offset < limit; offset++) {
        wr_pdu pdu;
        if (wr_pdu_decode(wr_bytes_after(burst, offset), &pdu) == WR_PARSE_OK &&
            pdu.kind == WR_PDU_PLAIN) {
            return offset;
        }
    }
    return limit;
}

bool wr_burst_next(wr_bytes *burst, wr_pdu *pdu, wr_parse *result)
{
    if (is_padding(*burst)) {
        return false;
    }
    *result = wr_pdu_decode(*burst, pdu);
    size_t length = pdu->whole.count;
    if (*result != WR_PARSE_OK) {
        length = find_plain_pdu(*burst, burst->count);
    } else if (pdu->kind != WR_PDU_PLAIN) {
        /* Noise passes the HCS once in 256 tries, and must not hide a real PDU when it does. */
        length = find_plain_pdu(*burst, length);
        *result = length < pdu->whole.count ? WR_PARSE_IMPLAUSIBLE : WR_PARSE_OK;
    }
    *burst = wr_bytes_after(*burst, length);
    return true;
}

int wr_pdu_message_type(const wr_pdu *pdu)
{
    return pdu->kind == WR_PDU_PLAIN && pdu->payload.count > 0 ? pdu->payload.data[0] : -1;
}

wr_bit_reader wr_pdu_fields(const wr_pdu *pdu)
{
    wr_bit_reader reader = {.bytes = pdu->payload};
    wr_skip_bits(&reader, 8);
    return reader;
}
