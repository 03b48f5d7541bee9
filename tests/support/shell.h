/* Runs commands as a user would: in an empty folder of the test's own, with the program that was
 * just built on the PATH, and $ROOT naming the source tree. */
#ifndef WR_TESTS_SUPPORT_SHELL_H
#define WR_TESTS_SUPPORT_SHELL_H

#include <criterion/criterion.h>

/* As in TestSuite(name, .init = shell_enter, .fini = shell_leave). Leaving removes the folder and
 * frees every text that these functions returned. */
void shell_enter(void);
void shell_leave(void);

typedef struct {
    int status; /* 128 + N after signal N */
    const char *out;
    const char *err;
} shell_result;

/* The formatted command goes to bash, with pipefail. */
__attribute__((format(printf, 1, 2))) shell_result shell_try(const char *format, ...);

/* Fails the test unless the command exits with 0. Returns its standard output. */
__attribute__((format(printf, 1, 2))) const char *shell(const char *format, ...);

const char *read_file(const char *path);
void write_file(const char *path, const char *text);

/* The number at a path such as "ranging.public.entered". NAN for null; anything else fails. */
double json_number(const char *json, const char *path);

void expect_contains(const char *text, const char *part);

#endif
