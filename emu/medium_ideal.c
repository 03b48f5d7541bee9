/* phy = ideal: a collision channel, as in the analysis of slotted ALOHA. carry() hands the base
 * station each code that exactly one station sent in its opportunity, and loses the others.
 * There are no samples and no noise, and the downlink never fails. */
#include <stdlib.h>

#include "emu/medium.h"
#include "util/error.h"

enum { WORDS = WR_CODE_COUNT / 64 };

typedef struct {
    wr_medium medium;
    /* By opportunity, and empty between frames. */
    wr_code_set sent[WR_MAX_OPPORTUNITIES];
    wr_code_set sent_again[WR_MAX_OPPORTUNITIES];
    uint32_t senders[WR_MAX_OPPORTUNITIES];
} ideal_medium;

static void carry_messages(const wr_sent_uplink *sent, wr_heard_uplink *heard)
{
    const wr_sent_burst *bursts = sent->bursts.items;
    for (size_t i = 0; i < sent->bursts.count; i++) {
        const bool shares_grant =
            (i > 0 && bursts[i - 1].grant == bursts[i].grant) ||
            (i + 1 < sent->bursts.count && bursts[i + 1].grant == bursts[i].grant);
        if (!shares_grant) {
            WR_PUSH(heard->messages, bursts[i].message);
        }
    }
}

/* Codes that collide are lost, but their energy is not. */
static void deliver_uncollided_codes(ideal_medium *ideal, uint8_t opportunity,
                                     wr_heard_uplink *heard)
{
    const size_t before = heard->codes.count;
    for (int word = 0; word < WORDS; word++) {
        uint64_t alone =
            ideal->sent[opportunity].words[word] & ~ideal->sent_again[opportunity].words[word];
        for (; alone != 0; alone &= alone - 1) {
            const uint8_t code = (uint8_t)(64 * word + __builtin_ctzll(alone));
            WR_PUSH(heard->codes, (wr_detection){.opportunity = opportunity, .code = code});
        }
    }
    const size_t lost = ideal->senders[opportunity] - (heard->codes.count - before);
    if (lost > 0) {
        WR_PUSH(heard->residuals, (wr_residual){opportunity, (float)lost});
    }
    ideal->senders[opportunity] = 0;
    ideal->sent[opportunity] = ideal->sent_again[opportunity] = (wr_code_set){0};
}

static bool carry(wr_medium *medium, const wr_sent_uplink *sent, wr_heard_uplink *heard,
                  wr_error *error)
{
    (void)error;
    ideal_medium *ideal = (ideal_medium *)medium;
    uint32_t first = WR_MAX_OPPORTUNITIES;
    uint32_t end = 0;
    for (size_t i = 0; i < sent->codes.count; i++) {
        const uint8_t opportunity = sent->codes.items[i].opportunity;
        const uint8_t code = sent->codes.items[i].code;
        const bool is_taken = wr_code_set_has(&ideal->sent[opportunity], code);
        wr_code_set_add(is_taken ? &ideal->sent_again[opportunity] : &ideal->sent[opportunity],
                        code);
        ideal->senders[opportunity]++;
        first = opportunity < first ? opportunity : first;
        end = opportunity >= end ? opportunity + 1U : end;
    }
    for (uint32_t opportunity = first; opportunity < end; opportunity++) {
        deliver_uncollided_codes(ideal, (uint8_t)opportunity, heard);
    }
    carry_messages(sent, heard);
    return true;
}

static void destroy(wr_medium *medium)
{
    free(medium);
}

wr_medium *wr_ideal_medium_create(wr_error *error)
{
    ideal_medium *ideal = calloc(1, sizeof *ideal);
    if (ideal == NULL) {
        wr_fail_memory(error);
        return NULL;
    }
    ideal->medium = (wr_medium){.carry = carry, .destroy = destroy, .next_noisy_frame = WR_NEVER};
    return &ideal->medium;
}
