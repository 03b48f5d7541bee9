/* The samples usually come before their metadata, so the archive is read twice. */
#include "recording/sigmf_archive.h"

#include <archive.h>
#include <archive_entry.h>
#include <locale.h>
#include <stdio.h>
#include <string.h>
#include <zlib.h>

#include "recording/sigmf.h"
#include "util/error.h"
#include "util/text.h"

enum { BLOCK_BYTES = 1 << 16 };

/* libarchive ignores gzip's checksum, and would pass damaged samples on. */
static bool check_gzip(const char *path, wr_error *error)
{
    gzFile file = gzopen(path, "rb");
    if (file == NULL) {
        return wr_fail_errno(error, WR_BAD_INPUT, path, "open");
    }
    char unwanted[BLOCK_BYTES];
    while (!gzdirect(file) && gzread(file, unwanted, sizeof unwanted) > 0) {
    }
    int status = Z_OK;
    gzerror(file, &status);
    gzclose(file);
    return status == Z_OK || wr_fail(error, WR_BAD_INPUT,
                                     "%s: the archive's gzip data are damaged or cut short", path);
}

static bool open_archive(wr_byte_source *source, const char *path, wr_error *error)
{
    wr_byte_source_close(source);
    struct archive *archive = source->archive = archive_read_new();
    if (archive == NULL) {
        return wr_fail_memory(error);
    }
    archive_read_support_format_tar(archive);
    archive_read_support_format_zip(archive);
    archive_read_support_filter_gzip(archive);
    archive_read_support_filter_bzip2(archive);
    archive_read_support_filter_xz(archive);
    archive_read_support_filter_zstd(archive);
    return archive_read_open_filename(archive, path, BLOCK_BYTES) == ARCHIVE_OK ||
           wr_fail_archive(error, path, archive);
}

/* Moves to the next member, and sets `member` to its name: empty unless it is a regular file, and
 * NULL at the end. libarchive drops names that the locale cannot spell, so this borrows UTF-8. */
static bool next_member(wr_byte_source *source, const char *path, const char **member,
                        wr_error *error)
{
    const locale_t utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
    const locale_t usual = uselocale(utf8);
    struct archive_entry *entry = NULL;
    const int status = archive_read_next_header(source->archive, &entry);
    *member = NULL;
    if (status == ARCHIVE_OK || status == ARCHIVE_WARN) {
        const char *name = archive_entry_pathname(entry);
        *member = name != NULL && archive_entry_filetype(entry) == AE_IFREG ? name : "";
        snprintf(source->name, sizeof source->name, "%s/%s", path, *member);
        source->position = 0;
        source->length = archive_entry_size_is_set(entry) ? (uint64_t)archive_entry_size(entry)
                                                          : WR_UNKNOWN_LENGTH;
    }
    uselocale(usual);
    if (utf8 != (locale_t)0) {
        freelocale(utf8);
    }
    return *member != NULL || status == ARCHIVE_EOF ||
           wr_fail_archive(error, path, source->archive);
}

bool wr_is_archive(const char *path)
{
    wr_byte_source source = {0};
    wr_error ignored;
    const char *member = NULL;
    const bool is_archive = open_archive(&source, path, &ignored) &&
                            next_member(&source, path, &member, &ignored) && member != NULL;
    wr_byte_source_close(&source);
    return is_archive;
}

/* macOS stores the attributes of NAME in a member ._NAME. */
static bool is_metadata(const char *member)
{
    return wr_text_ends_in(member, WR_SIGMF_META_SUFFIX) &&
           strncmp(wr_file_name_of(member), "._", 2) != 0;
}

static bool ends_in_path(const char *path, const char *tail)
{
    const size_t extra = strlen(path) - strlen(tail);
    return wr_text_ends_in(path, tail) && (extra == 0 || path[extra - 1] == '/');
}

static bool read_member(void *context, char chunk[WR_TEXT_CHUNK_BYTES], size_t *bytes,
                        wr_error *error)
{
    static const char BYTE_ORDER_MARK[] = "\xEF\xBB\xBF";
    wr_byte_source *source = context;
    const bool is_first = source->position == 0;
    if (!wr_byte_source_read(source, chunk, WR_TEXT_CHUNK_BYTES, bytes, error)) {
        return false;
    }
    if (is_first && *bytes >= 3 && memcmp(chunk, BYTE_ORDER_MARK, 3) == 0) {
        memset(chunk, ' ', 3);
    }
    return true;
}

typedef struct {
    const char *path;
    const char *wanted_meta; /* NULL for any */
    size_t matches;
    wr_sigmf_paths found;
    char listing[256]; /* of all its recordings, as far as they fit */
} search;

static bool find_metadata(search *state, wr_sigmf_meta *meta, wr_byte_source *source,
                          wr_error *error)
{
    for (const char *member = ""; member != NULL;) {
        if (!next_member(source, state->path, &member, error)) {
            return false;
        }
        if (member == NULL || !is_metadata(member)) {
            continue;
        }
        wr_text_append(state->listing, sizeof state->listing, "%s%.*s",
                       state->listing[0] != '\0' ? ", " : "",
                       (int)(strlen(member) - strlen(WR_SIGMF_META_SUFFIX)), member);
        if ((state->wanted_meta == NULL || ends_in_path(member, state->wanted_meta)) &&
            state->matches++ == 0 &&
            !(wr_sigmf_paths_of(member, &state->found, error) &&
              wr_sigmf_meta_read(read_member, source, meta, error))) {
            return wr_fail_within(error, "%s", source->name);
        }
    }
    return true;
}

static bool check_one_match(const search *state, const char *wanted, wr_error *error)
{
    if (state->listing[0] == '\0') {
        return wr_fail(error, WR_BAD_INPUT, "%s: not a SigMF archive, as it holds no %s file",
                       state->path, WR_SIGMF_META_SUFFIX);
    }
    return state->matches == 1 ||
           wr_fail(error, WR_BAD_INPUT,
                   "%s: holds %zu recordings%s%s; name one as %s/NAME, from: %s", state->path,
                   state->matches, wanted != NULL ? " called " : "", wanted != NULL ? wanted : "",
                   state->path, state->listing);
}

/* `is_found` stays false if there is no such member. */
static bool find_member(wr_byte_source *source, const char *path, const char *wanted,
                        bool *is_found, wr_error *error)
{
    const char *member = "";
    bool is_ok = open_archive(source, path, error);
    while (is_ok && member != NULL && !*is_found) {
        is_ok = next_member(source, path, &member, error);
        *is_found = is_ok && member != NULL && strcmp(member, wanted) == 0;
    }
    return is_ok;
}

bool wr_sigmf_archive_open(const char *path, const char *wanted, wr_sigmf_meta *meta,
                           wr_byte_source *data, wr_error *error)
{
    wr_sigmf_paths wanted_paths;
    search state = {.path = path, .wanted_meta = wanted != NULL ? wanted_paths.meta : NULL};
    if ((wanted != NULL && !wr_sigmf_paths_of(wanted, &wanted_paths, error)) ||
        !check_gzip(path, error) || !open_archive(data, path, error) ||
        !find_metadata(&state, meta, data, error) || !check_one_match(&state, wanted, error)) {
        return false;
    }
    char named[PATH_MAX];
    const bool names_dataset = wr_sigmf_dataset_path(meta, state.found.meta, named);
    bool is_found = false;
    if ((names_dataset && !find_member(data, path, named, &is_found, error)) ||
        (!is_found && !find_member(data, path, state.found.data, &is_found, error))) {
        return false;
    }
    return is_found || wr_fail(error, WR_BAD_INPUT, "%s: holds %s, but not its samples, %s", path,
                               state.found.meta, names_dataset ? named : state.found.data);
}
