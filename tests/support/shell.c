#include "tests/support/shell.h"

#include <ftw.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>
#include <yajl/yajl_tree.h>

#include "util/array.h"

enum { COMMAND_BYTES = 8192, MOST_DEPTH = 8 };

/* Criterion gives each test a process of its own. */
static char folder[] = "/tmp/wirange-test-XXXXXX";
static WR_ARRAY(char *) texts;

void shell_enter(void)
{
    char path[COMMAND_BYTES];
    snprintf(path, sizeof path, "%s:%s", WR_BUILD_ROOT, getenv("PATH"));
    cr_assert(setenv("PATH", path, 1) == 0 && setenv("ROOT", WR_SOURCE_ROOT, 1) == 0);
    cr_assert(mkdtemp(folder) != NULL && chdir(folder) == 0);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    return remove(path);
}

void shell_leave(void)
{
    for (size_t i = 0; i < texts.count; i++) {
        free(texts.items[i]);
    }
    free(texts.items);
    nftw(folder, remove_entry, MOST_DEPTH, FTW_DEPTH | FTW_PHYS);
}

const char *read_file(const char *path)
{
    FILE *file = fopen(path, "rb");
    cr_assert_not_null(file, "cannot open %s", path);
    fseek(file, 0, SEEK_END);
    const long end = ftell(file);
    cr_assert(end >= 0 && fseek(file, 0, SEEK_SET) == 0, "cannot seek in %s", path);
    const size_t size = end > 0 ? (size_t)end : 0;
    char *text = calloc(size + 1, 1);
    if (!WR_PUSH(texts, text)) {
        abort();
    }
    cr_assert(text != NULL && fread(text, 1, size, file) == size);
    fclose(file);
    return text;
}

void write_file(const char *path, const char *text)
{
    FILE *file = fopen(path, "wb");
    cr_assert(file != NULL && fputs(text, file) >= 0 && fclose(file) == 0, "cannot write %s", path);
}

static shell_result run(const char *command)
{
    const pid_t child = fork();
    if (child == 0) {
        if (freopen("/dev/null", "r", stdin) && freopen(".out", "w", stdout) &&
            freopen(".err", "w", stderr)) {
            execlp("bash", "bash", "-o", "pipefail", "-c", command, (char *)NULL);
        }
        _exit(127);
    }
    int status = 0;
    cr_assert(child > 0 && waitpid(child, &status, 0) == child);
    const shell_result result = {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
                                 read_file(".out"), read_file(".err")};
    /* A finding must not pass for the failure that a test expects. */
    cr_assert(!strstr(result.err, "Sanitizer") && !strstr(result.err, "runtime error:"), "%s\n%s",
              command, result.err);
    return result;
}

shell_result shell_try(const char *format, ...)
{
    char command[COMMAND_BYTES];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(command, sizeof command, format, arguments);
    va_end(arguments);
    return run(command);
}

const char *shell(const char *format, ...)
{
    char command[COMMAND_BYTES];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(command, sizeof command, format, arguments);
    va_end(arguments);
    const shell_result result = run(command);
    cr_assert_eq(result.status, 0, "%s\nexited with %d:\n%s", command, result.status, result.err);
    return result.out;
}

double json_number(const char *json, const char *path)
{
    char names[256];
    const char *steps[MOST_DEPTH + 1] = {0};
    snprintf(names, sizeof names, "%s", path);
    char *rest = NULL;
    for (size_t i = 0; i < MOST_DEPTH; i++) {
        steps[i] = strtok_r(i == 0 ? names : NULL, ".", &rest);
    }
    yajl_val tree = yajl_tree_parse(json, NULL, 0);
    yajl_val value = yajl_tree_get(tree, steps, yajl_t_any);
    const bool is_there = YAJL_IS_NUMBER(value) || YAJL_IS_NULL(value);
    const double number = YAJL_IS_NUMBER(value) ? YAJL_GET_DOUBLE(value) : NAN;
    yajl_tree_free(tree);
    cr_assert(is_there, "no number at %s in %.400s", path, json);
    return number;
}

void expect_contains(const char *text, const char *part)
{
    cr_expect_not_null(strstr(text, part), "'%s' is not in:\n%.2000s", part, text);
}
