/* Contention-based CDMA ranging and bandwidth requests at the mobile station (IEEE 802.16e OFDMA):
 * truncated binary exponential backoff, a random code, the T3 timeout, power ramping, and the
 * timing, frequency and power corrections. The state table is in contention_fsm.c. */
#include "ms/contention.h"

enum {
    /* A station may have taken a correction meant for another sender of the same code, and be too
     * early to be heard. After this many unanswered codes in a row it resets its timing. */
    UNANSWERED_BEFORE_TIMING_RESET = 2,
    /* A retry limit of 0 must still allow for the one correction that most stations need. */
    SPARE_CONTINUES = 16,
};

static const wr_contention_outcome NOT_FAILED = {.has_failed = false};

static wr_code_group codes_of(const wr_station *station, const wr_ucd *ucd)
{
    return wr_ucd_group_or_initial(ucd, station->contention.purpose,
                                   wr_station_is_emergency(station));
}

static bool may_follow_up_in_periodic(const wr_station *station, const wr_ms_context *context)
{
    return context->config.follow_up == WR_FOLLOW_UP_PERIODIC &&
           wr_purpose_is_entry(station->contention.purpose) &&
           wr_follow_up_fallback_of(context->regions, codes_of(station, &context->ucd),
                                    wr_station_is_emergency(station)) == WR_FALLBACK_NONE;
}

/* A follow-up code in the periodic region has that region's window. */
static uint32_t window_of(const wr_station *station, const wr_ucd *ucd, wr_code_group codes)
{
    const wr_contention *contention = &station->contention;
    const wr_code_group group =
        contention->is_periodic_follow_up
            ? wr_ucd_group(ucd, WR_FOR_PERIODIC, wr_station_is_emergency(station))
            : codes;
    const uint32_t doubled = (uint32_t)group.backoff_start + contention->unanswered;
    return UINT32_C(1) << (doubled < group.backoff_end ? doubled : group.backoff_end);
}

/* A response that is sent as T3 expires is acted on `latency` frames later, when the station is in
 * backoff again. It is still valid. After that, the frame number's few bits could be ambiguous. */
static int64_t response_window_end_frame(const wr_contention *contention,
                                         const wr_ms_context *context)
{
    return contention->since_frame + context->config.t3_frames + context->config.latency_frames + 1;
}

/* T12 is looked at in every frame, since a UCD may have come. T2 is first looked at when the
 * response window of an outstanding code closes. */
static inline int64_t deadline_of(wr_timer timer, const wr_contention *contention,
                                  const wr_ms_context *context)
{
    switch (timer) {
    case WR_TIMER_T2:
        return contention->is_code_outstanding ? response_window_end_frame(contention, context)
                                               : context->frame + WR_T2_FRAMES;
    case WR_TIMER_T3:
        return context->frame + context->config.t3_frames + 1;
    case WR_TIMER_T12:
        return context->frame + 1;
    default:
        return WR_NEVER;
    }
}

/* The only place where the state changes. It starts the new state's timer. */
static inline void dispatch(wr_station *station, const wr_ms_context *context,
                            wr_contention_event event)
{
    wr_contention *contention = &station->contention;
    contention->state =
        wr_fsm_dispatch(&wr_contention_fsm, contention->state, event, context->monitor,
                        context->frame, wr_station_address(station, &context->config));
    contention->drawn_opportunity = WR_NEVER;
    contention->deadline_frame =
        deadline_of(wr_contention_fsm.states[contention->state].timer, contention, context);
}

/* For an event that leads to IDLE. */
static void finish(wr_station *station, const wr_ms_context *context, wr_contention_event event)
{
    station->contention.is_code_outstanding = false;
    dispatch(station, context, event);
}

static wr_contention_outcome fail(wr_station *station, const wr_ms_context *context,
                                  wr_contention_event event, wr_reason reason)
{
    finish(station, context, event);
    return (wr_contention_outcome){.has_failed = true, .reason = reason};
}

/* For an event that leads to BACKOFF. The opportunities that the station lets pass are counted from
 * the start of this frame. */
static inline void back_off(wr_station *station, const wr_ms_context *context,
                            wr_contention_event event)
{
    wr_contention *contention = &station->contention;
    const wr_code_group group = codes_of(station, &context->ucd);
    if (group.count == 0) {
        finish(station, context, WR_CONTENTION_EV_NO_CODES);
        return;
    }
    contention->is_code_outstanding &=
        context->frame < response_window_end_frame(contention, context);
    dispatch(station, context, event);
    contention->set = wr_opportunity_set_of(wr_station_is_emergency(station),
                                            wr_purpose_is_entry(contention->purpose) &&
                                                !contention->is_periodic_follow_up);
    contention->drawn_opportunity =
        context->opportunities_passed[contention->set] +
        wr_rng_below(&station->rng, window_of(station, &context->ucd, group));
}

void wr_contention_start(wr_station *station, const wr_ms_context *context, wr_purpose purpose)
{
    station->contention = (wr_contention){
        .state = station->contention.state,
        .purpose = purpose,
        .since_frame = context->frame,
    };
    if (station->coverage.is_out_of_coverage) {
        /* No UCD will come, so it need not look for one in every frame. */
        dispatch(station, context, WR_CONTENTION_EV_NO_UCD);
        station->contention.deadline_frame = context->frame + WR_T12_FRAMES;
    } else if (context->has_ucd) {
        back_off(station, context, WR_CONTENTION_EV_START);
    } else {
        dispatch(station, context, WR_CONTENTION_EV_NO_UCD);
    }
}

/* A backoff drawn from a wide window would hold a station back long after the congestion has ended.
 * A legacy station keeps its draw, as we expect that real ones do. */
void wr_station_follow_ucd(wr_station *station, const wr_ms_context *context, const wr_ucd *old)
{
    wr_contention *contention = &station->contention;
    const wr_ucd *new = &context->ucd;
    if (contention->state != WR_CONTENTION_BACKOFF) {
        return;
    }
    if (contention->is_periodic_follow_up && !may_follow_up_in_periodic(station, context)) {
        contention->is_periodic_follow_up = false;
        back_off(station, context, WR_CONTENTION_EV_UCD_CHANGED);
    } else if (!station->profile->is_legacy &&
               window_of(station, old, codes_of(station, old)) !=
                   window_of(station, new, codes_of(station, new))) {
        back_off(station, context, WR_CONTENTION_EV_UCD_CHANGED);
    }
}

void wr_contention_stop(wr_station *station, const wr_ms_context *context)
{
    if (station->contention.state != WR_CONTENTION_IDLE) {
        finish(station, context, WR_CONTENTION_EV_STOP);
    }
}

wr_contention_outcome wr_contention_retry(wr_station *station, const wr_ms_context *context,
                                          wr_contention_event event, wr_reason reason)
{
    wr_contention *contention = &station->contention;
    if (contention->failures++ >= context->config.retries) {
        return fail(station, context, WR_CONTENTION_EV_RETRY_LIMIT, reason);
    }
    if (++contention->unanswered == UNANSWERED_BEFORE_TIMING_RESET &&
        wr_purpose_is_entry(contention->purpose)) {
        station->correction.timing_samples = 0;
    }
    /* A retry goes in the initial region. The correction may have been another station's, and a
     * periodic opportunity hears only codes that are nearly on time. */
    contention->is_periodic_follow_up = false;
    back_off(station, context, event);
    return NOT_FAILED;
}

wr_contention_outcome wr_contention_time_out(wr_station *station, const wr_ms_context *context)
{
    wr_contention *contention = &station->contention;
    switch (contention->state) {
    case WR_CONTENTION_SCAN:
        if (context->frame - contention->since_frame >= WR_T12_FRAMES) {
            return fail(station, context, WR_CONTENTION_EV_T12_EXPIRED, WR_REASON_NO_CELL);
        }
        if (context->has_ucd) {
            back_off(station, context, WR_CONTENTION_EV_UCD);
        } else {
            contention->deadline_frame = deadline_of(WR_TIMER_T12, contention, context);
        }
        break;
    case WR_CONTENTION_BACKOFF:
        contention->is_code_outstanding = false;
        contention->deadline_frame =
            context->last_opportunity_frame[contention->set] + WR_T2_FRAMES;
        if (contention->deadline_frame <= context->frame) {
            return fail(station, context, WR_CONTENTION_EV_T2_EXPIRED, WR_REASON_NO_REGION);
        }
        break;
    case WR_CONTENTION_WAIT_RSP:
        /* With no retry left, it waits for a response that was sent just as T3 expired. */
        if (contention->failures >= context->config.retries &&
            context->frame < response_window_end_frame(contention, context)) {
            contention->deadline_frame = response_window_end_frame(contention, context);
            break;
        }
        return wr_contention_retry(station, context, WR_CONTENTION_EV_T3_EXPIRED,
                                   WR_REASON_NO_ANSWER);
    case WR_CONTENTION_WAIT_ALLOC:
        return wr_contention_retry(station, context, WR_CONTENTION_EV_T3_EXPIRED,
                                   WR_REASON_NO_ANSWER);
    case WR_CONTENTION_WAIT_REPLY:
        return wr_contention_retry(station, context, WR_CONTENTION_EV_T3_EXPIRED,
                                   WR_REASON_NO_CIDS);
    case WR_CONTENTION_IDLE:
        break;
    }
    return NOT_FAILED;
}

/* The base station corrects what was sent, so corrections cannot pile up beyond the limit. */
static wr_correction with_power_ramp(const wr_station *station, const wr_ms_config *config)
{
    const int32_t ramp_quarter_db = station->contention.unanswered * config->power_step_quarter_db;
    wr_correction correction = station->correction;
    correction.power_quarter_db += ramp_quarter_db < config->power_headroom_quarter_db
                                       ? ramp_quarter_db
                                       : config->power_headroom_quarter_db;
    return wr_within_power_limit(correction, &station->coverage, WR_RANGING_SUBCHANNELS);
}

void wr_station_send_code(wr_station *station, const wr_ms_context *context, uint32_t index,
                          const wr_opportunity *opportunity)
{
    wr_contention *contention = &station->contention;
    const wr_ranging_place place = opportunity->place;
    const wr_code_group group = codes_of(station, &context->ucd);
    const uint32_t choices = wr_code_group_choices(group, place.method);
    const uint8_t code =
        wr_code_group_choice(group, place.method, wr_rng_below(&station->rng, choices));

    dispatch(station, context, WR_CONTENTION_EV_OPPORTUNITY);
    contention->is_code_outstanding = true;
    contention->since_frame = context->frame;
    contention->code =
        (wr_code_attributes){(uint8_t)context->frame, place.symbol, place.subchannel, code};
    contention->code_correction = with_power_ramp(station, &context->config);
    const bool is_entry = wr_purpose_is_entry(contention->purpose);
    station->attempts += is_entry;

    const bool is_emergency = station->profile->call.call_class == WR_CLASS_EMERGENCY;
    const wr_sender sender = wr_station_sender(station, contention->code_correction);
    WR_PUSH(context->uplink->codes, (wr_sent_code){sender, place, (uint8_t)index, code, is_entry,
                                                   is_emergency, contention->failures});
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
    WR_PUSH(*context->events, (wr_event){WR_EVENT_CODE_SENT, context->frame, .code = sent});
}

static bool accepts_response(const wr_contention *contention, const wr_ms_context *context)
{
    return contention->is_code_outstanding &&
           (contention->state == WR_CONTENTION_WAIT_ALLOC ||
            context->frame < response_window_end_frame(contention, context));
}

/* A code repeats every WR_FFT_POINTS samples, so in a large cell an early one is heard as a late
 * one. Taken as it is, that response would put the station's bursts a whole period too early. */
static int32_t within_one_period(int32_t timing_samples)
{
    enum { LATEST_SAMPLES = 32 };
    return (timing_samples - LATEST_SAMPLES) % WR_FFT_POINTS + LATEST_SAMPLES;
}

wr_contention_outcome wr_contention_take_response(wr_station *station, const wr_ms_context *context,
                                                  const wr_rng_rsp *response)
{
    wr_contention *contention = &station->contention;
    if (!accepts_response(contention, context) ||
        response->code.frame_lsb != contention->code.frame_lsb) {
        return NOT_FAILED;
    }
    const wr_correction sent = contention->code_correction;
    station->correction = (wr_correction){
        within_one_period(sent.timing_samples + response->correction.timing_samples),
        sent.frequency_hz + response->correction.frequency_hz,
        sent.power_quarter_db + response->correction.power_quarter_db,
    };
    contention->unanswered = 0;
    if (response->status == WR_RANGING_SUCCESS && contention->purpose == WR_FOR_PERIODIC) {
        finish(station, context, WR_CONTENTION_EV_PERIODIC_SUCCESS);
    } else if (response->status == WR_RANGING_SUCCESS) {
        dispatch(station, context, WR_CONTENTION_EV_RNG_RSP_SUCCESS);
    } else if (contention->continues++ >= context->config.retries + SPARE_CONTINUES) {
        return fail(station, context, WR_CONTENTION_EV_CONTINUE_LIMIT, WR_REASON_NOT_RANGED);
    } else {
        contention->is_code_outstanding = false;
        contention->is_periodic_follow_up = may_follow_up_in_periodic(station, context);
        back_off(station, context, WR_CONTENTION_EV_RNG_RSP_CONTINUE);
    }
    return NOT_FAILED;
}

bool wr_contention_take_grant(wr_station *station, const wr_ms_context *context)
{
    wr_contention *contention = &station->contention;
    if (!accepts_response(contention, context) || contention->purpose == WR_FOR_PERIODIC) {
        return false;
    }
    contention->is_code_outstanding = false;
    dispatch(station, context, WR_CONTENTION_EV_CDMA_ALLOCATION);
    return true;
}
