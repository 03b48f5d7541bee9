/* Link-to-system mapping by exponential effective SINR (EESM). This file finds where each
 * message lies in its frame and what fading it meets there. phy/abstraction/ turns that into a
 * block error rate (BLER), and one random draw decides whether the message is lost. */
#include "emu/link_model.h"

#include <math.h>
#include <stdlib.h>

#include "bs/base_station.h"
#include "emu/geography/station_link.h"
#include "emu/modem/allocations.h"
#include "mac/codec/capacity.h"
#include "phy/abstraction/downlink_blocks.h"
#include "phy/abstraction/sinr.h"
#include "scenario/configure.h"
#include "util/error.h"

typedef enum { PART_FRAME_HEADER, PART_MAP, PART_UCD, PART_BURST, PART_MESSAGE } part_kind;

/* A part of a downlink that is lost as a whole. */
typedef struct {
    const wr_bler_curve *curve;
    wr_burst_range stretch; /* of the frame header, only the length */
    double symbol;          /* its middle, from the start of the frame */
} downlink_part;

struct wr_link_model {
    wr_ms_receivers receivers;
    const wr_scenario *scenario;
    uint32_t trial;
    const wr_numerology *numerology;
    wr_cell_formats formats;
    wr_band_sampler sampler;
    wr_subchannel_tones tones;
    wr_rng downlinks; /* forked by station, for its fading */
    wr_rng draws;

    /* Of the last downlink. */
    int64_t frame;
    downlink_part map;
    downlink_part ucd;
    WR_ARRAY(downlink_part) messages;
    /* The present UCD was first sent in these frames in a row, and then at its usual interval. */
    bool has_ucd;
    uint8_t ucd_count;
    int64_t ucd_first_frame;
    int64_t ucd_last_new_frame;
};

static bool survives(const wr_link_model *model, uint32_t station, int64_t frame, uint64_t key,
                     double bler)
{
    wr_rng rng = wr_rng_fork(wr_rng_fork(wr_rng_fork(model->draws, station), (uint64_t)frame), key);
    return wr_rng_uniform(&rng) >= bler;
}

static double time_s(const wr_link_model *model, int64_t frame, double sample)
{
    return (double)frame * WR_FRAME_S + sample / model->numerology->sample_rate_hz;
}

/* A station's errors are those of its transmitter, so only its losses count here. */
static bool decodes_part(const wr_link_model *model, wr_ms_receiver receiver, int64_t frame,
                         uint64_t key, const downlink_part *part)
{
    wr_channel_config channel = model->sampler.channel;
    channel.snr_db += receiver.level_db;
    const wr_bler_curve *curve = part->curve;
    const uint32_t bytes = part->stretch.bytes;
    if (channel.model == WR_CHANNEL_AWGN) {
        return survives(model, receiver.station, frame, key,
                        wr_bler_at(curve, channel.snr_db, bytes));
    }
    const wr_band gains =
        wr_band_gains(&model->sampler, wr_rng_fork(model->downlinks, receiver.station),
                      time_s(model, frame, part->symbol * WR_SYMBOL_SAMPLES));
    const wr_band sinrs = wr_downlink_sinrs(model->numerology, &channel, &gains);
    const double bler = key == PART_FRAME_HEADER
                            ? wr_bler_at(curve, wr_eesm_db(&sinrs, curve->eesm_beta), bytes)
                            : wr_burst_range_bler(&model->tones, curve, &sinrs, part->stretch);
    return survives(model, receiver.station, frame, key, bler);
}

/* Nothing of a frame can be read without its preamble, FCH and DL-MAP. */
static bool decodes(const wr_link_model *model, wr_ms_receiver receiver, int64_t frame,
                    uint64_t key, const downlink_part *part)
{
    static const downlink_part FRAME_HEADER = {
        &WR_FRAME_HEADER_CURVE, {.bytes = WR_BLER_BLOCK_BYTES}, 2};
    return decodes_part(model, receiver, frame, key, part) &&
           decodes_part(model, receiver, frame, PART_FRAME_HEADER, &FRAME_HEADER);
}

static bool decodes_message(const wr_ms_receivers *receivers, wr_ms_receiver receiver, size_t index)
{
    const wr_link_model *model = (const wr_link_model *)receivers;
    return decodes(model, receiver, model->frame, PART_MESSAGE + index,
                   &model->messages.items[index]);
}

/* An earlier map is taken to have been as long as the last. */
static bool decodes_map(const wr_ms_receivers *receivers, wr_ms_receiver receiver,
                        int64_t frames_ago)
{
    const wr_link_model *model = (const wr_link_model *)receivers;
    return decodes(model, receiver, model->frame - frames_ago, PART_MAP, &model->map);
}

static bool decodes_ucd(const wr_ms_receivers *receivers, wr_ms_receiver receiver, int64_t frames)
{
    const wr_link_model *model = (const wr_link_model *)receivers;
    for (int64_t frame = model->frame;
         frame > model->frame - frames && frame >= model->ucd_first_frame; frame--) {
        const bool was_sent =
            frame <= model->ucd_last_new_frame || frame % WR_UCD_INTERVAL_FRAMES == 0;
        if (was_sent && decodes(model, receiver, frame, PART_UCD, &model->ucd)) {
            return true;
        }
    }
    return false;
}

/* The burst starts in the second slot column. Without a limit on answers it may pass the last. */
static downlink_part part_at(const wr_link_model *model, wr_burst_format format, size_t offset,
                             size_t bytes)
{
    const uint32_t slots = wr_burst_slots(format, (uint32_t)(offset + bytes / 2));
    const uint32_t column = 1 + slots / WR_DOWNLINK_SUBCHANNELS;
    const double symbol =
        fmin(2 + WR_DOWNLINK_SLOT_SYMBOLS * column, model->numerology->downlink_symbols);
    const wr_bler_kind kind = offset == 0 ? WR_BLER_UL_MAP : WR_BLER_DOWNLINK;
    return (downlink_part){
        wr_bler_curve_of(kind, format), {format, (uint32_t)offset, (uint32_t)bytes}, symbol};
}

/* With no more grants than an uplink can hold, whatever the limit on answers. */
static size_t map_bytes(const wr_link_model *model, wr_ul_map map)
{
    size_t count = 0;
    for (uint32_t slots = 0; count < map.grants.count; count++) {
        slots += map.grants.items[count].slots;
        if (slots > WR_MAX_UPLINK_SLOTS) {
            break;
        }
    }
    map.grants.count = count;
    const wr_ul_subframe subframe = wr_ul_subframe_of(model->numerology, 0, &map.regions);
    uint8_t bytes[WR_MAX_DOWNLINK_BYTES];
    return wr_ul_map_encode(&map, &subframe, bytes, sizeof bytes);
}

static void note_ucd(wr_link_model *model, const wr_downlink *downlink)
{
    if (!model->has_ucd || downlink->ucd.change_count != model->ucd_count) {
        model->has_ucd = true;
        model->ucd_count = downlink->ucd.change_count;
        model->ucd_first_frame = model->ucd_last_new_frame = downlink->frame;
    } else if (downlink->frame == model->ucd_last_new_frame + 1) {
        model->ucd_last_new_frame++;
    }
}

bool wr_link_model_broadcast(wr_link_model *model, const wr_downlink *downlink, wr_error *error)
{
    const wr_burst_format format = wr_downlink_format(&model->formats, downlink->has_ucd);
    size_t offset = map_bytes(model, downlink->map);
    model->frame = downlink->frame;
    model->map = part_at(model, format, 0, offset);
    if (downlink->has_ucd) {
        uint8_t bytes[WR_MAX_UCD_BYTES];
        const size_t count = wr_ucd_encode(&downlink->ucd, 0, bytes, sizeof bytes);
        model->ucd = part_at(model, format, offset + WR_DCD_BYTES, count);
        offset += WR_DCD_BYTES + count;
        note_ucd(model, downlink);
    }
    model->messages.count = 0;
    for (size_t i = 0; i < downlink->messages.count; i++) {
        const uint32_t bytes = wr_message_bytes(&downlink->messages.items[i]);
        WR_PUSH(model->messages, part_at(model, format, offset, bytes));
        offset += bytes;
    }
    return !model->messages.failed || wr_fail_memory(error);
}

/* The capture effect: of the bursts in one grant, only the strongest can be decoded. The others
 * interfere with it. */
static void carry_grant(const wr_link_model *model, int64_t frame, const wr_sent_burst *bursts,
                        size_t count, wr_heard_uplink *heard)
{
    const wr_numerology *numerology = model->numerology;
    const double middle =
        wr_uplink_start_samples(numerology) + numerology->uplink_symbols * WR_SYMBOL_SAMPLES / 2.0;
    wr_uplink_signals signals = {0};
    const wr_sent_burst *strongest = bursts;
    for (size_t i = 0; i < count; i++) {
        const wr_link link = wr_station_link(model->scenario, model->trial, &bursts[i].sender);
        const wr_band gains =
            wr_band_gains(&model->sampler, link.fading, time_s(model, frame, middle));
        strongest = wr_uplink_signals_add(&signals, &link, &gains) ? &bursts[i] : strongest;
    }
    const wr_bler_curve *curve = wr_bler_curve_of(WR_BLER_UPLINK, model->formats.uplink);
    const wr_band sinrs = wr_uplink_sinrs(numerology, &model->sampler.channel, &signals);
    const double bler = wr_bler_at(curve, wr_eesm_db(&sinrs, curve->eesm_beta),
                                   wr_message_bytes(&strongest->message));
    if (survives(model, strongest->sender.station, frame, PART_BURST, bler)) {
        WR_PUSH(heard->messages, strongest->message);
    }
}

void wr_link_model_carry(const wr_link_model *model, const wr_sent_uplink *sent,
                         wr_heard_uplink *heard)
{
    const wr_sent_burst *bursts = sent->bursts.items;
    for (size_t first = 0, end = 0; first < sent->bursts.count; first = end) {
        while (end < sent->bursts.count && bursts[end].grant == bursts[first].grant) {
            end++;
        }
        carry_grant(model, sent->frame, bursts + first, end - first, heard);
    }
}

wr_link_model *wr_link_model_create(const wr_scenario *scenario, uint32_t trial, wr_error *error)
{
    wr_link_model *model = calloc(1, sizeof *model);
    if (model == NULL) {
        wr_fail_memory(error);
        return NULL;
    }
    const wr_bs_config cell = wr_scenario_bs(scenario);
    const wr_channel_config channel = wr_scenario_channel(scenario);
    model->receivers = (wr_ms_receivers){decodes_message, decodes_map, decodes_ucd};
    model->scenario = scenario;
    model->trial = trial;
    model->numerology = cell.numerology;
    model->formats = cell.formats;
    model->downlinks = wr_scenario_stream(scenario, trial, WR_STREAM_DOWNLINK);
    model->draws = wr_scenario_stream(scenario, trial, WR_STREAM_BLOCK_ERRORS);
    wr_band_sampler_init(&model->sampler, cell.numerology, &channel);
    wr_subchannel_tones_init(&model->tones, scenario->cell.preamble);
    return model;
}

void wr_link_model_destroy(wr_link_model *model)
{
    if (model != NULL) {
        free(model->messages.items);
        free(model);
    }
}

const wr_ms_receivers *wr_link_model_receivers(const wr_link_model *model)
{
    return &model->receivers;
}
