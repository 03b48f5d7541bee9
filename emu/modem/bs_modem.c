/* The layout of a downlink subframe: the FCH and the DL-MAP share the first slot column. One burst
 * follows, in as many whole columns as the UL-MAP, the descriptors and the messages need. */
#include "emu/modem/bs_modem.h"

#include <inttypes.h>
#include <stdlib.h>

#include "emu/modem/allocations.h"
#include "emu/modem/capture_queue.h"
#include "mac/codec/capacity.h"
#include "phy/uplink/demodulator.h"
#include "phy/uplink/front_end.h"
#include "scenario/configure.h"
#include "util/error.h"

enum { DL_MAP_REPETITION = 4 };

typedef struct {
    int64_t frame;
    wr_uplink_layout layout;
} awaited_uplink;

struct wr_bs_modem {
    const wr_bs *bs;
    wr_cell_parameters cell;
    wr_downlink_modulator *modulator;
    wr_ranging_receiver *receiver;
    wr_uplink_front_end *front_end;
    wr_uplink_demodulator *demodulator;
    wr_capture_queue capture_queue;
    size_t shed_opportunities;

    wr_ul_map air_map; /* with grants in the slots of the cell's format */
    awaited_uplink awaited[WR_RING_FRAMES];
    uint8_t bytes[WR_MAX_DOWNLINK_BYTES];
    wr_sample uplink[];
};

_Static_assert((int)WR_MAX_UPLINK_BYTES <= WR_MAX_DOWNLINK_BYTES, "one buffer serves both");

wr_span wr_uplink_window(const wr_numerology *numerology, int64_t frame)
{
    const uint32_t start = wr_uplink_start_samples(numerology);
    return (wr_span){NULL, numerology->frame_samples - start,
                     frame * numerology->frame_samples + start};
}

wr_bs_modem *wr_bs_modem_create(const wr_scenario *scenario, const wr_bs *bs, uint32_t threads,
                                wr_capture *capture, wr_error *error)
{
    const wr_bs_config config = wr_scenario_bs(scenario);
    const size_t uplink_samples = wr_uplink_window(config.numerology, 0).count;
    wr_bs_modem *modem = calloc(1, sizeof *modem + uplink_samples * sizeof(wr_sample));
    if (modem == NULL) {
        wr_fail_memory(error);
        return NULL;
    }
    modem->bs = bs;
    const double tuned_hz = scenario->radio.usrp.frequency_hz;
    const double carrier_hz = tuned_hz > 0 ? tuned_hz : scenario->channel.carrier_hz;
    modem->cell = (wr_cell_parameters){config.numerology, config.latency_frames,
                                       (uint32_t)llrint(carrier_hz / 1e3), config.formats};
    modem->capture_queue.capture = capture;
    wr_preamble preamble;
    wr_preamble_init(&preamble, scenario->cell.preamble);
    const wr_uplink_cell cell = {config.numerology, preamble.id_cell, config.perm_base};
    const wr_ranging_receiver_config receiver = wr_scenario_receiver(scenario, threads);
    if ((modem->modulator = wr_downlink_modulator_create(preamble.index, error)) == NULL ||
        (modem->receiver = wr_ranging_receiver_create(&receiver, error)) == NULL ||
        (modem->front_end = wr_uplink_front_end_create(config.numerology, error)) == NULL ||
        (modem->demodulator = wr_uplink_demodulator_create(&cell, error)) == NULL) {
        wr_bs_modem_destroy(modem);
        return NULL;
    }
    return modem;
}

void wr_bs_modem_destroy(wr_bs_modem *modem)
{
    if (modem == NULL) {
        return;
    }
    for (size_t i = 0; i < WR_RING_FRAMES; i++) {
        free(modem->awaited[i].layout.bursts.items);
    }
    free(modem->air_map.grants.items);
    wr_capture_queue_free(&modem->capture_queue);
    wr_uplink_demodulator_destroy(modem->demodulator);
    wr_uplink_front_end_destroy(modem->front_end);
    wr_ranging_receiver_destroy(modem->receiver);
    wr_downlink_modulator_destroy(modem->modulator);
    free(modem);
}

static awaited_uplink *awaited_in(wr_bs_modem *modem, int64_t frame)
{
    return &modem->awaited[(uint64_t)frame % WR_RING_FRAMES];
}

/* Puts the map into the cell's format, and remembers it for its uplink. */
static bool plan_uplink(wr_bs_modem *modem, const wr_downlink *downlink)
{
    const wr_burst_format format = modem->cell.formats.uplink;
    wr_ul_map *map = &modem->air_map;
    map->ucd_count = downlink->map.ucd_count;
    map->regions = downlink->map.regions;
    map->grants.count = 0;
    for (size_t i = 0; i < downlink->map.grants.count; i++) {
        wr_grant grant = downlink->map.grants.items[i];
        grant.slots = (uint16_t)wr_grant_air_slots(format, grant.slots);
        WR_PUSH(map->grants, grant);
    }
    const int64_t frame = downlink->frame + modem->cell.latency_frames;
    const wr_ul_subframe subframe = wr_cell_ul_subframe(&modem->cell, map);
    awaited_uplink *awaited = awaited_in(modem, frame);
    awaited->frame = frame;
    return wr_uplink_layout_read(&awaited->layout, map, &subframe, format.profile) &&
           !map->grants.failed;
}

static wr_dl_burst burst_for(wr_burst_format format, size_t bytes)
{
    const uint32_t slots = wr_burst_slots(format, (uint32_t)bytes);
    const uint32_t columns = (slots + WR_DOWNLINK_SUBCHANNELS - 1) / WR_DOWNLINK_SUBCHANNELS;
    return (wr_dl_burst){
        .diuc = format.profile == WR_QPSK_1_2 ? WR_DATA_DIUC : WR_FAST_DIUC,
        .symbol = 1 + WR_DOWNLINK_SLOT_SYMBOLS,
        .symbols = (uint8_t)(columns * WR_DOWNLINK_SLOT_SYMBOLS),
        .subchannels = WR_DOWNLINK_SUBCHANNELS,
        .repetition = (uint8_t)format.repetition,
    };
}

static void send_burst(wr_bs_modem *modem, int64_t frame, wr_downlink_burst burst, wr_bytes bytes)
{
    wr_downlink_modulator_add(modem->modulator, &burst, bytes.data, bytes.count);
    wr_capture_queue_bytes(&modem->capture_queue, WR_CAPTURE_DOWNLINK_BURST, frame, bytes);
}

static void send_frame_header(wr_bs_modem *modem, int64_t frame, wr_dl_burst burst)
{
    const wr_dl_map map = {
        .frame_number = wr_frame_number(frame),
        .dcd_count = WR_DCD_COUNT,
        .bs_id = WR_BS_ID,
        .symbols = (uint8_t)(1 + modem->cell.numerology->downlink_symbols),
        .burst_count = 1,
        .bursts = {burst},
    };
    uint8_t bytes[WR_ONE_BURST_DL_MAP_BYTES];
    const wr_bytes pdu = {bytes, wr_dl_map_encode(&map, bytes, sizeof bytes)};
    const wr_burst_format format = {.profile = WR_QPSK_1_2, .repetition = DL_MAP_REPETITION};
    const wr_fch fch = {WR_ALL_SUBCHANNEL_GROUPS, DL_MAP_REPETITION, WR_FCH_CONVOLUTIONAL,
                        (uint8_t)wr_burst_slots(format, sizeof bytes)};
    uint8_t prefix[WR_FCH_BYTES];
    wr_fch_encode(&fch, prefix, sizeof prefix);
    wr_downlink_modulator_begin(modem->modulator, prefix);
    wr_capture_queue_bytes(&modem->capture_queue, WR_CAPTURE_FCH, frame,
                           (wr_bytes){prefix, sizeof prefix});
    send_burst(modem, frame, wr_place_dl_map(&fch), pdu);
}

bool wr_bs_modem_transmit(wr_bs_modem *modem, const wr_downlink *downlink, wr_span *samples,
                          wr_error *error)
{
    if (!plan_uplink(modem, downlink)) {
        return wr_fail_memory(error);
    }
    wr_downlink on_air = *downlink;
    on_air.map = modem->air_map;
    const wr_bytes bytes = {
        modem->bytes, wr_downlink_encode(&on_air, &modem->cell, modem->bytes, sizeof modem->bytes)};
    if (bytes.count == 0) {
        return wr_fail(error, WR_FAILED,
                       "the downlink of frame %" PRId64
                       " has a value or a length that cannot be encoded",
                       downlink->frame);
    }
    const wr_burst_format format = wr_downlink_format(&modem->cell.formats, downlink->has_ucd);
    const wr_dl_burst burst = burst_for(format, bytes.count);
    const wr_downlink_burst placed = wr_place_dl_burst(&burst, format.profile);
    if (!wr_downlink_burst_fits(&placed, modem->cell.numerology)) {
        return wr_fail(error, WR_FAILED, "the downlink of frame %" PRId64 " does not fit its frame",
                       downlink->frame);
    }
    send_frame_header(modem, downlink->frame, burst);
    send_burst(modem, downlink->frame, placed, bytes);
    *samples = wr_downlink_modulator_finish(modem->modulator);
    samples->time = downlink->frame * modem->cell.numerology->frame_samples;
    return wr_capture_queue_check(&modem->capture_queue, error);
}

size_t wr_bs_modem_shed_opportunities(const wr_bs_modem *modem)
{
    return modem->shed_opportunities;
}

wr_ranging_receiver *wr_bs_modem_receiver(wr_bs_modem *modem)
{
    return modem->receiver;
}

void wr_bs_modem_take_codes(wr_bs_modem *modem, const wr_ranging_search *searches,
                            wr_detections found, wr_heard_uplink *heard)
{
    wr_heard_uplink_add(heard, found);
    modem->shed_opportunities = found.shed_count;
    for (const wr_detection *code = found.items; code < found.items + found.count; code++) {
        wr_capture_queue_code(&modem->capture_queue, heard->frame,
                              searches[code->opportunity].place, code->code);
    }
}

/* Returns the uplink as the front end has cleaned it. */
static const wr_sample *detect_codes(wr_bs_modem *modem, wr_heard_uplink *heard)
{
    wr_ranging_search searches[WR_MAX_OPPORTUNITIES];
    const size_t count = wr_bs_searches(modem->bs, heard->frame, searches);
    const wr_sample *uplink = modem->uplink;
    wr_bs_modem_take_codes(
        modem, searches,
        wr_uplink_front_end_search(modem->front_end, modem->receiver, &uplink, searches, count),
        heard);
    return uplink;
}

static void decode_bursts(wr_bs_modem *modem, const wr_sample *uplink,
                          const wr_uplink_layout *layout, wr_heard_uplink *heard)
{
    wr_uplink_demodulator_begin(modem->demodulator, uplink, heard->frame, &layout->reserved);
    for (size_t i = 0; i < layout->bursts.count; i++) {
        const wr_bytes bytes = {
            modem->bytes,
            wr_uplink_demodulator_read(modem->demodulator, &layout->bursts.items[i], modem->bytes)};
        /* The noise in an unused grant can pass for a bare header, which has no CRC. */
        const size_t before = heard->messages.count;
        wr_uplink_decode(bytes, heard);
        if (heard->messages.count > before) {
            wr_capture_queue_bytes(&modem->capture_queue, WR_CAPTURE_UPLINK_BURST, heard->frame,
                                   bytes);
        }
    }
}

bool wr_bs_modem_receive(wr_bs_modem *modem, int64_t frame, wr_span samples, wr_heard_uplink *heard,
                         wr_error *error)
{
    const wr_span window = wr_uplink_window(modem->cell.numerology, frame);
    wr_span_read(samples, window.time, window.count, modem->uplink);
    wr_heard_uplink_begin(heard, frame);
    const wr_sample *uplink = detect_codes(modem, heard);
    const awaited_uplink *awaited = awaited_in(modem, frame);
    if (awaited->frame == frame && awaited->layout.bursts.count > 0) {
        decode_bursts(modem, uplink, &awaited->layout, heard);
    }
    return wr_heard_uplink_failed(heard) ? wr_fail_memory(error)
                                         : wr_capture_queue_check(&modem->capture_queue, error);
}

const wr_findings *wr_bs_modem_findings(const wr_bs_modem *modem)
{
    return wr_uplink_front_end_findings(modem->front_end);
}

bool wr_bs_modem_flush(wr_bs_modem *modem, wr_error *error)
{
    return wr_capture_queue_flush(&modem->capture_queue, error);
}
