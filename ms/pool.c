#include "ms/pool.h"

#include <stdlib.h>
#include <string.h>

#include "util/error.h"
#include "util/index.h"

/* A station, and what the pool's calendars and index say of it. */
typedef struct {
    wr_station station;
    int64_t filed_frame;
    int64_t filed_turn;
    uint64_t filed_code;
    wr_lane filed_lane;
    uint16_t filed_cid;
    uint16_t filed_primary_cid;
    bool filed_address;
} seat;

typedef struct {
    uint32_t count;
    uint8_t opportunities[WR_MAX_OPPORTUNITIES]; /* of this frame, that the lane may use */
    wr_calendar turns;
} lane;

struct wr_ms_pool {
    wr_ms_world world;
    bool map_is_usable;
    wr_ranging_regions regions;
    wr_ranging_plan plan;
    size_t backing_off;

    WR_ARRAY(seat) seats; /* by id; seat 0 stays empty */
    WR_ARRAY(uint32_t) vacant;
    WR_ARRAY(uint32_t) by_cid;
    wr_index by_code;
    wr_index by_address;
    wr_calendar timers;
    lane lanes[WR_LANE_COUNT];
};

static const uint64_t NO_CODE = UINT64_MAX;

wr_ms_pool *wr_ms_pool_create(const wr_ms_config *config, wr_events *events, wr_error *error)
{
    wr_ms_pool *pool = calloc(1, sizeof *pool);
    if (pool == NULL || !WR_PUSH(pool->seats, (seat){0})) {
        free(pool);
        wr_fail_memory(error);
        return NULL;
    }
    pool->world = (wr_ms_world){.config = *config, .events = events};
    return pool;
}

void wr_ms_pool_destroy(wr_ms_pool *pool)
{
    if (pool == NULL) {
        return;
    }
    for (uint32_t i = 0; i < WR_LANE_COUNT; i++) {
        wr_calendar_free(&pool->lanes[i].turns);
    }
    wr_calendar_free(&pool->timers);
    wr_index_free(&pool->by_address);
    wr_index_free(&pool->by_code);
    free(pool->by_cid.items);
    free(pool->vacant.items);
    free(pool->seats.items);
    free(pool);
}

/* A CDMA allocation carries only four bits of the frame number. */
static uint64_t key_of(wr_code_reference code)
{
    return (uint64_t)(code.frame_lsb & 0xF) << 24 | (uint64_t)code.symbol << 16 |
           (uint64_t)code.subchannel << 8 | code.code;
}

static uint32_t holder_of(const wr_ms_pool *pool, uint16_t cid)
{
    return cid < pool->by_cid.capacity ? pool->by_cid.items[cid] : WR_NO_ID;
}

static void refile_turn(wr_ms_pool *pool, uint32_t id, seat *at)
{
    const wr_contention *contention = &at->station.contention;
    if (at->filed_turn != WR_NEVER) {
        wr_calendar_set(&pool->lanes[at->filed_lane].turns, id, WR_NEVER);
        pool->backing_off--;
    }
    if (contention->turn != WR_NEVER) {
        wr_calendar_set(&pool->lanes[contention->lane].turns, id, contention->turn);
        pool->backing_off++;
    }
    at->filed_turn = contention->turn;
    at->filed_lane = contention->lane;
}

static void refile_cids(wr_ms_pool *pool, uint32_t id, seat *at)
{
    if (at->filed_cid != 0) {
        pool->by_cid.items[at->filed_cid] = pool->by_cid.items[at->filed_primary_cid] = WR_NO_ID;
        at->filed_cid = 0;
    }
    const uint16_t basic = at->station.basic_cid;
    const uint16_t primary = at->station.primary_cid;
    if (basic != 0 && WR_RESERVE(pool->by_cid, 1U + (basic > primary ? basic : primary))) {
        pool->by_cid.items[basic] = pool->by_cid.items[primary] = id;
        at->filed_cid = basic;
        at->filed_primary_cid = primary;
    }
}

static void refile_names(wr_ms_pool *pool, uint32_t id, seat *at)
{
    const wr_station *station = &at->station;
    const uint64_t code =
        station->contention.claims_code ? key_of(station->contention.code) : NO_CODE;
    if (code != at->filed_code) {
        at->filed_code = code;
        code == NO_CODE ? wr_index_remove(&pool->by_code, id)
                        : wr_index_set(&pool->by_code, id, code);
    }
    /* The base station cannot know an address until the station has sent it in an RNG-REQ. */
    if (!at->filed_address && station->contention.state == WR_CONTENTION_AWAITING_REPLY) {
        at->filed_address = true;
        wr_index_set(&pool->by_address, id, wr_station_address(station, &pool->world.config));
    }
    if (station->basic_cid != at->filed_cid) {
        refile_cids(pool, id, at);
    }
}

/* Follows every call into a station. */
static void refile(wr_ms_pool *pool, uint32_t id)
{
    seat *at = &pool->seats.items[id];
    const wr_contention *contention = &at->station.contention;
    const int64_t frame = wr_station_next_frame(&at->station);
    if (frame != at->filed_frame) {
        at->filed_frame = frame;
        wr_calendar_set(&pool->timers, id, frame);
    }
    if (contention->turn != at->filed_turn || contention->lane != at->filed_lane) {
        refile_turn(pool, id, at);
    }
    refile_names(pool, id, at);
    if (at->station.session == WR_SESSION_GONE) {
        wr_index_remove(&pool->by_address, id);
        WR_PUSH(pool->vacant, id);
    }
}

static void tell(wr_ms_pool *pool, uint32_t id, const wr_message *message)
{
    if (id != WR_NO_ID) {
        wr_station_hear(&pool->seats.items[id].station, &pool->world, message);
        refile(pool, id);
    }
}

static void evict_stale_holder(wr_ms_pool *pool, uint16_t cid, uint32_t new_holder)
{
    const uint32_t id = holder_of(pool, cid);
    if (id != WR_NO_ID && id != new_holder) {
        wr_station_lose_cids(&pool->seats.items[id].station, &pool->world);
        refile(pool, id);
    }
}

static void deliver_message(wr_ms_pool *pool, const wr_message *message)
{
    const wr_rng_rsp *response = &message->rng_rsp;
    if (message->type != WR_RNG_RSP) {
        tell(pool, holder_of(pool, message->cid), message);
    } else if (response->address != 0) {
        const uint32_t id = wr_index_find(&pool->by_address, response->address);
        evict_stale_holder(pool, response->basic_cid, id);
        evict_stale_holder(pool, response->primary_cid, id);
        tell(pool, id, message);
    } else {
        /* Every station that sent the code takes the answer as its own. */
        for (uint32_t id = wr_index_find(&pool->by_code, key_of(response->code)); id != WR_NO_ID;) {
            const uint32_t next = wr_index_next(&pool->by_code, id);
            tell(pool, id, message);
            id = next;
        }
    }
}

static void deliver_grant(wr_ms_pool *pool, uint32_t index, const wr_grant *grant)
{
    const bool is_for_code = grant->cid == WR_BROADCAST_CID;
    uint32_t id = is_for_code ? wr_index_find(&pool->by_code, key_of(grant->code))
                              : holder_of(pool, grant->cid);
    while (id != WR_NO_ID) {
        const uint32_t next = is_for_code ? wr_index_next(&pool->by_code, id) : WR_NO_ID;
        wr_station_use_grant(&pool->seats.items[id].station, &pool->world, index, grant);
        refile(pool, id);
        id = next;
    }
}

static void learn_regions(wr_ms_pool *pool, const wr_ranging_regions *regions)
{
    pool->regions = *regions;
    wr_ranging_plan_expand(&pool->plan, regions);
    for (uint32_t i = 0; i < WR_LANE_COUNT; i++) {
        pool->lanes[i].count = 0;
    }
    for (uint32_t i = 0; i < pool->plan.count; i++) {
        const wr_opportunity *opportunity = &pool->plan.opportunities[i];
        for (int is_emergency = 0; is_emergency <= 1; is_emergency++) {
            const bool is_entry = wr_method_is_entry(opportunity->place.method);
            lane *usable = &pool->lanes[wr_lane_of(is_emergency, is_entry)];
            if (wr_zone_admits(opportunity->zone, is_emergency)) {
                usable->opportunities[usable->count++] = (uint8_t)i;
            }
        }
    }
}

static void learn_ucd(wr_ms_pool *pool, const wr_ucd *ucd)
{
    wr_ms_world *world = &pool->world;
    const wr_ucd old = world->ucd;
    const bool has_changed = world->has_ucd && ucd->change_count != old.change_count;
    world->has_ucd = true;
    world->ucd = *ucd;
    for (uint32_t id = 1; has_changed && id < pool->seats.count; id++) {
        if (pool->seats.items[id].filed_turn != WR_NEVER) {
            wr_station_follow_ucd(&pool->seats.items[id].station, world, &old);
            refile(pool, id);
        }
    }
}

static void read_downlink(wr_ms_pool *pool, const wr_downlink *heard)
{
    wr_ms_world *world = &pool->world;
    if (heard->has_ucd) {
        learn_ucd(pool, &heard->ucd);
    }
    /* A map that goes with a UCD that was missed may mean other codes than those we know. */
    pool->map_is_usable = world->has_ucd && heard->map.ucd_count == world->ucd.change_count;
    if (memcmp(&pool->regions, &heard->map.regions, sizeof pool->regions) != 0) {
        learn_regions(pool, &heard->map.regions);
    }
    for (size_t i = 0; i < heard->messages.count; i++) {
        deliver_message(pool, &heard->messages.items[i]);
    }
    for (uint32_t i = 0; i < heard->map.grants.count; i++) {
        deliver_grant(pool, i, &heard->map.grants.items[i]);
    }
}

void wr_ms_pool_begin(wr_ms_pool *pool, int64_t frame, const wr_downlink *heard,
                      wr_sent_uplink *uplink)
{
    uplink->frame = frame;
    uplink->codes.count = 0;
    uplink->bursts.count = 0;
    pool->world.frame = frame;
    pool->world.uplink = uplink;
    pool->map_is_usable = false;
    wr_calendar_advance(&pool->timers, frame);
    if (heard != NULL) {
        read_downlink(pool, heard);
    }
    while (wr_calendar_next(&pool->timers) <= frame) {
        const uint32_t id = wr_calendar_pop(&pool->timers);
        pool->seats.items[id].filed_frame = WR_NEVER;
        wr_station_wake(&pool->seats.items[id].station, &pool->world);
        refile(pool, id);
    }
}

void wr_ms_pool_arrive(wr_ms_pool *pool, const wr_arrival *arrival)
{
    uint32_t id = (uint32_t)pool->seats.count;
    if (pool->vacant.count > 0) {
        id = pool->vacant.items[--pool->vacant.count];
    } else if (!WR_PUSH(pool->seats, (seat){0})) {
        return;
    }
    seat *at = &pool->seats.items[id];
    at->filed_frame = at->filed_turn = WR_NEVER;
    at->filed_code = NO_CODE;
    at->filed_address = false;
    wr_station_arrive(&at->station, &pool->world, arrival);
    refile(pool, id);
}

static void offer_opportunities(wr_ms_pool *pool, wr_lane index)
{
    wr_ms_world *world = &pool->world;
    lane *offered = &pool->lanes[index];
    const int64_t first = world->passed[index];
    const int64_t end = first + offered->count;
    for (int64_t turn; (turn = wr_calendar_next(&offered->turns)) < end;) {
        const uint32_t id = wr_calendar_pop(&offered->turns);
        const uint8_t opportunity = offered->opportunities[turn - first];
        wr_station_take_turn(&pool->seats.items[id].station, world, opportunity,
                             &pool->plan.opportunities[opportunity]);
        refile(pool, id);
    }
    wr_calendar_advance(&offered->turns, end);
    world->passed[index] = end;
    world->last_offered[index] = world->frame;
}

bool wr_ms_pool_finish(wr_ms_pool *pool, wr_error *error)
{
    const wr_ms_world *world = &pool->world;
    bool failed = pool->seats.failed || pool->vacant.failed || pool->by_cid.failed ||
                  pool->by_code.failed || pool->by_address.failed || pool->timers.failed ||
                  world->uplink->codes.failed || world->uplink->bursts.failed;
    /* With nobody backing off, nobody is counting. */
    for (wr_lane i = 0; pool->backing_off > 0 && (int)i < WR_LANE_COUNT; i++) {
        if (pool->map_is_usable && pool->lanes[i].count > 0) {
            offer_opportunities(pool, i);
        }
        failed |= pool->lanes[i].turns.failed;
    }
    return !failed || wr_fail_memory(error);
}

int64_t wr_ms_pool_next_frame(const wr_ms_pool *pool)
{
    return pool->backing_off > 0 ? pool->world.frame + 1 : wr_calendar_next(&pool->timers);
}
