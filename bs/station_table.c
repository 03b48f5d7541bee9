/* CID allocation: the CID that was released longest ago is used first, and a few are reserved for
 * emergency stations. */
#include "bs/station_table.h"

#include <stdlib.h>

/* One CID in ten is reserved, up to this many. */
enum { MAX_RESERVED_CIDS = 16 };

void wr_station_table_free(wr_station_table *table)
{
    free(table->peers.items);
    free(table->links.items);
    wr_hash_index_free(&table->by_address);
}

bool wr_station_table_failed(const wr_station_table *table)
{
    return table->peers.failed || table->links.failed || table->by_address.failed;
}

wr_peer *wr_station_table_find_cid(const wr_station_table *table, uint32_t cid)
{
    const uint32_t basic = cid > table->max_stations ? cid - table->max_stations : cid;
    const bool is_held =
        basic > 0 && basic <= table->highest_cid && table->peers.items[basic].state != WR_PEER_FREE;
    return is_held ? &table->peers.items[basic] : NULL;
}

wr_peer *wr_station_table_find_address(const wr_station_table *table, uint64_t address)
{
    const uint32_t cid = wr_hash_index_find(&table->by_address, address);
    return cid != WR_NO_ID ? &table->peers.items[cid] : NULL;
}

static wr_peer *initialise(wr_station_table *table, uint32_t cid, const wr_rng_req *request)
{
    wr_peer *peer = &table->peers.items[cid];
    *peer = (wr_peer){
        .address = request->address,
        .basic_cid = (uint16_t)cid,
        .primary_cid = (uint16_t)(table->max_stations + cid),
        .is_emergency = request->is_emergency,
        .state = peer->state,
        .call_status = WR_PEER_CALL_NOT_REQUESTED,
    };
    table->emergency_count += request->is_emergency;
    return peer;
}

/* WR_NO_ID if memory runs out. */
static uint32_t take_cid(wr_station_table *table)
{
    const uint32_t cid = table->released.first;
    if (cid != WR_NO_ID) {
        wr_list_remove(&table->released, table->links.items, cid);
        return cid;
    }
    const size_t count = table->highest_cid + 2;
    return WR_RESERVE(table->peers, count) && WR_RESERVE(table->links, count) ? ++table->highest_cid
                                                                              : WR_NO_ID;
}

wr_peer *wr_station_table_add(wr_station_table *table, const wr_rng_req *request)
{
    const uint32_t most = table->max_stations;
    const uint32_t reserved = most / 10 < MAX_RESERVED_CIDS ? most / 10 : MAX_RESERVED_CIDS;
    if (table->count >= (request->is_emergency ? most : most - reserved)) {
        return NULL;
    }
    const uint32_t cid = take_cid(table);
    if (cid == WR_NO_ID) {
        return NULL;
    }
    table->count++;
    wr_hash_index_set(&table->by_address, cid, request->address);
    return initialise(table, cid, request);
}

void wr_station_table_reset(wr_station_table *table, wr_peer *peer, const wr_rng_req *request)
{
    table->emergency_count -= peer->is_emergency;
    initialise(table, peer->basic_cid, request);
}

void wr_station_table_remove(wr_station_table *table, const wr_peer *peer)
{
    wr_hash_index_remove(&table->by_address, peer->basic_cid);
    wr_list_append(&table->released, table->links.items, peer->basic_cid);
    table->count--;
    table->emergency_count -= peer->is_emergency;
}
