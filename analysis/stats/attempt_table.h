/* What the statistics must remember of a caller from one event to a later one, under a key. */
#ifndef WR_ANALYSIS_STATS_ATTEMPT_TABLE_H
#define WR_ANALYSIS_STATS_ATTEMPT_TABLE_H

#include "mac/event.h"
#include "util/hash_index.h"

/* A zeroed one is empty. */
typedef struct {
    WR_ARRAY(wr_dial_event) attempts; /* by id, from 1 */
    WR_ARRAY(uint32_t) vacant;
    wr_hash_index by_key;
} wr_attempt_table;

/* It is then empty, and may be used again. */
void wr_attempt_table_free(wr_attempt_table *table);
bool wr_attempt_table_failed(const wr_attempt_table *table);

/* Keys are below 2^63. */
void wr_attempt_table_put(wr_attempt_table *table, uint64_t key, const wr_dial_event *attempt);

/* Removes what is under the key; false if there is nothing. */
bool wr_attempt_table_take(wr_attempt_table *table, uint64_t key, wr_dial_event *attempt);

#endif
