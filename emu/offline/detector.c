#include "emu/offline/detector.h"

#include <stdlib.h>

#include "bs/controller.h"
#include "bs/strategy.h"
#include "scenario/configure.h"
#include "util/error.h"

struct wr_offline_detector {
    wr_frame_splitter *splitter;
    wr_strategy strategy;
    bool has_varying_layout;
    wr_code_group all_codes;
    wr_ranging_receiver *receiver;
    wr_ranging_search searches[WR_MAX_OPPORTUNITIES];
};

/* A base station that chooses its own settings moves its zone and its groups of codes about, so any
 * of the cell's codes may then come in any opportunity. */
static void learn_layout(wr_offline_detector *self, const wr_bs_config *bs)
{
    self->has_varying_layout = wr_controller_ops_of(bs->control)->decide != NULL;
    wr_strategy_build(&self->strategy, bs,
                      self->has_varying_layout ? &(wr_priority){0} : &bs->priority);
    self->all_codes.first = (uint8_t)bs->first_code;
    for (int purpose = 0; purpose < WR_PURPOSE_COUNT; purpose++) {
        self->all_codes.count += (uint16_t)bs->code_counts[purpose];
    }
}

wr_offline_detector *wr_offline_detector_create(wr_recording *recording,
                                                const wr_scenario *scenario, uint32_t threads,
                                                wr_error *error)
{
    const wr_ranging_receiver_config config = wr_scenario_receiver(scenario, threads);
    const wr_bs_config bs = wr_scenario_bs(scenario);
    wr_offline_detector *self = calloc(1, sizeof *self);
    if (self == NULL) {
        wr_fail_memory(error);
        return NULL;
    }
    learn_layout(self, &bs);
    if ((self->splitter = wr_frame_splitter_create(recording, config.numerology, error)) == NULL ||
        (self->receiver = wr_ranging_receiver_create(&config, error)) == NULL) {
        wr_offline_detector_destroy(self);
        return NULL;
    }
    return self;
}

void wr_offline_detector_destroy(wr_offline_detector *self)
{
    if (self != NULL) {
        wr_ranging_receiver_destroy(self->receiver);
        wr_frame_splitter_destroy(self->splitter);
        free(self);
    }
}

static wr_ranging_search search_in(const wr_offline_detector *self,
                                   const wr_opportunity *opportunity)
{
    if (!self->has_varying_layout) {
        return wr_strategy_search(&self->strategy, opportunity);
    }
    wr_ranging_search search = {.place = opportunity->place};
    wr_code_set_add_group(&search.codes, self->all_codes, opportunity->place.method);
    return search;
}

static size_t plan_searches(wr_offline_detector *self, const wr_recorded_frame *frame)
{
    const int64_t number = frame->has_number ? frame->number : frame->index;
    const wr_ranging_plan *plan = &wr_strategy_layout(&self->strategy, number)->plan;
    size_t count = 0;
    for (uint32_t i = 0; i < plan->count; i++) {
        const wr_ranging_place place = plan->opportunities[i].place;
        if ((size_t)(place.symbol + wr_ranging_symbols(place.method)) * WR_SYMBOL_SAMPLES <=
            frame->uplink_count) {
            self->searches[count++] = search_in(self, &plan->opportunities[i]);
        }
    }
    return count;
}

bool wr_offline_detector_next(wr_offline_detector *self, wr_heard_frame *heard, wr_error *error)
{
    wr_recorded_frame frame;
    if (!wr_frame_splitter_next(self->splitter, &frame, error)) {
        return false;
    }
    const size_t count = plan_searches(self, &frame);
    *heard =
        (wr_heard_frame){.is_past_end = count == 0, .frame = frame, .searches = self->searches};
    if (count > 0) {
        heard->detections =
            wr_ranging_receiver_search(self->receiver, frame.uplink, self->searches, count);
    }
    return true;
}
