/* A hash table with separate chaining, whose buckets double as it fills. */
#include "util/hash_index.h"

#include <stdlib.h>
#include <string.h>

/* One to one, and 0 for no key, so equal hashes mean equal keys and 0 can mean "absent". */
static uint64_t hash_of(uint64_t key)
{
    return (key + 1) * UINT64_C(0x9E3779B97F4A7C15);
}

static wr_list *bucket_of(const wr_hash_index *index, uint64_t hash)
{
    return &index->buckets.items[(hash >> 32) & (index->buckets.count - 1)];
}

void wr_hash_index_free(wr_hash_index *index)
{
    free(index->buckets.items);
    free(index->links.items);
    free(index->hashes.items);
}

static bool grow_buckets(wr_hash_index *index)
{
    const size_t count = index->buckets.count > 0 ? 2 * index->buckets.count : 256;
    if (!WR_RESERVE(index->buckets, count)) {
        return false;
    }
    index->buckets.count = count;
    memset(index->buckets.items, 0, count * sizeof *index->buckets.items);
    for (uint32_t id = 1; id < index->hashes.capacity; id++) {
        if (index->hashes.items[id] != 0) {
            wr_list_append(bucket_of(index, index->hashes.items[id]), index->links.items, id);
        }
    }
    return true;
}

void wr_hash_index_remove(wr_hash_index *index, uint32_t id)
{
    if (id < index->hashes.capacity && index->hashes.items[id] != 0) {
        wr_list_remove(bucket_of(index, index->hashes.items[id]), index->links.items, id);
        index->hashes.items[id] = 0;
        index->size--;
    }
}

void wr_hash_index_set(wr_hash_index *index, uint32_t id, uint64_t key)
{
    wr_hash_index_remove(index, id);
    const size_t ids = (size_t)id + 1;
    if (!WR_RESERVE(index->hashes, ids) || !WR_RESERVE(index->links, ids) ||
        (2 * index->size >= index->buckets.count && !grow_buckets(index))) {
        index->failed = true;
        return;
    }
    index->hashes.items[id] = hash_of(key);
    wr_list_append(bucket_of(index, hash_of(key)), index->links.items, id);
    index->size++;
}

static uint32_t first_match(const wr_hash_index *index, uint32_t id, uint64_t hash)
{
    while (id != WR_NO_ID && index->hashes.items[id] != hash) {
        id = index->links.items[id].next;
    }
    return id;
}

uint32_t wr_hash_index_find(const wr_hash_index *index, uint64_t key)
{
    const uint64_t hash = hash_of(key);
    return index->size > 0 ? first_match(index, bucket_of(index, hash)->first, hash) : WR_NO_ID;
}

uint32_t wr_hash_index_next(const wr_hash_index *index, uint32_t id)
{
    return first_match(index, index->links.items[id].next, index->hashes.items[id]);
}
