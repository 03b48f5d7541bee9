#include "log/writer.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>
#include <zlib.h>

#include "util/error.h"
#include "util/json.h"
#include "util/output.h"
#include "util/text.h"

enum { BUFFER_BYTES = 1 << 16 };

struct wr_log_writer {
    const char *path;
    gzFile file;
};

bool wr_log_writer_begin(wr_log_writer *writer, wr_log_role role, const wr_scenario *scenario,
                         wr_error *error)
{
    char *text = wr_scenario_text(scenario);
    if (text == NULL) {
        return wr_fail_memory(error);
    }
    wr_json json = wr_json_begin(WR_JSON_ONE_LINE);
    wr_json_count(&json, "format", WR_LOG_FORMAT);
    wr_json_string(&json, "version", WR_VERSION);
    wr_json_string(&json, "role", wr_log_role_names[role]);
    if (role != WR_LOG_LOOPBACK) {
        wr_json_count(&json, "started_unix_s", (uint64_t)time(NULL));
    }
    wr_json_count(&json, "seed", scenario->seed);
    wr_json_string(&json, "scenario", text);
    free(text);
    const char *line = wr_json_end(&json, error);
    const bool was_put = line != NULL && wr_log_writer_put(writer, line, strlen(line), error) &&
                         wr_log_writer_flush(writer, error);
    wr_json_free(&json);
    return was_put;
}

wr_log_writer *wr_log_writer_create(const char *path, wr_error *error)
{
    const int descriptor = wr_output_open(path, true, error);
    if (descriptor < 0) {
        return NULL;
    }
    const bool is_compressed = wr_text_ends_in(path, ".gz");
    wr_log_writer *writer = calloc(1, sizeof *writer);
    /* Level 1 is several times as fast as the default; "T" writes the bytes as they are. */
    if (writer == NULL ||
        (writer->file = gzdopen(descriptor, is_compressed ? "wb1" : "wbT")) == NULL) {
        close(descriptor);
        free(writer);
        wr_fail_memory(error);
        return NULL;
    }
    writer->path = path;
    gzbuffer(writer->file, BUFFER_BYTES);
    return writer;
}

wr_log_writer *wr_log_writer_open(const char *path, wr_log_role role, const wr_scenario *scenario,
                                  wr_error *error)
{
    wr_log_writer *writer = wr_log_writer_create(path, error);
    if (writer != NULL && !wr_log_writer_begin(writer, role, scenario, error)) {
        wr_log_writer_close(writer, &(wr_error){0});
        return NULL;
    }
    return writer;
}

bool wr_log_writer_put(wr_log_writer *writer, const char *lines, size_t bytes, wr_error *error)
{
    return gzfwrite(lines, 1, bytes, writer->file) == bytes ||
           wr_fail_errno(error, WR_IO_FAILED, writer->path, "write");
}

bool wr_log_writer_flush(wr_log_writer *writer, wr_error *error)
{
    return gzflush(writer->file, Z_SYNC_FLUSH) == Z_OK ||
           wr_fail_errno(error, WR_IO_FAILED, writer->path, "write");
}

bool wr_log_writer_close(wr_log_writer *writer, wr_error *error)
{
    const bool closed = writer == NULL || gzclose(writer->file) == Z_OK ||
                        wr_fail_errno(error, WR_IO_FAILED, writer->path, "write");
    free(writer);
    return closed;
}
