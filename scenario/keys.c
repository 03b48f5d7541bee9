/* The list of sections. Their keys are in keys_*.c. */
#include "scenario/keys.h"

#include "scenario/key_tables.h"

const char *const wr_false_true[] = {"false", "true", NULL};

static const wr_section *const SECTIONS[WR_SECTION_COUNT] = {
    [WR_SECTION_TOP] = &wr_top_section,
    [WR_SECTION_CELL] = &wr_cell_section,
    [WR_SECTION_RANGING] = &wr_ranging_section,
    [WR_SECTION_PRIORITY] = &wr_priority_section,
    [WR_SECTION_CHANNEL] = &wr_channel_section,
    [WR_SECTION_TONE] = &wr_tone_section,
    [WR_SECTION_RADIO] = &wr_radio_section,
    [WR_SECTION_STATIONS] = &wr_stations_section,
    [WR_SECTION_ADMISSION] = &wr_admission_section,
    [WR_SECTION_QUEUE] = &wr_queue_section,
    [WR_SECTION_BEARER_GROUP] = &wr_bearer_group_section,
    [WR_SECTION_SMALL_CELL] = &wr_small_cell_section,
};

const wr_section *wr_section_of(wr_section_id id)
{
    return SECTIONS[id];
}
