#include "phy/downlink/synchroniser.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "phy/downlink/search.h"
#include "phy/downlink/sounding.h"
#include "util/error.h"

enum {
    /* How far before its start a preamble is looked at. */
    MARGIN_SAMPLES = 2 * WR_PREFIX_SAMPLES,
    /* After a longer gap the frame may have drifted out of reach. */
    MAX_COASTING_FRAMES = 200,
    /* A preamble this close to where the last cell's should be is that cell's. */
    SAME_CELL_SAMPLES = 32,
};

typedef enum { SEARCHING, EXPECTING, COLLECTING } sync_state;

struct wr_synchroniser {
    const wr_numerology *numerology;
    uint32_t kept_samples;
    wr_fft *fft;
    wr_search search;

    sync_state state;
    int64_t search_time; /* no preamble that starts before it is still to be found */
    wr_tracker tracker;
    wr_found_frame frame;

    bool has_begun;
    int64_t input_time; /* of the next sample, unless there is a gap */
    int64_t held_time;
    size_t held_count;
    wr_sample held[];
};

wr_synchroniser *wr_synchroniser_create(const wr_numerology *numerology, uint32_t kept_samples,
                                        wr_error *error)
{
    const size_t capacity = (size_t)kept_samples + WR_SEARCH_SAMPLES + WR_SYMBOL_SAMPLES;
    wr_synchroniser *sync = calloc(1, sizeof *sync + capacity * sizeof(wr_sample));
    if (sync == NULL || (sync->fft = wr_fft_create(WR_FFT_FORWARD)) == NULL) {
        free(sync);
        wr_fail_memory(error);
        return NULL;
    }
    sync->numerology = numerology;
    sync->kept_samples = kept_samples;
    wr_search_init(&sync->search);
    return sync;
}

void wr_synchroniser_destroy(wr_synchroniser *sync)
{
    if (sync != NULL) {
        wr_fft_destroy(sync->fft);
        free(sync);
    }
}

/* Makes `time` the first that is held. What came before the stream, or in a gap, is silence. */
static void hold_from(wr_synchroniser *sync, int64_t time)
{
    const wr_span rest =
        wr_span_cut((wr_span){sync->held, sync->held_count, sync->held_time}, time, INT64_MAX);
    const size_t missing = time < sync->held_time ? (size_t)(sync->held_time - time) : 0;
    if (time != sync->held_time) {
        memmove(sync->held + missing, rest.samples, rest.count * sizeof(wr_sample));
        memset(sync->held, 0, missing * sizeof(wr_sample));
    }
    sync->held_time = time;
    sync->held_count = missing + rest.count;
}

/* The `count` samples from `time` on, with the margin before them; NULL until all have come. */
static const wr_sample *gather(wr_synchroniser *sync, wr_span *input, int64_t time, uint32_t count)
{
    hold_from(sync, time - MARGIN_SAMPLES);
    const int64_t end = time + count;
    const wr_span fresh = wr_span_cut(*input, sync->held_time + (int64_t)sync->held_count, end);
    wr_span_read(fresh, fresh.time, fresh.count, sync->held + sync->held_count);
    sync->held_count += fresh.count;
    *input = wr_span_cut(*input, end, INT64_MAX);
    sync->input_time = input->time;
    return input->time >= end ? sync->held + MARGIN_SAMPLES : NULL;
}

static void search_from(wr_synchroniser *sync, int64_t time)
{
    sync->state = SEARCHING;
    sync->search_time = time;
}

/* How many frames after the current one the first to start at `time` or later comes. */
static int64_t frames_until(const wr_tracker *tracker, int64_t time)
{
    return (int64_t)fmax(0, ceil((double)(time - tracker->start.sample) / tracker->frame_samples));
}

static void bridge_gap(wr_synchroniser *sync, int64_t time)
{
    const bool went_back = time < sync->input_time;
    sync->has_begun = true;
    sync->input_time = sync->held_time = time;
    sync->held_count = 0;
    sync->search_time = time;
    if (went_back) {
        sync->frame.preamble = NULL;
    }
    if (went_back || sync->state == SEARCHING) {
        sync->state = SEARCHING;
        return;
    }
    const int64_t frames = frames_until(&sync->tracker, time - SAME_CELL_SAMPLES);
    wr_tracker_advance(&sync->tracker, frames);
    sync->state = frames <= MAX_COASTING_FRAMES ? EXPECTING : SEARCHING;
}

/* A cell that was only out of sight for a while keeps what was learnt of its clock. */
static bool is_same_cell(wr_synchroniser *sync, const wr_sighting *sighting, int64_t start)
{
    if (sighting->preamble != sync->frame.preamble) {
        return false;
    }
    wr_tracker *tracker = &sync->tracker;
    wr_tracker_advance(tracker, frames_until(tracker, start - SAME_CELL_SAMPLES));
    return tracker->start.sample <= start + SAME_CELL_SAMPLES &&
           fabs(tracker->offset_subcarriers - sighting->offset_subcarriers) < 0.25;
}

static void search(wr_synchroniser *sync, const wr_sample *samples)
{
    const wr_sighting sighting = wr_search_samples(&sync->search, sync->fft, samples);
    if (sighting.preamble == NULL) {
        sync->search_time += WR_SEARCH_STARTS;
        return;
    }
    const int64_t start = sync->search_time + sighting.start;
    if (!is_same_cell(sync, &sighting, start)) {
        sync->tracker = wr_tracker_from(sync->numerology, start, sighting.offset_subcarriers);
    }
    sync->frame.preamble = sighting.preamble;
    sync->search_time = start + WR_SYMBOL_SAMPLES;
    sync->state = EXPECTING;
}

static void expect(wr_synchroniser *sync, const wr_sample *samples)
{
    wr_tracker *tracker = &sync->tracker;
    wr_sounding sounding =
        wr_sound_preamble(sync->frame.preamble, sync->fft, samples, tracker->offset_subcarriers);
    if (sounding.is_present && tracker->measurements == 0) {
        /* The sighting's offset was rough, and leaked the tones into the noise between them. */
        sounding = wr_sound_preamble(sync->frame.preamble, sync->fft, samples,
                                     sounding.offset_subcarriers);
    }
    if (!sounding.is_present) {
        const int64_t time = tracker->start.sample - MARGIN_SAMPLES;
        search_from(sync, time > sync->search_time ? time : sync->search_time);
        return;
    }
    if (fabs(sounding.late_samples) > SAME_CELL_SAMPLES) {
        *tracker = wr_tracker_from(sync->numerology, tracker->start.sample, 0);
    }
    wr_tracker_measure(tracker, sounding.late_samples, sounding.offset_subcarriers);
    sync->frame.timing =
        (wr_frame_timing){tracker->start, tracker->frame_samples,
                          tracker->offset_subcarriers * wr_subcarrier_spacing_hz(sync->numerology)};
    sync->frame.level_db = sounding.level_db;
    sync->frame.snr_db = sounding.snr_db;
    sync->state = COLLECTING;
}

static const wr_sample *gather_for_state(wr_synchroniser *sync, wr_span *input)
{
    if (sync->state == SEARCHING) {
        return gather(sync, input, sync->search_time, WR_SEARCH_SAMPLES);
    }
    return gather(sync, input, sync->tracker.start.sample,
                  sync->state == EXPECTING ? WR_SOUNDING_SAMPLES : sync->kept_samples);
}

const wr_found_frame *wr_synchroniser_next(wr_synchroniser *sync, wr_span *input)
{
    if (!sync->has_begun || input->time != sync->input_time) {
        bridge_gap(sync, input->time);
    }
    for (const wr_sample *samples; (samples = gather_for_state(sync, input)) != NULL;) {
        if (sync->state == COLLECTING) {
            sync->frame.samples = samples;
            sync->state = EXPECTING;
            wr_tracker_advance(&sync->tracker, 1);
            return &sync->frame;
        }
        sync->state == SEARCHING ? search(sync, samples) : expect(sync, samples);
    }
    return NULL;
}
