#include "emu/modem/ms_modem.h"

#include <inttypes.h>
#include <stdlib.h>

#include "emu/geography/station_link.h"
#include "emu/modem/capture_queue.h"
#include "emu/modem/frame_clock.h"
#include "emu/modem/frame_header.h"
#include "mac/codec/messages.h"
#include "phy/uplink/transmitter.h"
#include "scenario/configure.h"
#include "util/error.h"

struct wr_ms_modem {
    const wr_scenario *scenario;
    const wr_numerology *numerology;
    uint32_t trial;
    uint32_t latency_frames; /* 0 until it is known */
    wr_synchroniser *sync;
    wr_downlink_demodulator *demodulator;
    wr_capture_queue capture_queue;

    bool has_begun;
    int64_t input_time; /* of the first sample not yet taken */
    wr_frame_clock clock;
    bool awaits_ucd; /* of a base station that has restarted */
    wr_frame_header header;
    wr_downlink downlink;
    bool has_layout; /* of the uplink that the clock's frame describes */
    wr_uplink_layout layout;

    /* What the descriptors said. There is a transmitter once a UCD has come. */
    wr_burst_profile fast_profile;
    wr_burst_profile uplink_profile;
    wr_uplink_cell cell;
    wr_uplink_transmitter *transmitter;
    wr_deadline *deadline;
    size_t shed_codes;

    uint8_t bytes[WR_MAX_DOWNLINK_BYTES];
};

wr_ms_modem *wr_ms_modem_create(const wr_scenario *scenario, uint32_t trial, wr_capture *capture,
                                wr_error *error)
{
    wr_ms_modem *modem = calloc(1, sizeof *modem);
    if (modem == NULL) {
        wr_fail_memory(error);
        return NULL;
    }
    const wr_numerology *numerology = wr_numerology_of(scenario->cell.bandwidth);
    modem->scenario = scenario;
    modem->numerology = numerology;
    modem->trial = trial;
    modem->latency_frames = scenario->cell.is_latency_auto ? 0 : scenario->cell.latency_frames;
    modem->capture_queue.capture = capture;
    modem->sync = wr_synchroniser_create(numerology, wr_downlink_samples(numerology), error);
    if (modem->sync == NULL ||
        (modem->demodulator = wr_downlink_demodulator_create(numerology, error)) == NULL) {
        wr_ms_modem_destroy(modem);
        return NULL;
    }
    return modem;
}

void wr_ms_modem_destroy(wr_ms_modem *modem)
{
    if (modem != NULL) {
        wr_uplink_transmitter_destroy(modem->transmitter);
        free(modem->layout.bursts.items);
        wr_downlink_free(&modem->downlink);
        wr_capture_queue_free(&modem->capture_queue);
        wr_downlink_demodulator_destroy(modem->demodulator);
        wr_synchroniser_destroy(modem->sync);
        free(modem);
    }
}

static bool apply_ucd(wr_ms_modem *modem, const wr_preamble *preamble, const wr_ucd *ucd,
                      wr_error *error)
{
    modem->uplink_profile = (wr_burst_profile)ucd->data_profile;
    if (modem->transmitter != NULL && modem->cell.id_cell == preamble->id_cell &&
        modem->cell.perm_base == ucd->perm_base) {
        return true;
    }
    const wr_channel_config channel = wr_scenario_channel(modem->scenario);
    modem->cell = (wr_uplink_cell){modem->numerology, preamble->id_cell, ucd->perm_base};
    wr_uplink_transmitter_destroy(modem->transmitter);
    modem->transmitter = wr_uplink_transmitter_create(&modem->cell, &channel, error);
    return modem->transmitter != NULL;
}

/* Keeps where the grants lie, and turns their sizes into the stations' slots of QPSK 1/2. */
static bool apply_ul_map(wr_ms_modem *modem, const wr_ul_subframe *subframe)
{
    wr_ul_map *map = &modem->downlink.map;
    modem->has_layout = wr_uplink_layout_read(&modem->layout, map, subframe, modem->uplink_profile);
    for (size_t i = 0; i < modem->layout.bursts.count; i++) {
        const wr_uplink_burst *burst = &modem->layout.bursts.items[i];
        map->grants.items[i].slots =
            (uint16_t)(wr_burst_bytes(burst->format, burst->slots) / WR_SLOT_BYTES);
    }
    return modem->has_layout;
}

/* Responses and grants name a code by the low bits of its frame. */
static void renumber_codes(wr_downlink *downlink, uint32_t number_offset)
{
    for (size_t i = 0; i < downlink->messages.count; i++) {
        if (downlink->messages.items[i].type == WR_RNG_RSP) {
            downlink->messages.items[i].rng_rsp.code.frame_lsb -= (uint8_t)number_offset;
        }
    }
    for (size_t i = 0; i < downlink->map.grants.count; i++) {
        downlink->map.grants.items[i].code.frame_lsb -= (uint8_t)number_offset;
    }
}

/* The allocation start time counts from the frame that carries the map. */
static bool has_our_latency(wr_ms_modem *modem, const wr_ul_subframe *subframe)
{
    const uint64_t frames =
        (uint64_t)subframe->start_ps * WR_PS_SAMPLES / modem->numerology->frame_samples;
    if (modem->latency_frames == 0 && frames <= WR_MAX_LATENCY_FRAMES) {
        modem->latency_frames = (uint32_t)frames;
    }
    return modem->latency_frames > 0 &&
           subframe->start_ps == wr_ul_subframe_of(modem->numerology, modem->latency_frames,
                                                   &modem->downlink.map.regions)
                                     .start_ps;
}

static bool read_downlink(wr_ms_modem *modem, const wr_preamble *preamble, wr_reception *reception,
                          wr_error *error)
{
    const wr_frame_header *header = &modem->header;
    wr_downlink *downlink = &modem->downlink;
    const wr_bytes bytes =
        wr_frame_bursts_read(header, modem->demodulator, modem->fast_profile, modem->bytes);
    downlink->frame = modem->clock.frame;
    wr_capture_queue_bytes(&modem->capture_queue, WR_CAPTURE_FCH, downlink->frame,
                           (wr_bytes){header->fch, WR_FCH_BYTES});
    wr_capture_queue_bytes(&modem->capture_queue, WR_CAPTURE_DOWNLINK_BURST, downlink->frame,
                           (wr_bytes){header->map_bytes, header->map_byte_count});
    wr_capture_queue_bytes(&modem->capture_queue, WR_CAPTURE_DOWNLINK_BURST, downlink->frame,
                           bytes);

    const wr_downlink_report report = wr_downlink_decode(bytes, downlink);
    reception->pdus_damaged = report.pdus.counts[WR_PARSE_BAD_CHECKSUM];
    modem->fast_profile = report.has_dcd ? report.dcd.fast_profile : modem->fast_profile;
    if (downlink->has_ucd && !apply_ucd(modem, preamble, &downlink->ucd, error)) {
        return false;
    }
    if (downlink->messages.failed || downlink->map.grants.failed) {
        return wr_fail_memory(error);
    }
    /* The new base station may give the old change count to another UCD. */
    modem->awaits_ucd &= !downlink->has_ucd;
    renumber_codes(downlink, modem->clock.number_offset);
    reception->downlink = modem->awaits_ucd ? NULL : downlink;
    if (!report.has_ul_map) {
        return true;
    }
    if (!has_our_latency(modem, &report.subframe)) {
        reception->status = WR_RECEPTION_OTHER_LATENCY;
        reception->downlink = NULL;
        return true;
    }
    reception->status = WR_RECEPTION_GOOD;
    return apply_ul_map(modem, &report.subframe) || wr_fail_memory(error);
}

static wr_reception reception_of(const wr_frame_clock *clock, wr_reception_status status)
{
    return (wr_reception){status,
                          clock->has_frame,
                          clock->frame,
                          .timing = clock->timing,
                          .frame_number = wr_frame_number(clock->frame + clock->number_offset),
                          .restarts = clock->restarts};
}

static bool take_frame(wr_ms_modem *modem, const wr_synchronised_frame *found,
                       wr_reception *reception, wr_error *error)
{
    const bool has_header = wr_frame_header_read(&modem->header, modem->demodulator, found);
    const uint32_t restarts = modem->clock.restarts;
    modem->has_layout = false;
    if (!wr_frame_clock_set(&modem->clock, &found->timing,
                            has_header ? &modem->header.map.frame_number : NULL)) {
        return true;
    }
    modem->awaits_ucd |= modem->clock.restarts != restarts;
    *reception = reception_of(&modem->clock, WR_RECEPTION_NO_MAP);
    reception->preamble = found->preamble->index;
    reception->level_db = found->level_db;
    reception->snr_db = found->snr_db;
    return !has_header || (read_downlink(modem, found->preamble, reception, error) &&
                           wr_capture_queue_check(&modem->capture_queue, error));
}

bool wr_ms_modem_receive(wr_ms_modem *modem, wr_span *input, wr_reception *reception,
                         wr_error *error)
{
    /* From the start of a frame to when the synchroniser has surely delivered it. */
    const int64_t deadline_samples = wr_downlink_samples(modem->numerology) + WR_PREFIX_SAMPLES;
    if (!modem->has_begun || input->time < modem->input_time) {
        /* A whole frame must pass before a preamble can be said to be missing. */
        modem->has_begun = true;
        modem->clock.timing =
            (wr_frame_timing){{input->time, 0}, modem->numerology->frame_samples, 0};
    }
    *reception = (wr_reception){.status = WR_RECEPTION_PENDING};
    while (reception->status == WR_RECEPTION_PENDING) {
        const int64_t due = wr_timing_after(modem->clock.timing, 1).start.sample + deadline_samples;
        if (input->time >= due) {
            wr_frame_clock_coast(&modem->clock, input->time - deadline_samples);
            modem->has_layout = false;
            *reception = reception_of(&modem->clock, WR_RECEPTION_NO_PREAMBLE);
        } else if (input->count == 0) {
            break;
        } else {
            wr_span part = wr_span_cut(*input, input->time, due);
            const wr_synchronised_frame *found = wr_synchroniser_next(modem->sync, &part);
            *input = wr_span_cut(*input, part.time, INT64_MAX);
            if (found != NULL && !take_frame(modem, found, reception, error)) {
                return false;
            }
        }
    }
    modem->input_time = input->time;
    reception->latency_frames = modem->latency_frames;
    return true;
}

static bool add_burst(wr_ms_modem *modem, int64_t frame, const wr_sent_burst *sent, wr_error *error)
{
    const wr_bytes bytes = {modem->bytes,
                            wr_message_encode(&sent->message, modem->bytes, sizeof modem->bytes)};
    if (sent->grant >= modem->layout.bursts.count || bytes.count == 0) {
        return wr_fail(error, WR_FAILED, "station %u cannot send its message in frame %" PRId64,
                       sent->sender.station, frame);
    }
    const wr_link link = wr_station_link(modem->scenario, modem->trial, &sent->sender);
    wr_capture_queue_bytes(&modem->capture_queue, WR_CAPTURE_UPLINK_BURST, frame, bytes);
    return wr_uplink_transmitter_add_burst(modem->transmitter,
                                           &modem->layout.bursts.items[sent->grant], bytes.data,
                                           bytes.count, &link) ||
           wr_fail_memory(error);
}

static wr_urgency urgency_of(const wr_sent_code *code)
{
    return wr_urgency_of(code->is_emergency, wr_method_is_entry(code->place.method));
}

static void add_code(wr_ms_modem *modem, int64_t frame, const wr_sent_code *code)
{
    if (wr_has_passed(modem->deadline, urgency_of(code))) {
        modem->shed_codes++;
        return;
    }
    const wr_link link = wr_station_link(modem->scenario, modem->trial, &code->sender);
    wr_uplink_transmitter_add_code(modem->transmitter, code->place, code->code, &link);
    wr_capture_queue_code(&modem->capture_queue, frame, code->place, code->code);
}

/* Without a deadline they keep their order. */
static void add_codes(wr_ms_modem *modem, const wr_sent_uplink *uplink)
{
    const bool is_sorted = modem->deadline != NULL;
    for (int pass = is_sorted ? WR_URGENCY_EMERGENCY : 0; pass >= 0; pass--) {
        for (size_t i = 0; i < uplink->codes.count; i++) {
            if (!is_sorted || urgency_of(&uplink->codes.items[i]) == (wr_urgency)pass) {
                add_code(modem, uplink->frame, &uplink->codes.items[i]);
            }
        }
    }
}

void wr_ms_modem_set_deadline(wr_ms_modem *modem, wr_deadline *deadline)
{
    modem->deadline = deadline;
}

size_t wr_ms_modem_shed_codes(const wr_ms_modem *modem)
{
    return modem->shed_codes;
}

bool wr_ms_modem_transmit(wr_ms_modem *modem, const wr_sent_uplink *uplink, wr_span *samples,
                          wr_error *error)
{
    const int64_t latency_frames = modem->latency_frames;
    *samples = (wr_span){0};
    modem->shed_codes = 0;
    if (uplink->codes.count + uplink->bursts.count == 0) {
        return true;
    }
    if (modem->transmitter == NULL || !modem->has_layout ||
        uplink->frame != modem->clock.frame + latency_frames) {
        return wr_fail(error, WR_FAILED, "the last UL-MAP heard does not describe frame %" PRId64,
                       uplink->frame);
    }
    const wr_frame_timing timing = wr_timing_after(modem->clock.timing, latency_frames);
    wr_uplink_transmitter_begin(modem->transmitter, uplink->frame + modem->clock.number_offset,
                                &timing, &modem->layout.reserved);
    add_codes(modem, uplink);
    for (size_t i = 0; i < uplink->bursts.count; i++) {
        if (!add_burst(modem, uplink->frame, &uplink->bursts.items[i], error)) {
            return false;
        }
    }
    *samples = wr_uplink_transmitter_finish(modem->transmitter);
    return wr_capture_queue_check(&modem->capture_queue, error);
}

const wr_findings *wr_ms_modem_findings(const wr_ms_modem *modem)
{
    return wr_synchroniser_findings(modem->sync);
}

bool wr_ms_modem_flush(wr_ms_modem *modem, wr_error *error)
{
    return wr_capture_queue_flush(&modem->capture_queue, error);
}
