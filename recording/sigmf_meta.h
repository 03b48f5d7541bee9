/* Reads the fields of SigMF metadata that wirange needs. The JSON is parsed as a stream, so
 * memory does not grow with the number of annotations. */
#ifndef WR_RECORDING_SIGMF_META_H
#define WR_RECORDING_SIGMF_META_H

#include "recording/sample_format.h"
#include "util/text_stream.h"

enum { WR_MAX_SIGMF_FIELDS = 16 };

typedef struct {
    wr_sample_format format;
    double sample_rate_hz; /* 0 when it is not given */
    double least_samples;  /* that the data must hold, going by the annotations and our own count */
    struct {
        char *name;
        char *text;
    } fields[WR_MAX_SIGMF_FIELDS]; /* the first texts of our namespace in `global` */
    size_t field_count;
} wr_sigmf_meta;

/* Free `meta` whether or not this succeeds. Messages do not name the file. */
bool wr_sigmf_meta_read(wr_text_stream *file, wr_sigmf_meta *meta, wr_error *error);
void wr_sigmf_meta_free(wr_sigmf_meta *meta);

#endif
