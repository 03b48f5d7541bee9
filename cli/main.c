/* The table of commands, and the choice of one by its name. */
#include <malloc.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

#include "cli/common/help.h"
#include "cli/common/terminal.h"
#include "phy/ofdm/known_answers.h"
#include "util/text.h"

enum { EXIT_BAD_INPUT = 2 };

/* clang-format off */
static const cli_command *const COMMANDS[] = {
    &cli_run,
    &cli_check,
    &cli_keys,
    &cli_stats,
    &cli_sweep,
    &cli_merge,
    &cli_report,
    &cli_reproduce,
    &cli_solve,
    &cli_tune,
    &cli_detect,
    &cli_codes,
    &cli_bs,
    &cli_ms,
    &cli_calibrate,
    &cli_probe,
    NULL,
};
/* clang-format on */

static const cli_command *find_command(const char *name, wr_error *error)
{
    const cli_command *near = NULL;
    for (const cli_command *const *command = COMMANDS; *command != NULL; command++) {
        if (strcmp((*command)->name, name) == 0) {
            return *command;
        }
        near = wr_text_distance((*command)->name, name) <= 1 ? *command : near;
    }
    if (near != NULL) {
        wr_fail(error, WR_BAD_INPUT, "there is no command '%s'; did you mean '%s'?", name,
                near->name);
    } else {
        wr_fail(error, WR_BAD_INPUT, "there is no command '%s'; see 'wirange --help'", name);
    }
    return NULL;
}

static bool is_help(const char *word)
{
    return strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0;
}

static bool asks_for_help(int count, char *const *words)
{
    for (int i = 0; i < count && strcmp(words[i], "--") != 0; i++) {
        if (is_help(words[i])) {
            return true;
        }
    }
    return false;
}

/* wr_fft_create() runs the known-answer tests of liquid-dsp and FFTW, but can only return NULL,
 * so the cause is fetched here. `codes` is the one command that uses liquid-dsp without an FFT. */
static bool run_command(const cli_command *command, const cli_arguments *arguments, wr_error *error)
{
    if ((command != &cli_codes || wr_check_known_answers(error)) &&
        command->run(arguments, error)) {
        return true;
    }
    wr_get_known_answer_failure(error);
    return false;
}

static bool dispatch(int count, char *const *words, wr_error *error)
{
    const bool wants_help = is_help(words[0]) || strcmp(words[0], "help") == 0;
    if (strcmp(words[0], "--version") == 0) {
        printf("wirange %s\n", WR_VERSION);
        return true;
    }
    if (wants_help && count == 1) {
        cli_print_overview(stdout, COMMANDS);
        return true;
    }
    const cli_command *command = find_command(words[wants_help], error);
    if (command != NULL && (wants_help || asks_for_help(count, words))) {
        cli_print_help(stdout, command);
        return true;
    }
    cli_arguments arguments = {0};
    const bool has_run = command != NULL &&
                         cli_parse(command, count - 1, words + 1, &arguments, error) &&
                         run_command(command, &arguments, error);
    cli_arguments_free(&arguments);
    return has_run;
}

/* Each trial frees what the next will ask for. Left alone, glibc gives it back to the kernel every
 * time, which is a third of the cost of a short trial. */
static void keep_freed_memory(void)
{
#ifdef M_TRIM_THRESHOLD
    mallopt(M_MMAP_THRESHOLD, 2 << 20);
    mallopt(M_TRIM_THRESHOLD, 64 << 20);
#endif
}

int main(int argc, char **argv)
{
    if (argc < 2) {
        cli_print_overview(stderr, COMMANDS);
        return EXIT_BAD_INPUT;
    }
    /* A closed pipe or a file size limit should fail one write, so that the other outputs still
     * get closed properly. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    keep_freed_memory();
    wr_error error = {0};
    if (dispatch(argc - 1, argv + 1, &error) && cli_flush_output(&error)) {
        return EXIT_SUCCESS;
    }
    if (error.message[0] != '\0') {
        cli_say("%s", error.message);
    }
    return error.status == WR_BAD_INPUT ? EXIT_BAD_INPUT : EXIT_FAILURE;
}
