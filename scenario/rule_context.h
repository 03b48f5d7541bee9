/* What the rules are written with, and the parts that they come in. */
#ifndef WR_SCENARIO_RULE_CONTEXT_H
#define WR_SCENARIO_RULE_CONTEXT_H

#include "scenario/settings.h"
#include "util/error.h"

typedef struct {
    const wr_scenario *scenario;
    const wr_settings *settings;
    wr_bs_config bs;
    wr_section_id section; /* the block that is being checked */
    const char *title;
    wr_error *error;
} wr_rule_context;

/* Fails unless it holds. `keys` are those that could be to blame, with spaces between them. */
bool wr_rule(const wr_rule_context *at, bool holds, const char *keys, const char *format, ...)
    WR_PRINTF(4);

/* The frame, the codes and the priority strategy. */
bool wr_validate_cell(wr_rule_context at);

/* The path loss, and where the groups are. */
bool wr_validate_geography(wr_rule_context at);

/* Arrivals and calls. */
bool wr_validate_stations(wr_rule_context at);

#endif
