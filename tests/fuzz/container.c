/* The input is a recording in one file: a WAV file or a SigMF archive. */
#include "tests/fuzz/recording.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const input_file file = input_file_with("bin", data, size);
    read_recording(file.path);
    unlink(file.path);
    return 0;
}
