/* A scenario back into text. */
#include <stdlib.h>
#include <string.h>

#include "scenario/blocks.h"
#include "scenario/value.h"

static void write_word(FILE *out, const char *word)
{
    static const char BARE[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+./%";
    if (word[strspn(word, BARE)] == '\0' && strstr(word, "//") == NULL) {
        fputs(word, out);
        return;
    }
    fputc('"', out);
    for (const char *at = word; *at != '\0'; at++) {
        fprintf(out, "%s%c", *at == '"' || *at == '\\' ? "\\" : "", *at);
    }
    fputc('"', out);
}

static void write_contents(FILE *out, const wr_scenario *scenario, wr_section_id id, wr_block block,
                           int indent)
{
    const wr_section *section = wr_section_of(id);
    for (size_t i = 0; i < section->key_count; i++) {
        wr_quantity_text scratch;
        fprintf(out, "%*s%s = ", indent, "", section->keys[i].name);
        write_word(out, wr_key_format(&section->keys[i], block.fields, &scratch));
        fputc('\n', out);
    }
    for (wr_section_id child = id + 1; (int)child < WR_SECTION_COUNT; child++) {
        const size_t count =
            wr_section_of(child)->parent == id ? wr_block_count(scenario, child) : 0;
        for (size_t i = 0; i < count; i++) {
            const wr_block inner = wr_block_at(scenario, child, i);
            fprintf(out, "%s%*s%s ", indent == 0 ? "\n" : "", indent, "",
                    wr_section_of(child)->name);
            if (inner.title != NULL) {
                write_word(out, inner.title);
                fputc(' ', out);
            }
            fputs("{\n", out);
            write_contents(out, scenario, child, inner, indent + 2);
            fprintf(out, "%*s}\n", indent, "");
        }
    }
}

char *wr_scenario_text(const wr_scenario *scenario)
{
    char *text = NULL;
    size_t length = 0;
    FILE *out = open_memstream(&text, &length);
    if (out == NULL) {
        return NULL;
    }
    write_contents(out, scenario, WR_SECTION_TOP, wr_block_at(scenario, WR_SECTION_TOP, 0), 0);
    const bool failed = ferror(out);
    if (fclose(out) != 0 || failed) {
        free(text);
        return NULL;
    }
    return text;
}
