/* Scenarios from text, for tests that drive the libraries. */
#ifndef WR_TESTS_SUPPORT_SCENARIOS_H
#define WR_TESTS_SUPPORT_SCENARIOS_H

#include <criterion/criterion.h>
#include <string.h>

#include "scenario/configure.h"

/* The caller frees it. It needs no stations unless the text has some. */
static inline wr_scenario scenario_of(const char *text)
{
    const char *group = strstr(text, "stations ");
    const bool has_group = group != NULL && strchr(group, '{') != NULL;
    const wr_scenario_source source = {
        .path = "test.conf", .text = text, .needs_no_stations = !has_group};
    wr_scenario scenario;
    wr_error error;
    cr_assert(wr_scenario_load(&scenario, &source, &error), "%s", error.message);
    return scenario;
}

#endif
