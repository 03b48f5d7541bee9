/* Event-driven scheduling of many stations. Timer wheels hold their timers and their backoffs, and
 * indexes find them by CID, MAC address and outstanding code, so an idle station costs nothing. */
#include "ms/pool.h"

#include <stdlib.h>
#include <string.h>

#include "util/error.h"
#include "util/hash_index.h"

/* A station, and the keys under which the timer wheels and the indexes now hold it. */
typedef struct {
    wr_station station;
    int64_t indexed_frame;
    int64_t indexed_opportunity;
    uint64_t indexed_code;
    wr_opportunity_set indexed_set;
    uint16_t indexed_cid;
    uint16_t indexed_primary_cid;
    bool has_indexed_address;
} pool_entry;

typedef struct {
    uint32_t count;
    uint8_t opportunities[WR_MAX_OPPORTUNITIES]; /* of this frame, in the set */
    wr_timer_wheel backoffs;                     /* its ticks are opportunities, not frames */
} opportunity_set;

struct wr_ms_pool {
    wr_ms_context context;
    wr_fsm_monitor monitor;
    const wr_ms_receivers *receivers;     /* NULL when they share one */
    WR_ARRAY(wr_ms_reception) receptions; /* by id, when they do not */
    int64_t ucd_frame;                    /* when the present UCD came */
    bool map_is_usable;
    wr_ranging_regions regions;
    wr_ranging_plan plan;
    size_t backing_off;
    wr_arrivals failures;

    WR_ARRAY(pool_entry) entries; /* by id; entry 0 stays empty */
    WR_ARRAY(uint32_t) free_ids;
    WR_ARRAY(uint32_t) by_cid;
    wr_hash_index by_code;
    wr_hash_index by_address;
    wr_timer_wheel timers;
    opportunity_set sets[WR_OPPORTUNITY_SET_COUNT];
};

static const uint64_t NO_CODE = UINT64_MAX;

/* The order of a frame's codes in the uplink and in the log. */
static const wr_opportunity_set SENDING_ORDER[WR_OPPORTUNITY_SET_COUNT] = {
    WR_SET_PUBLIC_REQUEST, WR_SET_PUBLIC_ENTRY, WR_SET_EMERGENCY_REQUEST, WR_SET_EMERGENCY_ENTRY};

wr_ms_pool *wr_ms_pool_create(const wr_ms_config *config, wr_events *events, wr_error *error)
{
    wr_ms_pool *pool = calloc(1, sizeof *pool);
    if (pool == NULL || !WR_PUSH(pool->entries, (pool_entry){0})) {
        free(pool);
        wr_fail_memory(error);
        return NULL;
    }
    pool->context = (wr_ms_context){.config = *config, .events = events, .monitor = &pool->monitor};
    pool->context.regions = &pool->regions;
    pool->context.failures = &pool->failures;
    pool->monitor.observer = config->observer;
    return pool;
}

void wr_ms_pool_destroy(wr_ms_pool *pool)
{
    if (pool == NULL) {
        return;
    }
    for (uint32_t i = 0; i < WR_OPPORTUNITY_SET_COUNT; i++) {
        wr_timer_wheel_free(&pool->sets[i].backoffs);
    }
    wr_timer_wheel_free(&pool->timers);
    wr_hash_index_free(&pool->by_address);
    wr_hash_index_free(&pool->by_code);
    free(pool->failures.items);
    free(pool->receptions.items);
    free(pool->by_cid.items);
    free(pool->free_ids.items);
    free(pool->entries.items);
    free(pool);
}

void wr_ms_pool_use_receivers(wr_ms_pool *pool, const wr_ms_receivers *receivers)
{
    pool->receivers = receivers;
}

static wr_ms_receiver_view view_of(wr_ms_pool *pool, uint32_t id)
{
    return (wr_ms_receiver_view){pool->receivers, &pool->context, pool->ucd_frame,
                                 &pool->receptions.items[id]};
}

/* A CDMA allocation carries only four bits of the frame number. */
static uint64_t key_of(wr_code_attributes code)
{
    return (uint64_t)(code.frame_lsb & 0xF) << 24 | (uint64_t)code.symbol << 16 |
           (uint64_t)code.subchannel << 8 | code.code;
}

static uint32_t holder_of(const wr_ms_pool *pool, uint16_t cid)
{
    return cid < pool->by_cid.capacity ? pool->by_cid.items[cid] : WR_NO_ID;
}

/* This and the next stay out of line, so that a call that changes neither saves fewer registers. */
__attribute__((noinline)) static void reindex_backoff(wr_ms_pool *pool, uint32_t id,
                                                      pool_entry *entry)
{
    const wr_contention *contention = &entry->station.contention;
    if (entry->indexed_opportunity != WR_NEVER) {
        wr_timer_wheel_set(&pool->sets[entry->indexed_set].backoffs, id, WR_NEVER);
        pool->backing_off--;
    }
    if (contention->drawn_opportunity != WR_NEVER) {
        wr_timer_wheel_set(&pool->sets[contention->set].backoffs, id,
                           contention->drawn_opportunity);
        pool->backing_off++;
        if (pool->receivers != NULL) {
            wr_ms_start_counting(view_of(pool, id), contention->set);
        }
    }
    entry->indexed_opportunity = contention->drawn_opportunity;
    entry->indexed_set = contention->set;
}

__attribute__((noinline)) static void reindex_cids(wr_ms_pool *pool, uint32_t id, pool_entry *entry)
{
    if (entry->indexed_cid != 0) {
        pool->by_cid.items[entry->indexed_cid] = pool->by_cid.items[entry->indexed_primary_cid] =
            WR_NO_ID;
        entry->indexed_cid = 0;
    }
    const uint16_t basic = entry->station.basic_cid;
    const uint16_t primary = entry->station.primary_cid;
    if (basic != 0 && WR_RESERVE(pool->by_cid, 1U + (basic > primary ? basic : primary))) {
        pool->by_cid.items[basic] = pool->by_cid.items[primary] = id;
        entry->indexed_cid = basic;
        entry->indexed_primary_cid = primary;
    }
}

static void reindex_identities(wr_ms_pool *pool, uint32_t id, pool_entry *entry)
{
    const wr_station *station = &entry->station;
    const uint64_t code =
        station->contention.is_code_outstanding ? key_of(station->contention.code) : NO_CODE;
    if (code != entry->indexed_code) {
        entry->indexed_code = code;
        code == NO_CODE ? wr_hash_index_remove(&pool->by_code, id)
                        : wr_hash_index_set(&pool->by_code, id, code);
    }
    /* The base station cannot know an address until the station has sent it in an RNG-REQ. */
    if (!entry->has_indexed_address && station->contention.state == WR_CONTENTION_WAIT_REPLY) {
        entry->has_indexed_address = true;
        wr_hash_index_set(&pool->by_address, id,
                          wr_station_address(station, &pool->context.config));
    }
    if (station->basic_cid != entry->indexed_cid) {
        reindex_cids(pool, id, entry);
    }
}

/* Brings the timer wheels and the indexes up to date. It follows every call into a station. */
static void reindex(wr_ms_pool *pool, uint32_t id)
{
    pool_entry *entry = &pool->entries.items[id];
    const wr_contention *contention = &entry->station.contention;
    const int64_t frame = wr_station_next_frame(&entry->station);
    if (frame != entry->indexed_frame) {
        entry->indexed_frame = frame;
        wr_timer_wheel_set(&pool->timers, id, frame);
    }
    if (contention->drawn_opportunity != entry->indexed_opportunity ||
        contention->set != entry->indexed_set) {
        reindex_backoff(pool, id, entry);
    }
    reindex_identities(pool, id, entry);
    if (entry->station.session == WR_SESSION_OFF) {
        wr_hash_index_remove(&pool->by_address, id);
        WR_PUSH(pool->free_ids, id);
    }
}

static void deliver_to(wr_ms_pool *pool, uint32_t id, const wr_message *message, size_t index)
{
    const wr_ms_receivers *receivers = pool->receivers;
    if (id != WR_NO_ID &&
        (receivers == NULL ||
         receivers->decodes_message(receivers, pool->receptions.items[id].receiver, index))) {
        wr_station_receive(&pool->entries.items[id].station, &pool->context, message);
        reindex(pool, id);
    }
}

static void evict_stale_holder(wr_ms_pool *pool, uint16_t cid, uint32_t new_holder)
{
    const uint32_t id = holder_of(pool, cid);
    if (id != WR_NO_ID && id != new_holder) {
        wr_station_cids_reassigned(&pool->entries.items[id].station, &pool->context);
        reindex(pool, id);
    }
}

static void deliver_message(wr_ms_pool *pool, const wr_message *message, size_t index)
{
    const wr_rng_rsp *response = &message->rng_rsp;
    if (message->type != WR_RNG_RSP) {
        deliver_to(pool, holder_of(pool, message->cid), message, index);
    } else if (response->address != 0) {
        const uint32_t id = wr_hash_index_find(&pool->by_address, response->address);
        evict_stale_holder(pool, response->basic_cid, id);
        evict_stale_holder(pool, response->primary_cid, id);
        deliver_to(pool, id, message, index);
    } else {
        /* Every station that sent the code takes the answer as its own. */
        for (uint32_t id = wr_hash_index_find(&pool->by_code, key_of(response->code));
             id != WR_NO_ID;) {
            const uint32_t next = wr_hash_index_next(&pool->by_code, id);
            deliver_to(pool, id, message, index);
            id = next;
        }
    }
}

static void deliver_grant(wr_ms_pool *pool, uint32_t index, const wr_grant *grant)
{
    const bool is_for_code = grant->cid == WR_BROADCAST_CID;
    uint32_t id = is_for_code ? wr_hash_index_find(&pool->by_code, key_of(grant->code))
                              : holder_of(pool, grant->cid);
    while (id != WR_NO_ID) {
        const uint32_t next = is_for_code ? wr_hash_index_next(&pool->by_code, id) : WR_NO_ID;
        wr_station *station = &pool->entries.items[id].station;
        if (pool->receivers == NULL ||
            pool->receivers->decodes_map(pool->receivers, pool->receptions.items[id].receiver, 0)) {
            wr_station_use_grant(station, &pool->context, index, grant);
            reindex(pool, id);
        }
        id = next;
    }
}

static void update_regions(wr_ms_pool *pool, const wr_ranging_regions *regions)
{
    pool->regions = *regions;
    wr_ranging_plan_expand(&pool->plan, regions);
    for (uint32_t i = 0; i < WR_OPPORTUNITY_SET_COUNT; i++) {
        pool->sets[i].count = 0;
    }
    for (uint32_t i = 0; i < pool->plan.count; i++) {
        const wr_opportunity *opportunity = &pool->plan.opportunities[i];
        for (int is_emergency = 0; is_emergency <= 1; is_emergency++) {
            const bool is_entry = wr_method_is_entry(opportunity->place.method);
            opportunity_set *usable = &pool->sets[wr_opportunity_set_of(is_emergency, is_entry)];
            if (wr_zone_admits(opportunity->zone, is_emergency)) {
                usable->opportunities[usable->count++] = (uint8_t)i;
            }
        }
    }
}

static void update_ucd(wr_ms_pool *pool, const wr_ucd *ucd)
{
    wr_ms_context *context = &pool->context;
    const wr_ucd old = context->ucd;
    const bool has_changed = context->has_ucd && ucd->change_count != old.change_count;
    pool->ucd_frame = has_changed || !context->has_ucd ? context->frame : pool->ucd_frame;
    context->has_ucd = true;
    context->ucd = *ucd;
    for (uint32_t id = 1; has_changed && id < pool->entries.count; id++) {
        if (pool->entries.items[id].indexed_opportunity != WR_NEVER) {
            wr_station_follow_ucd(&pool->entries.items[id].station, context, &old);
            reindex(pool, id);
        }
    }
}

static void read_downlink(wr_ms_pool *pool, const wr_downlink *heard)
{
    wr_ms_context *context = &pool->context;
    if (memcmp(&pool->regions, &heard->map.regions, sizeof pool->regions) != 0) {
        update_regions(pool, &heard->map.regions);
    }
    if (heard->has_ucd) {
        update_ucd(pool, &heard->ucd);
    }
    /* A map that goes with a UCD that was missed may mean other codes than those we know. */
    pool->map_is_usable = context->has_ucd && heard->map.ucd_count == context->ucd.change_count;
    for (size_t i = 0; i < heard->messages.count; i++) {
        deliver_message(pool, &heard->messages.items[i], i);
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
    pool->context.frame = frame;
    pool->context.uplink = uplink;
    pool->map_is_usable = false;
    pool->failures.count = 0;
    wr_timer_wheel_advance(&pool->timers, frame);
    if (heard != NULL) {
        read_downlink(pool, heard);
    }
    while (wr_timer_wheel_next(&pool->timers) <= frame) {
        const uint32_t id = wr_timer_wheel_pop(&pool->timers);
        pool->entries.items[id].indexed_frame = WR_NEVER;
        wr_station *station = &pool->entries.items[id].station;
        pool->receivers == NULL ? wr_station_run_timers(station, &pool->context)
                                : wr_ms_run_timers_with_receiver(view_of(pool, id), station);
        reindex(pool, id);
    }
}

/* A small pool doubles, since many short trials would otherwise spend their time copying it. */
static bool reserve_entry(wr_ms_pool *pool, uint32_t id)
{
    enum { SMALL_POOL = 512 };
    return id < pool->entries.capacity ||
           WR_RESERVE(pool->entries, id < SMALL_POOL ? 2 * (size_t)id : id + (size_t)1);
}

void wr_ms_pool_arrive(wr_ms_pool *pool, const wr_arrival *arrival)
{
    uint32_t id = (uint32_t)pool->entries.count;
    if (pool->free_ids.count > 0) {
        id = pool->free_ids.items[--pool->free_ids.count];
    } else if (reserve_entry(pool, id) &&
               (pool->receivers == NULL || WR_RESERVE(pool->receptions, id + 1U))) {
        pool->entries.count++; /* new room is zeroed already */
    } else {
        return;
    }
    pool_entry *entry = &pool->entries.items[id];
    entry->indexed_frame = entry->indexed_opportunity = WR_NEVER;
    entry->indexed_code = NO_CODE;
    entry->has_indexed_address = false;
    pool->receivers == NULL
        ? wr_station_arrive(&entry->station, &pool->context, arrival)
        : wr_ms_arrive_with_receiver(view_of(pool, id), &entry->station, arrival);
    reindex(pool, id);
}

/* A station counts only the opportunities in the maps that it decodes. Its code is put off by those
 * that it missed; true if that takes it out of this frame. */
static bool postpones_code(wr_ms_pool *pool, uint32_t id, int64_t *drawn)
{
    pool_entry *entry = &pool->entries.items[id];
    opportunity_set *offered = &pool->sets[entry->indexed_set];
    *drawn += wr_ms_count_missed(view_of(pool, id), entry->indexed_set, offered->count);
    if (*drawn < pool->context.opportunities_passed[entry->indexed_set] + offered->count) {
        return false;
    }
    entry->indexed_opportunity = entry->station.contention.drawn_opportunity = *drawn;
    wr_timer_wheel_set(&offered->backoffs, id, *drawn);
    return true;
}

static void offer_opportunities(wr_ms_pool *pool, wr_opportunity_set index)
{
    wr_ms_context *context = &pool->context;
    opportunity_set *offered = &pool->sets[index];
    const int64_t first = context->opportunities_passed[index];
    const int64_t end = first + offered->count;
    for (int64_t drawn; (drawn = wr_timer_wheel_next(&offered->backoffs)) < end;) {
        const uint32_t id = wr_timer_wheel_pop(&offered->backoffs);
        if (pool->receivers != NULL && postpones_code(pool, id, &drawn)) {
            continue;
        }
        const uint8_t opportunity = offered->opportunities[drawn - first];
        wr_station_send_code(&pool->entries.items[id].station, context, opportunity,
                             &pool->plan.opportunities[opportunity]);
        reindex(pool, id);
    }
    wr_timer_wheel_advance(&offered->backoffs, end);
    context->opportunities_passed[index] = end;
    context->last_opportunity_frame[index] = context->frame;
}

bool wr_ms_pool_finish(wr_ms_pool *pool, wr_error *error)
{
    const wr_ms_context *context = &pool->context;
    bool failed = pool->entries.failed || pool->receptions.failed || pool->free_ids.failed ||
                  pool->by_cid.failed || pool->by_code.failed || pool->by_address.failed ||
                  pool->timers.failed || context->uplink->codes.failed ||
                  context->uplink->bursts.failed;
    /* The running counts matter only while some station is in backoff. */
    for (size_t i = 0; pool->backing_off > 0 && i < WR_OPPORTUNITY_SET_COUNT; i++) {
        const wr_opportunity_set set = SENDING_ORDER[i];
        if (pool->map_is_usable && pool->sets[set].count > 0) {
            offer_opportunities(pool, set);
        }
        failed |= pool->sets[set].backoffs.failed;
    }
    return failed ? wr_fail_memory(error) : wr_fsm_check(&pool->monitor, error);
}

const wr_arrivals *wr_ms_pool_failures(const wr_ms_pool *pool)
{
    return &pool->failures;
}

int64_t wr_ms_pool_next_frame(const wr_ms_pool *pool)
{
    return pool->backing_off > 0 ? pool->context.frame + 1 : wr_timer_wheel_next(&pool->timers);
}
