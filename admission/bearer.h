/* A bearer's urgency as a small integer that orders bearers exactly as Tata and Kadoch's
 * priority coefficient does. */
#ifndef WR_ADMISSION_BEARER_H
#define WR_ADMISSION_BEARER_H

#include "wirange/admission.h"

/* ARP x (beta + QCI), which is at most 255, plus WR_FIRST_ROUTINE_RANK outside an emergency. The
 * two networks' products do not overlap, so a rank also tells the network. */
typedef uint16_t wr_rank;

enum {
    WR_NO_RANK = 0,
    WR_LAST_PUBLIC_SAFETY_PRODUCT = 72,
    WR_FIRST_ROUTINE_RANK = 256,
    WR_RANK_COUNT = 512,
};

/* WR_NO_RANK when the class or the bearer is malformed. */
wr_rank wr_rank_of(const wr_call_request *request);
double wr_rank_coefficient(wr_rank rank);

static inline wr_network wr_rank_network(wr_rank rank)
{
    return rank % WR_FIRST_ROUTINE_RANK <= WR_LAST_PUBLIC_SAFETY_PRODUCT ? WR_NETWORK_PUBLIC_SAFETY
                                                                         : WR_NETWORK_COMMERCIAL;
}

static inline wr_usage wr_rank_usage(wr_rank rank)
{
    return rank < WR_FIRST_ROUTINE_RANK ? WR_USAGE_EMERGENCY : WR_USAGE_ROUTINE;
}

#endif
