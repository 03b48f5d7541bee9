/* Chooses where in a recorded uplink to search, and for which codes. What the cell has broadcast
 * comes first, and the scenario fills in the rest. */
#ifndef WR_EMU_OFFLINE_SEARCH_PLAN_H
#define WR_EMU_OFFLINE_SEARCH_PLAN_H

#include "bs/strategy.h"
#include "emu/offline/frame_splitter.h"

/* The parts of a layout, as bits. */
typedef enum {
    WR_LAYOUT_BANDWIDTH = 1,
    WR_LAYOUT_PERM_BASE = 2,
    WR_LAYOUT_CODES = 4,
    WR_LAYOUT_REGIONS = 8,
} wr_layout_part;

typedef struct {
    wr_strategy strategy;
    bool is_varying; /* the base station chooses its own settings, and moves its zone and groups */
} wr_scenario_layout;

void wr_scenario_layout_init(wr_scenario_layout *layout, const wr_bs_config *config);

typedef struct {
    uint32_t perm_base;
    uint32_t differing_parts; /* in which the air contradicts the scenario */
    size_t count;
    wr_ranging_search searches[WR_MAX_OPPORTUNITIES];
} wr_search_plan;

/* Only the opportunities that the recording holds whole are searched. */
void wr_plan_searches(wr_search_plan *plan, const wr_scenario_layout *scenario,
                      const wr_known_layout *air, const wr_recorded_frame *frame);

/* The run of codes that a UCD shares out among its groups. */
wr_code_group wr_ucd_all_codes(const wr_ucd *ucd);

#endif
