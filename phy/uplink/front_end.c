/* Swapping I and Q mirrors the spectrum, and a mirrored code matches no code well. Until a clear
 * code has settled the question, an uplink that holds a signal is searched both ways. */
#include "phy/uplink/front_end.h"

#include <math.h>
#include <stdlib.h>

#include "phy/frontend/excisor.h"
#include "util/error.h"

/* An overloaded detector hears no code either, and has no time to search everything twice. */
enum { FREE_TRIES = 8, FRAMES_PER_LATER_TRY = 16 };

/* A false alarm measures about -7 dB, or -4 dB in the one FFT window of a short code. */
static const float CLEAR_CODE_SNR_DB = 0;

/* A strong code partly matches others when it is mirrored, so one sense must beat the other. */
static const float SENSE_MARGIN_DB = 6;

typedef enum { SPECTRUM_UNKNOWN, SPECTRUM_UPRIGHT, SPECTRUM_MIRRORED } spectrum_sense;

struct wr_uplink_front_end {
    size_t uplink_samples;
    wr_excisor *excisor;
    wr_findings findings;
    spectrum_sense sense;
    uint64_t unclear_frames;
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

static float best_snr_db(wr_detections found)
{
    float best_db = -INFINITY;
    for (const wr_detection *code = found.items; code < found.items + found.count; code++) {
        if (code->snr_db > best_db && is_mostly_explained(found, code->opportunity)) {
            best_db = code->snr_db;
        }
    }
    return best_db;
}

static bool is_worth_mirroring(wr_uplink_front_end *front_end)
{
    if (!wr_power_profile_varies(wr_excisor_profile(front_end->excisor))) {
        return false;
    }
    const uint64_t frames = ++front_end->unclear_frames;
    return frames <= FREE_TRIES || frames % FRAMES_PER_LATER_TRY == 0;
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
    if (front_end->sense != SPECTRUM_UNKNOWN || !is_worth_mirroring(front_end)) {
        return wr_ranging_receiver_search(receiver, *uplink, searches, count);
    }
    /* The likelier way comes last, since the receiver keeps only its last result. */
    *uplink = mirrored(front_end, *uplink);
    const float mirrored_db =
        best_snr_db(wr_ranging_receiver_search(receiver, *uplink, searches, count));
    *uplink = mirrored(front_end, *uplink);
    const wr_detections found = wr_ranging_receiver_search(receiver, *uplink, searches, count);
    const float upright_db = best_snr_db(found);
    if (upright_db > fmaxf(CLEAR_CODE_SNR_DB, mirrored_db + SENSE_MARGIN_DB)) {
        front_end->sense = SPECTRUM_UPRIGHT;
    }
    if (found.shed_count > 0 ||
        !(mirrored_db > fmaxf(CLEAR_CODE_SNR_DB, upright_db + SENSE_MARGIN_DB))) {
        return found;
    }
    front_end->sense = SPECTRUM_MIRRORED;
    front_end->findings.has_swapped_iq = true;
    *uplink = mirrored(front_end, *uplink);
    return wr_ranging_receiver_search(receiver, *uplink, searches, count);
}

const wr_findings *wr_uplink_front_end_findings(const wr_uplink_front_end *front_end)
{
    return &front_end->findings;
}
