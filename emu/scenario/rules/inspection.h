/* What the rules are written with, and the parts that they come in. */
#ifndef WR_EMU_SCENARIO_RULES_INSPECTION_H
#define WR_EMU_SCENARIO_RULES_INSPECTION_H

#include "emu/scenario/settings.h"
#include "util/error.h"

typedef struct {
    const wr_scenario *scenario;
    const wr_settings *settings;
    wr_bs_config bs;
    wr_section_id section; /* the block that is being checked */
    const char *title;
    wr_error *error;
} wr_inspection;

/* Fails unless it holds. `keys` are those that could be to blame, with spaces between them. */
bool wr_rule(const wr_inspection *at, bool holds, const char *keys, const char *format, ...)
    WR_PRINTF(4);

/* The frame, the codes and the priority strategy. */
bool wr_inspect_cell(wr_inspection at);

/* Arrivals and calls. */
bool wr_inspect_stations(wr_inspection at);

#endif
