/* The input is both files of a SigMF recording. */
#include "tests/fuzz/recording.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const input_file meta = input_file_with("sigmf-meta", data, size);
    const input_file samples = input_file_with("sigmf-data", data, size - size % 16);
    read_recording(meta.path);
    unlink(meta.path);
    unlink(samples.path);
    return 0;
}
