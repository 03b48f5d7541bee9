/* One key's value, to and from text. `fields` is the struct of the key's section. */
#ifndef WR_SCENARIO_VALUE_H
#define WR_SCENARIO_VALUE_H

#include "scenario/keys.h"

typedef struct {
    char text[256];
} wr_key_expectation;

bool wr_key_parse(const wr_key *key, const char *text, unsigned char *fields, wr_error *error);

/* The text that parses back to the same value. It may lie in `scratch`. */
const char *wr_key_format(const wr_key *key, const unsigned char *fields,
                          wr_quantity_text *scratch);

/* As in "a whole number from 1 to 40". */
wr_key_expectation wr_key_expects(const wr_key *key);

#endif
