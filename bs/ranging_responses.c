/* The base station's side of IEEE 802.16e CDMA ranging: the status and the timing, frequency
 * and power corrections for each detected code, and the order in which the responses are sent. */
#include "bs/ranging_responses.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "phy/abstraction/bler.h"
#include "util/timer_wheel.h"

enum { OPPORTUNITY_SHIFT = 24 };

/* The standard's limits on timing and frequency. */
static const float TIMING_TOLERANCE_SAMPLES = WR_FFT_POINTS / 128.0F;
static const double FREQUENCY_TOLERANCE_SUBCARRIERS = 0.02;
static const float MAX_POWER_CORRECTION_DB = 31.75F; /* what the RNG-RSP's field holds */

/* A station keeps the SNR at which this share of its bursts is lost, and a margin for the error of
 * the estimate. That is at least 8 dB more than its codes need. */
static const double TARGET_BLER = 0.01;
static const double SNR_MARGIN_DB = 1;

wr_ranging_responses wr_ranging_responses_of(const wr_bs_config *config, wr_events *events,
                                             wr_rng rng)
{
    const wr_bler_curve *curve = wr_bler_curve_of(WR_BLER_UPLINK, config->formats.uplink);
    const double least_snr_db = wr_bler_required_snr_db(curve, TARGET_BLER) + SNR_MARGIN_DB;
    return (wr_ranging_responses){
        .config = config, .events = events, .rng = rng, .least_snr_db = (float)least_snr_db};
}

void wr_ranging_responses_free(wr_ranging_responses *responses)
{
    for (int i = 0; i < WR_RESPONSE_CLASS_COUNT; i++) {
        free(responses->queues[i].entries.items);
    }
}

bool wr_ranging_responses_failed(const wr_ranging_responses *responses)
{
    return responses->queues[WR_RESPONSES_EMERGENCY].entries.failed ||
           responses->queues[WR_RESPONSES_PROMPT].entries.failed ||
           responses->queues[WR_RESPONSES_DELAYED].entries.failed;
}

/* The power to take off. A code that is barely heard was heard because noise added to it, so its
 * power reads too high; and one above the nominal level may have needed that to be heard at all. */
static float excess_power_db(const wr_detection *heard, float least_snr_db)
{
    const float spare_db = heard->snr_db > least_snr_db ? heard->snr_db - least_snr_db : 0;
    return heard->power_db < spare_db ? heard->power_db : spare_db;
}

static void set_status_and_correction(wr_ranging_response *response, const wr_detection *heard,
                                      const wr_ranging_responses *responses)
{
    const double tolerance_hz =
        FREQUENCY_TOLERANCE_SUBCARRIERS * wr_subcarrier_spacing_hz(responses->config->numerology);
    /* A carrier frequency offset (CFO) that noise alone could explain is not corrected, since that
     * would only add noise. An estimate that is coarser than the tolerance does harm when it is
     * wrong, so it must be more standard errors from zero. */
    const float sigma_hz = heard->frequency_sigma_hz;
    const float dead_zone_hz = (sigma_hz > tolerance_hz ? 4.0F : 2.0F) * sigma_hz;
    const float frequency_hz = fabsf(heard->frequency_hz) > dead_zone_hz ? heard->frequency_hz : 0;
    const float excess_db = excess_power_db(heard, responses->least_snr_db);
    const bool is_ranged = fabsf(heard->delay_samples) <= TIMING_TOLERANCE_SAMPLES &&
                           excess_db <= WR_POWER_TOLERANCE_DB &&
                           -excess_db <= responses->config->power_shortfall_db &&
                           fabsf(frequency_hz) <= tolerance_hz + 2 * sigma_hz;
    const float power_db = fabsf(excess_db) < MAX_POWER_CORRECTION_DB
                               ? excess_db
                               : copysignf(MAX_POWER_CORRECTION_DB, excess_db);
    response->status = is_ranged ? WR_RANGING_SUCCESS : WR_RANGING_CONTINUE;
    response->correction = (wr_correction){
        .timing_samples = (int32_t)lrintf(-heard->delay_samples),
        .frequency_hz = (int32_t)lrintf(-frequency_hz),
        .power_quarter_db = (int32_t)lrintf(-4 * power_db),
    };
}

static bool leaves_before(const wr_ranging_response *a, const wr_ranging_response *b)
{
    return a->code_frame != b->code_frame ? a->code_frame < b->code_frame : a->rank < b->rank;
}

/* Codes come by opportunity, so a new response passes only a few of those before it. */
static void enqueue(wr_ranging_responses *responses, wr_response_queue *queue,
                    const wr_ranging_response *response)
{
    if (queue->head > queue->entries.count / 2) {
        queue->entries.count -= queue->head;
        memmove(queue->entries.items, queue->entries.items + queue->head,
                queue->entries.count * sizeof *response);
        queue->head = 0;
    }
    if (!WR_RESERVE(queue->entries, queue->entries.count + 1)) {
        return;
    }
    size_t at = queue->entries.count++;
    for (; at > queue->head && leaves_before(response, &queue->entries.items[at - 1]); at--) {
        queue->entries.items[at] = queue->entries.items[at - 1];
    }
    queue->entries.items[at] = *response;
    responses->waiting++;
}

static void report_heard(wr_ranging_responses *responses, int64_t frame, const wr_detection *heard,
                         const wr_opportunity *opportunity, const wr_code_meaning *meaning)
{
    const wr_code_event code = {
        .opportunity = heard->opportunity,
        .code = heard->code,
        .purpose = meaning->purpose,
        .first_code = meaning->group.first,
        .choices = wr_code_group_choices(meaning->group, opportunity->place.method),
        .zone = opportunity->zone,
        .symbol = opportunity->place.symbol,
        .subchannel = opportunity->place.subchannel,
        .delay_samples = heard->delay_samples,
        .power_db = heard->power_db,
        .frequency_hz = heard->frequency_hz,
    };
    WR_PUSH(*responses->events, (wr_event){WR_EVENT_CODE_HEARD, frame, .code = code});
}

void wr_ranging_responses_add(wr_ranging_responses *responses, const wr_strategy *strategy,
                              const wr_heard_uplink *uplink)
{
    const wr_ranging_plan *plan = &wr_strategy_layout(strategy, uplink->frame)->plan;
    for (size_t i = 0; i < uplink->codes.count; i++) {
        const wr_detection *heard = &uplink->codes.items[i];
        const wr_opportunity *opportunity = &plan->opportunities[heard->opportunity];
        const wr_code_meaning meaning = wr_strategy_meaning(strategy, opportunity, heard->code);
        if (!meaning.is_valid) {
            continue;
        }
        report_heard(responses, uplink->frame, heard, opportunity, &meaning);

        const wr_response_class response_class = meaning.is_emergency ? WR_RESPONSES_EMERGENCY
                                                 : wr_purpose_is_entry(meaning.purpose)
                                                     ? WR_RESPONSES_DELAYED
                                                     : WR_RESPONSES_PROMPT;
        wr_ranging_response response = {
            .code_frame = uplink->frame,
            .rank = (uint32_t)heard->opportunity << OPPORTUNITY_SHIFT |
                    wr_rng_below(&responses->rng, 1U << OPPORTUNITY_SHIFT),
            .purpose = meaning.purpose,
            .code = {(uint8_t)uplink->frame, opportunity->place.symbol,
                     opportunity->place.subchannel, heard->code},
        };
        set_status_and_correction(&response, heard, responses);
        enqueue(responses, &responses->queues[response_class], &response);
        if (wr_purpose_is_entry(meaning.purpose)) {
            wr_ranging_load *load = &responses->loads[meaning.is_emergency];
            const bool is_ranged = response.status == WR_RANGING_SUCCESS;
            load->heard++;
            load->ranged += is_ranged;
            load->ranged_in_periodic += is_ranged && !wr_method_is_entry(opportunity->place.method);
        }
    }
}

static const wr_ranging_response *head_of(const wr_response_queue *queue)
{
    return queue->head < queue->entries.count ? &queue->entries.items[queue->head] : NULL;
}

/* When the first response of a class may be sent, or WR_NEVER. */
static int64_t release_frame(const wr_ranging_responses *responses,
                             wr_response_class response_class)
{
    const wr_ranging_response *head = head_of(&responses->queues[response_class]);
    const uint32_t held_frames =
        response_class == WR_RESPONSES_DELAYED ? responses->public_delay_frames : 0;
    return head != NULL ? head->code_frame + responses->config->latency_frames + held_frames
                        : WR_NEVER;
}

/* Of two classes, the one whose first response leaves earlier. A tie goes to `a`. */
static inline wr_response_class earlier_class(const wr_ranging_responses *responses,
                                              wr_response_class a, wr_response_class b)
{
    const int64_t a_frame = release_frame(responses, a);
    const int64_t b_frame = release_frame(responses, b);
    const bool is_b = b_frame < a_frame ||
                      (b_frame == a_frame && b_frame != WR_NEVER &&
                       head_of(&responses->queues[b])->rank < head_of(&responses->queues[a])->rank);
    return is_b ? b : a;
}

static wr_response_class next_class(const wr_ranging_responses *responses)
{
    return earlier_class(responses,
                         earlier_class(responses, WR_RESPONSES_EMERGENCY, WR_RESPONSES_PROMPT),
                         WR_RESPONSES_DELAYED);
}

/* A request code gets only an allocation, a periodic one only an RNG-RSP, and an entry code gets
 * the RNG-RSP and, once it is ranged, an allocation too. */
__attribute__((flatten)) static bool add_response(const wr_bs_config *config,
                                                  const wr_ranging_response *response,
                                                  wr_downlink *downlink, wr_capacity *room)
{
    const wr_message message = {WR_RNG_RSP, WR_RANGING_CID,
                                .rng_rsp = {.status = response->status,
                                            .code = response->code,
                                            .correction = response->correction}};
    wr_grant grant = {.cid = WR_BROADCAST_CID, .code = response->code};
    if (response->purpose == WR_FOR_REQUEST) {
        grant.slots = (uint16_t)wr_request_slots();
        return wr_downlink_add(downlink, room, NULL, &grant);
    }
    const bool may_hand_over =
        response->purpose == WR_FOR_HANDOVER || config->code_counts[WR_FOR_HANDOVER] == 0;
    grant.slots = (uint16_t)wr_entry_request_slots(may_hand_over);
    const bool grants =
        response->status == WR_RANGING_SUCCESS && response->purpose != WR_FOR_PERIODIC;
    return wr_downlink_add(downlink, room, &message, grants ? &grant : NULL);
}

static void report_response(wr_ranging_responses *responses, wr_event_kind kind, int64_t frame,
                            const wr_ranging_response *response)
{
    const bool corrects = response->purpose != WR_FOR_REQUEST;
    const wr_correction correction = corrects ? response->correction : (wr_correction){0};
    const wr_answer_event event = {
        .code_frame = response->code_frame,
        .opportunity = response->rank >> OPPORTUNITY_SHIFT,
        .code = response->code.code,
        .status = corrects ? response->status : WR_RANGING_SUCCESS,
        .timing_samples = correction.timing_samples,
        .power_quarter_db = correction.power_quarter_db,
        .frequency_hz = correction.frequency_hz,
    };
    WR_PUSH(*responses->events, (wr_event){kind, frame, .answer = event});
}

static void drop_late(wr_ranging_responses *responses, wr_response_queue *queue, int64_t frame)
{
    for (const wr_ranging_response *response;
         (response = head_of(queue)) != NULL &&
         frame > response->code_frame + responses->config->t3_frames;) {
        report_response(responses, WR_EVENT_ANSWER_DROPPED, frame, response);
        queue->head++;
        responses->waiting--;
    }
}

void wr_ranging_responses_send(wr_ranging_responses *responses, bool emergency_only,
                               wr_downlink *downlink, wr_capacity *room)
{
    if (responses->waiting == 0) {
        return;
    }
    drop_late(responses, &responses->queues[WR_RESPONSES_EMERGENCY], downlink->frame);
    if (!emergency_only) {
        drop_late(responses, &responses->queues[WR_RESPONSES_PROMPT], downlink->frame);
        drop_late(responses, &responses->queues[WR_RESPONSES_DELAYED], downlink->frame);
    }
    while (responses->waiting > 0) {
        const wr_response_class response_class =
            emergency_only ? WR_RESPONSES_EMERGENCY : next_class(responses);
        if (release_frame(responses, response_class) > downlink->frame) {
            break;
        }
        const wr_ranging_response *response = head_of(&responses->queues[response_class]);
        if (room->answers == 0 || !add_response(responses->config, response, downlink, room)) {
            responses->loads[WR_LOAD_EMERGENCY].was_held_back |=
                response_class == WR_RESPONSES_EMERGENCY;
            responses->loads[WR_LOAD_PUBLIC].was_held_back = true;
            break;
        }
        report_response(responses, WR_EVENT_ANSWERED, downlink->frame, response);
        if (wr_purpose_is_entry(response->purpose)) {
            wr_ranging_load *load = &responses->loads[response_class == WR_RESPONSES_EMERGENCY];
            load->answered++;
            load->allocated += response->status == WR_RANGING_SUCCESS;
        }
        responses->queues[response_class].head++;
        responses->waiting--;
        room->answers--;
    }
}

void wr_ranging_responses_take_loads(wr_ranging_responses *responses,
                                     wr_ranging_load loads[WR_LOAD_CLASS_COUNT])
{
    for (int load_class = 0; load_class < WR_LOAD_CLASS_COUNT; load_class++) {
        const wr_response_queue *queue =
            &responses->queues[load_class == WR_LOAD_EMERGENCY ? WR_RESPONSES_EMERGENCY
                                                               : WR_RESPONSES_DELAYED];
        loads[load_class] = responses->loads[load_class];
        loads[load_class].waiting = (uint32_t)(queue->entries.count - queue->head);
        responses->loads[load_class] = (wr_ranging_load){0};
    }
}

int64_t wr_ranging_responses_next_frame(const wr_ranging_responses *responses)
{
    return responses->waiting > 0 ? release_frame(responses, next_class(responses)) : WR_NEVER;
}
