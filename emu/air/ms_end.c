#include "emu/air/ms_end.h"

#include <inttypes.h>
#include <stdlib.h>

#include "emu/air/frame_clock.h"
#include "emu/air/frame_head.h"
#include "emu/air/tap.h"
#include "emu/links.h"
#include "emu/scenario/configure.h"
#include "mac/codec/messages.h"
#include "phy/uplink/mixer.h"
#include "util/error.h"

struct wr_ms_end {
    const wr_scenario *scenario;
    const wr_numerology *numerology;
    uint32_t trial;
    wr_synchroniser *sync;
    wr_downlink_demodulator *demodulator;
    wr_air_tap tap;

    bool has_begun;
    int64_t input_time; /* of the first sample not yet taken */
    wr_frame_clock clock;
    wr_frame_head head;
    wr_downlink downlink;
    bool has_layout; /* of the uplink that the clock's frame describes */
    wr_uplink_layout layout;

    /* What the descriptors said. There is a mixer once a UCD has come. */
    wr_burst_profile fast_profile;
    wr_burst_profile uplink_profile;
    wr_uplink_cell cell;
    wr_uplink_mixer *mixer;

    uint8_t bytes[WR_MAX_DOWNLINK_BYTES];
};

wr_ms_end *wr_ms_end_create(const wr_scenario *scenario, uint32_t trial, wr_capture *capture,
                            wr_error *error)
{
    wr_ms_end *end = calloc(1, sizeof *end);
    if (end == NULL) {
        wr_fail_memory(error);
        return NULL;
    }
    const wr_numerology *numerology = wr_numerology_of(scenario->cell.bandwidth);
    end->scenario = scenario;
    end->numerology = numerology;
    end->trial = trial;
    end->tap.capture = capture;
    end->sync = wr_synchroniser_create(numerology, wr_downlink_samples(numerology), error);
    if (end->sync == NULL ||
        (end->demodulator = wr_downlink_demodulator_create(numerology, error)) == NULL) {
        wr_ms_end_destroy(end);
        return NULL;
    }
    return end;
}

void wr_ms_end_destroy(wr_ms_end *end)
{
    if (end != NULL) {
        wr_uplink_mixer_destroy(end->mixer);
        free(end->layout.bursts.items);
        wr_downlink_free(&end->downlink);
        wr_air_tap_free(&end->tap);
        wr_downlink_demodulator_destroy(end->demodulator);
        wr_synchroniser_destroy(end->sync);
        free(end);
    }
}

/* All the bursts that a station can read, one after the other. */
static wr_bytes read_bursts(wr_ms_end *end)
{
    size_t count = 0;
    for (uint32_t i = 0; i < end->head.map.burst_count; i++) {
        const wr_dl_burst *listed = &end->head.map.bursts[i];
        const wr_downlink_burst burst = wr_place_dl_burst(
            listed, listed->diuc == WR_FAST_DIUC ? end->fast_profile : WR_QPSK_1_2);
        if (listed->diuc <= WR_FAST_DIUC &&
            wr_burst_bytes(burst.format, burst.slots) <= sizeof end->bytes - count) {
            count += wr_downlink_demodulator_read(end->demodulator, &burst, end->bytes + count);
        }
    }
    return (wr_bytes){end->bytes, count};
}

static bool learn_cell(wr_ms_end *end, const wr_preamble *preamble, const wr_ucd *ucd,
                       wr_error *error)
{
    end->uplink_profile = (wr_burst_profile)ucd->data_profile;
    if (end->mixer != NULL && end->cell.id_cell == preamble->id_cell &&
        end->cell.perm_base == ucd->perm_base) {
        return true;
    }
    const wr_channel_config channel = wr_scenario_channel(end->scenario);
    end->cell = (wr_uplink_cell){end->numerology, preamble->id_cell, ucd->perm_base};
    wr_uplink_mixer_destroy(end->mixer);
    end->mixer = wr_uplink_mixer_create(&end->cell, &channel, error);
    return end->mixer != NULL;
}

/* Keeps where the grants lie, and turns their sizes into the stations' slots of QPSK 1/2. */
static bool learn_layout(wr_ms_end *end, const wr_ul_outline *outline)
{
    wr_ul_map *map = &end->downlink.map;
    end->has_layout = wr_uplink_layout_read(&end->layout, map, outline, end->uplink_profile);
    for (size_t i = 0; i < end->layout.bursts.count; i++) {
        const wr_uplink_burst *burst = &end->layout.bursts.items[i];
        map->grants.items[i].slots =
            (uint16_t)(wr_burst_bytes(burst->format, burst->slots) / WR_SLOT_BYTES);
    }
    return end->has_layout;
}

static bool read_downlink(wr_ms_end *end, const wr_preamble *preamble, wr_reception *reception,
                          wr_error *error)
{
    const wr_frame_head *head = &end->head;
    wr_downlink *downlink = &end->downlink;
    const wr_bytes bytes = read_bursts(end);
    downlink->frame = end->clock.frame;
    wr_air_tap_bytes(&end->tap, WR_TAP_FCH, downlink->frame, (wr_bytes){head->fch, WR_FCH_BYTES});
    wr_air_tap_bytes(&end->tap, WR_TAP_DOWNLINK_BURST, downlink->frame,
                     (wr_bytes){head->map_bytes, head->map_byte_count});
    wr_air_tap_bytes(&end->tap, WR_TAP_DOWNLINK_BURST, downlink->frame, bytes);

    const wr_downlink_report report = wr_downlink_decode(bytes, downlink);
    reception->pdus_damaged = report.tally.counts[WR_PARSE_BAD_CHECKSUM];
    end->fast_profile = report.has_dcd ? report.dcd.fast_profile : end->fast_profile;
    if (downlink->has_ucd && !learn_cell(end, preamble, &downlink->ucd, error)) {
        return false;
    }
    if (downlink->messages.failed || downlink->map.grants.failed) {
        return wr_fail_memory(error);
    }
    reception->downlink = downlink;
    if (!report.has_ul_map) {
        return true;
    }
    const wr_ul_outline expected = wr_ul_outline_of(
        end->numerology, end->scenario->cell.latency_frames, &downlink->map.regions);
    if (report.outline.start_ps != expected.start_ps) {
        reception->status = WR_RECEPTION_OTHER_LATENCY;
        reception->downlink = NULL;
        return true;
    }
    reception->status = WR_RECEPTION_GOOD;
    return learn_layout(end, &report.outline) || wr_fail_memory(error);
}

static wr_reception reception_of(const wr_frame_clock *clock, wr_reception_status status)
{
    return (wr_reception){status, clock->has_frame, clock->frame, .timing = clock->timing};
}

static bool take_frame(wr_ms_end *end, const wr_found_frame *found, wr_reception *reception,
                       wr_error *error)
{
    const bool has_head = wr_frame_head_read(&end->head, end->demodulator, found);
    end->has_layout = false;
    if (!wr_frame_clock_set(&end->clock, &found->timing,
                            has_head ? &end->head.map.frame_number : NULL)) {
        return true;
    }
    *reception = reception_of(&end->clock, WR_RECEPTION_NO_MAP);
    reception->preamble = found->preamble->index;
    reception->level_db = found->level_db;
    reception->snr_db = found->snr_db;
    return !has_head || (read_downlink(end, found->preamble, reception, error) &&
                         wr_air_tap_is_sound(&end->tap, error));
}

bool wr_ms_end_receive(wr_ms_end *end, wr_span *input, wr_reception *reception, wr_error *error)
{
    /* From the start of a frame to when the synchroniser has surely delivered it. */
    const int64_t patience_samples = wr_downlink_samples(end->numerology) + WR_PREFIX_SAMPLES;
    if (!end->has_begun || input->time < end->input_time) {
        /* A whole frame must pass before a preamble can be said to be missing. */
        end->has_begun = true;
        end->clock.timing = (wr_frame_timing){{input->time, 0}, end->numerology->frame_samples, 0};
    }
    *reception = (wr_reception){.status = WR_RECEPTION_PENDING};
    while (reception->status == WR_RECEPTION_PENDING) {
        const int64_t due = wr_timing_after(end->clock.timing, 1).start.sample + patience_samples;
        if (input->time >= due) {
            wr_frame_clock_coast(&end->clock, input->time - patience_samples);
            end->has_layout = false;
            *reception = reception_of(&end->clock, WR_RECEPTION_NO_PREAMBLE);
        } else if (input->count == 0) {
            break;
        } else {
            wr_span part = wr_span_cut(*input, input->time, due);
            const wr_found_frame *found = wr_synchroniser_next(end->sync, &part);
            *input = wr_span_cut(*input, part.time, INT64_MAX);
            if (found != NULL && !take_frame(end, found, reception, error)) {
                return false;
            }
        }
    }
    end->input_time = input->time;
    return true;
}

static bool add_burst(wr_ms_end *end, int64_t frame, const wr_sent_burst *sent, wr_error *error)
{
    const wr_bytes bytes = {end->bytes,
                            wr_message_encode(&sent->message, end->bytes, sizeof end->bytes)};
    if (sent->grant >= end->layout.bursts.count || bytes.count == 0) {
        return wr_fail(error, WR_FAILED, "station %u cannot send its message in frame %" PRId64,
                       sent->sender.station, frame);
    }
    const wr_link link = wr_link_of(end->scenario, end->trial, &sent->sender);
    wr_air_tap_bytes(&end->tap, WR_TAP_UPLINK_BURST, frame, bytes);
    return wr_uplink_mixer_add_burst(end->mixer, &end->layout.bursts.items[sent->grant], bytes.data,
                                     bytes.count, &link) ||
           wr_fail_memory(error);
}

bool wr_ms_end_transmit(wr_ms_end *end, const wr_sent_uplink *uplink, wr_span *samples,
                        wr_error *error)
{
    const int64_t latency_frames = end->scenario->cell.latency_frames;
    *samples = (wr_span){0};
    if (uplink->codes.count + uplink->bursts.count == 0) {
        return true;
    }
    if (end->mixer == NULL || !end->has_layout ||
        uplink->frame != end->clock.frame + latency_frames) {
        return wr_fail(error, WR_FAILED, "the last UL-MAP heard does not describe frame %" PRId64,
                       uplink->frame);
    }
    const wr_frame_timing timing = wr_timing_after(end->clock.timing, latency_frames);
    wr_uplink_mixer_begin(end->mixer, uplink->frame, &timing, &end->layout.reserved);
    for (size_t i = 0; i < uplink->codes.count; i++) {
        const wr_sent_code *code = &uplink->codes.items[i];
        const wr_link link = wr_link_of(end->scenario, end->trial, &code->sender);
        wr_uplink_mixer_add_code(end->mixer, code->place, code->code, &link);
        wr_air_tap_code(&end->tap, uplink->frame, code->place, code->code);
    }
    for (size_t i = 0; i < uplink->bursts.count; i++) {
        if (!add_burst(end, uplink->frame, &uplink->bursts.items[i], error)) {
            return false;
        }
    }
    *samples = wr_uplink_mixer_finish(end->mixer);
    return wr_air_tap_is_sound(&end->tap, error);
}

bool wr_ms_end_flush(wr_ms_end *end, wr_error *error)
{
    return wr_air_tap_flush(&end->tap, error);
}
