#include "emu/air/tap.h"

#include <stdlib.h>
#include <string.h>

#include "util/error.h"

void wr_air_tap_free(wr_air_tap *tap)
{
    for (size_t i = 0; i < WR_TAP_SUBFRAMES; i++) {
        free(tap->held[i].records.items);
        free(tap->held[i].bytes.items);
    }
}

static bool write_record(wr_capture *capture, const wr_tap_record *record, wr_bytes bytes,
                         wr_error *error)
{
    if (record->kind == WR_TAP_FCH) {
        return wr_capture_fch(capture, record->frame, bytes, error);
    }
    if (record->kind == WR_TAP_CODE) {
        return wr_capture_code(capture, record->frame, record->place, record->code, error);
    }
    const wr_direction direction = record->kind == WR_TAP_UPLINK_BURST ? WR_UPLINK : WR_DOWNLINK;
    return wr_capture_burst(capture, record->frame, direction, bytes, error);
}

static void write_subframe(wr_air_tap *tap, wr_tap_subframe *subframe)
{
    size_t offset = 0;
    for (size_t i = 0; i < subframe->records.count && !tap->failed; i++) {
        const wr_tap_record *record = &subframe->records.items[i];
        const wr_bytes bytes = {subframe->bytes.items + offset, record->byte_count};
        tap->failed = !write_record(tap->capture, record, bytes, &tap->failure);
        offset += record->byte_count;
    }
    subframe->records.count = subframe->bytes.count = 0;
}

static wr_tap_subframe *oldest(wr_air_tap *tap)
{
    wr_tap_subframe *found = NULL;
    for (wr_tap_subframe *at = tap->held; at < tap->held + WR_TAP_SUBFRAMES; at++) {
        if (at->records.count > 0 && (found == NULL || at->number < found->number)) {
            found = at;
        }
    }
    return found;
}

static void write_up_to(wr_air_tap *tap, int64_t number)
{
    for (wr_tap_subframe *first; (first = oldest(tap)) != NULL && first->number <= number;) {
        write_subframe(tap, first);
    }
}

static void hold(wr_air_tap *tap, wr_tap_record record, const uint8_t *bytes)
{
    const int64_t number = 2 * record.frame + (record.kind >= WR_TAP_CODE);
    wr_tap_subframe *subframe = &tap->held[(uint64_t)number % WR_TAP_SUBFRAMES];
    if (subframe->records.count > 0 && subframe->number != number) {
        write_up_to(tap, subframe->number);
    }
    subframe->number = number;
    const size_t end = subframe->bytes.count + record.byte_count;
    if (!WR_RESERVE(subframe->bytes, end + 1) || !WR_PUSH(subframe->records, record)) {
        tap->failed = !wr_fail_memory(&tap->failure);
    } else if (bytes != NULL) {
        memcpy(subframe->bytes.items + subframe->bytes.count, bytes, record.byte_count);
        subframe->bytes.count = end;
    }
}

void wr_air_tap_bytes(wr_air_tap *tap, wr_tap_kind kind, int64_t frame, wr_bytes bytes)
{
    if (tap->capture != NULL) {
        hold(tap, (wr_tap_record){kind, frame, .byte_count = bytes.count}, bytes.data);
    }
}

void wr_air_tap_code(wr_air_tap *tap, int64_t frame, wr_ranging_place place, uint8_t code)
{
    if (tap->capture != NULL) {
        hold(tap, (wr_tap_record){WR_TAP_CODE, frame, .place = place, .code = code}, NULL);
    }
}

bool wr_air_tap_is_sound(const wr_air_tap *tap, wr_error *error)
{
    if (tap->failed) {
        *error = tap->failure;
    }
    return !tap->failed;
}

bool wr_air_tap_flush(wr_air_tap *tap, wr_error *error)
{
    write_up_to(tap, INT64_MAX);
    return wr_air_tap_is_sound(tap, error);
}
