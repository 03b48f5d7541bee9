#include "emu/offline/detector.h"

#include <stdlib.h>
#include <string.h>

#include "emu/offline/bandwidth_search.h"
#include "phy/uplink/front_end.h"
#include "scenario/configure.h"
#include "util/error.h"

/* Frames wait this long for their UCD: three of our cells' intervals, in 11 MB. */
enum { MOST_WAITING_FRAMES = 64 };

struct wr_offline_detector {
    wr_air_layout *air;
    wr_frame_splitter *splitter;
    wr_ranging_receiver_config receiver_config;
    wr_ranging_receiver *receiver;
    wr_uplink_front_end *front_end; /* for frames without a preamble, which nothing has cleaned */
    wr_scenario_layout scenario;
    wr_search_plan plan;
    wr_layout_report report;

    bool has_ended;
    wr_recorded_frame waiting[MOST_WAITING_FRAMES]; /* a ring */
    size_t first_waiting;
    size_t waiting_count;
    size_t uplink_samples;
    wr_sample *uplinks; /* of the waiting frames */
};

static bool open_stages(wr_offline_detector *self, wr_recording *recording,
                        const wr_offline_config *config, wr_error *error)
{
    wr_scenario scenario = *config->scenario;
    if (!config->ignores_maps && !wr_search_bandwidth(recording, &scenario.cell.bandwidth, error)) {
        return false;
    }
    self->report.bandwidth = scenario.cell.bandwidth;
    self->report.differing_parts =
        scenario.cell.bandwidth == config->scenario->cell.bandwidth ? 0 : WR_LAYOUT_BANDWIDTH;
    const wr_bs_config bs = wr_scenario_bs(&scenario);
    wr_scenario_layout_init(&self->scenario, &bs);
    self->receiver_config = wr_scenario_receiver(&scenario, config->threads);
    self->uplink_samples = bs.numerology->frame_samples - wr_uplink_start_samples(bs.numerology);
    self->uplinks = malloc(MOST_WAITING_FRAMES * self->uplink_samples * sizeof(wr_sample));
    return (self->uplinks != NULL || wr_fail_memory(error)) &&
           (self->air = wr_air_layout_create(bs.numerology, config->ignores_maps, error)) != NULL &&
           (self->splitter =
                wr_frame_splitter_create(recording, bs.numerology, self->air, error)) != NULL &&
           (self->front_end = wr_uplink_front_end_create(bs.numerology, error)) != NULL &&
           (self->receiver = wr_ranging_receiver_create(&self->receiver_config, error)) != NULL;
}

wr_offline_detector *wr_offline_detector_create(wr_recording *recording,
                                                const wr_offline_config *config, wr_error *error)
{
    wr_offline_detector *self = calloc(1, sizeof *self);
    if (self == NULL) {
        wr_fail_memory(error);
    } else if (!open_stages(self, recording, config, error)) {
        wr_offline_detector_destroy(self);
        return NULL;
    }
    return self;
}

void wr_offline_detector_destroy(wr_offline_detector *self)
{
    if (self != NULL) {
        wr_ranging_receiver_destroy(self->receiver);
        wr_uplink_front_end_destroy(self->front_end);
        wr_frame_splitter_destroy(self->splitter);
        wr_air_layout_destroy(self->air);
        free(self->uplinks);
        free(self);
    }
}

static bool can_wait_for_layout(const wr_offline_detector *self, const wr_recorded_frame *frame)
{
    return frame->has_preamble && !wr_air_layout_of(self->air, &frame->broadcast).is_final;
}

static void add_waiting(wr_offline_detector *self, const wr_recorded_frame *frame)
{
    const size_t slot = (self->first_waiting + self->waiting_count++) % MOST_WAITING_FRAMES;
    self->waiting[slot] = *frame;
    self->waiting[slot].uplink = memcpy(self->uplinks + slot * self->uplink_samples, frame->uplink,
                                        self->uplink_samples * sizeof(wr_sample));
}

/* The next frame, once its layout is known or it can wait no longer. */
static bool next_frame(wr_offline_detector *self, wr_recorded_frame *frame, wr_error *error)
{
    for (;;) {
        const wr_recorded_frame *oldest = &self->waiting[self->first_waiting];
        if (self->waiting_count > 0 &&
            (self->has_ended || self->waiting_count == MOST_WAITING_FRAMES ||
             !can_wait_for_layout(self, oldest))) {
            *frame = *oldest;
            self->first_waiting = (self->first_waiting + 1) % MOST_WAITING_FRAMES;
            self->waiting_count--;
            return true;
        }
        if (!wr_frame_splitter_next(self->splitter, frame, error)) {
            return false;
        }
        self->has_ended = frame->uplink == NULL;
        if (self->waiting_count == 0 && !can_wait_for_layout(self, frame)) {
            return true;
        }
        if (!self->has_ended) {
            add_waiting(self, frame);
        }
    }
}

static void count_frame(wr_offline_detector *self, const wr_recorded_frame *frame,
                        const wr_known_layout *air)
{
    wr_layout_report *report = &self->report;
    report->searched++;
    report->with_preamble += frame->has_preamble;
    report->with_number += frame->broadcast.has_number;
    report->differing_parts |= self->plan.differing_parts;
    if (air->map == NULL || air->ucd == NULL) {
        report->by_scenario++;
        return;
    }
    report->by_own_layout += air->is_own;
    report->by_nearby_layout += !air->is_own;
    wr_ranging_plan plan;
    wr_ranging_plan_expand(&plan, &air->map->regions);
    report->perm_base = air->ucd->perm_base;
    report->codes = wr_ucd_all_codes(air->ucd);
    report->opportunities = plan.count;
}

static bool search(wr_offline_detector *self, wr_heard_frame *heard, wr_error *error)
{
    const wr_recorded_frame *frame = &heard->frame;
    const wr_known_layout air =
        frame->has_preamble ? wr_air_layout_of(self->air, &frame->broadcast) : (wr_known_layout){0};
    self->report.frames = frame->index + 1;
    if (frame->is_start_unknown ||
        (air.map != NULL &&
         air.map->uplink_start_samples != frame->broadcast.map.uplink_start_samples)) {
        self->report.with_unknown_start++;
        return true;
    }
    wr_plan_searches(&self->plan, &self->scenario, &air, frame);
    count_frame(self, frame, &air);
    if (self->plan.perm_base != self->receiver_config.perm_base) {
        self->receiver_config.perm_base = self->plan.perm_base;
        wr_ranging_receiver_destroy(self->receiver);
        if ((self->receiver = wr_ranging_receiver_create(&self->receiver_config, error)) == NULL) {
            return false;
        }
    }
    const wr_search_plan *plan = &self->plan;
    heard->detections =
        frame->has_preamble
            ? wr_ranging_receiver_search(self->receiver, frame->uplink, plan->searches, plan->count)
            : wr_uplink_front_end_search(self->front_end, self->receiver, &heard->frame.uplink,
                                         plan->searches, plan->count);
    return true;
}

bool wr_offline_detector_next(wr_offline_detector *self, wr_heard_frame *heard, wr_error *error)
{
    *heard = (wr_heard_frame){.searches = self->plan.searches};
    if (!next_frame(self, &heard->frame, error)) {
        return false;
    }
    heard->is_past_end = heard->frame.uplink == NULL;
    const size_t least_samples =
        (size_t)wr_ranging_symbols(WR_RANGING_TWO_SYMBOLS) * WR_SYMBOL_SAMPLES;
    return heard->frame.uplink_count < least_samples || search(self, heard, error);
}

wr_layout_report wr_offline_detector_layout(const wr_offline_detector *self)
{
    wr_layout_report report = self->report;
    report.corrected_radius_m = wr_air_layout_longest_delay_samples(self->air) /
                                wr_round_trip_samples(self->receiver_config.numerology, 1);
    return report;
}

wr_findings wr_offline_detector_findings(const wr_offline_detector *self)
{
    wr_findings findings = *wr_frame_splitter_findings(self->splitter);
    wr_findings_merge(&findings, wr_uplink_front_end_findings(self->front_end));
    return findings;
}
