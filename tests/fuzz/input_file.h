/* A fuzzer's input as a file, for readers that take a path. */
#ifndef WR_TESTS_FUZZ_INPUT_FILE_H
#define WR_TESTS_FUZZ_INPUT_FILE_H

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "tests/fuzz/target.h"
#include "wirange/error.h"

typedef struct {
    char path[64];
} input_file;

/* An input can name other files beside it, so it lies in a folder that holds no one else's. */
static char input_folder[] = P_tmpdir "/wirange-fuzz-XXXXXX";

static inline void remove_input_folder(void)
{
    rmdir(input_folder);
}

/* The caller unlinks it. */
static inline input_file input_file_with(const char *extension, const uint8_t *data, size_t size)
{
    static bool has_folder;
    if (!has_folder) {
        has_folder = mkdtemp(input_folder) != NULL && atexit(remove_input_folder) == 0;
    }
    input_file input;
    snprintf(input.path, sizeof input.path, "%s/input.%s", input_folder, extension);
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
