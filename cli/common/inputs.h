/* From a command's arguments to numbers, scenarios and safe output paths. */
#ifndef WR_CLI_COMMON_INPUTS_H
#define WR_CLI_COMMON_INPUTS_H

#include "cli/common/command.h"
#include "scenario/scenario.h"

/* Leaves `count` as it is when the option is absent. */
bool cli_count(const cli_arguments *arguments, cli_option_id id, uint32_t least, uint32_t most,
               uint32_t *count, wr_error *error);

/* --set, then --seed and --trials, as changes to a scenario. */
typedef struct {
    cli_strings list;
    char seed[64];
    char trials[64];
} cli_changes;

/* The caller frees `changes->list.items`, even after a failure. */
bool cli_gather_changes(const cli_arguments *arguments, cli_changes *changes, wr_error *error);

/* Loads `source` with those changes. Free the scenario even after a failure. */
bool cli_load_scenario(const cli_arguments *arguments, wr_scenario_source source,
                       wr_scenario *scenario, wr_error *error);

/* Loads the scenario that the first operand names, and calls `use`. */
bool cli_with_scenario(const cli_arguments *arguments,
                       bool (*use)(const cli_arguments *arguments, const wr_scenario *scenario,
                                   wr_error *error),
                       wr_error *error);

#endif
