/* The sections that the keys_*.c files define, and what their rows are written with. A row has a
 * name, a field, a default, help and a range; keys.h describes it. */
#ifndef WR_SCENARIO_KEY_TABLES_H
#define WR_SCENARIO_KEY_TABLES_H

#include <math.h>
#include <stddef.h>

#include "scenario/keys.h"

/* clang-format off */
#define AT(field)                   offsetof(wr_scenario, field)
#define COUNT(least, most)          .kind = WR_KEY_COUNT, .min = (least), .max = (most)
#define QUANTITY(unit, least, most) .kind = WR_KEY_QUANTITY, .dimension = (unit), .min = (least), .max = (most)
#define CHOICE(names)               .kind = WR_KEY_CHOICE, .choices = (names)
#define FLAG(names)                 .kind = WR_KEY_FLAG, .choices = (names)
#define WINDOW                      .kind = WR_KEY_POWER_OF_TWO, .min = 1, .max = 32768
#define SHARE                       QUANTITY(WR_SHARE, 0, 1)
#define TIME_FROM(least)            QUANTITY(WR_SECONDS, least, WR_LONGEST_S)
#define CHANNELS_FROM(least)        COUNT(least, 1e6)
#define OR(word, value)             .words = {{word, value}}
#define KEYS(table)                 table, WR_COUNT_OF(table)
/* clang-format on */

extern const char *const wr_false_true[];

extern const wr_section wr_top_section;
extern const wr_section wr_cell_section;
extern const wr_section wr_ranging_section;
extern const wr_section wr_priority_section;
extern const wr_section wr_channel_section;
extern const wr_section wr_tone_section;
extern const wr_section wr_radio_section;
extern const wr_section wr_stations_section;
extern const wr_section wr_admission_section;
extern const wr_section wr_queue_section;
extern const wr_section wr_bearer_group_section;
extern const wr_section wr_small_cell_section;

#endif
