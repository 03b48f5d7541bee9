#include "recording/container.h"

#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "recording/sigmf_archive.h"
#include "recording/wav.h"
#include "util/error.h"
#include "util/text.h"

static bool exists(const char *path)
{
    return access(path, F_OK) == 0;
}

static bool is_regular_file(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

static bool read_text(void *stream, char chunk[WR_TEXT_CHUNK_BYTES], size_t *bytes, wr_error *error)
{
    return wr_text_stream_read(stream, chunk, bytes, error);
}

/* Points `paths->data` at the dataset that the metadata names. Renaming a recording often leaves
 * that name behind, so the usual file is taken where only it exists. */
static bool read_meta(wr_sigmf_paths *paths, wr_sigmf_meta *meta, wr_error *error)
{
    wr_text_stream *file = wr_text_stream_open(paths->meta, error);
    if (file == NULL) {
        return false;
    }
    const bool was_read = wr_sigmf_meta_read(read_text, file, meta, error);
    wr_text_stream_close(file);
    char named[PATH_MAX];
    if (was_read && wr_sigmf_dataset_path(meta, paths->meta, named) &&
        (exists(named) || !exists(paths->data))) {
        memcpy(paths->data, named, sizeof named);
    }
    return was_read || wr_fail_within(error, "%s", paths->meta);
}

static bool open_pair(wr_container *container, wr_sigmf_paths *paths, wr_error *error)
{
    if (!read_meta(paths, &container->meta, error)) {
        return false;
    }
    if (container->meta.is_metadata_only && !exists(paths->data)) {
        return wr_fail(error, WR_BAD_INPUT, "%s: comes without samples (core:metadata_only)",
                       paths->meta);
    }
    return wr_byte_source_open(&container->data, paths->data, error);
}

/* Reads BASE.sigmf-meta, if that names the file BASE.EXTENSION as its dataset. */
static bool read_meta_beside(const char *name, wr_sigmf_paths *paths, wr_sigmf_meta *meta,
                             wr_error *error)
{
    const char *dot = strrchr(wr_file_name_of(name), '.');
    snprintf(paths->meta, sizeof paths->meta, "%.*s" WR_SIGMF_META_SUFFIX,
             dot != NULL ? (int)(dot - name) : (int)strlen(name), name);
    if (is_regular_file(paths->meta) && !read_meta(paths, meta, error)) {
        return false;
    }
    return (meta->dataset[0] != '\0' && strcmp(paths->data, name) == 0) ||
           wr_fail(
               error, WR_BAD_INPUT,
               "%s: not a WAV file, an archive or a SigMF recording, as no %s describes it; for "
               "raw samples, state their format and rate",
               name, paths->meta);
}

static bool open_by_content(wr_container *container, const char *name, wr_sigmf_paths *paths,
                            wr_error *error)
{
    wr_byte_source *data = &container->data;
    uint8_t magic[WR_WAV_MAGIC_BYTES] = {0};
    size_t count = 0;
    if (!wr_byte_source_open(data, name, error) ||
        !wr_byte_source_read(data, magic, sizeof magic, &count, error)) {
        return false;
    }
    if (wr_is_wav(magic)) {
        return wr_wav_read_header(data, magic, &container->meta.layout, error);
    }
    if (data->length == WR_UNKNOWN_LENGTH) {
        return wr_fail(error, WR_BAD_INPUT,
                       "%s: a pipe must carry WAV or raw samples; for raw samples, state their "
                       "format and rate",
                       name);
    }
    wr_byte_source_close(data);
    const bool is_named_archive =
        wr_text_ends_in(name, ".sigmf") || strstr(wr_file_name_of(name), ".sigmf.") != NULL;
    if (is_named_archive || wr_is_archive(name)) {
        return wr_sigmf_archive_open(name, NULL, &container->meta, data, error);
    }
    return read_meta_beside(name, paths, &container->meta, error) &&
           wr_byte_source_open(data, name, error);
}

/* For ARCHIVE/NAME, gives the archive's path and returns NAME. Otherwise NULL. */
static const char *split_at_archive(const char *name, char archive[PATH_MAX])
{
    for (const char *slash = strchr(name, '/'); slash != NULL; slash = strchr(slash + 1, '/')) {
        snprintf(archive, PATH_MAX, "%.*s", (int)(slash - name), name);
        if (is_regular_file(archive)) {
            return slash + 1;
        }
    }
    return NULL;
}

bool wr_container_open(wr_container *container, const char *name, bool is_raw, wr_error *error)
{
    wr_sigmf_paths paths;
    char archive[PATH_MAX];
    container->meta.layout.channels = 1;
    if (!wr_sigmf_paths_of(name, &paths, error)) {
        return false;
    }
    const char *member = split_at_archive(name, archive);
    if (member != NULL) {
        return wr_sigmf_archive_open(archive, member, &container->meta, &container->data, error);
    }
    if (is_raw && !wr_text_ends_in(name, WR_SIGMF_META_SUFFIX)) {
        return wr_byte_source_open(&container->data, name, error);
    }
    return exists(paths.meta) || !exists(name) ? open_pair(container, &paths, error)
                                               : open_by_content(container, name, &paths, error);
}

void wr_container_close(wr_container *container)
{
    wr_byte_source_close(&container->data);
    wr_sigmf_meta_free(&container->meta);
}

bool wr_container_files(const char *name, wr_sigmf_paths *files, wr_error *error)
{
    if (!wr_sigmf_paths_of(name, files, error)) {
        return false;
    }
    /* What is wrong with the recording is said when it is opened. */
    wr_sigmf_meta meta = {0};
    wr_error ignored;
    char archive[PATH_MAX];
    if (split_at_archive(name, archive) != NULL) {
        memcpy(files->data, archive, sizeof archive);
    } else if (is_regular_file(files->meta)) {
        read_meta(files, &meta, &ignored);
    } else if (is_regular_file(name)) {
        read_meta_beside(name, files, &meta, &ignored);
        snprintf(files->data, sizeof files->data, "%s", name);
    }
    wr_sigmf_meta_free(&meta);
    return true;
}
