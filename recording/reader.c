#include "recording/reader.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "phy/frontend/resampler.h"
#include "recording/sigmf.h"
#include "recording/sigmf_meta.h"
#include "util/error.h"
#include "util/text.h"

/* Small enough to be converted and checked while it is still in the cache. */
enum { CHUNK_SAMPLES = 16384 };

struct wr_recording {
    wr_sigmf_paths paths;
    wr_sigmf_meta meta;
    wr_recording_info info;
    FILE *data;
    uint64_t samples_read;
    union {
        int16_t ci16[2 * CHUNK_SAMPLES];
        int8_t ci8[2 * CHUNK_SAMPLES];
    } integers;

    wr_sample *head;
    wr_span unread_head;

    wr_resampler *resampler; /* NULL at the file's own rate */
    wr_sample pending[CHUNK_SAMPLES];
    size_t pending_first;
    size_t pending_end;
};

static FILE *open_file(const char *path, struct stat *status, wr_error *error)
{
    FILE *file = fopen(path, "rb");
    if (file != NULL && fstat(fileno(file), status) == 0) {
        if (!S_ISDIR(status->st_mode)) {
            return file;
        }
        errno = EISDIR;
    }
    wr_fail_errno(error, WR_BAD_INPUT, path, "open");
    if (file != NULL) {
        fclose(file);
    }
    return NULL;
}

/* Says why a file that exists cannot be read without metadata. */
static bool fail_without_meta(const char *name, const struct stat *status, const char *meta_path,
                              wr_error *error)
{
    if (S_ISDIR(status->st_mode)) {
        return wr_fail(error, WR_BAD_INPUT, "%s: is a directory; expected a recording", name);
    }
    if (wr_text_ends_in(name, ".sigmf")) {
        return wr_fail(error, WR_BAD_INPUT, "%s: is a SigMF archive; unpack it with tar first",
                       name);
    }
    return wr_fail(error, WR_BAD_INPUT,
                   "%s: not a SigMF recording, as there is no %s; for raw samples, state their "
                   "format and rate",
                   name, meta_path);
}

static bool read_meta(wr_recording *recording, const char *name, wr_error *error)
{
    const char *path = recording->paths.meta;
    struct stat status;
    if (access(path, F_OK) != 0 && stat(name, &status) == 0) {
        return fail_without_meta(name, &status, path, error);
    }
    wr_text_stream *file = wr_text_stream_open(path, error);
    if (file == NULL) {
        return false;
    }
    const bool read = wr_sigmf_meta_read(file, &recording->meta, error);
    wr_text_stream_close(file);
    return read || wr_fail_within(error, "%s", path);
}

static bool determine_format(wr_recording *recording, const char *name,
                             const wr_recording_options *options, wr_error *error)
{
    if (!wr_sigmf_paths_of(name, &recording->paths, error)) {
        return false;
    }
    const bool has_format = options->format != WR_FORMAT_UNSTATED;
    const bool is_sigmf = wr_text_ends_in(name, WR_SIGMF_META_SUFFIX) || !has_format;
    if (!is_sigmf) {
        snprintf(recording->paths.data, sizeof recording->paths.data, "%s", name);
    } else if (!read_meta(recording, name, error)) {
        return false;
    }
    const double rate_hz =
        options->sample_rate_hz != 0 ? options->sample_rate_hz : recording->meta.sample_rate_hz;
    if (!(rate_hz > 0 && isfinite(rate_hz))) {
        return wr_fail(error, WR_BAD_INPUT, "%s: the sample rate is not known; state it", name);
    }
    recording->info.format = has_format ? options->format : recording->meta.format;
    recording->info.sample_rate_hz = rate_hz;
    return true;
}

static bool check_length(const wr_recording *recording, uint64_t bytes, wr_error *error)
{
    const char *path = recording->paths.data;
    const wr_sample_format format = recording->info.format;
    const uint64_t samples = bytes / wr_sample_format_bytes(format);
    if (bytes == 0) {
        return wr_fail(error, WR_BAD_INPUT, "%s: the file is empty", path);
    }
    if (bytes % wr_sample_format_bytes(format) != 0) {
        return wr_fail(error, WR_BAD_INPUT,
                       "%s: truncated, or not %s: its %" PRIu64 " bytes end within a sample", path,
                       wr_sample_format_name(format), bytes);
    }
    if ((double)samples < recording->meta.least_samples) {
        return wr_fail(error, WR_BAD_INPUT,
                       "%s: truncated: it holds %" PRIu64
                       " samples, and the metadata describes %.0f",
                       path, samples, recording->meta.least_samples);
    }
    return true;
}

static bool open_data(wr_recording *recording, wr_error *error)
{
    struct stat status;
    recording->data = open_file(recording->paths.data, &status, error);
    if (recording->data == NULL) {
        return false;
    }
    setvbuf(recording->data, NULL, _IONBF, 0); /* chunks go straight to where they are wanted */
    if (!S_ISREG(status.st_mode)) {
        return true;
    }
    const uint64_t bytes = (uint64_t)status.st_size;
    recording->info.sample_count = bytes / wr_sample_format_bytes(recording->info.format);
    return check_length(recording, bytes, error);
}

wr_recording *wr_recording_open(const char *name, const wr_recording_options *options,
                                wr_error *error)
{
    wr_recording *recording = calloc(1, sizeof *recording);
    if (recording == NULL) {
        wr_fail_memory(error);
        return NULL;
    }
    if (!determine_format(recording, name, options, error) || !open_data(recording, error)) {
        wr_recording_close(recording);
        return NULL;
    }
    return recording;
}

void wr_recording_close(wr_recording *recording)
{
    if (recording == NULL) {
        return;
    }
    if (recording->data != NULL) {
        fclose(recording->data);
    }
    wr_resampler_destroy(recording->resampler);
    wr_sigmf_meta_free(&recording->meta);
    free(recording->head);
    free(recording);
}

wr_recording_info wr_recording_describe(const wr_recording *recording)
{
    return recording->info;
}

static const char *field_text(const wr_recording *recording, const char *name)
{
    for (size_t i = 0; i < recording->meta.field_count; i++) {
        if (strcmp(recording->meta.fields[i].name, name) == 0) {
            return recording->meta.fields[i].text;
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
    return field_text(recording, WR_SIGMF_UNFINISHED_FIELD) != NULL;
}

bool wr_recording_resample_to(wr_recording *recording, double sample_rate_hz, wr_error *error)
{
    wr_resampler_destroy(recording->resampler);
    recording->resampler = NULL;
    if (sample_rate_hz == recording->info.sample_rate_hz) {
        return true;
    }
    recording->resampler =
        wr_resampler_create(recording->info.sample_rate_hz, sample_rate_hz, error);
    return recording->resampler != NULL || wr_fail_within(error, "%s", recording->paths.data);
}

/* Reads at most one chunk at the file's own rate; none only at the end. */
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
    const wr_sample_format format = recording->info.format;
    const size_t sample_bytes = wr_sample_format_bytes(format);
    const size_t wanted_bytes = sample_bytes * (wanted < CHUNK_SAMPLES ? wanted : CHUNK_SAMPLES);
    void *target = format == WR_FORMAT_CF32 ? (void *)samples : &recording->integers;
    const size_t bytes = fread(target, 1, wanted_bytes, recording->data);
    if (ferror(recording->data)) {
        return wr_fail_errno(error, WR_IO_FAILED, recording->paths.data, "read");
    }
    /* A pipe's length is known only now. */
    if (bytes < wanted_bytes &&
        !check_length(recording, recording->samples_read * sample_bytes + bytes, error)) {
        return false;
    }
    *count = bytes / sample_bytes;
    size_t finite = *count;
    if (format == WR_FORMAT_CI16) {
        wr_samples_from_ci16(samples, recording->integers.ci16, *count);
    } else if (format == WR_FORMAT_CI8) {
        wr_samples_from_ci8(samples, recording->integers.ci8, *count);
    } else {
        finite = wr_first_non_finite(samples, *count);
    }
    recording->samples_read += finite;
    return finite == *count ||
           wr_fail(error, WR_BAD_INPUT,
                   "%s: sample %" PRIu64 " is NaN or infinite; the file is damaged, or not cf32_le",
                   recording->paths.data, recording->samples_read);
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
    for (size_t part = 1; part > 0 && *count < wanted; *count += part) {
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

bool wr_recording_holds(const wr_recording *recording, double cell_rate_hz)
{
    return wr_resampler_takes(recording->info.sample_rate_hz, cell_rate_hz);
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
