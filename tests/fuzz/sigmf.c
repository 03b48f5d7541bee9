/* The input is both files of a SigMF recording. Whatever is read from it must be finite. */
#include <math.h>

#include "recording/reader.h"
#include "tests/fuzz/input_file.h"

enum { WANTED = 64 };

static bool read_some(wr_recording *recording, wr_error *error)
{
    wr_sample samples[WANTED];
    size_t count = 0;
    if (!wr_recording_read(recording, samples, WANTED, &count, error)) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        REQUIRE(isfinite(crealf(samples[i])) && isfinite(cimagf(samples[i])));
    }
    return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const input_file meta = input_file_with("sigmf-meta", data, size);
    const input_file samples = input_file_with("sigmf-data", data, size - size % 16);
    wr_error error;
    wr_recording *recording = wr_recording_open(meta.path, &(wr_recording_options){0}, &error);
    if (recording == NULL || !read_some(recording, &error)) {
        REQUIRE(error.status == WR_BAD_INPUT);
    }
    wr_recording_close(recording);
    unlink(meta.path);
    unlink(samples.path);
    return 0;
}
