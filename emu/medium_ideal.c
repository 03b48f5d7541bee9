/* phy = ideal: a collision channel, as in the analysis of slotted ALOHA. carry() hands the base
 * station each code that exactly one station sent in its opportunity, and loses the others.
 * There are no samples and no noise, and the downlink never fails. Where the scenario has losses,
 * whatever arrives too weak is not heard, and disturbs nobody. */
#include <math.h>
#include <stdlib.h>

#include "emu/geography/coverage.h"
#include "emu/medium.h"
#include "scenario/configure.h"
#include "scenario/geography.h"
#include "util/error.h"

enum { WORDS = WR_CODE_COUNT / 64 };

typedef struct {
    wr_medium medium;
    /* By opportunity, and empty between frames. */
    wr_code_set sent[WR_MAX_OPPORTUNITIES];
    wr_code_set lost[WR_MAX_OPPORTUNITIES];
    uint32_t senders[WR_MAX_OPPORTUNITIES];
    wr_ideal_detection detection;
    wr_rng detections;
    bool has_losses;
    wr_uplink_sensitivity sensitivity;
    /* With losses, by opportunity. A weak code is reported as such, so that its sender is told to
     * raise its bursts. A strong one is not, since no code needs a follow-up here. */
    float powers_db[][WR_CODE_COUNT];
} ideal_medium;

static bool is_in_reach(const wr_sender *sender, double weakest_db)
{
    return sender->correction.power_quarter_db >= 4 * weakest_db;
}

static void carry_messages(const ideal_medium *ideal, const wr_sent_uplink *sent,
                           wr_heard_uplink *heard)
{
    const wr_sent_burst *bursts = sent->bursts.items;
    for (size_t first = 0, end = 0; first < sent->bursts.count; first = end) {
        size_t arrived = 0;
        size_t last = first;
        for (; end < sent->bursts.count && bursts[end].grant == bursts[first].grant; end++) {
            if (!ideal->has_losses ||
                is_in_reach(&bursts[end].sender, ideal->sensitivity.burst_db)) {
                arrived++;
                last = end;
            }
        }
        if (arrived == 1) {
            WR_PUSH(heard->messages, bursts[last].message);
        }
    }
}

/* The stand-in for power ramping of 3GPP TR 37.868. */
static bool is_missed(const ideal_medium *ideal, int64_t frame, const wr_sent_code *code)
{
    if (ideal->detection == WR_DETECTION_CERTAIN) {
        return false;
    }
    wr_rng rng = wr_rng_fork(wr_rng_fork(ideal->detections, code->sender.station), (uint64_t)frame);
    return wr_rng_uniform(&rng) < exp(-1.0 - code->failures);
}

/* Codes that collide or are missed are lost, but their energy is not. */
static void deliver_uncollided_codes(ideal_medium *ideal, uint8_t opportunity,
                                     wr_heard_uplink *heard)
{
    const size_t before = heard->codes.count;
    for (int word = 0; word < WORDS; word++) {
        uint64_t alone =
            ideal->sent[opportunity].words[word] & ~ideal->lost[opportunity].words[word];
        for (; alone != 0; alone &= alone - 1) {
            const uint8_t code = (uint8_t)(64 * word + __builtin_ctzll(alone));
            const float power_db = ideal->has_losses ? ideal->powers_db[opportunity][code] : 0;
            WR_PUSH(heard->codes,
                    (wr_detection){.opportunity = opportunity, .code = code, .power_db = power_db});
        }
    }
    const size_t lost = ideal->senders[opportunity] - (heard->codes.count - before);
    if (lost > 0) {
        WR_PUSH(heard->residuals, (wr_residual){opportunity, (float)lost});
    }
    ideal->senders[opportunity] = 0;
    ideal->sent[opportunity] = ideal->lost[opportunity] = (wr_code_set){0};
}

static bool carry(wr_medium *medium, const wr_sent_uplink *sent, wr_heard_uplink *heard,
                  wr_error *error)
{
    (void)error;
    ideal_medium *ideal = (ideal_medium *)medium;
    uint32_t first = WR_MAX_OPPORTUNITIES;
    uint32_t end = 0;
    for (size_t i = 0; i < sent->codes.count; i++) {
        const wr_sent_code *sent_code = &sent->codes.items[i];
        const uint8_t opportunity = sent_code->opportunity;
        const uint8_t code = sent_code->code;
        if (ideal->has_losses) {
            if (!is_in_reach(&sent_code->sender, ideal->sensitivity.code_db)) {
                continue;
            }
            ideal->powers_db[opportunity][code] =
                fminf(0, (float)sent_code->sender.correction.power_quarter_db / 4);
        }
        if (wr_code_set_has(&ideal->sent[opportunity], code) ||
            is_missed(ideal, sent->frame, sent_code)) {
            wr_code_set_add(&ideal->lost[opportunity], code);
        }
        wr_code_set_add(&ideal->sent[opportunity], code);
        ideal->senders[opportunity]++;
        first = opportunity < first ? opportunity : first;
        end = opportunity >= end ? opportunity + 1U : end;
    }
    for (uint32_t opportunity = first; opportunity < end; opportunity++) {
        deliver_uncollided_codes(ideal, (uint8_t)opportunity, heard);
    }
    carry_messages(ideal, sent, heard);
    return true;
}

static void destroy(wr_medium *medium)
{
    free(medium);
}

wr_medium *wr_ideal_medium_create(const wr_scenario *scenario, uint32_t trial, wr_error *error)
{
    const bool has_losses = wr_scenario_has_losses(scenario);
    const size_t powers_bytes = has_losses ? sizeof(float[WR_MAX_OPPORTUNITIES][WR_CODE_COUNT]) : 0;
    ideal_medium *ideal = calloc(1, sizeof *ideal + powers_bytes);
    if (ideal == NULL) {
        wr_fail_memory(error);
        return NULL;
    }
    ideal->medium = (wr_medium){.carry = carry, .destroy = destroy, .next_noisy_frame = WR_NEVER};
    ideal->detection = scenario->ranging.ideal_detection;
    ideal->detections = wr_scenario_stream(scenario, trial, WR_STREAM_IDEAL_DETECTION);
    ideal->has_losses = has_losses;
    ideal->sensitivity =
        has_losses ? wr_uplink_sensitivity_of(scenario) : (wr_uplink_sensitivity){0};
    return &ideal->medium;
}
