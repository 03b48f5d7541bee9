/* A priority strategy in the only form that stations see: a UCD, and each frame's regions. */
#ifndef WR_BS_STRATEGY_H
#define WR_BS_STRATEGY_H

#include "bs/config.h"
#include "mac/ranging_plan.h"

typedef struct {
    wr_ranging_regions regions;
    wr_ranging_plan plan;
} wr_layout;

typedef struct {
    wr_priority priority;
    wr_follow_up follow_up;
    wr_ranging_grid grid;
    wr_ucd ucd;
    wr_layout usual;
    wr_layout emergency_frame; /* for WR_ZONING_FRAMES */
} wr_strategy;

/* All that a base station can tell from a code and from where it was sent. */
typedef struct {
    bool is_valid; /* some station could have sent it there */
    wr_purpose purpose;
    bool is_emergency; /* from an emergency station, and for a purpose that gets priority */
    wr_code_group group;
} wr_code_meaning;

wr_ranging_grid wr_bs_grid(const wr_bs_config *config);

/* How many of `count` opportunities or codes a share is. */
uint32_t wr_share_of(double share, uint32_t count);

/* How many of `count` periodic opportunities a split or an overlapping zone takes for follow-up
 * codes. Each side gets at least one, so a single opportunity is not divided. */
uint32_t wr_follow_up_zone_size(double zone_share, uint32_t count);

wr_backoff wr_entry_backoff(const wr_bs_config *config, const wr_priority *priority,
                            bool is_emergency);

/* Whether both give the same UCD and UL-MAPs, and so differ at most in delay and order. */
bool wr_priorities_advertise_alike(const wr_priority *a, const wr_priority *b);

void wr_strategy_build(wr_strategy *strategy, const wr_bs_config *config,
                       const wr_priority *priority);
const wr_layout *wr_strategy_layout(const wr_strategy *strategy, int64_t frame);
wr_code_meaning wr_strategy_meaning(const wr_strategy *strategy, const wr_opportunity *opportunity,
                                    uint8_t code);

/* What a receiver has to look for in an opportunity. */
wr_ranging_search wr_strategy_search(const wr_strategy *strategy,
                                     const wr_opportunity *opportunity);

#endif
