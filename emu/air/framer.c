#include "emu/air/framer.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "emu/air/frame_head.h"
#include "util/error.h"

struct wr_framer {
    wr_recording *recording;
    const wr_numerology *numerology;
    wr_synchroniser *sync;
    wr_downlink_demodulator *demodulator;
    wr_frame_head head;

    int64_t chunks;         /* read so far; each is as long as a frame */
    int64_t length_samples; /* of the recording, as far as it has been read */
    wr_span unread;         /* by the synchroniser, of the last chunk */
    bool has_locked;
    int64_t last_start_sample;
    int64_t next_index;
    wr_sample samples[]; /* the last two chunks, then an uplink */
};

wr_framer *wr_framer_create(wr_recording *recording, const wr_numerology *numerology,
                            wr_error *error)
{
    wr_framer *framer =
        calloc(1, sizeof *framer + 3 * sizeof(wr_sample) * numerology->frame_samples);
    if (framer == NULL) {
        wr_fail_memory(error);
        return NULL;
    }
    framer->recording = recording;
    framer->numerology = numerology;
    if (!wr_recording_resample_to(recording, numerology->sample_rate_hz, error) ||
        (framer->sync = wr_synchroniser_create(numerology, numerology->frame_samples, error)) ==
            NULL ||
        (framer->demodulator = wr_downlink_demodulator_create(numerology, error)) == NULL) {
        wr_framer_destroy(framer);
        return NULL;
    }
    return framer;
}

void wr_framer_destroy(wr_framer *framer)
{
    if (framer != NULL) {
        wr_downlink_demodulator_destroy(framer->demodulator);
        wr_synchroniser_destroy(framer->sync);
        free(framer);
    }
}

static wr_sample *buffer(wr_framer *framer, int64_t index)
{
    return framer->samples + index * framer->numerology->frame_samples;
}

/* Silence follows the recording, so that its last frame is completed. */
static bool read_chunk(wr_framer *framer, wr_error *error)
{
    const size_t wanted = framer->numerology->frame_samples;
    const int64_t time = framer->chunks * (int64_t)wanted;
    wr_sample *chunk = buffer(framer, framer->chunks++ % 2);
    size_t count = 0;
    if (framer->length_samples == time &&
        !wr_recording_read(framer->recording, chunk, wanted, &count, error)) {
        return false;
    }
    memset(chunk + count, 0, (wanted - count) * sizeof *chunk);
    framer->length_samples += (int64_t)count;
    framer->unread = (wr_span){chunk, wanted, time};
    return true;
}

static size_t uplink_count(const wr_framer *framer, int64_t uplink_time)
{
    const wr_numerology *numerology = framer->numerology;
    const double whole = numerology->frame_samples - wr_uplink_start_samples(numerology);
    return (size_t)fmax(0, fmin(whole, (double)(framer->length_samples - uplink_time)));
}

static wr_recorded_frame counted_frame(wr_framer *framer)
{
    const int64_t index = framer->next_index++;
    const uint32_t start = wr_uplink_start_samples(framer->numerology);
    return (wr_recorded_frame){
        .index = index,
        .uplink = buffer(framer, index % 2) + start,
        .uplink_count = uplink_count(framer, index * framer->numerology->frame_samples + start),
    };
}

static wr_recorded_frame found_frame(wr_framer *framer, const wr_found_frame *found)
{
    const wr_numerology *numerology = framer->numerology;
    const wr_frame_timing *timing = &found->timing;
    if (framer->has_locked) {
        const double frames =
            (double)(timing->start.sample - framer->last_start_sample) / timing->frame_samples;
        framer->next_index += (int64_t)fmax(0, rint(frames) - 1);
    }
    framer->has_locked = true;
    framer->last_start_sample = timing->start.sample;

    /* A clock error is made up for in the middle of the uplink. */
    const uint32_t nominal = wr_uplink_start_samples(numerology);
    const double middle = (nominal + numerology->frame_samples) / 2.0;
    const wr_instant start = wr_instant_after(
        timing->start, nominal + middle * (timing->frame_samples / numerology->frame_samples - 1));
    const wr_span whole = {found->samples, numerology->frame_samples, timing->start.sample};
    const size_t count = numerology->frame_samples - nominal;
    wr_sample *uplink = buffer(framer, 2);
    wr_span_read(whole, start.sample, count, uplink);
    wr_rotate(uplink, uplink, count, 0, -timing->offset_hz / numerology->sample_rate_hz);

    const bool has_number = wr_frame_head_read(&framer->head, framer->demodulator, found);
    return (wr_recorded_frame){
        .index = framer->next_index++,
        .has_number = has_number,
        .number = has_number ? framer->head.map.frame_number : 0,
        .uplink = uplink,
        .uplink_count = uplink_count(framer, start.sample),
        .late_samples = start.fraction,
    };
}

bool wr_framer_next(wr_framer *framer, wr_recorded_frame *frame, wr_error *error)
{
    for (;;) {
        const wr_found_frame *found = wr_synchroniser_next(framer->sync, &framer->unread);
        if (found != NULL) {
            *frame = found_frame(framer, found);
            return true;
        }
        /* A preamble in a chunk would have shown by the end of the next one. */
        if (!framer->has_locked && framer->next_index + 2 <= framer->chunks) {
            *frame = counted_frame(framer);
            return true;
        }
        if ((framer->chunks - 1) * framer->numerology->frame_samples > framer->length_samples) {
            *frame = (wr_recorded_frame){.index = framer->next_index};
            return true;
        }
        if (!read_chunk(framer, error)) {
            return false;
        }
    }
}
