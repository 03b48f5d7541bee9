/* Options are matched in full. With getopt_long() a script could shorten one, and would break as
 * soon as a later release added another that starts the same way. */
#include <stdlib.h>
#include <string.h>

#include "cli/common/command.h"
#include "util/text.h"

/* clang-format off */
static const cli_option OPTIONS[CLI_OPTION_COUNT] = {
    [CLI_SET] = {"set", "KEY=VALUE", "change a scenario key, as in priority.zone=split; repeatable", 0},
    [CLI_SEED] = {"seed", "N", "use this seed", 0},
    [CLI_TRIALS] = {"trials", "N", "run this many trials", 0},
    [CLI_JOBS] = {"jobs", "N", "use this many threads; the result is the same (default: every core)", 'j'},
    [CLI_JSON] = {"json", NULL, "print JSON", 0},
    [CLI_CSV] = {"csv", NULL, "print CSV", 0},
    [CLI_LOG] = {"log", "FILE", "write every event as JSON Lines, gzipped if FILE ends in .gz", 0},
    [CLI_RECORD] = {"record", "BASE", "write the samples to BASE.sigmf-data and BASE.sigmf-meta", 0},
    [CLI_RECORD_FORMAT] = {"record-format", "FORMAT", "record cf32 samples (the default), or ci16 at half the size", 0},
    [CLI_PCAP] = {"pcap", "FILE", "write the MAC frames as a capture that Wireshark decodes", 0},
    [CLI_RADIO] = {"radio", "SPEC", "use this radio", 0},
    [CLI_PEERS] = {"peers", "N", "wait for this many ZeroMQ peers before the first frame", 0},
    [CLI_DURATION] = {"duration", "TIME", "listen for this long, and time this much of the scenario (default: 2s)", 0},
    [CLI_FORCE] = {"force", NULL, "replace output files that exist", 0},
    [CLI_TRACE_STATION] = {"trace-station", "N", "print the state transitions of station N, from 0, or of a MAC address, on standard error", 0},
    [CLI_EVERY] = {"every", "TIME", "give the figures for each stretch of this length, as in 100ms", 0},
    [CLI_OUTPUT] = {"output", "FILE", "write the result to this file", 'o'},
    [CLI_VARY] = {"vary", "KEY=A,B,C", "try each of these values; 0..30ms:10 is a range; repeatable", 0},
    [CLI_CASE] = {"case", "AXIS=LABEL,...", "add a named case, with the KEY=VALUE pairs that it sets; repeatable", 0},
    [CLI_SHARD] = {"shard", "I/N", "run only the I-th of N parts (default: as Slurm or MPI say)", 0},
    [CLI_SVG] = {"svg", "DIR", "save each plot in this folder too", 0},
    [CLI_METRIC] = {"metric", "PATH", "plot this figure of a sweep, as in ranging.public.entry_ms.p95; repeatable", 0},
    [CLI_X_AXIS] = {"x-axis", "AXIS", "put this axis of a sweep along the bottom", 0},
    [CLI_QUICK] = {"quick", NULL, "simulate a hundredth as much, for a rough look", 0},
    [CLI_PERM_BASE] = {"perm-base", "N", "the cell's UL_PermBase, 0 to 127 (default: 0)", 0},
    [CLI_MARKDOWN] = {"markdown", NULL, "print Markdown", 0},
    [CLI_PUBLIC_OCCUPANCY] = {"public-occupancy", "SHARE", "keep at least this share of the channels for the public", 0},
    [CLI_EMERGENCY_LOSS] = {"emergency-loss", "SHARE", "lose at most this share of emergency calls", 0},
    [CLI_SCENARIO] = {"scenario", "FILE", "take the radius, and any layout that the air lacks, from this scenario (default: the defaults)", 0},
    [CLI_RECORDED_SCENARIO] = {"recorded-scenario", NULL, "take them from the scenario that wirange stored in the recording", 0},
    [CLI_IGNORE_MAPS] = {"ignore-maps", NULL, "take the whole layout from the scenario, whatever the cell broadcasts", 0},
    [CLI_FORMAT] = {"format", "FORMAT", "of a raw file, as SigMF names it: cf32, ci16, cu8, ci16_be and so on", 0},
    [CLI_RATE] = {"rate", "RATE", "of a raw file, as in 11.2MHz or 12.5e6", 0},
    [CLI_CHANNEL] = {"channel", "N", "read this channel of a recording that has several (default: 0, the first)", 0},
    [CLI_OFFSET] = {"offset", "FREQUENCY", "the cell's centre lies this far above the recording's, as in 5MHz or -250kHz", 0},
};
/* clang-format on */

const cli_option *cli_option_of(cli_option_id id)
{
    return &OPTIONS[id];
}

const char *cli_value(const cli_arguments *arguments, cli_option_id id)
{
    const cli_strings *uses = &arguments->options[id];
    return uses->count > 0 ? uses->items[uses->count - 1] : NULL;
}

void cli_arguments_free(cli_arguments *arguments)
{
    free(arguments->operands.items);
    for (int i = 0; i < CLI_OPTION_COUNT; i++) {
        free(arguments->options[i].items);
    }
}

/* Sets `attached` to the value in --name=VALUE or -jVALUE, or to NULL. */
static cli_option_id match(const cli_command *command, const char *word, const char **attached)
{
    for (const cli_option_id *id = command->options; *id != CLI_END; id++) {
        const cli_option *option = &OPTIONS[*id];
        const size_t length = strlen(option->name);
        if (word[1] == option->letter) {
            *attached = word[2] != '\0' ? word + 2 : NULL;
            return *id;
        }
        if (word[1] == '-' && strncmp(word + 2, option->name, length) == 0 &&
            strchr("=", word[2 + length]) != NULL) {
            *attached = word[2 + length] == '=' ? word + 3 + length : NULL;
            return *id;
        }
    }
    return CLI_END;
}

static bool fail_unknown(const cli_command *command, const char *word, wr_error *error)
{
    for (const cli_option_id *id = command->options; *id != CLI_END; id++) {
        if (wr_text_distance(word + strspn(word, "-"), OPTIONS[*id].name) <= 1) {
            return wr_fail(error, WR_BAD_INPUT, "%s has no option %s; did you mean --%s?",
                           command->name, word, OPTIONS[*id].name);
        }
    }
    return wr_fail(error, WR_BAD_INPUT, "%s has no option %s; see 'wirange %s --help'",
                   command->name, word, command->name);
}

/* Returns how many words the option took, or 0. */
static int take_option(const cli_command *command, int count, char *const *words,
                       cli_arguments *arguments, wr_error *error)
{
    const char *value = NULL;
    const cli_option_id id = match(command, words[0], &value);
    if (id == CLI_END) {
        return fail_unknown(command, words[0], error);
    }
    const cli_option *option = &OPTIONS[id];
    const bool takes_next = option->argument != NULL && value == NULL;
    if (option->argument == NULL && value != NULL) {
        return wr_fail(error, WR_BAD_INPUT, "--%s takes no value", option->name);
    }
    if (takes_next && (count < 2 || strncmp(words[1], "--", 2) == 0)) {
        return wr_fail(error, WR_BAD_INPUT, "expected --%s %s", option->name, option->argument);
    }
    value = takes_next ? words[1] : value;
    return WR_PUSH(arguments->options[id], value != NULL ? value : "") ? 1 + takes_next
                                                                       : wr_fail_memory(error);
}

static bool check_one_form(const cli_arguments *arguments, wr_error *error)
{
    const cli_option_id other = cli_value(arguments, CLI_CSV) != NULL ? CLI_CSV : CLI_MARKDOWN;
    return cli_value(arguments, CLI_JSON) == NULL || cli_value(arguments, other) == NULL ||
           wr_fail(error, WR_BAD_INPUT, "expected --json or --%s, not both", OPTIONS[other].name);
}

bool cli_parse(const cli_command *command, int count, char *const *words, cli_arguments *arguments,
               wr_error *error)
{
    bool takes_options = true;
    for (int at = 0, taken = 1; at < count; at += taken) {
        taken = 1;
        if (takes_options && strcmp(words[at], "--") == 0) {
            takes_options = false;
        } else if (takes_options && words[at][0] == '-' && words[at][1] != '\0') {
            taken = take_option(command, count - at, words + at, arguments, error);
        } else if (!WR_PUSH(arguments->operands, words[at])) {
            taken = wr_fail_memory(error);
        }
        if (taken == 0) {
            return false;
        }
    }
    const size_t operands = arguments->operands.count;
    if (operands > command->most_operands) {
        return wr_fail(error, WR_BAD_INPUT, "did not expect '%s'; see 'wirange %s --help'",
                       arguments->operands.items[command->most_operands], command->name);
    }
    if (operands < command->least_operands) {
        return wr_fail(error, WR_BAD_INPUT, "expected: wirange %s %s", command->name,
                       command->operands);
    }
    return check_one_form(arguments, error);
}
