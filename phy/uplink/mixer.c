#include "phy/uplink/mixer.h"

#include <stdlib.h>

#include "phy/coding/coder.h"
#include "phy/ranging_mixer.h"
#include "phy/uplink/layer.h"
#include "util/array.h"
#include "util/error.h"

typedef struct {
    wr_uplink_burst burst;
    wr_link link;
    size_t first_point;
    bool is_mixed;
} waiting_burst;

struct wr_uplink_mixer {
    wr_uplink_cell cell;
    wr_ranging_mixer *codes; /* its samples take the bursts too */
    wr_layer *layer;
    wr_coder coder;

    int64_t frame;
    wr_frame_timing timing;
    wr_instant uplink_start;
    wr_uplink_zone zone;
    WR_ARRAY(waiting_burst) bursts;
    WR_ARRAY(wr_sample) points;
};

wr_uplink_mixer *wr_uplink_mixer_create(const wr_uplink_cell *cell,
                                        const wr_channel_config *channel, wr_error *error)
{
    wr_uplink_mixer *mixer = calloc(1, sizeof *mixer);
    if (mixer == NULL) {
        wr_fail_memory(error);
        return NULL;
    }
    mixer->cell = *cell;
    wr_coder_init(&mixer->coder, WR_SIMD_BEST);
    mixer->codes = wr_ranging_mixer_create(cell->numerology, cell->perm_base, channel, error);
    if (mixer->codes == NULL ||
        (mixer->layer = wr_layer_create(cell->numerology, channel, error)) == NULL) {
        wr_uplink_mixer_destroy(mixer);
        return NULL;
    }
    return mixer;
}

void wr_uplink_mixer_destroy(wr_uplink_mixer *mixer)
{
    if (mixer != NULL) {
        wr_ranging_mixer_destroy(mixer->codes);
        wr_layer_destroy(mixer->layer);
        free(mixer->bursts.items);
        free(mixer->points.items);
        free(mixer);
    }
}

/* The senders' samples for one of the base station's. */
static double stretch(const wr_uplink_mixer *mixer)
{
    return mixer->timing.frame_samples / mixer->cell.numerology->frame_samples;
}

void wr_uplink_mixer_begin(wr_uplink_mixer *mixer, int64_t frame, const wr_frame_timing *timing,
                           const wr_reserved_slots *reserved)
{
    mixer->frame = frame;
    mixer->timing = *timing;
    mixer->uplink_start = wr_instant_after(
        timing->start, stretch(mixer) * wr_uplink_start_samples(mixer->cell.numerology));
    mixer->bursts.count = mixer->points.count = 0;
    wr_uplink_zone_init(&mixer->zone, &mixer->cell, frame, reserved);
    wr_ranging_mixer_begin(mixer->codes, frame);
}

/* A clock error is made up for as a delay, which is exact in the middle of the transmission. */
static wr_link on_own_clock(const wr_uplink_mixer *mixer, const wr_link *link, uint32_t symbol,
                            uint32_t symbols)
{
    const double middle_samples = (symbol + symbols / 2.0) * WR_SYMBOL_SAMPLES;
    wr_link timed = *link;
    timed.delay_samples += mixer->uplink_start.fraction + (stretch(mixer) - 1) * middle_samples;
    return timed;
}

void wr_uplink_mixer_add_code(wr_uplink_mixer *mixer, wr_ranging_place place, uint8_t code,
                              const wr_link *link)
{
    const wr_link timed = on_own_clock(mixer, link, place.symbol, wr_ranging_symbols(place.method));
    wr_ranging_mixer_add(mixer->codes, place, code, &timed);
}

bool wr_uplink_mixer_add_burst(wr_uplink_mixer *mixer, const wr_uplink_burst *burst,
                               const uint8_t *bytes, size_t count, const wr_link *link)
{
    const bool arrives = fabs(link->delay_samples) < mixer->cell.numerology->frame_samples;
    if (!arrives || burst->slots == 0 || !wr_uplink_burst_fits(burst, &mixer->zone)) {
        return true;
    }
    const waiting_burst waiting = {*burst, *link, mixer->points.count, false};
    const size_t end = waiting.first_point + (size_t)burst->slots * WR_SLOT_POINTS;
    if (!WR_RESERVE(mixer->points, end) || !WR_PUSH(mixer->bursts, waiting)) {
        return false;
    }
    mixer->points.count = end;
    wr_encode_burst(&mixer->coder, burst->format, burst->slots, bytes, count,
                    mixer->points.items + waiting.first_point);
    return true;
}

static void add_to_layer(wr_uplink_mixer *mixer, waiting_burst *waiting)
{
    const wr_sample *points = mixer->points.items + waiting->first_point;
    for (uint32_t i = 0; i < waiting->burst.slots; i++, points += WR_SLOT_POINTS) {
        const wr_uplink_slot *slot = &mixer->zone.slots[waiting->burst.first_slot + i];
        const wr_link link =
            on_own_clock(mixer, &waiting->link, slot->symbol, WR_UPLINK_SLOT_SYMBOLS);
        wr_slot_tones tones;
        wr_slot_fill(&tones, slot, &mixer->zone.scrambler, points);
        wr_layer_add(mixer->layer, slot, &tones, &link);
    }
    waiting->is_mixed = true;
}

static void mix_bursts(wr_uplink_mixer *mixer, wr_sample *samples, size_t count)
{
    waiting_burst *bursts = mixer->bursts.items;
    for (size_t first = 0; first < mixer->bursts.count; first++) {
        if (bursts[first].is_mixed) {
            continue;
        }
        wr_layer_begin(mixer->layer, mixer->frame, &bursts[first].link);
        for (size_t i = first; i < mixer->bursts.count; i++) {
            if (!bursts[i].is_mixed && wr_layer_suits(mixer->layer, &bursts[i].link)) {
                add_to_layer(mixer, &bursts[i]);
            }
        }
        wr_layer_finish(mixer->layer, samples, count, WR_UPLINK_LEAD_SAMPLES);
    }
}

wr_span wr_uplink_mixer_finish(wr_uplink_mixer *mixer)
{
    const wr_numerology *numerology = mixer->cell.numerology;
    wr_sample *samples = wr_ranging_mixer_signal(mixer->codes);
    size_t end =
        WR_UPLINK_LEAD_SAMPLES + numerology->frame_samples - wr_uplink_start_samples(numerology);
    mix_bursts(mixer, samples, end);

    size_t first = 0;
    while (first < end && samples[first] == 0) {
        first++;
    }
    while (end > first && samples[end - 1] == 0) {
        end--;
    }
    wr_rotate(samples + first, samples + first, end - first, 0,
              mixer->timing.offset_hz / numerology->sample_rate_hz);
    return (wr_span){samples + first, end - first,
                     mixer->uplink_start.sample - WR_UPLINK_LEAD_SAMPLES + (int64_t)first};
}
