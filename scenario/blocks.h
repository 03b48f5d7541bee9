/* Where in a wr_scenario each section's fields lie. A block is one instance of a section. */
#ifndef WR_SCENARIO_BLOCKS_H
#define WR_SCENARIO_BLOCKS_H

#include "scenario/keys.h"

typedef struct {
    const char *title; /* NULL for a section that has none */
    const unsigned char *fields;
} wr_block;

size_t wr_block_count(const wr_scenario *scenario, wr_section_id section);
wr_block wr_block_at(const wr_scenario *scenario, wr_section_id section, size_t index);

/* Gives every key its default, in a scenario with no stations and no admission. */
void wr_scenario_reset(wr_scenario *scenario);

/* The fields of the block with this title, which is added with its defaults if it is new. */
unsigned char *wr_block_open(wr_scenario *scenario, wr_section_id section, const wr_name *title,
                             wr_error *error);

#endif
