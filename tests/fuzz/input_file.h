/* A fuzzer's input as a file, for readers that take a path. */
#ifndef WR_TESTS_FUZZ_INPUT_FILE_H
#define WR_TESTS_FUZZ_INPUT_FILE_H

#include <string.h>
#include <unistd.h>

#include "tests/fuzz/target.h"
#include "wirange/error.h"

typedef struct {
    char path[64];
} input_file;

/* The caller unlinks it. */
static inline input_file input_file_with(const char *extension, const uint8_t *data, size_t size)
{
    input_file input;
    snprintf(input.path, sizeof input.path, P_tmpdir "/wirange-fuzz-%d.%s", (int)getpid(),
             extension);
    FILE *file = fopen(input.path, "wbx");
    REQUIRE(file != NULL && fwrite(data, 1, size, file) == size && fclose(file) == 0);
    return input;
}

/* A refusal blames the input, and names it. */
static inline void require_clear_refusal(const wr_error *error)
{
    REQUIRE(error->status == WR_BAD_INPUT && strstr(error->message, "wirange-fuzz-") != NULL);
}

#endif
