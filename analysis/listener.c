#include "analysis/listener.h"

#include <stdlib.h>

#include "bs/strategy.h"
#include "emu/scenario/configure.h"
#include "util/error.h"

struct wr_listener {
    wr_recording *recording;
    const wr_numerology *numerology;
    wr_strategy strategy;
    wr_ranging_receiver *receiver;
    int64_t frame;
    wr_ranging_search searches[WR_MAX_OPPORTUNITIES];
    wr_sample samples[]; /* one frame */
};

wr_listener *wr_listener_create(wr_recording *recording, const wr_scenario *scenario,
                                uint32_t threads, wr_error *error)
{
    const wr_ranging_receiver_config config = wr_scenario_receiver(scenario, threads);
    const wr_bs_config bs = wr_scenario_bs(scenario);
    wr_listener *self =
        calloc(1, sizeof *self + config.numerology->frame_samples * sizeof(wr_sample));
    if (self == NULL) {
        wr_fail_memory(error);
        return NULL;
    }
    self->recording = recording;
    self->numerology = config.numerology;
    wr_strategy_build(&self->strategy, &bs, &bs.priority);
    if (!wr_recording_resample_to(recording, config.numerology->sample_rate_hz, error) ||
        (self->receiver = wr_ranging_receiver_create(&config, error)) == NULL) {
        free(self);
        return NULL;
    }
    return self;
}

void wr_listener_destroy(wr_listener *self)
{
    if (self != NULL) {
        wr_ranging_receiver_destroy(self->receiver);
        free(self);
    }
}

static size_t plan_searches(wr_listener *self, size_t uplink_samples)
{
    const wr_ranging_plan *plan = &wr_strategy_layout(&self->strategy, self->frame)->plan;
    size_t count = 0;
    for (uint32_t i = 0; i < plan->count; i++) {
        const wr_ranging_place place = plan->opportunities[i].place;
        if ((size_t)(place.symbol + wr_ranging_symbols(place.method)) * WR_SYMBOL_SAMPLES <=
            uplink_samples) {
            self->searches[count++] = wr_strategy_search(&self->strategy, &plan->opportunities[i]);
        }
    }
    return count;
}

bool wr_listener_next(wr_listener *self, wr_heard_frame *heard, wr_error *error)
{
    const size_t uplink_start = wr_uplink_start_samples(self->numerology);
    size_t got = 0;
    if (!wr_recording_read(self->recording, self->samples, self->numerology->frame_samples, &got,
                           error)) {
        return false;
    }
    const size_t count = plan_searches(self, got > uplink_start ? got - uplink_start : 0);
    *heard = (wr_heard_frame){
        .is_past_end = count == 0, .frame = self->frame++, .searches = self->searches};
    if (count > 0) {
        heard->detections = wr_ranging_receiver_search(self->receiver, self->samples + uplink_start,
                                                       self->searches, count);
    }
    return true;
}
