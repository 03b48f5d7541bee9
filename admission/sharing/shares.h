/* The shared band: nested limits on groups of bearers, and the loans that move those limits.
 * Groups are numbered from 0, the least urgent, whose limit is the band itself. */
#ifndef WR_ADMISSION_SHARING_SHARES_H
#define WR_ADMISSION_SHARING_SHARES_H

#include "admission/bearer.h"

typedef struct {
    uint32_t room; /* what it and the groups above may still take, loans counted */
    uint32_t lent; /* to the group below */
    uint32_t loan_cap;
    double loss_tolerance;
    double loss_threshold;
    double recently_offered;
    double recently_lost;
} wr_share;

typedef struct {
    uint32_t group_count;
    wr_share groups[WR_MAX_BEARER_GROUPS];
    uint8_t group_of[WR_RANK_COUNT];
    double loss_window_s;
    double aged_s;
} wr_shares;

void wr_shares_init(wr_shares *shares, const wr_admission_config *config);

/* What the group can take with every limit holding and `guard` channels of the band left free. */
uint32_t wr_shares_room(const wr_shares *shares, uint32_t group, uint32_t guard);
void wr_shares_hold(wr_shares *shares, uint32_t group, uint32_t units_before, uint32_t units);

/* Ages the recent losses, and pays back from idle channels each loan that is no longer owed. */
void wr_shares_repay(wr_shares *shares, double now_s);

/* Moves `units` of the next group's unused share to this one, if courtesy applies. */
bool wr_shares_borrow(wr_shares *shares, uint32_t group, uint32_t units);

#endif
