#include "ms/contention.h"

enum {
    T2_FRAMES = 10 * 1000000 / WR_FRAME_US, /* the longest wait for a UCD or an opportunity */
    /* A station may have taken a correction meant for another sender of the same code, and be too
     * early to be heard. After this many silent codes in a row it forgets its timing. */
    UNANSWERED_BEFORE_FORGETTING = 2,
    /* A retry limit of 0 must still allow for the one correction that most stations need. */
    SPARE_CONTINUES = 16,
};

static const wr_contention_outcome GOING_ON = {.has_failed = false};

static wr_code_group group_of(const wr_station *station, const wr_ucd *ucd)
{
    const wr_purpose purpose = station->contention.purpose;
    const bool is_emergency = wr_station_is_emergency(station);
    const wr_code_group group = wr_ucd_group(ucd, purpose, is_emergency);
    if (group.count == 0 && purpose == WR_FOR_HANDOVER) {
        return wr_ucd_group(ucd, WR_FOR_INITIAL, is_emergency);
    }
    return group;
}

static uint32_t window_of(const wr_contention *contention, wr_code_group group)
{
    const uint32_t doubled = (uint32_t)group.backoff_start + contention->unanswered;
    return UINT32_C(1) << (doubled < group.backoff_end ? doubled : group.backoff_end);
}

static void await(wr_contention *contention, const wr_ms_world *world, wr_contention_state state)
{
    contention->state = state;
    contention->turn = WR_NEVER;
    contention->deadline_frame = world->frame + world->config.t3_frames + 1;
}

/* An answer sent as T3 ends is acted on `latency` frames later, when the station is backing off
 * again. It is still good. After that, the frame number's few bits could mean another frame. */
static int64_t claim_end_frame(const wr_contention *contention, const wr_ms_world *world)
{
    return contention->since_frame + world->config.t3_frames + world->config.latency_frames + 1;
}

/* Lets a random number of its opportunities pass, counted from the start of this frame. */
static void back_off(wr_station *station, const wr_ms_world *world)
{
    wr_contention *contention = &station->contention;
    if (!world->has_ucd) {
        contention->state = WR_CONTENTION_SCANNING;
        contention->deadline_frame = world->frame + 1;
        return;
    }
    const wr_code_group group = group_of(station, &world->ucd);
    if (group.count == 0) {
        wr_contention_stop(station);
        return;
    }
    const uint32_t window = window_of(contention, group);
    contention->state = WR_CONTENTION_BACKING_OFF;
    contention->turn = world->passed[contention->lane] + wr_rng_below(&station->rng, window);
    contention->claims_code &= world->frame < claim_end_frame(contention, world);
    contention->deadline_frame =
        contention->claims_code ? claim_end_frame(contention, world) : world->frame + T2_FRAMES;
}

void wr_contention_start(wr_station *station, const wr_ms_world *world, wr_purpose purpose)
{
    station->contention = (wr_contention){
        .purpose = purpose,
        .lane = wr_lane_of(wr_station_is_emergency(station), wr_purpose_is_entry(purpose)),
        .since_frame = world->frame,
        .turn = WR_NEVER,
    };
    back_off(station, world);
}

/* A turn drawn from a wide window would strand a station long after the crowd has gone. A legacy
 * station keeps its turn, as we expect that real ones do. */
void wr_station_follow_ucd(wr_station *station, const wr_ms_world *world, const wr_ucd *old)
{
    const wr_contention *contention = &station->contention;
    if (contention->state == WR_CONTENTION_BACKING_OFF && !station->profile->is_legacy &&
        window_of(contention, group_of(station, old)) !=
            window_of(contention, group_of(station, &world->ucd))) {
        back_off(station, world);
    }
}

void wr_contention_stop(wr_station *station)
{
    station->contention.state = WR_CONTENTION_QUIET;
    station->contention.claims_code = false;
    station->contention.turn = WR_NEVER;
    station->contention.deadline_frame = WR_NEVER;
}

static wr_contention_outcome fail(wr_station *station, wr_reason reason)
{
    wr_contention_stop(station);
    return (wr_contention_outcome){.has_failed = true, .reason = reason};
}

wr_contention_outcome wr_contention_retry(wr_station *station, const wr_ms_world *world,
                                          wr_reason reason)
{
    wr_contention *contention = &station->contention;
    if (contention->failures++ >= world->config.retries) {
        return fail(station, reason);
    }
    if (++contention->unanswered == UNANSWERED_BEFORE_FORGETTING &&
        wr_purpose_is_entry(contention->purpose)) {
        station->correction.timing_samples = 0;
    }
    back_off(station, world);
    return GOING_ON;
}

wr_contention_outcome wr_contention_time_out(wr_station *station, const wr_ms_world *world)
{
    wr_contention *contention = &station->contention;
    switch (contention->state) {
    case WR_CONTENTION_SCANNING:
        if (world->frame - contention->since_frame >= T2_FRAMES) {
            return fail(station, WR_REASON_NO_CELL);
        }
        back_off(station, world);
        break;
    case WR_CONTENTION_BACKING_OFF:
        contention->claims_code = false;
        contention->deadline_frame = world->last_offered[contention->lane] + T2_FRAMES;
        if (contention->deadline_frame <= world->frame) {
            return fail(station, WR_REASON_NO_REGION);
        }
        break;
    case WR_CONTENTION_AWAITING_ANSWER:
        /* With no retry to get on with, it waits for an answer that left just as T3 ended. */
        if (contention->failures >= world->config.retries &&
            world->frame < claim_end_frame(contention, world)) {
            contention->deadline_frame = claim_end_frame(contention, world);
            break;
        }
        return wr_contention_retry(station, world, WR_REASON_NO_ANSWER);
    case WR_CONTENTION_AWAITING_GRANT:
        return wr_contention_retry(station, world, WR_REASON_NO_ANSWER);
    case WR_CONTENTION_AWAITING_REPLY:
        return wr_contention_retry(station, world, WR_REASON_NO_CIDS);
    case WR_CONTENTION_QUIET:
        break;
    }
    return GOING_ON;
}

static wr_correction ramped(const wr_station *station, const wr_ms_config *config)
{
    const int32_t ramp_quarter_db = station->contention.unanswered * config->power_step_quarter_db;
    wr_correction correction = station->correction;
    correction.power_quarter_db += ramp_quarter_db < config->power_headroom_quarter_db
                                       ? ramp_quarter_db
                                       : config->power_headroom_quarter_db;
    return correction;
}

void wr_station_take_turn(wr_station *station, const wr_ms_world *world, uint32_t index,
                          const wr_opportunity *opportunity)
{
    wr_contention *contention = &station->contention;
    const wr_ranging_place place = opportunity->place;
    const wr_code_group group = group_of(station, &world->ucd);
    const uint32_t choices = wr_code_group_choices(group, place.method);
    const uint8_t code =
        wr_code_group_choice(group, place.method, wr_rng_below(&station->rng, choices));

    await(contention, world, WR_CONTENTION_AWAITING_ANSWER);
    contention->claims_code = true;
    contention->since_frame = world->frame;
    contention->code =
        (wr_code_reference){(uint8_t)world->frame, place.symbol, place.subchannel, code};
    contention->code_correction = ramped(station, &world->config);
    station->attempts += wr_purpose_is_entry(contention->purpose);

    const wr_sender sender = {station->id, contention->code_correction};
    WR_PUSH(world->uplink->codes, (wr_sent_code){sender, place, (uint8_t)index, code});
    const wr_code_event sent = {
        .opportunity = index,
        .code = code,
        .purpose = contention->purpose,
        .zone = opportunity->zone,
        .first_code = group.first,
        .choices = choices,
        .station = station->id,
        .station_class = station->profile->call.call_class,
    };
    WR_PUSH(*world->events, (wr_event){WR_EVENT_CODE_SENT, world->frame, .code = sent});
}

static bool claim_holds(const wr_contention *contention, const wr_ms_world *world)
{
    return contention->claims_code && (contention->state == WR_CONTENTION_AWAITING_GRANT ||
                                       world->frame < claim_end_frame(contention, world));
}

/* A code repeats every WR_FFT_POINTS samples, so in a large cell an early one is heard as a late
 * one. Taken as it is, that answer would put the station's bursts a whole period too early. */
static int32_t within_one_period(int32_t timing_samples)
{
    enum { LATEST_SAMPLES = 32 };
    return (timing_samples - LATEST_SAMPLES) % WR_FFT_POINTS + LATEST_SAMPLES;
}

wr_contention_outcome wr_contention_take_answer(wr_station *station, const wr_ms_world *world,
                                                const wr_rng_rsp *answer)
{
    wr_contention *contention = &station->contention;
    if (!claim_holds(contention, world) || answer->code.frame_lsb != contention->code.frame_lsb) {
        return GOING_ON;
    }
    const wr_correction sent = contention->code_correction;
    station->correction = (wr_correction){
        within_one_period(sent.timing_samples + answer->correction.timing_samples),
        sent.frequency_hz + answer->correction.frequency_hz,
        sent.power_quarter_db + answer->correction.power_quarter_db,
    };
    contention->unanswered = 0;
    if (answer->status == WR_RANGING_SUCCESS && contention->purpose == WR_FOR_PERIODIC) {
        wr_contention_stop(station);
    } else if (answer->status == WR_RANGING_SUCCESS) {
        await(contention, world, WR_CONTENTION_AWAITING_GRANT);
    } else if (contention->continues++ >= world->config.retries + SPARE_CONTINUES) {
        return fail(station, WR_REASON_NOT_RANGED);
    } else {
        contention->claims_code = false;
        back_off(station, world);
    }
    return GOING_ON;
}

bool wr_contention_take_grant(wr_station *station, const wr_ms_world *world)
{
    wr_contention *contention = &station->contention;
    if (!claim_holds(contention, world) || contention->purpose == WR_FOR_PERIODIC) {
        return false;
    }
    contention->claims_code = false;
    await(contention, world, WR_CONTENTION_AWAITING_REPLY);
    return true;
}
