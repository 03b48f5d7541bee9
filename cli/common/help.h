/* Help, from the tables of commands and options. */
#ifndef WR_CLI_COMMON_HELP_H
#define WR_CLI_COMMON_HELP_H

#include "cli/common/command.h"

/* `commands` ends in NULL. */
void cli_print_overview(FILE *out, const cli_command *const *commands);
void cli_print_help(FILE *out, const cli_command *command);

#endif
