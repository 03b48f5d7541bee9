/* Preemption of random non-emergency calls, for the threshold and single preemption policies. */
#ifndef WR_ADMISSION_VICTIMS_H
#define WR_ADMISSION_VICTIMS_H

#include "admission/core.h"

/* A call that has been preempted `most_preemptions` times is left alone. */
bool wr_victims_create(wr_admission *core, uint32_t most_preemptions);
void wr_victims_destroy(wr_admission *core);
void wr_victims_track(wr_admission *core, wr_call_id id, uint32_t units_before);

/* Serves an emergency newcomer by shrinking, then preempting, enough calls; or touches none. */
bool wr_victims_displace(wr_admission *core, wr_call_id id);

/* Victims wait in the handoff queue, which goes first. */
wr_class wr_victims_next_queue(wr_admission *core, wr_queue_set ready);

#endif
