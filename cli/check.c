/* `wirange check`: validates a scenario, and prints it with its defaults. */
#include <stdlib.h>

#include "cli/common/inputs.h"
#include "cli/common/terminal.h"
#include "scenario/blocks.h"
#include "scenario/value.h"
#include "util/text.h"

/* Values stay in the scenario's own words, with their units, so that --set takes them back. */
static void add_block(wr_json *json, wr_section_id id, wr_block block)
{
    const wr_section *section = wr_section_of(id);
    const char *names[] = {
        section->parent != WR_SECTION_TOP ? wr_section_of(section->parent)->name : NULL,
        id != WR_SECTION_TOP ? section->name : NULL,
        block.title,
    };
    for (size_t i = 0; i < section->key_count; i++) {
        char path[WR_JSON_PATH_BYTES] = "";
        for (size_t level = 0; level < WR_COUNT_OF(names); level++) {
            if (names[level] != NULL) {
                wr_text_append(path, sizeof path, "%s%c", names[level], json->separator);
            }
        }
        wr_text_append(path, sizeof path, "%s", section->keys[i].name);
        wr_quantity_text scratch;
        const char *text = wr_key_format(&section->keys[i], block.fields, &scratch);
        double number = 0;
        if (section->keys[i].kind != WR_KEY_PATH && wr_quantity_parse(text, WR_PLAIN, &number) &&
            number < 0x1p53) {
            wr_json_number(json, path, number);
        } else {
            wr_json_string(json, path, text);
        }
    }
}

static bool print_json(const wr_scenario *scenario, wr_error *error)
{
    wr_json json = wr_json_begin(WR_JSON_INDENTED);
    json.separator = '\n'; /* a group's name may hold a dot */
    for (wr_section_id id = 0; (int)id < WR_SECTION_COUNT; id++) {
        const size_t blocks =
            wr_block_count(scenario, wr_section_of(id)->parent) * wr_block_count(scenario, id);
        for (size_t i = 0; i < blocks; i++) {
            add_block(&json, id, wr_block_at(scenario, id, i));
        }
    }
    return cli_print_json(&json, error);
}

static bool print_scenario(const cli_arguments *arguments, const wr_scenario *scenario,
                           wr_error *error)
{
    if (cli_value(arguments, CLI_JSON) != NULL) {
        return print_json(scenario, error);
    }
    char *text = wr_scenario_text(scenario);
    if (text == NULL) {
        return wr_fail_memory(error);
    }
    fputs(text, stdout);
    free(text);
    return true;
}

static bool check(const cli_arguments *arguments, wr_error *error)
{
    return cli_with_scenario(arguments, print_scenario, error);
}

const cli_command cli_check = {
    .name = "check",
    .operands = "SCENARIO",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "validate a scenario, and print it with its defaults",
    .details = "Checks the scenario and its traces, and prints it with every key filled in. What\n"
               "it prints is itself a scenario that gives the same results.",
    .options = {CLI_SET, CLI_SEED, CLI_TRIALS, CLI_JSON},
    .run = check,
};
