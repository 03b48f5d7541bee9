/* A small scenario in which everything happens: collisions, misses, queues and preemption. */
#ifndef WR_TESTS_SUPPORT_CROWD_H
#define WR_TESTS_SUPPORT_CROWD_H

#include <stdio.h>
#include <stdlib.h>

#include "tests/support/shell.h"

/* These tests run hundreds of short trials, and ASan's quarantine would give each fresh pages. */
static inline void enter_with_small_quarantine(void)
{
    char options[256];
    const char *given = getenv("ASAN_OPTIONS");
    snprintf(options, sizeof options, "quarantine_size_mb=2:malloc_context_size=4:%s",
             given != NULL ? given : "");
    setenv("ASAN_OPTIONS", options, 1);
    shell_enter();
}

/* Enters a folder of the test's own, with the scenario in it as s.conf. */
static inline void enter_with_crowd(void)
{
    enter_with_small_quarantine();
    write_file(
        "s.conf",
        "phy = ideal  duration = 400ms\n"
        "ranging { opportunities = 4  codes = 8  retries = 1  detector = correlator }\n"
        "priority { zone = overlap  zone_share = 25% }\n"
        "stations responders { class = emergency  per_frame = 2  frames = 6  start = 40ms  hold = "
        "0.2s }\n"
        "stations crowd      { class = public     per_frame = 12  frames = 6  hold = 0.2s }\n"
        "admission {\n"
        "  policy = threshold  channels = 8  threshold = 4\n"
        "  queue handoff { length = 2  patience = 50ms }\n"
        "  queue public  { length = 2  patience = 50ms }\n"
        "}\n");
}

/* The command must exit with `status`, and say `message`. */
static inline void expect_exit(int status, const char *message, const char *command)
{
    const shell_result result = shell_try("%s", command);
    cr_expect_eq(result.status, status, "%s gave %d: %s", command, result.status, result.err);
    expect_contains(result.err, message);
}

#endif
