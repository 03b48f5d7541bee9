#include "recording/reader.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "phy/frontend/frequency_shift.h"
#include "phy/frontend/resampler.h"
#include "recording/container.h"
#include "util/error.h"

enum { CHUNK_SAMPLES = WR_DATASET_CHUNK_BYTES / sizeof(wr_sample) };

struct wr_recording {
    wr_container container;
    wr_dataset dataset;
    wr_recording_info info;
    double offset_hz;
    double cell_rate_hz; /* 0 until a cell is selected */

    wr_stretch stretch;
    const wr_sigmf_capture *first_capture; /* of the stretch */
    wr_frequency_shift *shift;             /* NULL until one is needed */
    wr_sample *head;
    wr_span unread_head;

    wr_resampler *resampler; /* NULL at the file's own rate */
    wr_sample pending[CHUNK_SAMPLES];
    size_t pending_first;
    size_t pending_end;
};

static const wr_sigmf_captures *captures_of(const wr_recording *recording)
{
    return &recording->container.meta.layout.captures;
}

static double cell_offset_hz(const wr_recording *recording, const wr_sigmf_capture *capture)
{
    return recording->offset_hz - capture->retuned_hz;
}

/* At the centre, whether the rate suffices is for the resampler to say. */
static bool holds_cell(const wr_recording *recording, const wr_sigmf_capture *capture,
                       double cell_rate_hz)
{
    const double offset_hz = fabs(cell_offset_hz(recording, capture));
    return offset_hz == 0 ||
           2 * offset_hz + WR_OCCUPIED_SHARE * cell_rate_hz <= recording->info.sample_rate_hz;
}

static void restart_output(wr_recording *recording)
{
    const wr_sigmf_capture *capture = recording->first_capture;
    recording->pending_first = recording->pending_end = 0;
    recording->stretch.time = capture->time;
    recording->stretch.is_time_exact = capture->is_time_exact;
    if (recording->resampler == NULL) {
        return;
    }
    if (capture->is_time_exact) {
        recording->stretch.time = wr_resampler_seek(recording->resampler, capture->time);
    } else {
        wr_resampler_seek(recording->resampler, 0);
        recording->stretch.time = llround((double)capture->time * recording->cell_rate_hz /
                                          recording->info.sample_rate_hz);
    }
}

/* The dataset stands at the stretch's first capture. */
static bool begin_stretch(wr_recording *recording, wr_error *error)
{
    recording->first_capture = &captures_of(recording)->items[recording->dataset.capture];
    recording->unread_head = (wr_span){0};
    restart_output(recording);
    const double offset_hz = cell_offset_hz(recording, recording->first_capture);
    if (offset_hz != 0 && recording->shift == NULL &&
        (recording->shift = wr_frequency_shift_create(error)) == NULL) {
        return false;
    }
    if (recording->shift != NULL) {
        const double turns = -offset_hz / recording->info.sample_rate_hz;
        wr_frequency_shift_set(recording->shift, fabs(turns) <= 0.5 ? turns : 0);
    }
    return true;
}

static bool open_dataset(wr_recording *recording, const char *name,
                         const wr_recording_options *options, wr_error *error)
{
    wr_container *container = &recording->container;
    wr_dataset_layout *layout = &container->meta.layout;
    if (!wr_container_open(container, name, options->format != WR_FORMAT_UNSTATED, error)) {
        return false;
    }
    if (options->format != WR_FORMAT_UNSTATED) {
        layout->format = options->format;
    }
    if (options->sample_rate_hz != 0) {
        layout->sample_rate_hz = options->sample_rate_hz;
    }
    if (!(layout->sample_rate_hz > 0 && isfinite(layout->sample_rate_hz))) {
        return wr_fail(error, WR_BAD_INPUT, "%s: the sample rate is not known; state it", name);
    }
    recording->offset_hz = options->offset_hz;
    recording->info =
        (wr_recording_info){layout->format, layout->sample_rate_hz, .channels = layout->channels};
    if (!wr_captures_place(&layout->captures, container->meta.first_index, layout->sample_rate_hz,
                           &recording->info.joins, error)) {
        return wr_fail_within(error, "%s", name);
    }
    return wr_dataset_begin(&recording->dataset, &container->data, layout, options->channel, error);
}

wr_recording *wr_recording_open(const char *name, const wr_recording_options *options,
                                wr_error *error)
{
    wr_recording *recording = calloc(1, sizeof *recording);
    if (recording == NULL) {
        wr_fail_memory(error);
        return NULL;
    }
    if (!open_dataset(recording, name, options, error) || !begin_stretch(recording, error)) {
        wr_recording_close(recording);
        return NULL;
    }
    return recording;
}

void wr_recording_close(wr_recording *recording)
{
    if (recording != NULL) {
        wr_resampler_destroy(recording->resampler);
        wr_frequency_shift_destroy(recording->shift);
        wr_container_close(&recording->container);
        free(recording->head);
        free(recording);
    }
}

wr_recording_info wr_recording_describe(const wr_recording *recording)
{
    return recording->info;
}

static const char *field_text(const wr_recording *recording, const char *name)
{
    const wr_sigmf_meta *meta = &recording->container.meta;
    for (size_t i = 0; i < meta->field_count; i++) {
        if (strcmp(meta->fields[i].name, name) == 0) {
            return meta->fields[i].text;
        }
    }
    return NULL;
}

const char *wr_recording_scenario_text(const wr_recording *recording)
{
    return field_text(recording, WR_SIGMF_SCENARIO_FIELD);
}

bool wr_recording_is_unfinished(const wr_recording *recording)
{
    return recording->container.meta.layout.is_cut_short ||
           field_text(recording, WR_SIGMF_UNFINISHED_FIELD) != NULL;
}

wr_stretch wr_recording_stretch(const wr_recording *recording)
{
    return recording->stretch;
}

/* NULL after the last. */
static const wr_sigmf_capture *next_capture(const wr_recording *recording)
{
    const size_t next = recording->dataset.capture + 1;
    return next < captures_of(recording)->count ? &captures_of(recording)->items[next] : NULL;
}

bool wr_recording_next_stretch(wr_recording *recording, wr_error *error)
{
    for (const wr_sigmf_capture *next; (next = next_capture(recording)) != NULL;) {
        if (!wr_dataset_next_capture(&recording->dataset, error)) {
            return false;
        }
        if (next->follows_break && holds_cell(recording, next, recording->cell_rate_hz)) {
            return begin_stretch(recording, error);
        }
        recording->info.skipped_stretches += next->follows_break;
    }
    recording->stretch.is_past_end = true;
    return true;
}

static bool any_capture_holds(const wr_recording *recording, double cell_rate_hz)
{
    const wr_sigmf_captures *captures = captures_of(recording);
    const wr_sigmf_capture *capture = recording->first_capture;
    while (capture < captures->items + captures->count &&
           !holds_cell(recording, capture, cell_rate_hz)) {
        capture++;
    }
    return capture < captures->items + captures->count;
}

bool wr_recording_holds(const wr_recording *recording, double cell_rate_hz)
{
    return wr_resampler_takes(recording->info.sample_rate_hz, cell_rate_hz) &&
           any_capture_holds(recording, cell_rate_hz);
}

bool wr_recording_select_cell(wr_recording *recording, double cell_rate_hz, wr_error *error)
{
    if (!any_capture_holds(recording, cell_rate_hz)) {
        const double half_cell_mhz = WR_OCCUPIED_SHARE * cell_rate_hz / 2e6;
        const double offset_mhz = recording->offset_hz / 1e6;
        return wr_fail(error, WR_BAD_INPUT,
                       "%s: at that offset the cell lies from %.2f to %.2f MHz, and the recording "
                       "reaches only %g MHz either side of its centre",
                       recording->container.data.name, offset_mhz - half_cell_mhz,
                       offset_mhz + half_cell_mhz, recording->info.sample_rate_hz / 2e6);
    }
    recording->cell_rate_hz = cell_rate_hz;
    if (holds_cell(recording, recording->first_capture, cell_rate_hz)) {
        return true;
    }
    recording->info.skipped_stretches++;
    return wr_recording_next_stretch(recording, error);
}

bool wr_recording_resample_to(wr_recording *recording, double cell_rate_hz, wr_error *error)
{
    wr_resampler_destroy(recording->resampler);
    recording->resampler = NULL;
    if (cell_rate_hz != recording->info.sample_rate_hz &&
        (recording->resampler =
             wr_resampler_create(recording->info.sample_rate_hz, cell_rate_hz, error)) == NULL) {
        return wr_fail_within(error, "%s", recording->container.data.name);
    }
    if (!wr_recording_select_cell(recording, cell_rate_hz, error)) {
        return false;
    }
    restart_output(recording);
    return true;
}

/* Reads at most one chunk at the file's own rate; none only at the end of the stretch. */
static bool read_chunk(wr_recording *recording, wr_sample *samples, size_t wanted, size_t *count,
                       wr_error *error)
{
    wr_span *head = &recording->unread_head;
    if (head->count > 0) {
        *count = wanted < head->count ? wanted : head->count;
        wr_span_read(*head, head->time, *count, samples);
        *head = wr_span_cut(*head, head->time + (int64_t)*count, INT64_MAX);
        return true;
    }
    while (wr_dataset_read(&recording->dataset, samples, wanted, count, error)) {
        const wr_sigmf_capture *next = next_capture(recording);
        if (*count > 0 || next == NULL || next->follows_break) {
            if (recording->shift != NULL) {
                wr_frequency_shift_apply(recording->shift, samples, *count);
            }
            return true;
        }
        if (!wr_dataset_next_capture(&recording->dataset, error)) {
            break;
        }
    }
    return false;
}

/* As read_chunk(), but at the rate that was asked for. */
static bool resample_chunk(wr_recording *recording, wr_sample *samples, size_t wanted,
                           size_t *count, wr_error *error)
{
    for (*count = 0; *count == 0;) {
        if (recording->pending_first == recording->pending_end) {
            recording->pending_first = recording->pending_end = 0;
            if (!read_chunk(recording, recording->pending, CHUNK_SAMPLES, &recording->pending_end,
                            error)) {
                return false;
            }
        }
        if (recording->pending_end == 0) {
            *count = wr_resampler_drain(recording->resampler, samples, wanted);
            break;
        }
        const wr_resampled done =
            wr_resample(recording->resampler, recording->pending + recording->pending_first,
                        recording->pending_end - recording->pending_first, samples, wanted);
        recording->pending_first += done.consumed;
        *count = done.produced;
    }
    return true;
}

bool wr_recording_read(wr_recording *recording, wr_sample *samples, size_t wanted, size_t *count,
                       wr_error *error)
{
    *count = 0;
    for (size_t part = 1; part > 0 && !recording->stretch.is_past_end && *count < wanted;
         *count += part) {
        wr_sample *rest = samples + *count;
        const bool read = recording->resampler != NULL
                              ? resample_chunk(recording, rest, wanted - *count, &part, error)
                              : read_chunk(recording, rest, wanted - *count, &part, error);
        if (!read) {
            return false;
        }
    }
    return true;
}

bool wr_recording_peek(wr_recording *recording, size_t wanted, wr_span *head, wr_error *error)
{
    if (recording->head == NULL) {
        size_t count = 0;
        if ((recording->head = malloc(wanted * sizeof(wr_sample))) == NULL) {
            return wr_fail_memory(error);
        }
        if (!wr_recording_read(recording, recording->head, wanted, &count, error)) {
            return false;
        }
        recording->unread_head = (wr_span){recording->head, count, 0};
    }
    *head = recording->unread_head;
    return true;
}
