#include "emu/offline/frame_splitter.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "util/error.h"

struct wr_frame_splitter {
    wr_recording *recording;
    const wr_numerology *numerology;
    wr_synchroniser *sync;
    wr_air_layout *air;

    /* Times count from the start of the frame in which the stretch begins. */
    wr_stretch stretch;
    int64_t first_index;    /* of that frame */
    int64_t lead_samples;   /* of it that come before the stretch */
    int64_t chunks;         /* read so far; each is as long as a frame */
    int64_t length_samples; /* of the lead and the stretch, as far as it has been read */
    wr_span unread;         /* by the synchroniser, of the last chunk */

    bool has_locked;
    int64_t last_start_sample; /* in the whole recording */
    int64_t next_index;
    wr_sample samples[]; /* the last two chunks, then an uplink */
};

/* Time goes back to 0, which makes the synchroniser forget the cell. */
static void begin_stretch(wr_frame_splitter *splitter)
{
    splitter->stretch = wr_recording_stretch(splitter->recording);
    splitter->first_index = splitter->stretch.time / splitter->numerology->frame_samples;
    splitter->lead_samples = splitter->stretch.time % splitter->numerology->frame_samples;
    splitter->chunks = splitter->length_samples = 0;
    if (!splitter->has_locked) {
        splitter->next_index = splitter->first_index;
    }
}

wr_frame_splitter *wr_frame_splitter_create(wr_recording *recording,
                                            const wr_numerology *numerology, wr_air_layout *air,
                                            wr_error *error)
{
    wr_frame_splitter *splitter =
        calloc(1, sizeof *splitter + 3 * sizeof(wr_sample) * numerology->frame_samples);
    if (splitter == NULL) {
        wr_fail_memory(error);
        return NULL;
    }
    splitter->recording = recording;
    splitter->numerology = numerology;
    splitter->air = air;
    if (!wr_recording_resample_to(recording, numerology->sample_rate_hz, error) ||
        (splitter->sync = wr_synchroniser_create(numerology, numerology->frame_samples, error)) ==
            NULL) {
        wr_frame_splitter_destroy(splitter);
        return NULL;
    }
    begin_stretch(splitter);
    return splitter;
}

void wr_frame_splitter_destroy(wr_frame_splitter *splitter)
{
    if (splitter != NULL) {
        wr_synchroniser_destroy(splitter->sync);
        free(splitter);
    }
}

static wr_sample *buffer(wr_frame_splitter *splitter, int64_t index)
{
    return splitter->samples + index * splitter->numerology->frame_samples;
}

/* Silence follows the stretch, so that its last frame is completed. */
static bool read_chunk(wr_frame_splitter *splitter, wr_error *error)
{
    const size_t wanted = splitter->numerology->frame_samples;
    const int64_t time = splitter->chunks * (int64_t)wanted;
    wr_sample *chunk = buffer(splitter, splitter->chunks++ % 2);
    const size_t lead = time == 0 ? (size_t)splitter->lead_samples : 0;
    size_t count = 0;
    if (splitter->length_samples == time &&
        !wr_recording_read(splitter->recording, chunk + lead, wanted - lead, &count, error)) {
        return false;
    }
    memset(chunk, 0, lead * sizeof *chunk);
    memset(chunk + lead + count, 0, (wanted - lead - count) * sizeof *chunk);
    splitter->length_samples += (int64_t)(lead + count);
    splitter->unread = (wr_span){chunk, wanted, time};
    return true;
}

static size_t uplink_count(const wr_frame_splitter *splitter, int64_t uplink_time)
{
    const wr_numerology *numerology = splitter->numerology;
    const double whole = numerology->frame_samples - wr_uplink_start_samples(numerology);
    if (uplink_time < splitter->lead_samples) {
        return 0;
    }
    return (size_t)fmax(0, fmin(whole, (double)(splitter->length_samples - uplink_time)));
}

static wr_recorded_frame counted_frame(wr_frame_splitter *splitter)
{
    const int64_t chunk = splitter->next_index - splitter->first_index;
    const uint32_t start = wr_uplink_start_samples(splitter->numerology);
    return (wr_recorded_frame){
        .index = splitter->next_index++,
        .is_start_unknown = !splitter->stretch.is_time_exact,
        .uplink = buffer(splitter, chunk % 2) + start,
        .uplink_count = uplink_count(splitter, chunk * splitter->numerology->frame_samples + start),
    };
}

static wr_recorded_frame found_frame(wr_frame_splitter *splitter,
                                     const wr_synchronised_frame *found)
{
    const wr_numerology *numerology = splitter->numerology;
    const wr_frame_timing *timing = &found->timing;
    const int64_t start_sample =
        splitter->first_index * numerology->frame_samples + timing->start.sample;
    if (splitter->has_locked) {
        const double frames =
            (double)(start_sample - splitter->last_start_sample) / timing->frame_samples;
        splitter->next_index += (int64_t)fmax(0, rint(frames) - 1);
    }
    splitter->has_locked = true;
    splitter->last_start_sample = start_sample;

    const int64_t index = splitter->next_index++;
    const wr_frame_broadcast broadcast = wr_air_layout_read(splitter->air, found, index);

    /* A clock error is made up for in the middle of the uplink. */
    const uint32_t nominal = broadcast.map.uplink_start_samples;
    const double middle = (nominal + numerology->frame_samples) / 2.0;
    const wr_instant start = wr_instant_after(
        timing->start, nominal + middle * (timing->frame_samples / numerology->frame_samples - 1));
    const wr_span whole = {found->samples, numerology->frame_samples, timing->start.sample};
    const size_t count = numerology->frame_samples - wr_uplink_start_samples(numerology);
    wr_sample *uplink = buffer(splitter, 2);
    wr_span_read(whole, start.sample, count, uplink);
    wr_rotate(uplink, uplink, count, 0, -timing->offset_hz / numerology->sample_rate_hz);

    return (wr_recorded_frame){
        .index = index,
        .has_preamble = true,
        .broadcast = broadcast,
        .uplink = uplink,
        .uplink_count = (size_t)fmin((double)uplink_count(splitter, start.sample),
                                     numerology->frame_samples - nominal),
        .late_samples = start.fraction,
    };
}

bool wr_frame_splitter_next(wr_frame_splitter *splitter, wr_recorded_frame *frame, wr_error *error)
{
    while (!splitter->stretch.is_past_end) {
        const wr_synchronised_frame *found =
            wr_synchroniser_next(splitter->sync, &splitter->unread);
        if (found != NULL) {
            *frame = found_frame(splitter, found);
            return true;
        }
        /* A preamble in a chunk would have shown by the end of the next one. */
        if (!splitter->has_locked &&
            splitter->next_index + 2 <= splitter->first_index + splitter->chunks) {
            *frame = counted_frame(splitter);
            return true;
        }
        if ((splitter->chunks - 1) * splitter->numerology->frame_samples >
            splitter->length_samples) {
            if (!wr_recording_next_stretch(splitter->recording, error)) {
                return false;
            }
            begin_stretch(splitter);
        } else if (!read_chunk(splitter, error)) {
            return false;
        }
    }
    *frame = (wr_recorded_frame){0};
    return true;
}

const wr_findings *wr_frame_splitter_findings(const wr_frame_splitter *splitter)
{
    return wr_synchroniser_findings(splitter->sync);
}
