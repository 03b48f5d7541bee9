/* A reorder buffer in front of a pcap capture. A modem prepares what it sends a few frames ahead
 * of what it receives, so the last 16 frames are held back and written in order of time. */
#ifndef WR_EMU_MODEM_CAPTURE_QUEUE_H
#define WR_EMU_MODEM_CAPTURE_QUEUE_H

#include "mac/codec/capture.h"
#include "util/array.h"

typedef enum {
    WR_CAPTURE_FCH,
    WR_CAPTURE_DOWNLINK_BURST,
    WR_CAPTURE_CODE,
    WR_CAPTURE_UPLINK_BURST
} wr_capture_kind;

typedef struct {
    wr_capture_kind kind;
    int64_t frame;
    size_t byte_count;
    wr_ranging_place place;
    uint8_t code;
} wr_capture_record;

typedef struct {
    int64_t number; /* twice the frame, and one more for its uplink */
    WR_ARRAY(wr_capture_record) records;
    WR_ARRAY(uint8_t) bytes;
} wr_capture_subframe;

enum { WR_CAPTURE_SUBFRAMES = 32 };

/* Zeroed but for `capture`, it is empty. Without a capture it does nothing. */
typedef struct {
    wr_capture *capture;
    wr_capture_subframe held[WR_CAPTURE_SUBFRAMES];
    bool failed; /* for this reason: */
    wr_error failure;
} wr_capture_queue;

void wr_capture_queue_free(wr_capture_queue *queue);

void wr_capture_queue_bytes(wr_capture_queue *queue, wr_capture_kind kind, int64_t frame,
                            wr_bytes bytes);
void wr_capture_queue_code(wr_capture_queue *queue, int64_t frame, wr_ranging_place place,
                           uint8_t code);

/* Both report the first failure so far. */
bool wr_capture_queue_check(const wr_capture_queue *queue, wr_error *error);
bool wr_capture_queue_flush(wr_capture_queue *queue, wr_error *error);

#endif
