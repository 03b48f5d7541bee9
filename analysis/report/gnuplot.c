/* Runs gnuplot on a plot's script, and puts the labels into its SVG. */
#include <errno.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "analysis/report/script.h"
#include "util/markup.h"
#include "util/memory_text.h"
#include "util/text.h"

extern char **environ;

enum { STREAMS = 3 }; /* its input, output and errors: files, so that no pipe can fill */

static bool fail_with_message(int status, FILE *errors, wr_error *error)
{
    if (WIFSIGNALED(status)) {
        return wr_fail(error, WR_FAILED, "gnuplot was ended by a signal: %s",
                       strsignal(WTERMSIG(status)));
    }
    char line[256];
    char last[256] = "it gave no reason";
    const bool is_at_start = fseek(errors, 0, SEEK_SET) == 0;
    while (is_at_start && fgets(line, sizeof line, errors) != NULL) {
        const char *text = wr_text_trim(line);
        if (text[0] != '\0') {
            snprintf(last, sizeof last, "%s", text);
        }
    }
    return wr_fail(error, WR_FAILED, "gnuplot failed with status %d: %s", WEXITSTATUS(status),
                   last);
}

static bool run_gnuplot(FILE *const *streams, wr_error *error)
{
    /* -d leaves the user's ~/.gnuplot out. */
    char *const words[] = {"gnuplot", "-d", NULL};
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    for (int i = 0; i < STREAMS; i++) {
        posix_spawn_file_actions_adddup2(&actions, fileno(streams[i]), i);
    }
    pid_t child = 0;
    const int failure = posix_spawnp(&child, words[0], &actions, NULL, words, environ);
    posix_spawn_file_actions_destroy(&actions);
    if (failure != 0) {
        return wr_fail(
            error, WR_FAILED,
            "cannot run gnuplot, which draws the plots (%s); on Debian, install gnuplot-nox",
            strerror(failure));
    }
    int status = 0;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
    }
    return status == 0 || fail_with_message(status, streams[STDERR_FILENO], error);
}

static void put_with_labels(FILE *out, const char *line, const wr_labels *labels)
{
    for (const char *mark; (mark = strchr(line, WR_TOKEN_MARK)) != NULL;) {
        char *end = NULL;
        const size_t index = strtoul(mark + 1, &end, 10);
        fwrite(line, 1, (size_t)(mark - line), out);
        wr_markup_text(out, index < labels->count ? labels->items[index].text : "");
        for (line = end; *line == WR_TOKEN_MARK;) {
            line++;
        }
    }
    fputs(line, out);
}

static char *labelled_svg(FILE *in, const wr_labels *labels, wr_error *error)
{
    wr_memory_text svg;
    char *line = NULL;
    size_t capacity = 0;
    if (!wr_memory_text_open(&svg, error)) {
        return NULL;
    }
    const bool is_at_start = fseek(in, 0, SEEK_SET) == 0;
    while (is_at_start && getline(&line, &capacity, in) > 0) {
        if (line[strspn(line, "\t\n ")] != '\0') {
            put_with_labels(svg.out, line, labels);
        }
    }
    free(line);
    char *text = wr_memory_text_close(&svg, error);
    if (text != NULL && (strstr(text, "<svg") == NULL || strstr(text, "</svg>") == NULL)) {
        free(text);
        wr_fail(error, WR_FAILED, "gnuplot gave no whole SVG");
        return NULL;
    }
    return text;
}

static bool is_whole(const wr_plot *plot, const wr_labels *labels)
{
    bool failed =
        labels->failed || plot->series.failed || plot->categories.failed || plot->marks.failed;
    for (size_t i = 0; i < plot->series.count; i++) {
        failed |= plot->series.items[i].points.failed;
    }
    return !failed;
}

char *wr_plot_svg(const wr_plot *plot, const char *id_prefix, wr_error *error)
{
    FILE *streams[STREAMS] = {tmpfile(), tmpfile(), tmpfile()};
    wr_labels labels = {0};
    char *svg = NULL;
    const bool is_open = streams[0] != NULL && streams[1] != NULL && streams[2] != NULL;
    if (is_open) {
        wr_script_write(streams[STDIN_FILENO], plot, id_prefix, &labels);
    }
    if (!is_open || fseek(streams[STDIN_FILENO], 0, SEEK_SET) != 0 ||
        ferror(streams[STDIN_FILENO])) {
        wr_fail_errno(error, WR_IO_FAILED, "a temporary file", "write");
    } else if ((is_whole(plot, &labels) || wr_fail_memory(error)) && run_gnuplot(streams, error)) {
        svg = labelled_svg(streams[STDOUT_FILENO], &labels, error);
    }
    for (int i = 0; i < STREAMS; i++) {
        if (streams[i] != NULL) {
            fclose(streams[i]);
        }
    }
    free(labels.items);
    return svg;
}
