/* Preemption by allocation and retention priority: less urgent bearers make room for a newcomer,
 * the least urgent first, and enough of them or none. */
#ifndef WR_ADMISSION_SHARING_ARP_PREEMPTION_H
#define WR_ADMISSION_SHARING_ARP_PREEMPTION_H

#include "admission/sharing/sharing.h"

/* Serves the newcomer in the one of `places` where the most urgent victim is least urgent. */
bool wr_arp_preempt_for(wr_admission *core, wr_call_id id, const wr_place *places,
                        size_t place_count);

#endif
