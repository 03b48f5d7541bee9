/* Random things to encode, as the state machines would fill them in, and how to compare them. */
#ifndef WR_TESTS_MAC_CODEC_SAMPLES_H
#define WR_TESTS_MAC_CODEC_SAMPLES_H

#include <criterion/criterion.h>

#include "mac/codec/bursts.h"
#include "mac/codec/capacity.h"
#include "mac/codec/dl_map.h"
#include "mac/codec/messages.h"
#include "util/rng.h"

enum { MESSAGE_TYPE_COUNT = 16, MOST_BURST_BYTES = 8192, TEST_FREQUENCY_KHZ = 2500000 };

extern const wr_message_type MESSAGE_TYPES[MESSAGE_TYPE_COUNT];

typedef struct {
    uint8_t data[MOST_BURST_BYTES];
    size_t count;
} byte_buffer;

static inline wr_bytes view_of(const byte_buffer *buffer)
{
    return (wr_bytes){buffer->data, buffer->count};
}

byte_buffer from_hex(const char *hex);

/* Fails the test unless the buffer is one valid PDU. */
wr_pdu pdu_in(const byte_buffer *buffer);

wr_message random_message(wr_rng *rng, wr_message_type type);
wr_grant random_grant(wr_rng *rng);
wr_ucd random_ucd(wr_rng *rng);

/* Any bandwidth, profiles, methods, number of opportunities and zones that a base station
 * can have. */
wr_cell_parameters random_cell(wr_rng *rng, wr_ranging_regions *regions,
                               uint32_t *ranging_channels);

/* Replaces what `downlink` held with up to `tries` messages and grants, as many as fit. */
wr_cell_parameters random_downlink(wr_rng *rng, uint32_t tries, wr_downlink *downlink);

bool same_message(const wr_message *a, const wr_message *b);
bool same_ucd(const wr_ucd *a, const wr_ucd *b);
bool same_ul_map(const wr_ul_map *a, const wr_ul_map *b);

#endif
