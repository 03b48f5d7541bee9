#include "cli/common/help.h"

#include "radio/address.h"
#include "util/text.h"

void cli_print_overview(FILE *out, const cli_command *const *commands)
{
    fputs(
        "wirange emulates IEEE 802.16e ranging contention with priority for emergency stations.\n\n"
        "Usage: wirange COMMAND [OPTION]...\n\nCommands:\n",
        out);
    for (; *commands != NULL; commands++) {
        char usage[64];
        snprintf(usage, sizeof usage, "%s %s", (*commands)->name, (*commands)->operands);
        fprintf(out, "  %-22s%s\n", usage, (*commands)->summary);
    }
    fputs("\n'wirange COMMAND --help' lists its options, and 'wirange --version' the release.\n"
          "Exit status: 0 done, 1 failed while running, 2 bad usage or input.\n",
          out);
}

void cli_print_help(FILE *out, const cli_command *command)
{
    fprintf(out, "Usage: wirange %s%s%s [OPTION]...\n\n%s\n\nOptions:\n", command->name,
            command->operands[0] != '\0' ? " " : "", command->operands, command->details);
    for (const cli_option_id *id = command->options; *id != CLI_END; id++) {
        const cli_option *option = cli_option_of(*id);
        char usage[64] = "";
        if (option->letter != '\0') {
            wr_text_append(usage, sizeof usage, "-%c, ", option->letter);
        }
        wr_text_append(usage, sizeof usage, "--%s %s", option->name,
                       option->argument != NULL ? option->argument : "");
        fprintf(out, "  %-26s%s", usage, option->help);
        if (*id == CLI_RADIO) {
            fprintf(out, ": %s", wr_list_radios(WR_LIST_RADIO_SYNTAX, 0).text);
        }
        fputc('\n', out);
    }
}
