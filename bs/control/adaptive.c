/* control = adaptive: closed-loop control of the priority settings from the observed load.
 *
 * Each class's backlog is estimated from an exponentially weighted moving average (EWMA) of the
 * codes that it offers. Its backoff window is then doubled or halved until it offers what the
 * frames can serve, as in stabilised slotted ALOHA. Under congestion, a split zone keeps emergency
 * codes clear of public interference. docs/control.md gives the reasoning as a whole. */
#include <math.h>

#include "bs/controller.h"
#include "bs/strategy.h"

enum {
    ZONE_STEPS = 4, /* the zone is one, two or three quarters */
    WIDEST_WINDOW = 32768,
    QUIET_FRAMES = 40, /* without congestion, before the zone is removed */
    BURST_CODES = 6,   /* half of the entries that a frame completes */
};

static const double FORGETTING_FACTOR = 0.75;

/* Of a frame's responses. Even with no room for a class, a few of its codes are let through, since
 * they show how many stations are waiting. */
static const double MIN_OFFERED_SHARE = 1.0 / 8;

/* `weight` corrects the bias of the first few values. */
typedef struct {
    double sum;
    double weight;
} ewma;

typedef struct {
    wr_controller controller;
    ewma offered[WR_LOAD_CLASS_COUNT];    /* codes a frame, since the last change on the air */
    ewma follow_ups[WR_LOAD_CLASS_COUNT]; /* of those, the ones for the periodic region */
    ewma served[WR_LOAD_CLASS_COUNT];     /* responses a frame, when there are enough to send */
    ewma emergency_codes;                 /* heard a frame */
    /* By then, the senders of the last codes that overloaded the detector have tried again. */
    int64_t retry_by_frame[WR_LOAD_CLASS_COUNT];
    int64_t last_congested_frame;
} adaptive_state;

static void ewma_add(ewma *average, double value)
{
    average->sum = FORGETTING_FACTOR * average->sum + value;
    average->weight = FORGETTING_FACTOR * average->weight + 1;
}

static double ewma_mean(const ewma *average)
{
    return average->sum / average->weight;
}

/* A code partition identifies emergency stations without taking an opportunity from anyone. With
 * half the codes each, neither class collides much whichever of them surges. Answering emergency
 * stations first costs nothing in an idle cell. */
static wr_priority calm_priority(const wr_bs_config *config)
{
    (void)config;
    return (wr_priority){.code_share = 0.5, .order = WR_ORDER_EMERGENCY_FIRST};
}

/* Each code that needs a correction will bring one into the periodic region, if that is the rule.
 */
static double follow_ups_due(const wr_bs_config *config, const wr_ranging_load *seen)
{
    return config->follow_up == WR_FOLLOW_UP_PERIODIC ? seen->heard - seen->ranged : 0;
}

/* An overloaded detector finds few codes but leaves their energy, and two senders of one code show
 * only when their RNG-REQs collide. The entry window does not hold back a follow-up code in the
 * periodic region, so that is counted with the code that causes it. Counted when it comes, it would
 * hide the effect of a new window for several frames, and the window would oscillate. */
static double codes_offered(const wr_bs_config *config, const wr_ranging_load *seen)
{
    return seen->heard - seen->ranged_in_periodic + follow_ups_due(config, seen) +
           seen->unexplained + seen->lost_requests;
}

static bool is_detector_overloaded(const wr_bs_config *config, const wr_ranging_load *seen)
{
    return seen->unexplained > fmax(seen->heard, config->codes_per_opportunity);
}

static void update_averages(adaptive_state *state, const wr_bs_config *config,
                            const wr_frame_load *load)
{
    for (int load_class = 0; load_class < WR_LOAD_CLASS_COUNT; load_class++) {
        const wr_ranging_load *seen = &load->classes[load_class];
        if (!load->is_current) {
            state->offered[load_class] = state->follow_ups[load_class] = (ewma){0};
        } else {
            ewma_add(&state->offered[load_class], codes_offered(config, seen));
            ewma_add(&state->follow_ups[load_class], follow_ups_due(config, seen));
        }
        if (is_detector_overloaded(config, seen)) {
            state->retry_by_frame[load_class] =
                load->frame + config->t3_frames + 2 * (int64_t)config->latency_frames;
        }
        ewma_add(&state->served[load_class],
                 seen->was_held_back ? seen->answered : load->most_answers);
    }
    ewma_add(&state->emergency_codes, load->classes[WR_LOAD_EMERGENCY].heard);
}

/* Emergency stations arrive in bursts. Delaying public RNG-RSPs lets the later emergency codes of a
 * burst be answered first. Half of the time that a response may wait is left for queueing. */
static uint32_t delay_frames(const adaptive_state *state, const wr_bs_config *config,
                             const wr_frame_load *load, bool is_delaying)
{
    const bool is_burst = load->classes[WR_LOAD_EMERGENCY].heard >= BURST_CODES ||
                          (is_delaying && 2 * ewma_mean(&state->emergency_codes) >= BURST_CODES);
    return is_burst ? (config->t3_frames - config->latency_frames) / 2 : 0;
}

/* More is offered than the detector separates or a frame answers, or the queue is building up. */
static bool is_congested(const wr_bs_config *config, const wr_frame_load *load)
{
    const wr_ranging_load *public = &load->classes[WR_LOAD_PUBLIC];
    const wr_ranging_load *emergency = &load->classes[WR_LOAD_EMERGENCY];
    const double room =
        fmin(config->codes_per_opportunity * config->opportunities, load->most_answers);
    return codes_offered(config, public) + codes_offered(config, emergency) > room ||
           ((public->was_held_back || emergency->was_held_back) &&
            public->waiting + emergency->waiting > load->most_answers);
}

/* The zone is twice what the detector needs for the emergency codes, in whichever region is the
 * more crowded. For hysteresis, it shrinks only to a size that is four times that need. */
static double zone_share(const adaptive_state *state, const wr_bs_config *config, double share)
{
    const double follow_ups = ewma_mean(&state->follow_ups[WR_LOAD_EMERGENCY]);
    const double others = ewma_mean(&state->offered[WR_LOAD_EMERGENCY]) - follow_ups;
    const double needed =
        2 * fmax(others / (config->codes_per_opportunity * config->opportunities),
                 follow_ups / (config->codes_per_opportunity * wr_bs_grid(config).request.count));
    const double kept = fmin(share, ceil(2 * needed * ZONE_STEPS) / ZONE_STEPS);
    const double steps = ceil(fmax(needed, kept) * ZONE_STEPS);
    return fmin(fmax(steps, 1), ZONE_STEPS - 1) / ZONE_STEPS;
}

static uint32_t opportunities_of(const wr_bs_config *config, const wr_priority *priority,
                                 int load_class)
{
    const uint32_t zone = wr_share_of(priority->zone_share, config->opportunities);
    if (priority->zoning == WR_ZONING_NONE) {
        return config->opportunities;
    }
    return load_class == WR_LOAD_EMERGENCY ? zone : config->opportunities - zone;
}

/* The codes a frame that keep a class's responses waiting for half of the time that they may:
 * frames then stay full, and no response comes too late. */
static double codes_wanted(const adaptive_state *state, const wr_bs_config *config,
                           const wr_frame_load *load, int load_class)
{
    const double half_frames = (config->t3_frames - config->latency_frames) / 2.0;
    const double served = ewma_mean(&state->served[load_class]);
    const double shortfall = served * half_frames - load->classes[load_class].waiting;
    return fmax(served + shortfall / half_frames, MIN_OFFERED_SHARE * load->most_answers);
}

static uint32_t narrowest_window(uint32_t opportunities)
{
    return (uint32_t)exp2(ceil(log2(opportunities)));
}

/* Stations draw again when their window changes, so doubling it halves their codes at once. It
 * moves only when they are off by that factor, which is also the hysteresis. */
static wr_backoff window_for(const adaptive_state *state, const wr_bs_config *config,
                             const wr_frame_load *load, const wr_priority *old,
                             const wr_priority *new, int load_class)
{
    const double window = wr_entry_backoff(config, old, load_class).start;
    const double had = opportunities_of(config, old, load_class);
    const uint32_t has = opportunities_of(config, new, load_class);
    const ewma *offered = &state->offered[load_class];
    const double backlog = (offered->sum + 1) / offered->weight * fmax(window / had, 1);
    const double wanted =
        fmin(codes_wanted(state, config, load, load_class), config->codes_per_opportunity * has);
    const double kept = fmax(window, narrowest_window(has));
    /* Stations whose codes were not detected are silent until T3 expires, but they have not gone.
     */
    const double fewest = load->frame < state->retry_by_frame[load_class] ? 0 : -INFINITY;
    const double doublings = fmax(trunc(log2(backlog * has / kept / wanted)), fewest);
    const uint32_t chosen =
        (uint32_t)fmin(fmax(kept * exp2(doublings), narrowest_window(has)), WIDEST_WINDOW);
    /* A few unanswered stations are too few to widen the window here. Their own exponential backoff
     * stays, so that they do not use up their retries. */
    return (wr_backoff){chosen, (uint32_t)fmax(chosen, config->entry_backoff.end)};
}

/* The cell's window would spread follow-up codes over several frames of a small zone. */
static uint32_t emergency_periodic_window(const wr_bs_config *config, double zone_share)
{
    const uint32_t zone = wr_follow_up_zone_size(zone_share, wr_bs_grid(config).request.count);
    return config->follow_up == WR_FOLLOW_UP_PERIODIC && zone > 0
               ? (uint32_t)fmin(narrowest_window(zone), config->request_backoff.start)
               : 0;
}

/* A zone keeps public interference out of the emergency opportunities. It also identifies the
 * classes, so both get all the codes back. */
static wr_priority congestion_priority(const adaptive_state *state, const wr_bs_config *config,
                                       const wr_frame_load *load, const wr_priority *old)
{
    wr_priority new = {.zoning = WR_ZONING_SPLIT,
                       .zone_share = zone_share(state, config, old->zone_share),
                       .order = WR_ORDER_EMERGENCY_FIRST};
    for (int load_class = 0; load_class < WR_LOAD_CLASS_COUNT; load_class++) {
        new.windows[load_class] = window_for(state, config, load, old, &new, load_class);
    }
    new.emergency_periodic_window = emergency_periodic_window(config, new.zone_share);
    return new;
}

static bool has_wide_window(const wr_bs_config *config, const wr_priority *priority)
{
    bool is_wide = false;
    for (int load_class = 0; load_class < WR_LOAD_CLASS_COUNT; load_class++) {
        is_wide |= priority->windows[load_class].start >
                   narrowest_window(opportunities_of(config, priority, load_class));
    }
    return is_wide;
}

static wr_control_cause choose_zone_and_windows(adaptive_state *state, const wr_bs_config *config,
                                                const wr_frame_load *load, wr_priority *priority)
{
    const bool has_zone = priority->zoning != WR_ZONING_NONE;
    if (is_congested(config, load) || has_wide_window(config, priority)) {
        state->last_congested_frame = load->frame;
    } else if (!has_zone || load->frame - state->last_congested_frame > QUIET_FRAMES) {
        *priority = calm_priority(config);
        return WR_CAUSE_CALM;
    }
    if (!has_zone) {
        /* The quiet frames before a surge say nothing about it. */
        for (int load_class = 0; load_class < WR_LOAD_CLASS_COUNT; load_class++) {
            const wr_ranging_load *seen = &load->classes[load_class];
            state->offered[load_class] = (ewma){codes_offered(config, seen), 1};
            state->follow_ups[load_class] = (ewma){follow_ups_due(config, seen), 1};
        }
    }
    *priority = congestion_priority(state, config, load, priority);
    if (is_detector_overloaded(config, &load->classes[WR_LOAD_PUBLIC]) ||
        is_detector_overloaded(config, &load->classes[WR_LOAD_EMERGENCY])) {
        return WR_CAUSE_DROWNING;
    }
    return has_zone ? WR_CAUSE_PACING : WR_CAUSE_CROWD;
}

static wr_control_cause decide(wr_controller *controller, const wr_frame_load *load,
                               wr_priority *priority)
{
    adaptive_state *state = (adaptive_state *)controller;
    const wr_bs_config *config = controller->config;
    const wr_priority old = *priority;
    update_averages(state, config, load);
    const wr_control_cause cause =
        load->is_current ? choose_zone_and_windows(state, config, load, priority) : WR_CAUSE_WAVE;
    priority->public_delay_frames = delay_frames(state, config, load, old.public_delay_frames > 0);
    return wr_priorities_advertise_alike(&old, priority) ? WR_CAUSE_WAVE : cause;
}

/* While it has a zone or a delay to take back, it has to see every frame. */
static int64_t next_frame(const wr_controller *controller, const wr_priority *priority,
                          int64_t frame)
{
    (void)controller;
    const bool is_calm = priority->zoning == WR_ZONING_NONE && priority->public_delay_frames == 0;
    return is_calm ? WR_NEVER : frame + 1;
}

static bool check(const wr_bs_config *config, const char **keys, wr_error *error)
{
    if (config->opportunities < 4 || config->code_counts[WR_FOR_INITIAL] < 8) {
        *keys = "control";
        return wr_fail(error, WR_BAD_INPUT,
                       "control = adaptive needs at least 4 opportunities and 8 codes to divide");
    }
    if (config->priority.scope != WR_SCOPE_ENTRY) {
        *keys = "control applies_to";
        return wr_fail(error, WR_BAD_INPUT,
                       "control = adaptive steers entry alone; leave applies_to at entry");
    }
    return true;
}

const wr_controller_ops wr_adaptive_controller = {
    .state_bytes = sizeof(adaptive_state),
    .ignores_configured_priority = true,
    .initial_priority = calm_priority,
    .decide = decide,
    .next_frame = next_frame,
    .check = check,
};
