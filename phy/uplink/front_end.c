/* Swapping I and Q mirrors the spectrum, and a mirrored code matches no code. Until the first clear
 * code has settled the question, an uplink that holds a signal but no such code is searched again
 * with its spectrum mirrored. */
#include "phy/uplink/front_end.h"

#include <stdlib.h>

#include "phy/frontend/excisor.h"
#include "util/error.h"

/* An overloaded detector hears no code either, and has no time to search everything twice. */
enum { FREE_TRIES = 8, FRAMES_PER_LATER_TRY = 16 };

/* A false alarm measures about -7 dB, or -4 dB in the one FFT window of a short code. */
static const float CLEAR_CODE_SNR_DB = 0;

typedef enum { SPECTRUM_UNKNOWN, SPECTRUM_UPRIGHT, SPECTRUM_MIRRORED } spectrum_sense;

struct wr_uplink_front_end {
    wr_ranging_receiver *receiver;
    size_t uplink_samples;
    wr_excisor *excisor;
    wr_findings findings;
    spectrum_sense sense;
    uint64_t unclear_frames;
};

wr_uplink_front_end *wr_uplink_front_end_create(wr_ranging_receiver *receiver, wr_error *error)
{
    const wr_numerology *numerology = wr_ranging_receiver_config_of(receiver)->numerology;
    wr_uplink_front_end *front_end = calloc(1, sizeof *front_end);
    if (front_end == NULL) {
        wr_fail_memory(error);
        return NULL;
    }
    front_end->receiver = receiver;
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

static bool has_clear_code(wr_detections found)
{
    for (size_t i = 0; i < found.count; i++) {
        if (found.items[i].snr_db > CLEAR_CODE_SNR_DB) {
            return true;
        }
    }
    return false;
}

static bool is_worth_mirroring(wr_uplink_front_end *front_end)
{
    if (!wr_power_profile_varies(wr_excisor_profile(front_end->excisor))) {
        return false;
    }
    const uint64_t frames = ++front_end->unclear_frames;
    return frames <= FREE_TRIES || frames % FRAMES_PER_LATER_TRY == 0;
}

static wr_detections search_mirrored(wr_uplink_front_end *front_end, const wr_sample **uplink,
                                     const wr_ranging_search *searches, size_t count)
{
    *uplink = wr_excisor_mirror(front_end->excisor, *uplink, front_end->uplink_samples);
    return wr_ranging_receiver_search(front_end->receiver, *uplink, searches, count);
}

wr_detections wr_uplink_front_end_search(wr_uplink_front_end *front_end, const wr_sample **uplink,
                                         const wr_ranging_search *searches, size_t count)
{
    *uplink = wr_excisor_clean(front_end->excisor, *uplink, front_end->uplink_samples);
    if (front_end->sense == SPECTRUM_MIRRORED) {
        return search_mirrored(front_end, uplink, searches, count);
    }
    wr_detections found = wr_ranging_receiver_search(front_end->receiver, *uplink, searches, count);
    if (has_clear_code(found)) {
        front_end->sense = SPECTRUM_UPRIGHT;
    }
    if (front_end->sense == SPECTRUM_UPRIGHT || !is_worth_mirroring(front_end)) {
        return found;
    }
    found = search_mirrored(front_end, uplink, searches, count);
    if (!has_clear_code(found)) {
        /* Back again, since the receiver keeps only its last result. */
        return search_mirrored(front_end, uplink, searches, count);
    }
    front_end->sense = SPECTRUM_MIRRORED;
    front_end->findings.has_swapped_iq = true;
    return found;
}

const wr_findings *wr_uplink_front_end_findings(const wr_uplink_front_end *front_end)
{
    return &front_end->findings;
}
