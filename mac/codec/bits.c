#include "mac/codec/bits.h"

static uint32_t bits_in_this_byte(size_t position, uint32_t wanted)
{
    const uint32_t rest_of_byte = 8 - (uint32_t)(position % 8);
    return wanted < rest_of_byte ? wanted : rest_of_byte;
}

void wr_put_bits(wr_bit_writer *writer, uint64_t value, uint32_t width)
{
    writer->failed |=
        (width < 64 && value >> width != 0) || (writer->bits + width + 7) / 8 > writer->capacity;
    while (!writer->failed && width > 0) {
        const uint32_t used = (uint32_t)(writer->bits % 8);
        const uint32_t step = bits_in_this_byte(writer->bits, width);
        width -= step;
        const uint64_t part = value >> width & ((1U << step) - 1);
        uint8_t *byte = &writer->data[writer->bits / 8];
        *byte = (uint8_t)((used > 0 ? *byte : 0) | part << (8 - used - step));
        writer->bits += step;
    }
}

uint64_t wr_get_bits(wr_bit_reader *reader, uint32_t width)
{
    size_t position = reader->bits;
    wr_skip_bits(reader, width);
    uint64_t value = 0;
    while (!reader->is_short && width > 0) {
        const uint32_t step = bits_in_this_byte(position, width);
        const uint32_t byte = reader->bytes.data[position / 8];
        value = value << step | (byte >> (8 - position % 8 - step) & ((1U << step) - 1));
        position += step;
        width -= step;
    }
    return value;
}

void wr_put_signed(wr_bit_writer *writer, int32_t value, uint32_t width)
{
    const uint64_t bits = (uint64_t)(int64_t)value & ((UINT64_C(1) << width) - 1);
    writer->failed |= wr_sign_extend(bits, width) != value;
    wr_put_bits(writer, bits, width);
}

int32_t wr_sign_extend(uint64_t bits, uint32_t width)
{
    const int64_t sign = INT64_C(1) << (width - 1);
    return (int32_t)(((int64_t)bits ^ sign) - sign);
}

void wr_skip_bits(wr_bit_reader *reader, size_t width)
{
    reader->is_short |= width > wr_bits_left(reader);
    reader->bits += reader->is_short ? wr_bits_left(reader) : width;
}

wr_bytes wr_unread_bytes(const wr_bit_reader *reader)
{
    return wr_bytes_after(reader->bytes, (reader->bits + 7) / 8);
}
