/* A bit writer and reader for fields of any width, most significant bit first, and the result
 * that every parser returns. */
#ifndef WR_MAC_CODEC_BITS_H
#define WR_MAC_CODEC_BITS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum {
    WR_PARSE_OK,
    WR_PARSE_SHORT,        /* the bytes end before a field or a stated length does */
    WR_PARSE_BAD_CHECKSUM, /* the HCS or the CRC */
    WR_PARSE_IMPLAUSIBLE,  /* intact, but no correct sender would send it */
    WR_PARSE_UNSUPPORTED,  /* the standard allows it, and wirange has no use for it */
} wr_parse;
enum { WR_PARSE_COUNT = 5 };

/* A view of bytes that someone else owns. */
typedef struct {
    const uint8_t *data;
    size_t count;
} wr_bytes;

/* All but the first `count`, which must be there. An empty view may be NULL. */
static inline wr_bytes wr_bytes_after(wr_bytes bytes, size_t count)
{
    return count == 0 ? bytes : (wr_bytes){bytes.data + count, bytes.count - count};
}

/* A value too wide for its field, or a field past the end, sets `failed`, and nothing more is
 * written: the owner checks once, at the end. */
typedef struct {
    uint8_t *data;
    size_t capacity; /* in bytes */
    size_t bits;
    bool failed;
} wr_bit_writer;

/* A field past the end reads as 0 and sets `is_short`. */
typedef struct {
    wr_bytes bytes;
    size_t bits;
    bool is_short;
} wr_bit_reader;

/* Widths are at most 64 bits. */
void wr_put_bits(wr_bit_writer *writer, uint64_t value, uint32_t width);
uint64_t wr_get_bits(wr_bit_reader *reader, uint32_t width);

/* In two's complement, and at most 32 bits wide. */
void wr_put_signed(wr_bit_writer *writer, int32_t value, uint32_t width);
int32_t wr_sign_extend(uint64_t bits, uint32_t width);

void wr_skip_bits(wr_bit_reader *reader, size_t width);

static inline size_t wr_bits_left(const wr_bit_reader *reader)
{
    return 8 * reader->bytes.count - reader->bits;
}

/* The whole bytes that have not been read. */
wr_bytes wr_unread_bytes(const wr_bit_reader *reader);

#endif
