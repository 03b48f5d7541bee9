#include "bs/governor.h"

#include <math.h>

#include "bs/strategy.h"

enum {
    ZONE_STEPS = 4, /* the zone is one, two or three quarters */
    WIDEST_WINDOW = 32768,
    QUIET_FRAMES = 40, /* before the zone goes */
    WAVE_CODES = 6,    /* half of the entries that a frame completes */
};

static const double FORGETTING = 0.75;

/* With no room for a class at all, a trickle of its codes still shows how many are waiting. */
static const double TRICKLE_SHARE = 1.0 / 8;

static void remember(wr_recent *recent, double value)
{
    recent->sum = FORGETTING * recent->sum + value;
    recent->weight = FORGETTING * recent->weight + 1;
}

static double mean_of(const wr_recent *recent)
{
    return recent->sum / recent->weight;
}

/* Telling the classes apart by code takes no opportunity from anyone, and with half the codes each,
 * neither class collides much whichever of them surges. Going first costs nothing in an
 * idle cell. */
wr_priority wr_governor_calm_priority(void)
{
    return (wr_priority){.code_share = 0.5, .order = WR_ORDER_EMERGENCY_FIRST};
}

bool wr_governor_is_calm(const wr_priority *priority)
{
    return priority->zoning == WR_ZONING_NONE && priority->public_delay_frames == 0;
}

/* A drowned detector hears few codes but leaves their energy, and two senders of one code show only
 * when their RNG-REQs collide. */
static double codes_offered(const wr_side_load *side)
{
    return side->heard + side->unexplained + side->lost_requests;
}

static bool is_drowning(const wr_bs_config *config, const wr_side_load *side)
{
    return side->unexplained > fmax(side->heard, config->codes_per_opportunity);
}

static void observe(wr_governor *governor, const wr_bs_config *config, const wr_frame_load *load)
{
    for (int side = 0; side < WR_SIDE_COUNT; side++) {
        const wr_side_load *seen = &load->sides[side];
        if (!load->is_current) {
            governor->offered[side] = (wr_recent){0};
        } else {
            remember(&governor->offered[side], codes_offered(seen));
        }
        if (is_drowning(config, seen)) {
            governor->back_by_frame[side] =
                load->frame + config->t3_frames + 2 * (int64_t)config->latency_frames;
        }
        remember(&governor->served[side],
                 seen->was_held_back ? seen->answered : load->most_answers);
    }
    remember(&governor->responders, load->sides[WR_EMERGENCY_SIDE].heard);
}

/* Responders come in waves. Holding the public's answers lets the end of a wave pass stations that
 * were heard just before it. Half of the time that an answer may wait is left for queueing. */
static uint32_t delay_frames(const wr_governor *governor, const wr_bs_config *config,
                             const wr_frame_load *load, bool is_delaying)
{
    const bool is_wave = load->sides[WR_EMERGENCY_SIDE].heard >= WAVE_CODES ||
                         (is_delaying && 2 * mean_of(&governor->responders) >= WAVE_CODES);
    return is_wave ? (config->t3_frames - config->latency_frames) / 2 : 0;
}

/* More is offered than the detector hears well or a frame answers, or answers are piling up. */
static bool is_crowded(const wr_bs_config *config, const wr_frame_load *load)
{
    const wr_side_load *sides = load->sides;
    const double room =
        fmin(config->codes_per_opportunity * config->opportunities, load->most_answers);
    return codes_offered(&sides[0]) + codes_offered(&sides[1]) > room ||
           ((sides[0].was_held_back || sides[1].was_held_back) &&
            sides[0].waiting + sides[1].waiting > load->most_answers);
}

/* Responders get twice the room that the detector needs for them, and keep it until half would do
 * twice over. */
static double zone_share(const wr_governor *governor, const wr_bs_config *config, double share)
{
    const double needed = 2 * mean_of(&governor->offered[WR_EMERGENCY_SIDE]) /
                          (config->codes_per_opportunity * config->opportunities);
    const double kept = fmin(share, ceil(2 * needed * ZONE_STEPS) / ZONE_STEPS);
    const double steps = ceil(fmax(needed, kept) * ZONE_STEPS);
    return fmin(fmax(steps, 1), ZONE_STEPS - 1) / ZONE_STEPS;
}

static uint32_t opportunities_of(const wr_bs_config *config, const wr_priority *priority, int side)
{
    const uint32_t zone = wr_share_of(priority->zone_share, config->opportunities);
    if (priority->zoning == WR_ZONING_NONE) {
        return config->opportunities;
    }
    return side == WR_EMERGENCY_SIDE ? zone : config->opportunities - zone;
}

/* The codes a frame that keep a class's answers waiting for half of the time that they may: frames
 * then stay full, and no answer comes too late. */
static double codes_wanted(const wr_governor *governor, const wr_bs_config *config,
                           const wr_frame_load *load, int side)
{
    const double half_frames = (config->t3_frames - config->latency_frames) / 2.0;
    const double served = mean_of(&governor->served[side]);
    const double shortfall = served * half_frames - load->sides[side].waiting;
    return fmax(served + shortfall / half_frames, TRICKLE_SHARE * load->most_answers);
}

static uint32_t narrowest_window(uint32_t opportunities)
{
    return (uint32_t)exp2(ceil(log2(opportunities)));
}

/* Stations draw again when their window changes, so doubling it halves their codes at once. It
 * moves only when they are off by that factor, which is also the hysteresis. */
static wr_backoff window_for(const wr_governor *governor, const wr_bs_config *config,
                             const wr_frame_load *load, const wr_priority *old,
                             const wr_priority *new, int side)
{
    const double window = wr_entry_backoff(config, old, side).start;
    const double had = opportunities_of(config, old, side);
    const uint32_t has = opportunities_of(config, new, side);
    const wr_recent *offered = &governor->offered[side];
    const double backlog = (offered->sum + 1) / offered->weight * fmax(window / had, 1);
    const double wanted =
        fmin(codes_wanted(governor, config, load, side), config->codes_per_opportunity * has);
    const double kept = fmax(window, narrowest_window(has));
    /* Stations whose codes drowned are silent until T3 ends, but they have not gone. */
    const double fewest = load->frame < governor->back_by_frame[side] ? 0 : -INFINITY;
    const double doublings = fmax(trunc(log2(backlog * has / kept / wanted)), fewest);
    const uint32_t chosen =
        (uint32_t)fmin(fmax(kept * exp2(doublings), narrowest_window(has)), WIDEST_WINDOW);
    /* A few stations that get no answers are too few to steer by, and must not use up their
     * retries. */
    return (wr_backoff){chosen, (uint32_t)fmax(chosen, config->entry_backoff.end)};
}

/* A zone keeps responders' codes apart from a crowd that could drown them. It also tells the
 * classes apart, so both get all the codes back. */
static wr_priority crowd_priority(const wr_governor *governor, const wr_bs_config *config,
                                  const wr_frame_load *load, const wr_priority *old)
{
    wr_priority new = {.zoning = WR_ZONING_SPLIT,
                       .zone_share = zone_share(governor, config, old->zone_share),
                       .order = WR_ORDER_EMERGENCY_FIRST};
    for (int side = 0; side < WR_SIDE_COUNT; side++) {
        new.windows[side] = window_for(governor, config, load, old, &new, side);
    }
    return new;
}

static bool holds_anyone_back(const wr_bs_config *config, const wr_priority *priority)
{
    bool is_wide = false;
    for (int side = 0; side < WR_SIDE_COUNT; side++) {
        is_wide |= priority->windows[side].start >
                   narrowest_window(opportunities_of(config, priority, side));
    }
    return is_wide;
}

static wr_control_cause steer(wr_governor *governor, const wr_bs_config *config,
                              const wr_frame_load *load, wr_priority *priority)
{
    const bool has_zone = priority->zoning != WR_ZONING_NONE;
    if (is_crowded(config, load) || holds_anyone_back(config, priority)) {
        governor->last_crowded_frame = load->frame;
    } else if (!has_zone || load->frame - governor->last_crowded_frame > QUIET_FRAMES) {
        *priority = wr_governor_calm_priority();
        return WR_CAUSE_CALM;
    }
    if (!has_zone) {
        /* The quiet frames before a surge say nothing about it. */
        for (int side = 0; side < WR_SIDE_COUNT; side++) {
            governor->offered[side] = (wr_recent){codes_offered(&load->sides[side]), 1};
        }
    }
    *priority = crowd_priority(governor, config, load, priority);
    if (is_drowning(config, &load->sides[0]) || is_drowning(config, &load->sides[1])) {
        return WR_CAUSE_DROWNING;
    }
    return has_zone ? WR_CAUSE_PACING : WR_CAUSE_CROWD;
}

wr_control_cause wr_governor_decide(wr_governor *governor, const wr_bs_config *config,
                                    const wr_frame_load *load, wr_priority *priority)
{
    const wr_priority old = *priority;
    observe(governor, config, load);
    const wr_control_cause cause =
        load->is_current ? steer(governor, config, load, priority) : WR_CAUSE_WAVE;
    priority->public_delay_frames =
        delay_frames(governor, config, load, old.public_delay_frames > 0);
    return wr_priorities_look_alike(&old, priority) ? WR_CAUSE_WAVE : cause;
}
