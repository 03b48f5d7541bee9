/* The fields of a TLV, with their widths in bits:
 *
 * type:8, then length:8 below 128, or else 0x80 + n and n bytes of length. */
#include "mac/codec/tlv.h"

enum { LONG_FORM = 0x80, MAX_LENGTH_BYTES = 4 };

void wr_tlv_put_header(wr_bit_writer *writer, uint8_t type, size_t length)
{
    uint32_t length_bytes = 1;
    while (length_bytes < MAX_LENGTH_BYTES && length >> 8 * length_bytes != 0) {
        length_bytes++;
    }
    wr_put_bits(writer, type, 8);
    if (length >= LONG_FORM) {
        wr_put_bits(writer, LONG_FORM + length_bytes, 8);
    }
    wr_put_bits(writer, length, 8 * length_bytes);
}

void wr_tlv_put(wr_bit_writer *writer, uint8_t type, uint32_t length, uint64_t value)
{
    wr_tlv_put_header(writer, type, length);
    wr_put_bits(writer, value, 8 * length);
}

void wr_tlv_put_signed(wr_bit_writer *writer, uint8_t type, uint32_t length, int32_t value)
{
    wr_tlv_put_header(writer, type, length);
    wr_put_signed(writer, value, 8 * length);
}

size_t wr_tlv_open(wr_bit_writer *writer, uint8_t type)
{
    wr_tlv_put_header(writer, type, 0);
    return writer->bits / 8;
}

void wr_tlv_close(wr_bit_writer *writer, size_t opened)
{
    const size_t length = writer->bits / 8 - opened;
    writer->failed |= length >= LONG_FORM;
    if (!writer->failed) {
        writer->data[opened - 1] = (uint8_t)length;
    }
}

wr_parse wr_tlv_next(wr_bytes *bytes, wr_tlv *tlv)
{
    wr_bit_reader reader = {.bytes = *bytes};
    const uint8_t type = (uint8_t)wr_get_bits(&reader, 8);
    uint64_t length = wr_get_bits(&reader, 8);
    if (length >= LONG_FORM) {
        const uint32_t length_bytes = (uint32_t)length - LONG_FORM;
        if (length_bytes == 0 || length_bytes > MAX_LENGTH_BYTES) {
            return WR_PARSE_IMPLAUSIBLE;
        }
        length = wr_get_bits(&reader, 8 * length_bytes);
    }
    const wr_bytes rest = wr_unread_bytes(&reader);
    if (reader.is_short || length > rest.count) {
        return WR_PARSE_SHORT;
    }
    *tlv = (wr_tlv){type, {rest.data, length}};
    *bytes = wr_bytes_after(rest, length);
    return WR_PARSE_OK;
}

wr_tlvs wr_tlvs_after(const wr_bit_reader *fields)
{
    wr_tlvs tlvs = {wr_unread_bytes(fields), fields->is_short ? WR_PARSE_SHORT : WR_PARSE_OK};
    wr_tlv tlv;
    for (wr_bytes rest = tlvs.bytes; tlvs.result == WR_PARSE_OK && rest.count > 0;) {
        tlvs.result = wr_tlv_next(&rest, &tlv);
    }
    return tlvs;
}

void wr_tlvs_expect(wr_tlvs *tlvs, bool is_plausible)
{
    if (!is_plausible && tlvs->result == WR_PARSE_OK) {
        tlvs->result = WR_PARSE_IMPLAUSIBLE;
    }
}

wr_parse wr_tlvs_result(const wr_tlvs *tlvs, bool is_supported)
{
    return tlvs->result == WR_PARSE_OK && !is_supported ? WR_PARSE_UNSUPPORTED : tlvs->result;
}

bool wr_tlvs_find(const wr_tlvs *tlvs, uint8_t type, wr_bytes *value)
{
    wr_bytes rest = tlvs->bytes;
    wr_tlv tlv;
    while (tlvs->result == WR_PARSE_OK && wr_tlv_next(&rest, &tlv) == WR_PARSE_OK) {
        if (tlv.type == type) {
            *value = tlv.value;
            return true;
        }
    }
    return false;
}

bool wr_tlvs_have(const wr_tlvs *tlvs, uint8_t type)
{
    wr_bytes value;
    return wr_tlvs_find(tlvs, type, &value);
}

uint64_t wr_tlvs_get(wr_tlvs *tlvs, uint8_t type, uint32_t length, uint64_t if_absent)
{
    wr_bit_reader value = {0};
    if (!wr_tlvs_find(tlvs, type, &value.bytes)) {
        return if_absent;
    }
    wr_tlvs_expect(tlvs, value.bytes.count == length);
    return wr_get_bits(&value, 8 * length);
}

uint64_t wr_tlvs_need(wr_tlvs *tlvs, uint8_t type, uint32_t length)
{
    wr_tlvs_expect(tlvs, wr_tlvs_have(tlvs, type));
    return wr_tlvs_get(tlvs, type, length, 0);
}
