#include "bs/answers.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "util/calendar.h"

enum { OPPORTUNITY_SHIFT = 24 };

/* The standard's limits on timing and frequency. It leaves the one on power to the base station. */
static const float TIMING_TOLERANCE_SAMPLES = WR_FFT_POINTS / 128.0F;
static const double FREQUENCY_TOLERANCE_SUBCARRIERS = 0.02;
static const float POWER_TOLERANCE_DB = 6.0F;
static const float MAX_POWER_CORRECTION_DB = 31.75F; /* what the RNG-RSP's field holds */

void wr_answers_free(wr_answers *answers)
{
    for (int i = 0; i < WR_ANSWER_LANE_COUNT; i++) {
        free(answers->queues[i].entries.items);
    }
}

bool wr_answers_failed(const wr_answers *answers)
{
    return answers->queues[WR_ANSWERS_EMERGENCY].entries.failed ||
           answers->queues[WR_ANSWERS_PROMPT].entries.failed ||
           answers->queues[WR_ANSWERS_DELAYED].entries.failed;
}

static void judge(wr_answer *answer, const wr_detection *heard, const wr_numerology *numerology)
{
    /* An error that the noise alone could explain is not corrected: that would only add noise. */
    const float doubt_hz = 2 * heard->frequency_sigma_hz;
    const float frequency_hz = fabsf(heard->frequency_hz) > doubt_hz ? heard->frequency_hz : 0;
    const double tolerance_hz =
        FREQUENCY_TOLERANCE_SUBCARRIERS * wr_subcarrier_spacing_hz(numerology);
    const bool is_ranged = fabsf(heard->delay_samples) <= TIMING_TOLERANCE_SAMPLES &&
                           fabsf(heard->power_db) <= POWER_TOLERANCE_DB &&
                           fabsf(frequency_hz) <= tolerance_hz + doubt_hz;
    const float power_db = fabsf(heard->power_db) < MAX_POWER_CORRECTION_DB
                               ? heard->power_db
                               : copysignf(MAX_POWER_CORRECTION_DB, heard->power_db);
    answer->status = is_ranged ? WR_RANGING_SUCCESS : WR_RANGING_CONTINUE;
    answer->correction = (wr_correction){
        .timing_samples = (int32_t)lrintf(-heard->delay_samples),
        .frequency_hz = (int32_t)lrintf(-frequency_hz),
        .power_quarter_db = (int32_t)lrintf(-4 * power_db),
    };
}

static bool leaves_before(const wr_answer *a, const wr_answer *b)
{
    return a->code_frame != b->code_frame ? a->code_frame < b->code_frame : a->rank < b->rank;
}

/* Codes come by opportunity, so a new answer passes only a few of those before it. */
static void enqueue(wr_answers *answers, wr_answer_queue *queue, const wr_answer *answer)
{
    if (queue->head > queue->entries.count / 2) {
        queue->entries.count -= queue->head;
        memmove(queue->entries.items, queue->entries.items + queue->head,
                queue->entries.count * sizeof *answer);
        queue->head = 0;
    }
    if (!WR_RESERVE(queue->entries, queue->entries.count + 1)) {
        return;
    }
    size_t at = queue->entries.count++;
    for (; at > queue->head && leaves_before(answer, &queue->entries.items[at - 1]); at--) {
        queue->entries.items[at] = queue->entries.items[at - 1];
    }
    queue->entries.items[at] = *answer;
    answers->waiting++;
}

static void report_heard(wr_answers *answers, int64_t frame, const wr_detection *heard,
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
    WR_PUSH(*answers->events, (wr_event){WR_EVENT_CODE_HEARD, frame, .code = code});
}

void wr_answers_hear(wr_answers *answers, const wr_strategy *strategy,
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
        report_heard(answers, uplink->frame, heard, opportunity, &meaning);

        const wr_answer_lane lane = meaning.is_emergency                   ? WR_ANSWERS_EMERGENCY
                                    : wr_purpose_is_entry(meaning.purpose) ? WR_ANSWERS_DELAYED
                                                                           : WR_ANSWERS_PROMPT;
        wr_answer answer = {
            .code_frame = uplink->frame,
            .rank = (uint32_t)heard->opportunity << OPPORTUNITY_SHIFT |
                    wr_rng_below(&answers->rng, 1U << OPPORTUNITY_SHIFT),
            .purpose = meaning.purpose,
            .code = {(uint8_t)uplink->frame, opportunity->place.symbol,
                     opportunity->place.subchannel, heard->code},
        };
        judge(&answer, heard, answers->config->numerology);
        enqueue(answers, &answers->queues[lane], &answer);
        if (wr_purpose_is_entry(meaning.purpose)) {
            answers->loads[meaning.is_emergency].heard++;
            answers->loads[meaning.is_emergency].ranged += answer.status == WR_RANGING_SUCCESS;
        }
    }
}

static const wr_answer *head_of(const wr_answer_queue *queue)
{
    return queue->head < queue->entries.count ? &queue->entries.items[queue->head] : NULL;
}

/* Of the lane's head, or WR_NEVER. */
static int64_t release_frame(const wr_answers *answers, int lane)
{
    const wr_answer *head = head_of(&answers->queues[lane]);
    const uint32_t held_frames = lane == WR_ANSWERS_DELAYED ? answers->public_delay_frames : 0;
    return head != NULL ? head->code_frame + answers->config->latency_frames + held_frames
                        : WR_NEVER;
}

/* Of the first `lanes` queues, the one whose head leaves next. */
static int first_lane(const wr_answers *answers, int lanes)
{
    int first = 0;
    for (int i = 1; i < lanes; i++) {
        const int64_t frame = release_frame(answers, i);
        if (frame < release_frame(answers, first) ||
            (frame != WR_NEVER && frame == release_frame(answers, first) &&
             head_of(&answers->queues[i])->rank < head_of(&answers->queues[first])->rank)) {
            first = i;
        }
    }
    return first;
}

/* A request code gets only an allocation, a periodic one only an RNG-RSP, and an entry code gets
 * the RNG-RSP and, once it is ranged, an allocation too. */
static bool add_answer(const wr_bs_config *config, const wr_answer *answer, wr_downlink *downlink,
                       wr_capacity *room)
{
    const wr_message response = {WR_RNG_RSP, WR_RANGING_CID,
                                 .rng_rsp = {.status = answer->status,
                                             .code = answer->code,
                                             .correction = answer->correction}};
    wr_grant grant = {.cid = WR_BROADCAST_CID, .code = answer->code};
    if (answer->purpose == WR_FOR_REQUEST) {
        grant.slots = (uint16_t)wr_request_slots();
        return wr_downlink_add(downlink, room, NULL, &grant);
    }
    const bool may_hand_over =
        answer->purpose == WR_FOR_HANDOVER || config->code_counts[WR_FOR_HANDOVER] == 0;
    grant.slots = (uint16_t)wr_entry_request_slots(may_hand_over);
    const bool grants = answer->status == WR_RANGING_SUCCESS && answer->purpose != WR_FOR_PERIODIC;
    return wr_downlink_add(downlink, room, &response, grants ? &grant : NULL);
}

static void report_answer(wr_answers *answers, wr_event_kind kind, int64_t frame,
                          const wr_answer *answer)
{
    const bool corrects = answer->purpose != WR_FOR_REQUEST;
    const wr_correction correction = corrects ? answer->correction : (wr_correction){0};
    const wr_answer_event event = {
        .code_frame = answer->code_frame,
        .opportunity = answer->rank >> OPPORTUNITY_SHIFT,
        .code = answer->code.code,
        .status = corrects ? answer->status : WR_RANGING_SUCCESS,
        .timing_samples = correction.timing_samples,
        .power_quarter_db = correction.power_quarter_db,
        .frequency_hz = correction.frequency_hz,
    };
    WR_PUSH(*answers->events, (wr_event){kind, frame, .answer = event});
}

static void drop_late(wr_answers *answers, wr_answer_queue *queue, int64_t frame)
{
    for (const wr_answer *answer; (answer = head_of(queue)) != NULL &&
                                  frame > answer->code_frame + answers->config->t3_frames;) {
        report_answer(answers, WR_EVENT_ANSWER_DROPPED, frame, answer);
        queue->head++;
        answers->waiting--;
    }
}

void wr_answers_send(wr_answers *answers, bool emergency_only, wr_downlink *downlink,
                     wr_capacity *room)
{
    const int lanes = emergency_only ? WR_ANSWERS_EMERGENCY + 1 : WR_ANSWER_LANE_COUNT;
    for (int i = 0; answers->waiting > 0 && i < lanes; i++) {
        drop_late(answers, &answers->queues[i], downlink->frame);
    }
    for (int lane; answers->waiting > 0 &&
                   release_frame(answers, lane = first_lane(answers, lanes)) <= downlink->frame;) {
        const wr_answer *answer = head_of(&answers->queues[lane]);
        if (room->answers == 0 || !add_answer(answers->config, answer, downlink, room)) {
            answers->loads[WR_EMERGENCY_SIDE].was_held_back |= lane == WR_ANSWERS_EMERGENCY;
            answers->loads[WR_PUBLIC_SIDE].was_held_back = true;
            break;
        }
        report_answer(answers, WR_EVENT_ANSWERED, downlink->frame, answer);
        if (wr_purpose_is_entry(answer->purpose)) {
            wr_side_load *load = &answers->loads[lane == WR_ANSWERS_EMERGENCY];
            load->answered++;
            load->allocated += answer->status == WR_RANGING_SUCCESS;
        }
        answers->queues[lane].head++;
        answers->waiting--;
        room->answers--;
    }
}

void wr_answers_take_loads(wr_answers *answers, wr_side_load loads[WR_SIDE_COUNT])
{
    for (int side = 0; side < WR_SIDE_COUNT; side++) {
        const wr_answer_queue *queue =
            &answers->queues[side == WR_EMERGENCY_SIDE ? WR_ANSWERS_EMERGENCY : WR_ANSWERS_DELAYED];
        loads[side] = answers->loads[side];
        loads[side].waiting = (uint32_t)(queue->entries.count - queue->head);
        answers->loads[side] = (wr_side_load){0};
    }
}

int64_t wr_answers_next_frame(const wr_answers *answers)
{
    return answers->waiting > 0 ? release_frame(answers, first_lane(answers, WR_ANSWER_LANE_COUNT))
                                : WR_NEVER;
}
