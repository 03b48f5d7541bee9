#include "emu/modem/capture_queue.h"

#include <stdlib.h>
#include <string.h>

#include "util/error.h"

void wr_capture_queue_free(wr_capture_queue *queue)
{
    for (size_t i = 0; i < WR_CAPTURE_SUBFRAMES; i++) {
        free(queue->held[i].records.items);
        free(queue->held[i].bytes.items);
    }
}

static bool write_record(wr_capture *capture, const wr_capture_record *record, wr_bytes bytes,
                         wr_error *error)
{
    if (record->kind == WR_CAPTURE_FCH) {
        return wr_capture_fch(capture, record->frame, bytes, error);
    }
    if (record->kind == WR_CAPTURE_CODE) {
        return wr_capture_code(capture, record->frame, record->place, record->code, error);
    }
    const wr_direction direction =
        record->kind == WR_CAPTURE_UPLINK_BURST ? WR_UPLINK : WR_DOWNLINK;
    return wr_capture_burst(capture, record->frame, direction, bytes, error);
}

static void write_subframe(wr_capture_queue *queue, wr_capture_subframe *subframe)
{
    size_t offset = 0;
    for (size_t i = 0; i < subframe->records.count && !queue->failed; i++) {
        const wr_capture_record *record = &subframe->records.items[i];
        const wr_bytes bytes = {subframe->bytes.items + offset, record->byte_count};
        queue->failed = !write_record(queue->capture, record, bytes, &queue->failure);
        offset += record->byte_count;
    }
    subframe->records.count = subframe->bytes.count = 0;
}

static wr_capture_subframe *oldest(wr_capture_queue *queue)
{
    wr_capture_subframe *found = NULL;
    for (wr_capture_subframe *at = queue->held; at < queue->held + WR_CAPTURE_SUBFRAMES; at++) {
        if (at->records.count > 0 && (found == NULL || at->number < found->number)) {
            found = at;
        }
    }
    return found;
}

static void write_up_to(wr_capture_queue *queue, int64_t number)
{
    for (wr_capture_subframe *first; (first = oldest(queue)) != NULL && first->number <= number;) {
        write_subframe(queue, first);
    }
}

static void enqueue(wr_capture_queue *queue, wr_capture_record record, const uint8_t *bytes)
{
    const bool is_uplink = record.kind == WR_CAPTURE_CODE || record.kind == WR_CAPTURE_UPLINK_BURST;
    const int64_t number = 2 * record.frame + is_uplink;
    wr_capture_subframe *subframe = &queue->held[(uint64_t)number % WR_CAPTURE_SUBFRAMES];
    if (subframe->records.count > 0 && subframe->number != number) {
        write_up_to(queue, subframe->number);
    }
    subframe->number = number;
    const size_t end = subframe->bytes.count + record.byte_count;
    if (!WR_RESERVE(subframe->bytes, end + 1) || !WR_PUSH(subframe->records, record)) {
        queue->failed = !wr_fail_memory(&queue->failure);
    } else if (bytes != NULL) {
        memcpy(subframe->bytes.items + subframe->bytes.count, bytes, record.byte_count);
        subframe->bytes.count = end;
    }
}

void wr_capture_queue_bytes(wr_capture_queue *queue, wr_capture_kind kind, int64_t frame,
                            wr_bytes bytes)
{
    if (queue->capture != NULL) {
        enqueue(queue, (wr_capture_record){kind, frame, .byte_count = bytes.count}, bytes.data);
    }
}

void wr_capture_queue_code(wr_capture_queue *queue, int64_t frame, wr_ranging_place place,
                           uint8_t code)
{
    if (queue->capture != NULL) {
        enqueue(queue, (wr_capture_record){WR_CAPTURE_CODE, frame, .place = place, .code = code},
                NULL);
    }
}

bool wr_capture_queue_check(const wr_capture_queue *queue, wr_error *error)
{
    if (queue->failed) {
        *error = queue->failure;
    }
    return !queue->failed;
}

bool wr_capture_queue_flush(wr_capture_queue *queue, wr_error *error)
{
    write_up_to(queue, INT64_MAX);
    return wr_capture_queue_check(queue, error);
}
