/* `wirange keys`: lists the scenario keys. */
#include <string.h>
#include <strings.h>

#include "cli/common/command.h"
#include "scenario/value.h"
#include "util/text.h"

typedef struct {
    char text[64];
} section_path;

/* As --set names it. */
static section_path path_of(wr_section_id id)
{
    const wr_section *section = wr_section_of(id);
    section_path path = {""};
    if (section->parent != WR_SECTION_TOP) {
        wr_text_append(path.text, sizeof path.text, "%s.", wr_section_of(section->parent)->name);
    }
    wr_text_append(path.text, sizeof path.text, "%s",
                   id == WR_SECTION_TOP ? "Top level" : section->name);
    if (section->title != NULL) {
        wr_text_append(path.text, sizeof path.text, ".%s", section->title);
    }
    return path;
}

static void print_plain(wr_section_id id)
{
    const wr_section *section = wr_section_of(id);
    printf("%s: %s\n", path_of(id).text, section->help);
    for (const wr_key *key = section->keys; key < section->keys + section->key_count; key++) {
        printf("  %s = %s\n      %s.\n      Takes %s.\n", key->name, key->default_text, key->help,
               wr_key_expects(key).text);
    }
    putchar('\n');
}

static void print_markdown(wr_section_id id)
{
    const wr_section *section = wr_section_of(id);
    printf("\n## %s\n\n%s\n\n| Key | Default | Takes | Meaning |\n|---|---|---|---|\n",
           path_of(id).text, section->help);
    for (const wr_key *key = section->keys; key < section->keys + section->key_count; key++) {
        printf("| `%s` | `%s` | %s | %s |\n", key->name, key->default_text,
               wr_key_expects(key).text, key->help);
    }
}

static bool keys(const cli_arguments *arguments, wr_error *error)
{
    const char *wanted = arguments->operands.count > 0 ? arguments->operands.items[0] : NULL;
    const bool as_markdown = cli_value(arguments, CLI_MARKDOWN) != NULL;
    bool has_printed = false;
    if (as_markdown) {
        puts("# Scenario keys\n\nThis page is the output of `wirange keys --markdown`. "
             "[Scenarios](scenarios.md) gives the syntax.");
    }
    for (wr_section_id id = 0; (int)id < WR_SECTION_COUNT; id++) {
        const wr_section *section = wr_section_of(id);
        if (wanted == NULL || strcasecmp(wanted, section->name) == 0 ||
            strcasecmp(wanted, wr_section_of(section->parent)->name) == 0) {
            as_markdown ? print_markdown(id) : print_plain(id);
            has_printed = true;
        }
    }
    return has_printed ||
           wr_fail(error, WR_BAD_INPUT, "there is no section '%s'; 'wirange keys' lists them all",
                   wanted);
}

const cli_command cli_keys = {
    .name = "keys",
    .operands = "[SECTION]",
    .most_operands = 1,
    .summary = "list the scenario keys",
    .details = "Lists every scenario key, or those of one section, with its default, range and\n"
               "meaning.",
    .options = {CLI_MARKDOWN},
    .run = keys,
};
