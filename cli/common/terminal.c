#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for sched_getaffinity() */
#include "cli/common/terminal.h"

#include <errno.h>
#include <sched.h>
#include <signal.h>
#include <stdarg.h>
#include <unistd.h>

#include "analysis/stats/render.h"
#include "cli/common/inputs.h"

/* A signal handler can reach nothing else. */
static atomic_bool stop_requested;

void cli_say(const char *format, ...)
{
    char message[2 * WR_ERROR_MESSAGE_BYTES];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    for (char *at = message; *at != '\0'; at++) {
        *at = (char)((unsigned char)*at < ' ' ? '?' : *at);
    }
    fprintf(stderr, "wirange: %s\n", message);
}

static void request_stop(int signal_number)
{
    (void)signal_number;
    stop_requested = true;
}

static void show_progress(double progress)
{
    enum { BAR_COLUMNS = 40 };
    char bar[BAR_COLUMNS + 1] = "";
    for (int i = 0; i < BAR_COLUMNS; i++) {
        bar[i] = i < progress * BAR_COLUMNS ? '#' : '.';
    }
    fprintf(stderr, "\r[%s] %3.0f%%", bar, 100 * progress);
}

void cli_end_progress(void)
{
    if (isatty(STDERR_FILENO)) {
        fputs("\r\033[K", stderr);
    }
}

/* A batch system or taskset may grant fewer than the machine has. */
static uint32_t usable_cores(void)
{
    cpu_set_t cores;
    return sched_getaffinity(0, sizeof cores, &cores) == 0 ? (uint32_t)CPU_COUNT(&cores) : 1;
}

bool cli_job_options(const cli_arguments *arguments, wr_job_options *job_options, wr_error *error)
{
    *job_options = (wr_job_options){
        .jobs = usable_cores(),
        .stop = &stop_requested,
        .show = isatty(STDERR_FILENO) ? show_progress : NULL,
    };
    const struct sigaction action = {.sa_handler = request_stop, .sa_flags = SA_RESTART};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    return cli_count(arguments, CLI_JOBS, 1, WR_MAX_JOBS, &job_options->jobs, error);
}

bool cli_ran_to_end(const char *what_is_left, wr_error *error)
{
    return !stop_requested || wr_fail(error, WR_FAILED, "interrupted; %s", what_is_left);
}

bool cli_print_json(wr_json *json, wr_error *error)
{
    const char *text = wr_json_end(json, error);
    if (text != NULL) {
        fputs(text, stdout);
    }
    wr_json_free(json);
    return text != NULL;
}

void cli_print_warning(const wr_summary *summary, wr_warning_kind kind)
{
    if (summary->warnings.texts[kind][0] != '\0') {
        cli_say("warning: %s", summary->warnings.texts[kind]);
    }
}

void cli_print_warnings(const wr_summary *summary)
{
    /* A failure to write is reported when the command ends, from errno. */
    if (fflush(stdout) != 0 || ferror(stdout)) {
        return;
    }
    for (wr_warning_kind kind = 0; (int)kind < WR_WARNING_KINDS; kind++) {
        cli_print_warning(summary, kind);
    }
}

static bool print_figures(const cli_arguments *arguments, const wr_summary *summary,
                          wr_error *error)
{
    if (cli_value(arguments, CLI_JSON) != NULL) {
        wr_json json = wr_json_begin(WR_JSON_INDENTED);
        wr_render_json(&json, summary);
        return cli_print_json(&json, error);
    }
    if (cli_value(arguments, CLI_CSV) != NULL) {
        wr_render_csv_header(stdout, summary, NULL);
        putchar('\n');
        wr_render_csv_values(stdout, summary, NULL);
        putchar('\n');
    } else {
        wr_render_table(stdout, summary);
    }
    return true;
}

bool cli_print_summary(const cli_arguments *arguments, const wr_summary *summary, wr_error *error)
{
    const bool was_printed = print_figures(arguments, summary, error);
    cli_print_warnings(summary);
    return was_printed;
}

bool cli_flush_output(wr_error *error)
{
    if (fflush(stdout) == 0 && !ferror(stdout)) {
        return true;
    }
    return errno == EPIPE ? wr_fail(error, WR_IO_FAILED, "%s", "")
                          : wr_fail_errno(error, WR_IO_FAILED, "standard output", "write");
}
