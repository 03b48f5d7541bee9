/* Tells what kind of recording a name stands for, reads its description, and opens its bytes. */
#ifndef WR_RECORDING_CONTAINER_H
#define WR_RECORDING_CONTAINER_H

#include "recording/sigmf.h"
#include "recording/sigmf_meta.h"

/* Zeroed, it may be closed. */
typedef struct {
    wr_sigmf_meta meta;  /* of a WAV file, only the layout; of a raw file, only its one channel */
    wr_byte_source data; /* at the first byte of the first capture */
} wr_container;

/* `name` is as for wr_recording_open(). Close the container whether or not this succeeds. */
bool wr_container_open(wr_container *container, const char *name, bool is_raw, wr_error *error);
void wr_container_close(wr_container *container);

/* The files that opening `name` would read, so that no output replaces them. No pipe is touched. */
bool wr_container_files(const char *name, wr_sigmf_paths *files, wr_error *error);

#endif
