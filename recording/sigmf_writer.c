#include "recording/sigmf_writer.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <yajl/yajl_gen.h>

#include "phy/frontend/level.h"
#include "recording/sample_format.h"
#include "recording/sigmf.h"
#include "util/error.h"

#define TEMPORARY_SUFFIX ".part"

enum { CHUNK_SAMPLES = 4096 };

struct wr_sigmf_writer {
    wr_sigmf_paths paths;
    char temporary_path[PATH_MAX + sizeof TEMPORARY_SUFFIX];
    FILE *data;
    FILE *temporary;
    yajl_gen json;
    double centre_hz;
    wr_sample_format format;
    float steps_per_unit; /* of ci16 */
    wr_sigmf_fit fit;
    bool can_seek;
    uint64_t sample_count;
    uint64_t last_annotated;
    wr_error failure; /* the first; nothing more is written after it */
};

static bool is_ok(const wr_sigmf_writer *writer)
{
    return writer->failure.status == WR_OK;
}

static bool copy_failure(const wr_sigmf_writer *writer, wr_error *error)
{
    if (!is_ok(writer)) {
        *error = writer->failure;
    }
    return is_ok(writer);
}

static void check_io(wr_sigmf_writer *writer, bool succeeded, const char *path, const char *action)
{
    if (!succeeded && is_ok(writer)) {
        wr_fail_errno(&writer->failure, WR_IO_FAILED, path, action);
    }
}

static void check_json(wr_sigmf_writer *writer, yajl_gen_status status)
{
    if (status != yajl_gen_status_ok && is_ok(writer)) {
        wr_fail(&writer->failure, WR_BAD_INPUT, "%s: cannot store %s", writer->paths.meta,
                status == yajl_gen_invalid_string ? "text that is not UTF-8" : "a value as JSON");
    }
}

static void print_json(void *context, const char *text, size_t length)
{
    wr_sigmf_writer *writer = context;
    check_io(writer, fwrite(text, 1, length, writer->temporary) == length, writer->paths.meta,
             "write");
}

static void put_string(wr_sigmf_writer *writer, const char *text)
{
    check_json(writer, yajl_gen_string(writer->json, (const unsigned char *)text, strlen(text)));
}

static void put_text(wr_sigmf_writer *writer, const char *key, const char *text)
{
    if (text != NULL) {
        put_string(writer, key);
        put_string(writer, text);
    }
}

static void put_real(wr_sigmf_writer *writer, const char *key, double value)
{
    put_string(writer, key);
    check_json(writer, yajl_gen_double(writer->json, value));
}

static void put_count(wr_sigmf_writer *writer, const char *key, uint64_t value)
{
    put_string(writer, key);
    check_json(writer, yajl_gen_integer(writer->json, (long long)value));
}

static void open_list_of_one(wr_sigmf_writer *writer, const char *key)
{
    put_string(writer, key);
    yajl_gen_array_open(writer->json);
    yajl_gen_map_open(writer->json);
}

static void close_list_of_one(wr_sigmf_writer *writer)
{
    yajl_gen_map_close(writer->json);
    yajl_gen_array_close(writer->json);
}

static void put_global(wr_sigmf_writer *writer, const wr_sigmf_header *header, bool is_provisional)
{
    put_string(writer, "global");
    yajl_gen_map_open(writer->json);
    put_text(writer, "core:version", "1.0.0");
    put_text(writer, "core:datatype", wr_sample_format_name(writer->format));
    put_real(writer, "core:sample_rate", header->sample_rate_hz);
    put_text(writer, "core:recorder", "wirange " WR_VERSION);
    put_text(writer, "core:description", header->description);

    open_list_of_one(writer, "core:extensions");
    put_text(writer, "name", WR_SIGMF_EXTENSION);
    put_text(writer, "version", WR_VERSION);
    put_string(writer, "optional");
    yajl_gen_bool(writer->json, true);
    close_list_of_one(writer);

    put_text(writer, WR_SIGMF_EXTENSION ":" WR_SIGMF_UNFINISHED_FIELD,
             is_provisional ? "the recording was cut short, and has no annotations" : NULL);
    if (header->is_ci16) {
        put_real(writer, WR_SIGMF_FULL_SCALE_DB, header->full_scale_db);
    }
    for (size_t i = 0; i < header->field_count; i++) {
        char key[128];
        snprintf(key, sizeof key, WR_SIGMF_EXTENSION ":%s", header->fields[i].name);
        put_text(writer, key, header->fields[i].text);
    }
    yajl_gen_map_close(writer->json);
}

/* Last in the file, because only now is the length known. */
static void put_captures(wr_sigmf_writer *writer)
{
    open_list_of_one(writer, "captures");
    put_count(writer, "core:sample_start", 0);
    if (writer->centre_hz != 0) {
        put_real(writer, "core:frequency", writer->centre_hz);
    }
    put_count(writer, WR_SIGMF_SAMPLE_COUNT, writer->sample_count);
    if (writer->fit.clipped_count > 0) {
        put_count(writer, WR_SIGMF_CLIPPED_COUNT, writer->fit.clipped_count);
    }
    close_list_of_one(writer);
}

static void begin_metadata(wr_sigmf_writer *writer, const wr_sigmf_header *header,
                           bool is_provisional)
{
    if (!is_ok(writer)) {
        return;
    }
    writer->temporary = fopen(writer->temporary_path, "w");
    check_io(writer, writer->temporary != NULL, writer->paths.meta, "create");
    if (is_ok(writer) && (writer->json = yajl_gen_alloc(NULL)) == NULL) {
        wr_fail_memory(&writer->failure);
    }
    if (!is_ok(writer)) {
        return;
    }
    yajl_gen_config(writer->json, yajl_gen_beautify, 1);
    yajl_gen_config(writer->json, yajl_gen_indent_string, "  ");
    yajl_gen_config(writer->json, yajl_gen_validate_utf8, 1);
    yajl_gen_config(writer->json, yajl_gen_print_callback, print_json, writer);
    yajl_gen_map_open(writer->json);
    put_global(writer, header, is_provisional);
    put_string(writer, "annotations");
    yajl_gen_array_open(writer->json);
}

/* Renames the temporary file to the metadata's name, or deletes it after a failure. */
static void end_metadata(wr_sigmf_writer *writer)
{
    if (is_ok(writer)) {
        yajl_gen_array_close(writer->json);
        put_captures(writer);
        yajl_gen_map_close(writer->json);
    }
    if (writer->json != NULL) {
        yajl_gen_free(writer->json);
    }
    if (writer->temporary != NULL) {
        check_io(writer, fclose(writer->temporary) == 0, writer->paths.meta, "write");
        if (is_ok(writer)) {
            check_io(writer, rename(writer->temporary_path, writer->paths.meta) == 0,
                     writer->paths.meta, "create");
        }
        if (!is_ok(writer)) {
            unlink(writer->temporary_path);
        }
    }
    writer->json = NULL;
    writer->temporary = NULL;
}

/* An earlier recording's samples are overwritten only once the new header has been accepted. */
static void open_files(wr_sigmf_writer *writer, const wr_sigmf_header *header)
{
    snprintf(writer->temporary_path, sizeof writer->temporary_path, "%s" TEMPORARY_SUFFIX,
             writer->paths.meta);
    begin_metadata(writer, header, true);
    if (is_ok(writer)) {
        writer->data = fopen(writer->paths.data, "wb");
        check_io(writer, writer->data != NULL, writer->paths.data, "create");
        struct stat status;
        writer->can_seek = stat(writer->paths.data, &status) == 0 && S_ISREG(status.st_mode);
    }
    end_metadata(writer);
    begin_metadata(writer, header, false);
}

wr_sigmf_writer *wr_sigmf_writer_open(const char *name, const wr_sigmf_header *header,
                                      wr_error *error)
{
    wr_sigmf_writer *writer = calloc(1, sizeof *writer);
    if (writer == NULL) {
        wr_fail_memory(error);
        return NULL;
    }
    writer->centre_hz = header->centre_hz;
    writer->format = header->is_ci16 ? WR_FORMAT_CI16 : WR_FORMAT_CF32;
    writer->steps_per_unit = 32768 * wr_amplitude_of(-header->full_scale_db);
    if (wr_sigmf_paths_of(name, &writer->paths, &writer->failure)) {
        open_files(writer, header);
    }
    if (!is_ok(writer)) {
        wr_sigmf_writer_close(writer, error);
        return NULL;
    }
    return writer;
}

static void put_samples(wr_sigmf_writer *writer, const void *samples, size_t count)
{
    const size_t bytes = wr_sample_format_bytes(writer->format);
    check_io(writer, fwrite(samples, bytes, count, writer->data) == count, writer->paths.data,
             "write");
    writer->sample_count += count;
}

/* Rounds to the nearest step, and saturates. */
static void put_ci16(wr_sigmf_writer *writer, const wr_sample *samples, size_t count)
{
    const float *parts = (const float *)samples;
    int16_t steps[2 * CHUNK_SAMPLES] = {0};
    int peak = 0;
    for (size_t i = 0; i < 2 * count; i++) {
        float step = parts[i] * writer->steps_per_unit;
        step = step < INT16_MAX ? step : INT16_MAX;
        step = step > -INT16_MAX ? step : -INT16_MAX;
        steps[i] = (int16_t)(step + copysignf(0.5F, step));
        peak = abs(steps[i]) > peak ? abs(steps[i]) : peak;
    }
    for (size_t i = 0; peak == INT16_MAX && i < 2 * count; i += 2) {
        writer->fit.clipped_count += abs(steps[i]) == INT16_MAX || abs(steps[i + 1]) == INT16_MAX;
    }
    if ((uint32_t)peak > writer->fit.peak_steps) {
        writer->fit.peak_steps = (uint32_t)peak;
    }
    put_samples(writer, steps, count);
}

bool wr_sigmf_write(wr_sigmf_writer *writer, const wr_sample *samples, size_t count,
                    wr_error *error)
{
    if (is_ok(writer) && writer->format == WR_FORMAT_CF32) {
        put_samples(writer, samples, count);
    }
    for (size_t done = 0; is_ok(writer) && writer->format == WR_FORMAT_CI16 && done < count;
         done += CHUNK_SAMPLES) {
        put_ci16(writer, samples + done,
                 count - done < CHUNK_SAMPLES ? count - done : CHUNK_SAMPLES);
    }
    return copy_failure(writer, error);
}

bool wr_sigmf_write_silence(wr_sigmf_writer *writer, uint64_t count, wr_error *error)
{
    static const wr_sample SILENCE[CHUNK_SAMPLES];
    if (count > CHUNK_SAMPLES && writer->can_seek && is_ok(writer)) {
        /* The last sample is written, so that the file has its length even if nothing follows. */
        const off_t bytes = (off_t)((count - 1) * wr_sample_format_bytes(writer->format));
        check_io(writer, fseeko(writer->data, bytes, SEEK_CUR) == 0, writer->paths.data, "write");
        writer->sample_count += count - 1;
        count = 1;
    }
    while (count > 0 && is_ok(writer)) {
        const size_t part = count < CHUNK_SAMPLES ? (size_t)count : CHUNK_SAMPLES;
        put_samples(writer, SILENCE, part);
        count -= part;
    }
    return copy_failure(writer, error);
}

wr_sigmf_fit wr_sigmf_writer_fit(const wr_sigmf_writer *writer)
{
    return writer->fit;
}

bool wr_sigmf_annotate(wr_sigmf_writer *writer, const wr_sigmf_annotation *annotation,
                       wr_error *error)
{
    if (is_ok(writer) && annotation->first_sample < writer->last_annotated) {
        wr_fail(&writer->failure, WR_FAILED,
                "%s: an annotation at sample %" PRIu64 " follows one at %" PRIu64,
                writer->paths.meta, annotation->first_sample, writer->last_annotated);
    }
    if (is_ok(writer)) {
        writer->last_annotated = annotation->first_sample;
        yajl_gen_map_open(writer->json);
        put_count(writer, "core:sample_start", annotation->first_sample);
        put_count(writer, "core:sample_count", annotation->sample_count);
        put_text(writer, "core:label", annotation->label);
        put_text(writer, "core:comment", annotation->comment);
        yajl_gen_map_close(writer->json);
    }
    return copy_failure(writer, error);
}

bool wr_sigmf_writer_close(wr_sigmf_writer *writer, wr_error *error)
{
    if (writer == NULL) {
        return true;
    }
    if (writer->data != NULL) {
        check_io(writer, fclose(writer->data) == 0, writer->paths.data, "write");
    }
    end_metadata(writer);
    const bool complete = copy_failure(writer, error);
    free(writer);
    return complete;
}
