/* A hash table from 64-bit keys to ids, which start at 1. Several ids may share a key. */
#ifndef WR_UTIL_HASH_INDEX_H
#define WR_UTIL_HASH_INDEX_H

#include "util/array.h"
#include "util/list.h"

/* A zeroed index is empty. */
typedef struct {
    WR_ARRAY(wr_list) buckets; /* `count` is 0 or a power of two */
    WR_ARRAY(wr_list_link) links;
    WR_ARRAY(uint64_t) hashes; /* by id */
    size_t size;
    bool failed; /* memory ran out, and an id was lost */
} wr_hash_index;

void wr_hash_index_free(wr_hash_index *index);

/* Files the id under a key in place of any key that it had. Keys are below 2^63. */
void wr_hash_index_set(wr_hash_index *index, uint32_t id, uint64_t key);

/* Does nothing if the id has no key. */
void wr_hash_index_remove(wr_hash_index *index, uint32_t id);

/* The first id under the key, or the one after `id`; WR_NO_ID at the end. */
uint32_t wr_hash_index_find(const wr_hash_index *index, uint64_t key);
uint32_t wr_hash_index_next(const wr_hash_index *index, uint32_t id);

#endif
