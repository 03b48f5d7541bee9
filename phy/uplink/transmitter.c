/* The stations' uplink OFDMA transmitter. Bursts are encoded as they are added, and grouped into
 * resource grids when the frame is finished. */
#include "phy/uplink/transmitter.h"

#include <stdlib.h>

#include "phy/coding/burst_coder.h"
#include "phy/ranging/transmitter.h"
#include "phy/uplink/resource_grid.h"
#include "util/array.h"
#include "util/error.h"

typedef struct {
    wr_uplink_burst burst;
    wr_link link;
    size_t first_point;
    bool is_mixed;
} pending_burst;

struct wr_uplink_transmitter {
    wr_uplink_cell cell;
    wr_ranging_transmitter *codes; /* its samples take the bursts too */
    wr_resource_grid *grid;
    wr_burst_coder coder;

    int64_t frame;
    wr_frame_timing timing;
    wr_instant uplink_start;
    wr_uplink_zone zone;
    WR_ARRAY(pending_burst) bursts;
    WR_ARRAY(wr_sample) points;
};

wr_uplink_transmitter *wr_uplink_transmitter_create(const wr_uplink_cell *cell,
                                                    const wr_channel_config *channel,
                                                    wr_error *error)
{
    wr_uplink_transmitter *transmitter = calloc(1, sizeof *transmitter);
    if (transmitter == NULL) {
        wr_fail_memory(error);
        return NULL;
    }
    transmitter->cell = *cell;
    wr_burst_coder_init(&transmitter->coder, WR_SIMD_BEST);
    transmitter->codes =
        wr_ranging_transmitter_create(cell->numerology, cell->perm_base, channel, error);
    if (transmitter->codes == NULL ||
        (transmitter->grid = wr_resource_grid_create(cell->numerology, channel, error)) == NULL) {
        wr_uplink_transmitter_destroy(transmitter);
        return NULL;
    }
    return transmitter;
}

void wr_uplink_transmitter_destroy(wr_uplink_transmitter *transmitter)
{
    if (transmitter != NULL) {
        wr_ranging_transmitter_destroy(transmitter->codes);
        wr_resource_grid_destroy(transmitter->grid);
        free(transmitter->bursts.items);
        free(transmitter->points.items);
        free(transmitter);
    }
}

/* The senders' samples for one of the base station's. */
static double clock_ratio(const wr_uplink_transmitter *transmitter)
{
    return transmitter->timing.frame_samples / transmitter->cell.numerology->frame_samples;
}

void wr_uplink_transmitter_begin(wr_uplink_transmitter *transmitter, int64_t frame,
                                 const wr_frame_timing *timing, const wr_reserved_slots *reserved)
{
    transmitter->frame = frame;
    transmitter->timing = *timing;
    transmitter->uplink_start =
        wr_instant_after(timing->start, clock_ratio(transmitter) *
                                            wr_uplink_start_samples(transmitter->cell.numerology));
    transmitter->bursts.count = transmitter->points.count = 0;
    wr_uplink_zone_init(&transmitter->zone, &transmitter->cell, frame, reserved);
    wr_ranging_transmitter_begin(transmitter->codes, frame);
}

/* A clock error is made up for as a delay, which is exact in the middle of the transmission. */
static wr_link with_clock_offset(const wr_uplink_transmitter *transmitter, const wr_link *link,
                                 uint32_t symbol, uint32_t symbols)
{
    const double middle_samples = (symbol + symbols / 2.0) * WR_SYMBOL_SAMPLES;
    wr_link timed = *link;
    timed.delay_samples +=
        transmitter->uplink_start.fraction + (clock_ratio(transmitter) - 1) * middle_samples;
    return timed;
}

void wr_uplink_transmitter_add_code(wr_uplink_transmitter *transmitter, wr_ranging_place place,
                                    uint8_t code, const wr_link *link)
{
    const wr_link timed =
        with_clock_offset(transmitter, link, place.symbol, wr_ranging_symbols(place.method));
    wr_ranging_transmitter_add(transmitter->codes, place, code, &timed);
}

bool wr_uplink_transmitter_add_burst(wr_uplink_transmitter *transmitter,
                                     const wr_uplink_burst *burst, const uint8_t *bytes,
                                     size_t count, const wr_link *link)
{
    const bool arrives = fabs(link->delay_samples) < transmitter->cell.numerology->frame_samples;
    if (!arrives || burst->slots == 0 || !wr_uplink_burst_fits(burst, &transmitter->zone)) {
        return true;
    }
    const pending_burst pending = {*burst, *link, transmitter->points.count, false};
    const size_t end = pending.first_point + (size_t)burst->slots * WR_SLOT_POINTS;
    if (!WR_RESERVE(transmitter->points, end) || !WR_PUSH(transmitter->bursts, pending)) {
        return false;
    }
    transmitter->points.count = end;
    wr_encode_burst(&transmitter->coder, burst->format, burst->slots, bytes, count,
                    transmitter->points.items + pending.first_point);
    return true;
}

static void add_to_grid(wr_uplink_transmitter *transmitter, pending_burst *pending)
{
    const wr_sample *points = transmitter->points.items + pending->first_point;
    for (uint32_t i = 0; i < pending->burst.slots; i++, points += WR_SLOT_POINTS) {
        const wr_uplink_slot *slot = &transmitter->zone.slots[pending->burst.first_slot + i];
        const wr_link link =
            with_clock_offset(transmitter, &pending->link, slot->symbol, WR_UPLINK_SLOT_SYMBOLS);
        wr_slot_tones tones;
        wr_slot_fill(&tones, slot, &transmitter->zone.scrambler, points);
        wr_resource_grid_add(transmitter->grid, slot, &tones, &link);
    }
    pending->is_mixed = true;
}

static void mix_bursts(wr_uplink_transmitter *transmitter, wr_sample *samples, size_t count)
{
    pending_burst *bursts = transmitter->bursts.items;
    for (size_t first = 0; first < transmitter->bursts.count; first++) {
        if (bursts[first].is_mixed) {
            continue;
        }
        wr_resource_grid_begin(transmitter->grid, transmitter->frame, &bursts[first].link);
        for (size_t i = first; i < transmitter->bursts.count; i++) {
            if (!bursts[i].is_mixed &&
                wr_resource_grid_accepts(transmitter->grid, &bursts[i].link)) {
                add_to_grid(transmitter, &bursts[i]);
            }
        }
        wr_resource_grid_finish(transmitter->grid, samples, count, WR_UPLINK_LEAD_SAMPLES);
    }
}

wr_span wr_uplink_transmitter_finish(wr_uplink_transmitter *transmitter)
{
    const wr_numerology *numerology = transmitter->cell.numerology;
    wr_sample *samples = wr_ranging_transmitter_signal(transmitter->codes);
    size_t end =
        WR_UPLINK_LEAD_SAMPLES + numerology->frame_samples - wr_uplink_start_samples(numerology);
    mix_bursts(transmitter, samples, end);

    size_t first = 0;
    while (first < end && samples[first] == 0) {
        first++;
    }
    while (end > first && samples[end - 1] == 0) {
        end--;
    }
    wr_rotate(samples + first, samples + first, end - first, 0,
              transmitter->timing.offset_hz / numerology->sample_rate_hz);
    return (wr_span){samples + first, end - first,
                     transmitter->uplink_start.sample - WR_UPLINK_LEAD_SAMPLES + (int64_t)first};
}
