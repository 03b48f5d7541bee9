/* Counts collisions, misses and false alarms, by matching the codes sent with the codes detected
 * on frame, opportunity and code. The expected collision rate is that of slotted ALOHA with one
 * slot for each code. Inverting it estimates the senders from the log of a base station alone. */
#include "analysis/stats/code_join.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

void wr_code_join_free(wr_code_join *join)
{
    free(join->pairs.items);
}

static uint16_t key_of(uint32_t opportunity, uint32_t code)
{
    return (uint16_t)(opportunity * WR_CODE_COUNT + code);
}

static wr_code_pair *find(const wr_code_join *join, int64_t frame, uint16_t key)
{
    for (uint64_t serial = join->latest[key]; serial > join->dropped + join->head;) {
        wr_code_pair *pair = &join->pairs.items[serial - 1 - join->dropped];
        if (pair->frame == frame) {
            return pair;
        }
        serial = pair->previous;
    }
    return NULL;
}

const wr_code_pair *wr_code_join_find(const wr_code_join *join, int64_t frame, uint32_t opportunity,
                                      uint32_t code)
{
    return find(join, frame, key_of(opportunity, code));
}

/* The chance that one of `senders`, who each draw from `choices` codes, shares its code. */
static double collision_chance(double senders, double choices)
{
    return senders > 1 && choices > 0 ? 1 - pow(1 - 1 / choices, senders - 1) : 0;
}

static void tally_senders(double *sums, const wr_code_pair *pair, double senders, double chance)
{
    const bool has_collided = pair->senders > 1;
    sums[WR_SUM_ATTEMPTS] += senders;
    sums[WR_SUM_COLLIDED_EXPECTED] += senders * chance;
    if (has_collided) {
        sums[WR_SUM_COLLIDED] += senders;
        sums[WR_SUM_COLLIDED_CROSS_CLASS] += __builtin_popcount(pair->classes) > 1 ? senders : 0;
    } else if (!pair->was_heard) {
        sums[WR_SUM_MISSED] += senders;
    }
}

static void tally_sent(wr_tally *tally, const wr_code_pair *pair, double chance)
{
    for (int i = 0; i < WR_CLASS_COUNT; i++) {
        const double senders = pair->counted[i];
        if (senders > 0 && pair->is_entry) {
            tally_senders(tally->rows[WR_ROW_CLASSES + i], pair, senders, chance);
            tally_senders(tally->rows[WR_ROW_ZONES + pair->zone], pair, senders, chance);
        } else if (senders > 0) {
            tally->rows[WR_ROW_CLASSES + i][WR_SUM_REQUEST_ATTEMPTS] += senders;
            tally->rows[WR_ROW_CLASSES + i][WR_SUM_REQUEST_COLLIDED] +=
                pair->senders > 1 ? senders : 0;
        }
    }
}

/* The number of senders that would on average leave this many of `choices` codes to be heard. */
static double estimate_senders(double heard, double choices, bool loses_collided)
{
    enum { ROUNDS = 32 };
    if (heard <= 1 || choices <= 1) {
        return heard;
    }
    if (!loses_collided) {
        return log1p(-fmin(heard, choices - 0.5) / choices) / log1p(-1 / choices);
    }
    /* Past one sender a code, fewer are heard again; this is the root below that. */
    double senders = heard;
    for (int i = 0; i < ROUNDS; i++) {
        senders = fmin(heard / (1 - collision_chance(senders, choices)), choices);
    }
    return senders;
}

/* Shares the senders out over the codes heard. Returns this pair's part of those that collided. */
static double tally_estimate(const wr_code_join *join, wr_tally *tally, const wr_code_pair *pair,
                             double codes_heard)
{
    const double senders = estimate_senders(codes_heard, pair->choices, join->loses_collided);
    const double collided = senders * collision_chance(senders, pair->choices);
    const int rows[] = {WR_ROW_ZONES + pair->zone, WR_ROW_CELL};
    for (size_t i = 0; i < WR_COUNT_OF(rows); i++) {
        tally->rows[rows[i]][WR_SUM_ESTIMATED_ATTEMPTS] += senders / codes_heard;
        tally->rows[rows[i]][WR_SUM_ESTIMATED_COLLIDED] += collided / codes_heard;
    }
    return collided / codes_heard;
}

static void map_pair(wr_collision_map *map, const wr_code_pair *pair, double estimate)
{
    const uint32_t counted = pair->counted[0] + pair->counted[1] + pair->counted[2];
    if (map->takes_estimates || counted > 0) {
        const double collided = map->takes_estimates ? estimate : pair->senders > 1 ? counted : 0;
        wr_collision_map_add(map, pair->frame, pair->group_key / WR_CODE_COUNT, pair->zone,
                             collided);
    }
}

/* Pairs that were sent stand together by frame, and so do pairs that were only heard. */
static size_t end_of_opportunity(const wr_code_join *join)
{
    const wr_code_pair *first = &join->pairs.items[join->head];
    size_t end = join->head + 1;
    while (end < join->pairs.count && join->pairs.items[end].frame == first->frame &&
           (join->pairs.items[end].senders > 0) == (first->senders > 0)) {
        end++;
    }
    return end;
}

static void tally_opportunity(wr_code_join *join, const wr_code_pair *first,
                              const wr_code_pair *end)
{
    wr_tally *tally = wr_slices_at(join->slices, first->frame);
    for (const wr_code_pair *pair = first; pair < end; pair++) {
        join->group_sizes[pair->group_key] += pair->senders > 0 ? pair->senders : 1;
    }
    double chance = 0;
    for (const wr_code_pair *pair = first; pair < end; pair++) {
        const uint32_t group_size = join->group_sizes[pair->group_key];
        if (pair == first || pair->group_key != pair[-1].group_key) {
            chance = collision_chance(group_size, pair->choices);
        }
        tally_sent(tally, pair, chance);
        tally->rows[WR_ROW_CELL][WR_SUM_FALSE_ALARMS] += pair->senders == 0;
        const double estimate = pair->senders == 0 && pair->is_entry
                                    ? tally_estimate(join, tally, pair, group_size)
                                    : 0;
        if (join->map != NULL && pair->is_entry) {
            map_pair(join->map, pair, estimate);
        }
    }
    for (const wr_code_pair *pair = first; pair < end; pair++) {
        join->group_sizes[pair->group_key] = 0;
    }
}

static void retire_before(wr_code_join *join, int64_t frame)
{
    while (join->head < join->pairs.count && join->pairs.items[join->head].frame < frame) {
        const size_t end = end_of_opportunity(join);
        tally_opportunity(join, &join->pairs.items[join->head], &join->pairs.items[end]);
        join->head = end;
    }
    if (join->head > join->pairs.count / 2) {
        join->pairs.count -= join->head;
        memmove(join->pairs.items, join->pairs.items + join->head,
                join->pairs.count * sizeof *join->pairs.items);
        join->dropped += join->head;
        join->head = 0;
    }
}

/* NULL when memory runs out. */
static wr_code_pair *find_or_add(wr_code_join *join, int64_t frame, const wr_code_event *code)
{
    const uint16_t key = key_of(code->opportunity, code->code);
    wr_code_pair *known = find(join, frame, key);
    if (known != NULL) {
        return known;
    }
    retire_before(join, frame - join->horizon_frames);
    const wr_code_pair pair = {
        .frame = frame,
        .previous = join->latest[key],
        .group_key = key_of(code->opportunity, code->first_code),
        .choices = (uint16_t)code->choices,
        .zone = (uint8_t)code->zone,
        .is_entry = wr_purpose_is_entry(code->purpose),
    };
    if (!WR_PUSH(join->pairs, pair)) {
        return NULL;
    }
    join->latest[key] = join->dropped + join->pairs.count;
    return &join->pairs.items[join->pairs.count - 1];
}

void wr_code_join_sent(wr_code_join *join, int64_t frame, const wr_code_event *code,
                       bool is_counted)
{
    wr_code_pair *pair = find_or_add(join, frame, code);
    if (pair != NULL) {
        pair->senders++;
        pair->counted[code->station_class] += is_counted;
        pair->classes |= (uint8_t)(1U << code->station_class);
        pair->station = code->station;
    }
}

void wr_code_join_heard(wr_code_join *join, int64_t frame, const wr_code_event *code)
{
    wr_code_pair *pair = find_or_add(join, frame, code);
    if (pair != NULL && pair->is_entry) {
        wr_tally *tally = wr_slices_at(join->slices, frame);
        tally->rows[WR_ROW_CELL][WR_SUM_HEARD]++;
        tally->rows[WR_ROW_ZONES + code->zone][WR_SUM_HEARD]++;
    }
    if (pair != NULL) {
        pair->was_heard = true;
    }
}

void wr_code_join_finish(wr_code_join *join, int64_t end_frame)
{
    retire_before(join, end_frame);
    join->dropped += join->pairs.count;
    join->pairs.count = join->head = 0;
}
