/* Swapping I and Q mirrors the spectrum. A mirrored code matches no code well, but the tiles that
 * mirror onto a ranging channel may match one in part. So until the question is settled, the first
 * clear code is compared with what the mirrored spectrum holds at that time. An uplink that has a
 * signal but no clear code is searched again as a whole. */
#include "phy/uplink/front_end.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "phy/frontend/excisor.h"
#include "util/array.h"
#include "util/error.h"

/* An overloaded detector hears no code either, and has no time to search everything twice. */
enum { FREE_TRIES = 8, FRAMES_PER_LATER_TRY = 16 };

/* A false alarm in noise measures about -7 dB, or -4 dB in the one FFT window of a short code. */
static const float CLEAR_CODE_SNR_DB = 0;
static const float SENSE_MARGIN_DB = 6;

typedef enum { SPECTRUM_UNKNOWN, SPECTRUM_UPRIGHT, SPECTRUM_MIRRORED } spectrum_sense;

struct wr_uplink_front_end {
    size_t uplink_samples;
    wr_excisor *excisor;
    wr_findings findings;
    spectrum_sense sense;
    uint64_t unclear_frames;
    /* The upright result, since the receiver keeps only its last. */
    WR_ARRAY(wr_detection) codes;
    WR_ARRAY(wr_residual) residuals;
    WR_ARRAY(wr_ranging_search) trials;
};

wr_uplink_front_end *wr_uplink_front_end_create(const wr_numerology *numerology, wr_error *error)
{
    wr_uplink_front_end *front_end = calloc(1, sizeof *front_end);
    if (front_end == NULL) {
        wr_fail_memory(error);
        return NULL;
    }
    front_end->uplink_samples = numerology->frame_samples - wr_uplink_start_samples(numerology);
    front_end->excisor = wr_excisor_create(numerology->sample_rate_hz, &front_end->findings, error);
    if (front_end->excisor == NULL) {
        free(front_end);
        return NULL;
    }
    return front_end;
}

void wr_uplink_front_end_destroy(wr_uplink_front_end *front_end)
{
    if (front_end != NULL) {
        free(front_end->trials.items);
        free(front_end->residuals.items);
        free(front_end->codes.items);
        wr_excisor_destroy(front_end->excisor);
        free(front_end);
    }
}

/* A false alarm in a crowd may stand far above the noise, but it explains little of the signal. */
static bool is_mostly_explained(wr_detections found, uint8_t opportunity)
{
    float balance = 0;
    for (size_t i = 0; i < found.count; i++) {
        const wr_detection *code = &found.items[i];
        balance += code->opportunity == opportunity ? powf(10, code->power_db / 10) : 0;
    }
    for (size_t i = 0; i < found.residual_count; i++) {
        balance -= found.residuals[i].opportunity == opportunity ? found.residuals[i].power : 0;
    }
    return balance > 0;
}

/* Its SNR is minus infinity if no code is clear. */
static wr_detection clearest_code(wr_detections found)
{
    wr_detection clearest = {.snr_db = -INFINITY};
    for (size_t i = 0; i < found.count; i++) {
        if (found.items[i].snr_db > fmaxf(clearest.snr_db, CLEAR_CODE_SNR_DB) &&
            is_mostly_explained(found, found.items[i].opportunity)) {
            clearest = found.items[i];
        }
    }
    return clearest;
}

static bool is_worth_mirroring(wr_uplink_front_end *front_end)
{
    if (!wr_power_profile_varies(wr_excisor_profile(front_end->excisor))) {
        return false;
    }
    const uint64_t frames = ++front_end->unclear_frames;
    return frames <= FREE_TRIES || frames % FRAMES_PER_LATER_TRY == 0;
}

/* False when memory runs out. */
static bool keep(wr_uplink_front_end *front_end, wr_detections *found)
{
    if (!WR_RESERVE(front_end->codes, found->count + 1) ||
        !WR_RESERVE(front_end->residuals, found->residual_count + 1)) {
        return false;
    }
    found->items =
        memcpy(front_end->codes.items, found->items, found->count * sizeof *found->items);
    found->residuals = memcpy(front_end->residuals.items, found->residuals,
                              found->residual_count * sizeof *found->residuals);
    return true;
}

/* False if there is nothing to try. */
static bool plan_trials(wr_uplink_front_end *front_end, wr_detection clearest,
                        const wr_ranging_search *searches, size_t count)
{
    const bool is_clear = isfinite(clearest.snr_db);
    if (!is_clear && !is_worth_mirroring(front_end)) {
        return false;
    }
    front_end->trials.count = 0;
    for (size_t i = 0; i < count; i++) {
        if (!is_clear || searches[i].place.symbol == searches[clearest.opportunity].place.symbol) {
            wr_ranging_search trial = searches[i];
            trial.urgency = is_clear ? WR_URGENCY_EMERGENCY : WR_URGENCY_ORDINARY;
            WR_PUSH(front_end->trials, trial);
        }
    }
    return !front_end->trials.failed;
}

static const wr_sample *mirrored(wr_uplink_front_end *front_end, const wr_sample *uplink)
{
    return wr_excisor_mirror(front_end->excisor, uplink, front_end->uplink_samples);
}

wr_detections wr_uplink_front_end_search(wr_uplink_front_end *front_end,
                                         wr_ranging_receiver *receiver, const wr_sample **uplink,
                                         const wr_ranging_search *searches, size_t count)
{
    *uplink = wr_excisor_clean(front_end->excisor, *uplink, front_end->uplink_samples);
    if (front_end->sense == SPECTRUM_MIRRORED) {
        *uplink = mirrored(front_end, *uplink);
    }
    wr_detections found = wr_ranging_receiver_search(receiver, *uplink, searches, count);
    if (front_end->sense != SPECTRUM_UNKNOWN) {
        return found;
    }
    const wr_detection upright = clearest_code(found);
    if (!plan_trials(front_end, upright, searches, count) || !keep(front_end, &found)) {
        return found;
    }
    *uplink = mirrored(front_end, *uplink);
    const wr_detections tried = wr_ranging_receiver_search(
        receiver, *uplink, front_end->trials.items, front_end->trials.count);
    const float mirrored_db = clearest_code(tried).snr_db;
    if (mirrored_db > upright.snr_db + SENSE_MARGIN_DB && found.shed_count == 0) {
        front_end->sense = SPECTRUM_MIRRORED;
        front_end->findings.has_swapped_iq = true;
        return wr_ranging_receiver_search(receiver, *uplink, searches, count);
    }
    if (upright.snr_db > mirrored_db + SENSE_MARGIN_DB && tried.shed_count == 0) {
        front_end->sense = SPECTRUM_UPRIGHT;
    }
    *uplink = mirrored(front_end, *uplink);
    return found;
}

const wr_findings *wr_uplink_front_end_findings(const wr_uplink_front_end *front_end)
{
    return &front_end->findings;
}
