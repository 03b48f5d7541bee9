/* Decisions as short text, so that a test can state a whole answer in one line. */
#ifndef WR_TESTS_ADMISSION_DECISION_TEXT_H
#define WR_TESTS_ADMISSION_DECISION_TEXT_H

#include <criterion/criterion.h>
#include <stdio.h>

#include "tests/admission/simulation.h"

typedef struct {
    char text[512];
} decision_text;

/* "preempted 1, terminated 1, admitted 3 x2": the kind, the call, and its units if several. */
static inline decision_text describe_decisions(wr_decisions decisions)
{
    static const char *const KINDS[] = {"admitted", "queued",  "preempted",  "resumed",
                                        "blocked",  "expired", "terminated", "completed",
                                        "shrunk",   "resized", "refused"};
    decision_text described = {0};
    FILE *stream = fmemopen(described.text, sizeof described.text, "w");
    for (const wr_decision *it = decisions.items; it < decisions.items + decisions.count; it++) {
        const bool offloaded = it->kind == WR_CALL_ADMITTED && it->in_small_cell;
        fprintf(stream, "%s%s %u", it == decisions.items ? "" : ", ",
                offloaded ? "offloaded" : KINDS[it->kind], it->call);
        if (it->units + it->small_cell_units > 1) {
            fprintf(stream, " x%u", it->units + it->small_cell_units);
        }
    }
    fclose(stream);
    return described;
}

#define EXPECT(decisions, expected)                                                                \
    do {                                                                                           \
        const decision_text described = describe_decisions(decisions);                             \
        cr_assert_str_eq(described.text, expected, "%s", described.text);                          \
    } while (0)

/* After the time come the class and any other fields of the request. */
#define ARRIVE(core, now_s, ...)                                                                   \
    wr_admission_arrive(core, now_s, &(wr_call_request){.call_class = __VA_ARGS__})

#endif
