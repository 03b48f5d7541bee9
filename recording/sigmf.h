/* What the SigMF reader and writer share. A recording is BASE.sigmf-data and BASE.sigmf-meta. */
#ifndef WR_RECORDING_SIGMF_H
#define WR_RECORDING_SIGMF_H

#include <limits.h>
#include <stdbool.h>

#include "wirange/error.h"

#define WR_SIGMF_DATA_SUFFIX ".sigmf-data"
#define WR_SIGMF_META_SUFFIX ".sigmf-meta"

/* The namespace of our own fields, and the one that lets a reader notice missing samples. */
#define WR_SIGMF_EXTENSION    "wirange"
#define WR_SIGMF_SAMPLE_COUNT WR_SIGMF_EXTENSION ":sample_count"

/* In `global`: the level that a sample of full scale stands for. In the capture: how many samples
 * were beyond it. */
#define WR_SIGMF_FULL_SCALE_DB WR_SIGMF_EXTENSION ":full_scale_db"
#define WR_SIGMF_CLIPPED_COUNT WR_SIGMF_EXTENSION ":clipped_count"

/* Our texts in `global`, without the namespace. */
#define WR_SIGMF_SCENARIO_FIELD   "scenario"
#define WR_SIGMF_UNFINISHED_FIELD "unfinished"

typedef struct {
    char data[PATH_MAX];
    char meta[PATH_MAX];
} wr_sigmf_paths;

/* `name` is either file, or their base. */
bool wr_sigmf_paths_of(const char *name, wr_sigmf_paths *paths, wr_error *error);

/* What follows the last slash. */
const char *wr_file_name_of(const char *path);

#endif
