/* Text that is printed into memory. */
#ifndef WR_UTIL_MEMORY_TEXT_H
#define WR_UTIL_MEMORY_TEXT_H

#include <stdio.h>
#include <stdlib.h>

#include "util/error.h"

/* It must stay where it is while it is open. */
typedef struct {
    FILE *out;
    char *text;
    size_t length;
} wr_memory_text;

static inline bool wr_memory_text_open(wr_memory_text *memory, wr_error *error)
{
    *memory = (wr_memory_text){0};
    memory->out = open_memstream(&memory->text, &memory->length);
    return memory->out != NULL || wr_fail_memory(error);
}

/* The text, for the caller to free; NULL if memory ran out. */
static inline char *wr_memory_text_close(wr_memory_text *memory, wr_error *error)
{
    const bool has_failed = ferror(memory->out);
    if (fclose(memory->out) != 0 || has_failed) {
        free(memory->text);
        wr_fail_memory(error);
        return NULL;
    }
    return memory->text;
}

#endif
