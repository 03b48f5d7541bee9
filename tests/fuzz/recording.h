/* Reads the start of each stretch of a recording. Whatever is read must be finite. */
#ifndef WR_TESTS_FUZZ_RECORDING_H
#define WR_TESTS_FUZZ_RECORDING_H

#include "recording/reader.h"
#include "tests/fuzz/input_file.h"

static inline bool read_stretches(wr_recording *recording, wr_error *error)
{
    enum { WANTED = 64 };
    for (int64_t time = 0; !wr_recording_stretch(recording).is_past_end;) {
        wr_sample samples[WANTED];
        size_t count = 0;
        REQUIRE(wr_recording_stretch(recording).time >= time);
        if (!wr_recording_read(recording, samples, WANTED, &count, error)) {
            return false;
        }
        REQUIRE(wr_first_non_finite(samples, count) == count);
        time = wr_recording_stretch(recording).time + (int64_t)count;
        if (!wr_recording_next_stretch(recording, error)) {
            return false;
        }
    }
    return true;
}

static inline void read_recording(const char *path)
{
    wr_error error;
    wr_recording *recording = wr_recording_open(path, &(wr_recording_options){0}, &error);
    if (recording == NULL || !read_stretches(recording, &error)) {
        require_clear_refusal(&error);
    }
    wr_recording_close(recording);
}

#endif
