#include "emu/offline/air_layout.h"

#include <math.h>
#include <stdlib.h>

#include "emu/modem/frame_header.h"
#include "util/error.h"

/* A cell may change its UCD in every frame, while maps that name the older ones are under way. */
enum { KEPT_UCDS = WR_RING_FRAMES };

typedef struct {
    uint32_t epoch; /* 0 for none */
    int64_t index;
    wr_ranging_map map;
} kept_map;

typedef struct {
    uint32_t epoch; /* 0 for none */
    wr_ucd ucd;
} kept_ucd;

struct wr_air_layout {
    const wr_numerology *numerology;
    bool ignores_maps;
    wr_downlink_demodulator *demodulator;
    wr_frame_header header;
    wr_downlink downlink;
    wr_burst_profile fast_profile;

    uint32_t epoch;
    uint32_t preamble;
    uint32_t number_of_index_0;
    kept_map maps[WR_RING_FRAMES]; /* by the index of the frame that each describes */
    kept_map last_map;
    kept_ucd ucds[KEPT_UCDS]; /* by change count */
    kept_ucd last_ucd;
    uint64_t ucds_heard;
    double longest_delay_samples;

    uint8_t bytes[WR_MAX_DOWNLINK_BYTES];
};

wr_air_layout *wr_air_layout_create(const wr_numerology *numerology, bool ignores_maps,
                                    wr_error *error)
{
    wr_air_layout *air = calloc(1, sizeof *air);
    if (air == NULL) {
        wr_fail_memory(error);
        return NULL;
    }
    air->numerology = numerology;
    air->ignores_maps = ignores_maps;
    air->last_map.map.uplink_start_samples = wr_uplink_start_samples(numerology);
    if ((air->demodulator = wr_downlink_demodulator_create(numerology, error)) == NULL) {
        wr_air_layout_destroy(air);
        return NULL;
    }
    return air;
}

void wr_air_layout_destroy(wr_air_layout *air)
{
    if (air != NULL) {
        wr_downlink_free(&air->downlink);
        wr_downlink_demodulator_destroy(air->demodulator);
        free(air);
    }
}

/* Another cell, or one that was restarted, may give the same change count to another UCD. */
static void follow_cell(wr_air_layout *air, uint32_t preamble, int64_t index)
{
    const uint32_t number_of_index_0 = wr_frame_number(air->header.map.frame_number - index);
    air->epoch +=
        air->epoch == 0 || preamble != air->preamble || number_of_index_0 != air->number_of_index_0;
    air->preamble = preamble;
    air->number_of_index_0 = number_of_index_0;
}

/* The allocation start time counts from the frame that carries the map, and so gives both the
 * frame that is described and where its uplink starts. */
static void keep_map(wr_air_layout *air, int64_t index, uint32_t start_ps)
{
    const int64_t start_samples = (int64_t)start_ps * WR_PS_SAMPLES;
    const int64_t latency_frames = start_samples / air->numerology->frame_samples;
    air->last_map = (kept_map){
        .epoch = air->epoch,
        .index = index + latency_frames,
        .map = {(uint32_t)(start_samples % air->numerology->frame_samples),
                air->downlink.map.ucd_count, air->downlink.map.regions},
    };
    air->maps[air->last_map.index % WR_RING_FRAMES] = air->last_map;
}

static void read_bursts(wr_air_layout *air, int64_t index)
{
    const wr_downlink *downlink = &air->downlink;
    const wr_bytes bytes =
        wr_frame_bursts_read(&air->header, air->demodulator, air->fast_profile, air->bytes);
    const wr_downlink_report report = wr_downlink_decode(bytes, &air->downlink);
    if (report.has_dcd) {
        air->fast_profile = report.dcd.fast_profile;
    }
    if (report.has_ul_map) {
        keep_map(air, index, report.subframe.start_ps);
    }
    if (downlink->has_ucd) {
        air->last_ucd = (kept_ucd){air->epoch, downlink->ucd};
        air->ucds[downlink->ucd.change_count % KEPT_UCDS] = air->last_ucd;
        air->ucds_heard++;
    }
    for (size_t i = 0; i < downlink->messages.count; i++) {
        const wr_message *message = &downlink->messages.items[i];
        if (message->type == WR_RNG_RSP) {
            air->longest_delay_samples = fmax(air->longest_delay_samples,
                                              -(double)message->rng_rsp.correction.timing_samples);
        }
    }
}

wr_frame_broadcast wr_air_layout_read(wr_air_layout *air, const wr_synchronised_frame *frame,
                                      int64_t index)
{
    const bool has_number = wr_frame_header_read(&air->header, air->demodulator, frame);
    if (has_number && !air->ignores_maps) {
        follow_cell(air, frame->preamble->index, index);
        read_bursts(air, index);
    }
    const kept_map *own = &air->maps[index % WR_RING_FRAMES];
    const bool has_map = own->epoch != 0 && own->epoch == air->epoch && own->index == index;
    return (wr_frame_broadcast){
        .has_number = has_number,
        .number = has_number ? air->header.map.frame_number : 0,
        .has_map = has_map,
        .map = has_map ? own->map : air->last_map.map,
        .epoch = air->epoch,
        .ucds_heard = air->ucds_heard,
    };
}

wr_known_layout wr_air_layout_of(const wr_air_layout *air, const wr_frame_broadcast *frame)
{
    const kept_ucd *named = &air->ucds[frame->map.ucd_count % KEPT_UCDS];
    if (frame->has_map && named->epoch == frame->epoch &&
        named->ucd.change_count == frame->map.ucd_count) {
        return (wr_known_layout){&frame->map, &named->ucd, .is_own = true, .is_final = true};
    }
    /* A map that was lost never comes, and nor does a UCD once another has followed it. */
    const bool has_heard_enough =
        frame->has_map ? air->ucds_heard > frame->ucds_heard
                       : air->last_map.epoch == air->epoch && air->last_ucd.epoch == air->epoch;
    const wr_ranging_map *nearby = air->last_map.epoch != 0 ? &air->last_map.map : NULL;
    return (wr_known_layout){
        .map = frame->has_map ? &frame->map : nearby,
        .ucd = air->last_ucd.epoch != 0 ? &air->last_ucd.ucd : NULL,
        .is_final = air->ignores_maps || (air->epoch != 0 && has_heard_enough),
    };
}

double wr_air_layout_longest_delay_samples(const wr_air_layout *air)
{
    return air->longest_delay_samples;
}
