#define _DEFAULT_SOURCE /* NOLINT(bugprone-reserved-identifier): for wait4() */
#include "bench/emu/program.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

static double seconds(struct timeval time)
{
    return (double)time.tv_sec + 1e-6 * (double)time.tv_usec;
}

program_cost program_run(const char *format, ...)
{
    char command[4096];
    const int start = snprintf(command, sizeof command, "cd '%s'; PATH=$PWD:$PATH ROOT='%s'; ",
                               WR_BUILD_ROOT, WR_SOURCE_ROOT);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(command + start, sizeof command - (size_t)start, format, arguments);
    va_end(arguments);

    FILE *output = tmpfile();
    const pid_t child = output != NULL ? fork() : -1;
    if (child == 0) {
        dup2(fileno(output), STDOUT_FILENO);
        execl("/bin/sh", "sh", "-c", command, (char *)NULL);
        _exit(127);
    }
    int status = 0;
    struct rusage usage;
    if (child < 0 || wait4(child, &status, 0, &usage) != child || status != 0) {
        fprintf(stderr, "failed: %s\n", command + start);
        exit(1);
    }
    char line[64] = "";
    const double answer =
        fseek(output, 0, SEEK_SET) == 0 && fgets(line, sizeof line, output) != NULL
            ? strtod(line, NULL)
            : 0;
    fclose(output);
    return (program_cost){seconds(usage.ru_utime) + seconds(usage.ru_stime),
                          (double)usage.ru_maxrss / 1024, answer};
}
