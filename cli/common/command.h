/* The commands of the wirange program, and the one table of their options. */
#ifndef WR_CLI_COMMON_COMMAND_H
#define WR_CLI_COMMON_COMMAND_H

#include <stdint.h>
#include <stdio.h>

#include "util/array.h"
#include "util/error.h"

typedef enum {
    CLI_END, /* of a command's list */
    CLI_SET,
    CLI_SEED,
    CLI_TRIALS,
    CLI_JOBS,
    CLI_JSON,
    CLI_CSV,
    CLI_LOG,
    CLI_RECORD,
    CLI_RECORD_FORMAT,
    CLI_PCAP,
    CLI_RADIO,
    CLI_PEERS,
    CLI_DURATION,
    CLI_FORCE,
    CLI_TRACE_STATION,
    CLI_EVERY,
    CLI_OUTPUT,
    CLI_VARY,
    CLI_CASE,
    CLI_SHARD,
    CLI_SVG,
    CLI_METRIC,
    CLI_X_AXIS,
    CLI_QUICK,
    CLI_PERM_BASE,
    CLI_MARKDOWN,
    CLI_PUBLIC_OCCUPANCY,
    CLI_EMERGENCY_LOSS,
    CLI_SCENARIO,
    CLI_RECORDED_SCENARIO,
    CLI_IGNORE_MAPS,
    CLI_FORMAT,
    CLI_RATE,
    CLI_CHANNEL,
    CLI_OFFSET,
    CLI_OPTION_COUNT,
} cli_option_id;

typedef struct {
    const char *name;     /* without its dashes */
    const char *argument; /* what stands for it in the help, or NULL for a flag */
    const char *help;
    char letter;
} cli_option;

const cli_option *cli_option_of(cli_option_id id);

typedef WR_ARRAY(const char *) cli_strings;

typedef struct {
    cli_strings operands;
    cli_strings options[CLI_OPTION_COUNT]; /* every use of each; a flag gives "" */
} cli_arguments;

/* The last use of an option, or NULL. */
const char *cli_value(const cli_arguments *arguments, cli_option_id id);

enum { CLI_MOST_OPTIONS = 16 };

typedef struct {
    const char *name;
    const char *operands; /* as in the help */
    size_t least_operands;
    size_t most_operands;
    const char *summary;
    const char *details;
    cli_option_id options[CLI_MOST_OPTIONS];
    /* WR_BAD_INPUT makes the exit status 2, and any other failure 1. */
    bool (*run)(const cli_arguments *arguments, wr_error *error);
} cli_command;

/* `words` follow the command's name. Free the arguments even after a failure. */
bool cli_parse(const cli_command *command, int count, char *const *words, cli_arguments *arguments,
               wr_error *error);
void cli_arguments_free(cli_arguments *arguments);

extern const cli_command cli_run;
extern const cli_command cli_check;
extern const cli_command cli_keys;
extern const cli_command cli_stats;
extern const cli_command cli_sweep;
extern const cli_command cli_merge;
extern const cli_command cli_report;
extern const cli_command cli_reproduce;
extern const cli_command cli_solve;
extern const cli_command cli_tune;
extern const cli_command cli_detect;
extern const cli_command cli_codes;
extern const cli_command cli_bs;
extern const cli_command cli_ms;
extern const cli_command cli_calibrate;
extern const cli_command cli_probe;

#endif
