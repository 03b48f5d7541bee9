/* Feeds a capture in order of time. An end meets frames out of order, because it prepares what it
 * sends a few frames ahead of what it hears, so the tap holds the last 16 frames back. */
#ifndef WR_EMU_AIR_TAP_H
#define WR_EMU_AIR_TAP_H

#include "mac/codec/capture.h"
#include "util/array.h"

typedef enum { WR_TAP_FCH, WR_TAP_DOWNLINK_BURST, WR_TAP_CODE, WR_TAP_UPLINK_BURST } wr_tap_kind;

typedef struct {
    wr_tap_kind kind;
    int64_t frame;
    size_t byte_count;
    wr_ranging_place place;
    uint8_t code;
} wr_tap_record;

typedef struct {
    int64_t number; /* twice the frame, and one more for its uplink */
    WR_ARRAY(wr_tap_record) records;
    WR_ARRAY(uint8_t) bytes;
} wr_tap_subframe;

enum { WR_TAP_SUBFRAMES = 32 };

/* Zeroed but for `capture`, it is empty. Without a capture it does nothing. */
typedef struct {
    wr_capture *capture;
    wr_tap_subframe held[WR_TAP_SUBFRAMES];
    bool failed; /* for this reason: */
    wr_error failure;
} wr_air_tap;

void wr_air_tap_free(wr_air_tap *tap);

void wr_air_tap_bytes(wr_air_tap *tap, wr_tap_kind kind, int64_t frame, wr_bytes bytes);
void wr_air_tap_code(wr_air_tap *tap, int64_t frame, wr_ranging_place place, uint8_t code);

/* Both report the first failure so far. */
bool wr_air_tap_is_sound(const wr_air_tap *tap, wr_error *error);
bool wr_air_tap_flush(wr_air_tap *tap, wr_error *error);

#endif
