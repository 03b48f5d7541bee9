/* Frame synchronisation in two states. It acquires a cell (cell_search.h), and then tracks it: each
 * frame's preamble is measured (fine_sync.h) to update the tracker (timing_tracker.h). Both states
 * see samples that the excisor has cleaned. The buffer keeps them as they came, since the
 * stretches that are cleaned overlap. */
#include "phy/downlink/synchroniser.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "phy/downlink/cell_search.h"
#include "phy/downlink/slip_detector.h"
#include "phy/frontend/excisor.h"
#include "util/error.h"

enum {
    /* How far before its start a preamble is looked at. */
    MARGIN_SAMPLES = 2 * WR_PREFIX_SAMPLES,
    /* After a longer gap the frame may have drifted beyond the range of fine synchronisation. */
    MAX_COASTING_FRAMES = 200,
    /* A preamble this close to where the last cell's should be is that cell's. */
    SAME_CELL_SAMPLES = 32,
    /* While there is neither a cell nor interference, that is looked for about once a frame. */
    SEARCHES_PER_CLEANING = 6,
};

/* A tracker that moves by more has not settled, and its moves would pass for slips. */
static const double SETTLED_SAMPLES = 0.5;

typedef enum { ACQUIRING, TRACKING } sync_state;

struct wr_synchroniser {
    const wr_numerology *numerology;
    uint32_t kept_samples;
    wr_fft *fft;
    wr_cell_search search;
    wr_excisor *excisor;
    wr_findings findings;
    uint32_t uncleaned_searches; /* still to come */
    bool is_mirrored;

    sync_state state;
    int64_t search_time; /* no preamble that starts before it is still to be found */
    int64_t lost_time;   /* where a tracked cell's preamble was last missed */
    wr_timing_tracker tracker;
    wr_slip_detector slip_detector;
    wr_synchronised_frame frame;

    bool has_begun;
    int64_t input_time; /* of the next sample, unless there is a gap */
    int64_t buffer_time;
    size_t buffer_count;
    wr_sample buffer[];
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
    sync->excisor = wr_excisor_create(numerology->sample_rate_hz, &sync->findings, error);
    if (sync->excisor == NULL) {
        wr_synchroniser_destroy(sync);
        return NULL;
    }
    sync->numerology = numerology;
    sync->kept_samples = kept_samples;
    sync->lost_time = INT64_MIN;
    wr_cell_search_init(&sync->search);
    return sync;
}

void wr_synchroniser_destroy(wr_synchroniser *sync)
{
    if (sync != NULL) {
        wr_excisor_destroy(sync->excisor);
        wr_fft_destroy(sync->fft);
        free(sync);
    }
}

/* Makes the buffer start at `time`. What came before the stream, or in a gap, is silence. */
static void start_buffer_at(wr_synchroniser *sync, int64_t time)
{
    const wr_span rest = wr_span_cut((wr_span){sync->buffer, sync->buffer_count, sync->buffer_time},
                                     time, INT64_MAX);
    const size_t missing = time < sync->buffer_time ? (size_t)(sync->buffer_time - time) : 0;
    if (time != sync->buffer_time) {
        memmove(sync->buffer + missing, rest.samples, rest.count * sizeof(wr_sample));
        memset(sync->buffer, 0, missing * sizeof(wr_sample));
    }
    sync->buffer_time = time;
    sync->buffer_count = missing + rest.count;
}

/* The `count` samples from `time` on, with the margin before them; NULL until all have come. */
static const wr_sample *buffer_input(wr_synchroniser *sync, wr_span *input, int64_t time,
                                     uint32_t count)
{
    start_buffer_at(sync, time - MARGIN_SAMPLES);
    const int64_t end = time + count;
    const wr_span fresh = wr_span_cut(*input, sync->buffer_time + (int64_t)sync->buffer_count, end);
    wr_span_read(fresh, fresh.time, fresh.count, sync->buffer + sync->buffer_count);
    sync->buffer_count += fresh.count;
    *input = wr_span_cut(*input, end, INT64_MAX);
    sync->input_time = input->time;
    return input->time >= end ? sync->buffer + MARGIN_SAMPLES : NULL;
}

static void acquire_from(wr_synchroniser *sync, int64_t time)
{
    sync->state = ACQUIRING;
    sync->search_time = time;
    sync->uncleaned_searches = 0;
}

/* How many frames after the current one the first to start at `time` or later comes. */
static int64_t frames_until(const wr_timing_tracker *tracker, int64_t time)
{
    return (int64_t)fmax(0, ceil((double)(time - tracker->start.sample) / tracker->frame_samples));
}

static void handle_gap(wr_synchroniser *sync, int64_t time)
{
    const bool went_back = time < sync->input_time;
    sync->has_begun = true;
    sync->input_time = sync->buffer_time = time;
    sync->buffer_count = 0;
    sync->search_time = time;
    if (went_back) {
        sync->frame.preamble = NULL;
    }
    if (went_back || sync->state == ACQUIRING) {
        sync->state = ACQUIRING;
        return;
    }
    const int64_t frames = frames_until(&sync->tracker, time - SAME_CELL_SAMPLES);
    wr_timing_tracker_predict(&sync->tracker, frames);
    sync->state = frames <= MAX_COASTING_FRAMES ? TRACKING : ACQUIRING;
}

/* A cell that was lost only for a while keeps its tracker's estimate of the clock. */
static bool is_same_cell(wr_synchroniser *sync, const wr_acquisition *acquisition, int64_t start)
{
    if (acquisition->preamble != sync->frame.preamble ||
        acquisition->is_mirrored != sync->is_mirrored) {
        return false;
    }
    wr_timing_tracker *tracker = &sync->tracker;
    wr_timing_tracker_predict(tracker, frames_until(tracker, start - SAME_CELL_SAMPLES));
    return tracker->start.sample <= start + SAME_CELL_SAMPLES &&
           fabs(tracker->cfo_subcarriers - acquisition->cfo_subcarriers) < 0.25;
}

static void restart_tracker(wr_synchroniser *sync, int64_t start, double cfo_subcarriers)
{
    sync->tracker = wr_timing_tracker_from(sync->numerology, start, cfo_subcarriers);
    sync->slip_detector = (wr_slip_detector){0};
}

static const wr_sample *clean_for_search(wr_synchroniser *sync, const wr_sample *samples)
{
    if (sync->uncleaned_searches > 0) {
        sync->uncleaned_searches--;
        return samples;
    }
    const wr_sample *cleaned = wr_excisor_clean(sync->excisor, samples, WR_SEARCH_SAMPLES);
    sync->uncleaned_searches = cleaned == samples ? SEARCHES_PER_CLEANING - 1 : 0;
    return cleaned;
}

static void acquire(wr_synchroniser *sync, const wr_sample *samples)
{
    const wr_acquisition acquisition =
        wr_cell_search_run(&sync->search, sync->fft, clean_for_search(sync, samples));
    if (acquisition.preamble == NULL) {
        sync->search_time += WR_SEARCH_STARTS;
        return;
    }
    const int64_t start = sync->search_time + acquisition.start;
    if (!is_same_cell(sync, &acquisition, start)) {
        /* The same cell at another time, within a frame of losing it. */
        sync->findings.slips += acquisition.preamble == sync->frame.preamble &&
                                start - sync->numerology->frame_samples < sync->lost_time;
        restart_tracker(sync, start, acquisition.cfo_subcarriers);
    }
    sync->is_mirrored = acquisition.is_mirrored;
    sync->frame.preamble = acquisition.preamble;
    sync->search_time = start + WR_SYMBOL_SAMPLES;
    sync->state = TRACKING;
}

/* Moves the tracker with the frame, which keeps its estimate of the clock. */
static void follow_slip(wr_synchroniser *sync, const wr_sample *samples, wr_fine_sync *fine)
{
    wr_timing_tracker *tracker = &sync->tracker;
    wr_delay_profile profile;
    wr_delay_profile_measure(sync->frame.preamble, sync->fft, samples, tracker->start.fraction,
                             tracker->cfo_subcarriers, &profile);
    const int32_t slip_samples =
        wr_slip_detector_run(&sync->slip_detector, &profile, 3 * sqrt(tracker->start_variance));
    tracker->start.sample += slip_samples;
    fine->delay_samples -= slip_samples;
    sync->findings.slips += slip_samples != 0;
}

static void update_tracker(wr_synchroniser *sync, const wr_fine_sync *fine)
{
    wr_timing_tracker *tracker = &sync->tracker;
    if (fabs(fine->delay_samples) > SAME_CELL_SAMPLES) {
        restart_tracker(sync, tracker->start.sample, 0);
    }
    const wr_instant predicted = tracker->start;
    wr_timing_tracker_update(tracker, fine->delay_samples, fine->cfo_subcarriers);
    const double moved_samples = (double)(tracker->start.sample - predicted.sample) +
                                 tracker->start.fraction - predicted.fraction;
    if (fabs(moved_samples) > SETTLED_SAMPLES) {
        sync->slip_detector = (wr_slip_detector){0};
    }
}

static const wr_sample *clean_frame(wr_synchroniser *sync, const wr_sample *samples)
{
    const size_t count = MARGIN_SAMPLES + sync->kept_samples + WR_SYNC_LOOKAHEAD_SAMPLES;
    const wr_sample *cleaned = wr_excisor_clean(sync->excisor, samples - MARGIN_SAMPLES, count);
    return MARGIN_SAMPLES +
           (sync->is_mirrored ? wr_excisor_mirror(sync->excisor, cleaned, count) : cleaned);
}

/* False when the preamble is not where it should be. */
static bool track(wr_synchroniser *sync, const wr_sample *received)
{
    wr_timing_tracker *tracker = &sync->tracker;
    const int64_t expected = tracker->start.sample;
    const wr_sample *samples = clean_frame(sync, received);
    wr_fine_sync fine =
        wr_fine_sync_measure(sync->frame.preamble, sync->fft, samples, tracker->cfo_subcarriers);
    if (fine.is_present && tracker->measurements == 0) {
        /* The coarse CFO left inter-carrier interference, which would count as noise. */
        fine = wr_fine_sync_measure(sync->frame.preamble, sync->fft, samples, fine.cfo_subcarriers);
    }
    if (!fine.is_present) {
        const int64_t time = expected - MARGIN_SAMPLES;
        sync->lost_time = tracker->measurements > 0 ? expected : sync->lost_time;
        acquire_from(sync, time > sync->search_time ? time : sync->search_time);
        return false;
    }
    follow_slip(sync, samples, &fine);
    update_tracker(sync, &fine);
    sync->findings.has_swapped_iq |= sync->is_mirrored;
    sync->frame.timing =
        (wr_frame_timing){tracker->start, tracker->frame_samples,
                          tracker->cfo_subcarriers * wr_subcarrier_spacing_hz(sync->numerology)};
    sync->frame.level_db = fine.level_db;
    sync->frame.snr_db = fine.snr_db;
    sync->frame.samples = samples + (tracker->start.sample - expected);
    wr_timing_tracker_predict(tracker, 1);
    return true;
}

static const wr_sample *buffer_for_state(wr_synchroniser *sync, wr_span *input)
{
    if (sync->state == ACQUIRING) {
        return buffer_input(sync, input, sync->search_time, WR_SEARCH_SAMPLES);
    }
    return buffer_input(sync, input, sync->tracker.start.sample,
                        sync->kept_samples + WR_SYNC_LOOKAHEAD_SAMPLES);
}

const wr_synchronised_frame *wr_synchroniser_next(wr_synchroniser *sync, wr_span *input)
{
    if (!sync->has_begun || input->time != sync->input_time) {
        handle_gap(sync, input->time);
    }
    for (const wr_sample *samples; (samples = buffer_for_state(sync, input)) != NULL;) {
        if (sync->state == ACQUIRING) {
            acquire(sync, samples);
        } else if (track(sync, samples)) {
            return &sync->frame;
        }
    }
    return NULL;
}

const wr_findings *wr_synchroniser_findings(const wr_synchroniser *sync)
{
    return &sync->findings;
}
