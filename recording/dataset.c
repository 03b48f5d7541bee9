#include "recording/dataset.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "phy/frontend/level.h"
#include "util/error.h"

/* More than any chunks that follow the samples of a WAV file. */
enum { MOST_UNSTATED_BYTES = 1 << 20 };

static size_t stride_bytes(const wr_dataset *dataset)
{
    return wr_sample_format_bytes(dataset->layout->format) * dataset->layout->channels;
}

/* `bytes` leaves out the headers and the trailer. */
static bool take_length(wr_dataset *dataset, uint64_t bytes, wr_error *error)
{
    const wr_dataset_layout *layout = dataset->layout;
    const char *name = dataset->source->name;
    const uint64_t last_start = layout->captures.items[layout->captures.count - 1].first_sample;
    const double least_samples = fmax(layout->least_samples, (double)last_start);
    dataset->sample_count = bytes / stride_bytes(dataset);
    if (bytes == 0) {
        return wr_fail(error, WR_BAD_INPUT, "%s: %s", name,
                       dataset->source->position == 0 && layout->trailing_bytes == 0 &&
                               layout->captures.items[0].header_bytes == 0
                           ? "the file is empty"
                           : "it holds no samples");
    }
    if (bytes % stride_bytes(dataset) != 0) {
        return wr_fail(error, WR_BAD_INPUT,
                       "%s: truncated, or not %s%s: its %" PRIu64 " bytes end within a sample",
                       name, wr_sample_format_name(layout->format),
                       layout->channels > 1 ? " in that many channels" : "", bytes);
    }
    if ((double)dataset->sample_count < least_samples) {
        return wr_fail(error, WR_BAD_INPUT,
                       "%s: truncated: it holds %" PRIu64
                       " samples, and the metadata describes %.0f",
                       name, dataset->sample_count, least_samples);
    }
    return true;
}

static bool measure(wr_dataset *dataset, wr_error *error)
{
    const wr_dataset_layout *layout = dataset->layout;
    const wr_byte_source *source = dataset->source;
    if (layout->stated_bytes != 0) {
        return take_length(dataset, layout->stated_bytes, error);
    }
    if (source->length == WR_UNKNOWN_LENGTH) {
        return layout->trailing_bytes == 0 ||
               wr_fail(error, WR_BAD_INPUT,
                       "%s: core:trailing_bytes needs a file of known length, and not a pipe",
                       source->name);
    }
    uint64_t bytes = source->length - source->position;
    bool is_short = __builtin_sub_overflow(bytes, layout->trailing_bytes, &bytes);
    for (size_t i = 0; i < layout->captures.count; i++) {
        is_short |= __builtin_sub_overflow(bytes, layout->captures.items[i].header_bytes, &bytes);
    }
    return is_short ? wr_fail(error, WR_BAD_INPUT,
                              "%s: truncated: its %" PRIu64
                              " bytes are fewer than its core:header_bytes and core:trailing_bytes",
                              source->name, source->length)
                    : take_length(dataset, bytes, error);
}

static bool fail_truncated(const wr_dataset *dataset, wr_error *error)
{
    return wr_fail(error, WR_BAD_INPUT,
                   "%s: truncated: it ends after %" PRIu64 " bytes, and more were promised",
                   dataset->source->name, dataset->source->position);
}

static bool skip(wr_dataset *dataset, uint64_t bytes, wr_error *error)
{
    uint64_t skipped = 0;
    return wr_byte_source_skip(dataset->source, bytes, &skipped, error) &&
           (skipped == bytes || fail_truncated(dataset, error));
}

bool wr_dataset_begin(wr_dataset *dataset, wr_byte_source *source, const wr_dataset_layout *layout,
                      uint32_t channel, wr_error *error)
{
    dataset->source = source;
    dataset->layout = layout;
    dataset->channel = channel;
    dataset->sample_count = WR_UNKNOWN_LENGTH;
    dataset->capture = 0;
    dataset->next_sample = 0;
    if (channel >= layout->channels) {
        return wr_fail(error, WR_BAD_INPUT, "%s: has no channel %u; it has %u, counted from 0",
                       source->name, channel, layout->channels);
    }
    return measure(dataset, error) && skip(dataset, layout->captures.items[0].header_bytes, error);
}

static uint64_t samples_left(const wr_dataset *dataset)
{
    const wr_sigmf_captures *captures = &dataset->layout->captures;
    const uint64_t end = dataset->capture + 1 < captures->count
                             ? captures->items[dataset->capture + 1].first_sample
                             : dataset->sample_count;
    return end - dataset->next_sample;
}

/* A WAV header counts in 32 bits, and some writers let the count wrap. */
static bool check_end(wr_dataset *dataset, wr_error *error)
{
    uint64_t extra_bytes = 0;
    if (dataset->layout->stated_bytes == 0) {
        return true;
    }
    return wr_byte_source_skip(dataset->source, MOST_UNSTATED_BYTES, &extra_bytes, error) &&
           (extra_bytes < MOST_UNSTATED_BYTES ||
            wr_fail(error, WR_BAD_INPUT,
                    "%s: goes on beyond the length in its header; read it from a file, and not "
                    "from a pipe",
                    dataset->source->name));
}

static void keep_channel(wr_dataset *dataset, size_t count)
{
    const size_t bytes = wr_sample_format_bytes(dataset->layout->format);
    const uint8_t *first = dataset->chunk + dataset->channel * bytes;
    const size_t stride = stride_bytes(dataset);
    for (size_t i = 0; stride > bytes && i < count; i++) {
        memmove(dataset->chunk + i * bytes, first + i * stride, bytes);
    }
}

bool wr_dataset_read(wr_dataset *dataset, wr_sample *samples, size_t wanted, size_t *count,
                     wr_error *error)
{
    const wr_sample_format format = dataset->layout->format;
    const size_t stride = stride_bytes(dataset);
    const uint64_t left = samples_left(dataset);
    wanted = wanted < WR_DATASET_CHUNK_BYTES / stride ? wanted : WR_DATASET_CHUNK_BYTES / stride;
    wanted = wanted < left ? wanted : (size_t)left;

    const bool is_direct = format == WR_FORMAT_CF32 && dataset->layout->channels == 1;
    size_t bytes = 0;
    if (!wr_byte_source_read(dataset->source, is_direct ? (void *)samples : dataset->chunk,
                             wanted * stride, &bytes, error)) {
        return false;
    }
    /* A pipe's length is known only now. */
    if (bytes < wanted * stride &&
        !(dataset->sample_count == WR_UNKNOWN_LENGTH
              ? take_length(dataset, dataset->next_sample * stride + bytes, error)
              : fail_truncated(dataset, error))) {
        return false;
    }
    *count = bytes / stride;
    if (!is_direct) {
        keep_channel(dataset, *count);
        wr_samples_decode(format, dataset->chunk, *count, samples);
    }
    if (dataset->layout->full_scale_db != 0) {
        wr_scale(samples, *count, wr_amplitude_of(dataset->layout->full_scale_db));
    }
    const size_t finite =
        wr_sample_format_is_float(format) ? wr_first_non_finite(samples, *count) : *count;
    dataset->next_sample += finite;
    if (finite < *count) {
        return wr_fail(error, WR_BAD_INPUT,
                       "%s: sample %" PRIu64 " is NaN or infinite; the file is damaged, or not %s",
                       dataset->source->name, dataset->next_sample, wr_sample_format_name(format));
    }
    return left > 0 || check_end(dataset, error);
}

bool wr_dataset_next_capture(wr_dataset *dataset, wr_error *error)
{
    uint64_t bytes = 0;
    if (__builtin_mul_overflow(samples_left(dataset), stride_bytes(dataset), &bytes)) {
        bytes = UINT64_MAX;
    }
    const wr_sigmf_capture *next = &dataset->layout->captures.items[++dataset->capture];
    dataset->next_sample = next->first_sample;
    return skip(dataset, bytes, error) && skip(dataset, next->header_bytes, error);
}
