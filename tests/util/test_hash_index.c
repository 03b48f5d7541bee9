#include <criterion/criterion.h>

#include "util/hash_index.h"
#include "util/rng.h"

enum { IDS = 700, KEYS = 300, NO_KEY = KEYS };

static bool finds_exactly(const wr_hash_index *index, const uint64_t keys[IDS], uint64_t key)
{
    int unfound = 0;
    for (uint32_t id = 1; id < IDS; id++) {
        unfound += keys[id] == key;
    }
    for (uint32_t id = wr_hash_index_find(index, key); id != WR_NO_ID;
         id = wr_hash_index_next(index, id)) {
        unfound -= keys[id] == key ? 1 : IDS;
    }
    return unfound == 0;
}

Test(hash_index, agrees_with_a_plain_array_while_it_grows)
{
    wr_hash_index index = {0};
    wr_rng rng = wr_rng_seeded(2);
    uint64_t keys[IDS];
    for (int id = 0; id < IDS; id++) {
        keys[id] = NO_KEY;
    }
    int mistakes = 0;
    for (int step = 0; step < 5000; step++) {
        const uint32_t id = 1 + wr_rng_below(&rng, IDS - 1);
        keys[id] = wr_rng_below(&rng, 4) == 0 ? NO_KEY : wr_rng_below(&rng, KEYS);
        keys[id] == NO_KEY ? wr_hash_index_remove(&index, id)
                           : wr_hash_index_set(&index, id, keys[id]);
        mistakes += !finds_exactly(&index, keys, wr_rng_below(&rng, KEYS));
    }
    cr_expect_eq(mistakes, 0);
    wr_hash_index_free(&index);
}
