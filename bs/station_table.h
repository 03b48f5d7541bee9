/* The station table: the peers by CID and by MAC address, and the allocation of CIDs.
 *
 * With m = `max_stations`, basic CIDs run from 1 to m, and a peer's primary management CID is its
 * basic CID plus m. */
#ifndef WR_BS_STATION_TABLE_H
#define WR_BS_STATION_TABLE_H

#include "bs/peer.h"
#include "util/hash_index.h"
#include "util/list.h"

/* Zeroed but for `max_stations`, it is empty. */
typedef struct {
    uint32_t max_stations;
    uint32_t count; /* of the stations that hold CIDs */
    uint32_t emergency_count;
    uint32_t highest_cid;    /* of the basic CIDs that were ever given out */
    WR_ARRAY(wr_peer) peers; /* by basic CID */
    WR_ARRAY(wr_list_link) links;
    wr_list released; /* basic CIDs, in the order in which they are used again */
    wr_hash_index by_address;
} wr_station_table;

void wr_station_table_free(wr_station_table *table);

/* Whether memory ran out. */
bool wr_station_table_failed(const wr_station_table *table);

/* Each returns NULL for an unknown station. `cid` is a basic or a primary one. */
wr_peer *wr_station_table_find_cid(const wr_station_table *table, uint32_t cid);
wr_peer *wr_station_table_find_address(const wr_station_table *table, uint64_t address);

/* Gives CIDs to the sender of an RNG-REQ, or returns NULL when there are none for its class. The
 * peer is still in the state FREE. Other peers may move in memory. */
wr_peer *wr_station_table_add(wr_station_table *table, const wr_rng_req *request);

/* Forgets all but the state and the CIDs of a peer that has sent another RNG-REQ. */
void wr_station_table_reset(wr_station_table *table, wr_peer *peer, const wr_rng_req *request);

void wr_station_table_remove(wr_station_table *table, const wr_peer *peer);

#endif
