/* The stations that hold CIDs, and the queues in which they wait for room in a frame. */
#ifndef WR_BS_ROSTER_H
#define WR_BS_ROSTER_H

#include "bs/config.h"
#include "bs/peer.h"
#include "mac/codec/capacity.h"
#include "util/index.h"

/* A peer is always in exactly one of these, first come, first served. */
typedef enum {
    WR_LINE_VACANT,
    WR_LINE_TO_SEND,
    WR_LINE_TO_SEND_FIRST,
    WR_LINE_TO_POLL,
    WR_LINE_TO_POLL_FIRST,
    WR_LINE_POLLED,
    WR_LINE_RESTING,
} wr_line;
enum { WR_LINE_COUNT = WR_LINE_RESTING + 1 };

typedef struct {
    wr_peer peer;
    wr_line line;
    uint32_t repeats;  /* of its current step */
    int64_t due_frame; /* when polled or resting */
} wr_roster_entry;

/* Zeroed but for the first two fields, it is empty. */
typedef struct {
    const wr_bs_config *config;
    wr_switchboard *calls; /* NULL in a cell that admits none */
    bool emergency_first;  /* emergency peers join the lines that go first */
    int64_t frame;
    WR_ARRAY(wr_roster_entry) entries; /* by basic CID */
    WR_ARRAY(wr_list_link) links;
    wr_list lines[WR_LINE_COUNT];
    uint32_t highest_cid;
    uint32_t holders;
    uint32_t emergency_holders;
    wr_index by_address;
    WR_ARRAY(uint64_t) refused; /* addresses to tell that there are no CIDs */
} wr_roster;

void wr_roster_free(wr_roster *roster);
bool wr_roster_failed(const wr_roster *roster);

/* A frame is begin, then send for those who go first and for the rest. `heard` may be NULL. */
void wr_roster_begin(wr_roster *roster, int64_t frame, const wr_heard_uplink *heard);
void wr_roster_send(wr_roster *roster, bool those_first, wr_downlink *downlink, wr_capacity *room);

/* The next frame in which it has something to do even if it hears nothing, or WR_NEVER. */
int64_t wr_roster_next_frame(const wr_roster *roster);

#endif
