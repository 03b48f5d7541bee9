/* The one table of scenario keys. It drives parsing, --set, check, help and the reference page. */
#ifndef WR_SCENARIO_KEYS_H
#define WR_SCENARIO_KEYS_H

#include "scenario/scenario.h"
#include "util/units.h"

typedef enum {
    WR_SECTION_TOP,
    WR_SECTION_CELL,
    WR_SECTION_RANGING,
    WR_SECTION_PRIORITY,
    WR_SECTION_CHANNEL,
    WR_SECTION_TONE,
    WR_SECTION_RADIO,
    WR_SECTION_STATIONS,
    WR_SECTION_ADMISSION,
    WR_SECTION_QUEUE,
    WR_SECTION_BEARER_GROUP,
    WR_SECTION_SMALL_CELL,
} wr_section_id;
enum { WR_SECTION_COUNT = WR_SECTION_SMALL_CELL + 1, WR_MAX_SECTION_KEYS = 48 };

typedef enum {
    WR_KEY_COUNT,        /* uint32_t */
    WR_KEY_POWER_OF_TWO, /* uint32_t */
    WR_KEY_SEED,         /* uint64_t */
    WR_KEY_QUANTITY,     /* double */
    WR_KEY_CHOICE,       /* an enum */
    WR_KEY_FLAG,         /* bool; the choices are its false and its true */
    WR_KEY_PATH,         /* char *, owned */
    WR_KEY_COLUMN,       /* wr_column_choice; its words stand for wr_column_selector */
    WR_KEY_RATE_PROFILE, /* wr_rate_profile, owned */
} wr_key_kind;

/* A word that a count or a quantity takes in place of a number. */
typedef struct {
    const char *word;
    double value;
} wr_key_word;

typedef struct {
    const char *name;
    size_t offset; /* in the struct of its section */
    const char *default_text;
    const char *help;
    wr_key_kind kind;
    wr_dimension dimension;
    double min;
    double max;
    const char *const *choices;
    wr_key_word words[2];
} wr_key;

typedef struct {
    const char *name;
    wr_section_id parent;
    const char *title; /* what stands for its title in the help, or NULL if it has none */
    const char *help;
    const wr_key *keys;
    size_t key_count;
} wr_section;

const wr_section *wr_section_of(wr_section_id id);

/* These ignore case, and give NULL or false when there is none. */
const wr_key *wr_key_find(wr_section_id section, const char *name);
bool wr_section_find(wr_section_id parent, const char *name, wr_section_id *found);

/* Fails, and suggests the nearest name or the right section. */
bool wr_fail_unknown_name(wr_error *error, wr_section_id section, const char *name);

#endif
