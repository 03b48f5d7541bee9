/* Reads the fields of SigMF metadata that wirange needs. The JSON is parsed as a stream, so
 * memory does not grow with the number of annotations. */
#ifndef WR_RECORDING_SIGMF_META_H
#define WR_RECORDING_SIGMF_META_H

#include "recording/dataset.h"
#include "util/text_stream.h"

enum { WR_MAX_SIGMF_FIELDS = 16 };

typedef struct {
    wr_dataset_layout layout;   /* its captures are not yet placed */
    uint64_t first_index;       /* core:offset */
    char dataset[NAME_MAX + 1]; /* core:dataset without any folder, or empty */
    bool is_metadata_only;
    struct {
        char *name;
        char *text;
    } fields[WR_MAX_SIGMF_FIELDS]; /* the first texts of our namespace in `global` */
    size_t field_count;
} wr_sigmf_meta;

/* Gives the next UTF-8 of the metadata, and 0 bytes only at its end. */
typedef bool wr_sigmf_text_reader(void *context, char chunk[WR_TEXT_CHUNK_BYTES], size_t *bytes,
                                  wr_error *error);

/* Free `meta` whether or not this succeeds. Messages do not name the file. */
bool wr_sigmf_meta_read(wr_sigmf_text_reader *read_text, void *context, wr_sigmf_meta *meta,
                        wr_error *error);
void wr_sigmf_meta_free(wr_sigmf_meta *meta);

/* The file that core:dataset names, which always lies beside the metadata. False if none. */
bool wr_sigmf_dataset_path(const wr_sigmf_meta *meta, const char *meta_path, char path[PATH_MAX]);

#endif
