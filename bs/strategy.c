/* The priority strategies of Boone, Barbeau and Kranakis, "Prioritized Access for Emergency
 * Stations in Next Generation Broadband Wireless Networks": emergency zones in the UL-MAP, and a
 * partition of the codes in the UCD. */
#include "bs/strategy.h"

#include <math.h>
#include <string.h>

/* The order in which the groups of codes follow each other. */
static const wr_purpose CODE_ORDER[WR_PURPOSE_COUNT] = {WR_FOR_INITIAL, WR_FOR_PERIODIC,
                                                        WR_FOR_REQUEST, WR_FOR_HANDOVER};

wr_ranging_grid wr_bs_grid(const wr_bs_config *config)
{
    return wr_ranging_grid_of(config->numerology, config->opportunities, config->entry_method,
                              config->request_method);
}

uint32_t wr_share_of(double share, uint32_t count)
{
    return (uint32_t)lround(share * count);
}

uint32_t wr_follow_up_zone_size(double zone_share, uint32_t count)
{
    return (uint32_t)fmin(fmax(wr_share_of(zone_share, count), 1), count - 1);
}

wr_backoff wr_entry_backoff(const wr_bs_config *config, const wr_priority *priority,
                            bool is_emergency)
{
    const wr_backoff own = priority->windows[is_emergency];
    return own.start != 0 ? own : config->entry_backoff;
}

bool wr_priorities_advertise_alike(const wr_priority *a, const wr_priority *b)
{
    return a->zoning == b->zoning && a->code_share == b->code_share && a->scope == b->scope &&
           (a->zoning == WR_ZONING_NONE || a->zone_share == b->zone_share) &&
           a->emergency_periodic_window == b->emergency_periodic_window &&
           memcmp(a->windows, b->windows, sizeof a->windows) == 0;
}

static uint32_t partition_size(const wr_bs_config *config, const wr_priority *priority,
                               wr_purpose purpose)
{
    const bool is_covered = purpose == WR_FOR_INITIAL ||
                            (priority->scope == WR_SCOPE_ALL && purpose != WR_FOR_HANDOVER);
    return is_covered ? wr_share_of(priority->code_share, config->code_counts[purpose]) : 0;
}

static wr_code_group next_group(uint32_t *next_code, uint32_t count, wr_backoff backoff)
{
    const wr_code_group group = {
        .first = (uint8_t)*next_code,
        .count = (uint16_t)count,
        .backoff_start = (uint8_t)__builtin_ctz(backoff.start),
        .backoff_end = (uint8_t)__builtin_ctz(backoff.end),
    };
    *next_code += count;
    return group;
}

static wr_backoff backoff_of(const wr_bs_config *config, const wr_priority *priority,
                             wr_purpose purpose, bool is_emergency)
{
    if (wr_purpose_is_entry(purpose)) {
        return wr_entry_backoff(config, priority, is_emergency);
    }
    wr_backoff backoff = config->request_backoff;
    if (purpose == WR_FOR_PERIODIC && is_emergency && priority->emergency_periodic_window != 0) {
        backoff.start = priority->emergency_periodic_window;
    }
    return backoff;
}

static wr_ucd build_ucd(const wr_bs_config *config, const wr_priority *priority)
{
    wr_ucd ucd = {.perm_base = (uint8_t)config->perm_base};
    uint32_t next_code = config->first_code;
    for (int is_emergency = 0; is_emergency <= 1; is_emergency++) {
        for (size_t i = 0; i < WR_PURPOSE_COUNT; i++) {
            const wr_purpose purpose = CODE_ORDER[i];
            const uint32_t reserved = partition_size(config, priority, purpose);
            const uint32_t count =
                is_emergency ? reserved : config->code_counts[purpose] - reserved;
            (is_emergency ? ucd.emergency : ucd.groups)[purpose] =
                next_group(&next_code, count, backoff_of(config, priority, purpose, is_emergency));
        }
    }
    return ucd;
}

static uint32_t zone_size(const wr_priority *priority, wr_zoning zoning, uint32_t opportunities)
{
    if (zoning == WR_ZONING_NONE) {
        return 0;
    }
    return zoning == WR_ZONING_EXCLUSIVE ? opportunities
                                         : wr_share_of(priority->zone_share, opportunities);
}

/* A zone has to follow an entering station into the periodic region, or the base station would lose
 * its class half-way. Stations that have entered still need that region for their requests, so a
 * zone for entry takes all of it only where other frames are open to them. */
static uint32_t periodic_zone_size(const wr_strategy *strategy, wr_zoning zoning)
{
    const wr_priority *priority = &strategy->priority;
    const uint32_t count = strategy->grid.request.count;
    if (priority->scope == WR_SCOPE_ALL) {
        return zone_size(priority, zoning, count);
    }
    if (strategy->follow_up == WR_FOLLOW_UP_INITIAL || zoning == WR_ZONING_NONE) {
        return 0;
    }
    if (zoning != WR_ZONING_EXCLUSIVE) {
        return wr_follow_up_zone_size(priority->zone_share, count);
    }
    const bool has_open_frames = priority->zoning == WR_ZONING_FRAMES && priority->zone_share < 1;
    return has_open_frames ? count : count - 1;
}

static void add_strip(wr_ranging_regions *regions, const wr_ranging_strip *strip, uint32_t size,
                      wr_zoning zoning)
{
    const wr_ranging_region zone = {.is_emergency = true,
                                    .is_dedicated = zoning != WR_ZONING_OVERLAP};
    wr_ranging_regions_add(regions, strip, 0, size, zone);
    wr_ranging_regions_add(regions, strip, size, strip->count, (wr_ranging_region){0});
}

static void build_layout(wr_layout *layout, const wr_strategy *strategy, wr_zoning zoning)
{
    const wr_ranging_grid *grid = &strategy->grid;
    layout->regions = (wr_ranging_regions){0};
    add_strip(&layout->regions, &grid->entry,
              zone_size(&strategy->priority, zoning, grid->entry.count), zoning);
    add_strip(&layout->regions, &grid->request, periodic_zone_size(strategy, zoning), zoning);
    wr_ranging_plan_expand(&layout->plan, &layout->regions);
}

void wr_strategy_build(wr_strategy *strategy, const wr_bs_config *config,
                       const wr_priority *priority)
{
    strategy->priority = *priority;
    strategy->follow_up = config->follow_up;
    strategy->grid = wr_bs_grid(config);
    strategy->ucd = build_ucd(config, priority);
    const bool by_frames = priority->zoning == WR_ZONING_FRAMES;
    build_layout(&strategy->usual, strategy, by_frames ? WR_ZONING_NONE : priority->zoning);
    build_layout(&strategy->emergency_frame, strategy, WR_ZONING_EXCLUSIVE);
}

const wr_layout *wr_strategy_layout(const wr_strategy *strategy, int64_t frame)
{
    if (strategy->priority.zoning != WR_ZONING_FRAMES) {
        return &strategy->usual;
    }
    /* Spreads the emergency frames as evenly as whole frames allow, starting with frame 0. */
    const int64_t whole = 1000000;
    const int64_t share = llround(strategy->priority.zone_share * (double)whole);
    return frame % whole * share % whole < share ? &strategy->emergency_frame : &strategy->usual;
}

static bool may_send(const wr_strategy *strategy, const wr_opportunity *opportunity,
                     wr_purpose purpose, bool is_emergency)
{
    const bool is_its_region =
        wr_method_is_entry(opportunity->place.method) == wr_purpose_is_entry(purpose) ||
        (wr_purpose_is_entry(purpose) && strategy->follow_up == WR_FOLLOW_UP_PERIODIC);
    return is_its_region && wr_zone_admits(opportunity->zone, is_emergency) &&
           !(is_emergency && purpose == WR_FOR_HANDOVER);
}

wr_code_meaning wr_strategy_meaning(const wr_strategy *strategy, const wr_opportunity *opportunity,
                                    uint8_t code)
{
    /* A code that a public station could have sent is not known to be an emergency one. */
    for (int is_emergency = 0; is_emergency <= 1; is_emergency++) {
        for (size_t i = 0; i < WR_PURPOSE_COUNT; i++) {
            const wr_purpose purpose = CODE_ORDER[i];
            const wr_code_group group = wr_ucd_group(&strategy->ucd, purpose, is_emergency);
            if (wr_code_group_has(group, code) &&
                may_send(strategy, opportunity, purpose, is_emergency)) {
                const bool has_priority =
                    wr_purpose_is_entry(purpose) || strategy->priority.scope == WR_SCOPE_ALL;
                return (wr_code_meaning){true, purpose, is_emergency && has_priority, group};
            }
        }
    }
    return (wr_code_meaning){.is_valid = false};
}

wr_ranging_search wr_strategy_search(const wr_strategy *strategy, const wr_opportunity *opportunity)
{
    wr_ranging_search search = {.place = opportunity->place,
                                .urgency =
                                    wr_urgency_of(opportunity->zone == WR_ZONE_EMERGENCY,
                                                  wr_method_is_entry(opportunity->place.method))};
    for (int is_emergency = 0; is_emergency <= 1; is_emergency++) {
        for (size_t i = 0; i < WR_PURPOSE_COUNT; i++) {
            const wr_purpose purpose = CODE_ORDER[i];
            const wr_code_group group = wr_ucd_group(&strategy->ucd, purpose, is_emergency);
            if (may_send(strategy, opportunity, purpose, is_emergency)) {
                wr_code_set_add_group(&search.codes, group, opportunity->place.method);
            }
        }
    }
    return search;
}
