#include "cli/common/inputs.h"

#include <stdlib.h>

#include "scenario/value.h"

bool cli_count(const cli_arguments *arguments, cli_option_id id, uint32_t least, uint32_t most,
               uint32_t *count, wr_error *error)
{
    char name[32];
    snprintf(name, sizeof name, "--%s", cli_option_of(id)->name);
    const wr_key key = {.name = name, .kind = WR_KEY_COUNT, .min = least, .max = most};
    const char *text = cli_value(arguments, id);
    return text == NULL || wr_key_parse(&key, text, (unsigned char *)count, error);
}

/* The value is tried here so that a mistake is blamed on the option that the user typed. */
static bool add_shorthand(const cli_arguments *arguments, cli_option_id id, char change[64],
                          cli_strings *list, wr_error *error)
{
    const char *text = cli_value(arguments, id);
    if (text == NULL) {
        return true;
    }
    const wr_key *key = wr_key_find(WR_SECTION_TOP, cli_option_of(id)->name);
    wr_scenario scratch;
    if (!wr_key_parse(key, text, (unsigned char *)&scratch, error)) {
        const wr_error unprefixed = *error;
        return wr_fail(error, WR_BAD_INPUT, "--%s", unprefixed.message);
    }
    wr_quantity_text formatted;
    snprintf(change, 64, "%s=%s", key->name,
             wr_key_format(key, (const unsigned char *)&scratch, &formatted));
    return WR_PUSH(*list, change) || wr_fail_memory(error);
}

bool cli_gather_changes(const cli_arguments *arguments, cli_changes *changes, wr_error *error)
{
    const cli_strings *sets = &arguments->options[CLI_SET];
    *changes = (cli_changes){0};
    for (size_t i = 0; i < sets->count; i++) {
        if (!WR_PUSH(changes->list, sets->items[i])) {
            return wr_fail_memory(error);
        }
    }
    return add_shorthand(arguments, CLI_SEED, changes->seed, &changes->list, error) &&
           add_shorthand(arguments, CLI_TRIALS, changes->trials, &changes->list, error);
}

bool cli_load_scenario(const cli_arguments *arguments, wr_scenario_source source,
                       wr_scenario *scenario, wr_error *error)
{
    cli_changes changes;
    *scenario = (wr_scenario){0};
    bool loaded = cli_gather_changes(arguments, &changes, error);
    source.changes = changes.list.items;
    source.change_count = changes.list.count;
    loaded = loaded && wr_scenario_load(scenario, &source, error);
    free(changes.list.items);
    return loaded;
}

bool cli_with_scenario(const cli_arguments *arguments,
                       bool (*use)(const cli_arguments *arguments, const wr_scenario *scenario,
                                   wr_error *error),
                       wr_error *error)
{
    wr_scenario scenario;
    const wr_scenario_source source = {.path = arguments->operands.items[0]};
    const bool was_used =
        cli_load_scenario(arguments, source, &scenario, error) && use(arguments, &scenario, error);
    wr_scenario_free(&scenario);
    return was_used;
}
