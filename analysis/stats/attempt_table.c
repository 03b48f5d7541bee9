#include "analysis/stats/attempt_table.h"

#include <stdlib.h>

void wr_attempt_table_free(wr_attempt_table *table)
{
    free(table->attempts.items);
    free(table->vacant.items);
    wr_hash_index_free(&table->by_key);
    *table = (wr_attempt_table){0};
}

bool wr_attempt_table_failed(const wr_attempt_table *table)
{
    return table->attempts.failed || table->vacant.failed || table->by_key.failed;
}

void wr_attempt_table_put(wr_attempt_table *table, uint64_t key, const wr_dial_event *attempt)
{
    const uint32_t id = table->vacant.count > 0 ? table->vacant.items[--table->vacant.count]
                                                : (uint32_t)++table->attempts.count;
    if (WR_RESERVE(table->attempts, id + 1U)) {
        table->attempts.items[id] = *attempt;
        wr_hash_index_set(&table->by_key, id, key);
    }
}

bool wr_attempt_table_take(wr_attempt_table *table, uint64_t key, wr_dial_event *attempt)
{
    const uint32_t id = wr_hash_index_find(&table->by_key, key);
    if (id == WR_NO_ID) {
        return false;
    }
    *attempt = table->attempts.items[id];
    wr_hash_index_remove(&table->by_key, id);
    WR_PUSH(table->vacant, id);
    return true;
}
