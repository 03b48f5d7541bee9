/* The base station's MAC management protocol, for every station that has sent an RNG-REQ. */
#ifndef WR_BS_PROTOCOL_H
#define WR_BS_PROTOCOL_H

#include "bs/config.h"
#include "bs/scheduler.h"

typedef struct {
    wr_admission_adapter *admission; /* NULL in a cell that admits no calls */
    int64_t frame;
    wr_station_table stations;
    wr_scheduler scheduler;
    wr_fsm_monitor monitor;
    WR_ARRAY(uint64_t) refused; /* addresses to tell, in this frame, that there are no CIDs */
} wr_protocol;

/* It must not move afterwards, and `admission` must outlive it. */
void wr_protocol_open(wr_protocol *protocol, const wr_bs_config *config,
                      wr_admission_adapter *admission);
void wr_protocol_close(wr_protocol *protocol);

/* False if memory ran out, or a peer got an event that its state table does not allow. */
bool wr_protocol_check(const wr_protocol *protocol, wr_error *error);

/* Begins a frame: takes the messages in `heard`, which may be NULL, and runs the timers. */
void wr_protocol_receive(wr_protocol *protocol, int64_t frame, const wr_heard_uplink *heard);

bool wr_protocol_has_output(const wr_protocol *protocol);

/* Call it for the priority queues first, and then for the others. */
void wr_protocol_send(wr_protocol *protocol, bool is_priority, wr_downlink *downlink,
                      wr_capacity *room);

/* The next frame in which it has something to do even if it hears nothing, or WR_NEVER. */
int64_t wr_protocol_next_frame(const wr_protocol *protocol);

#endif
