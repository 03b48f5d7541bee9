/* phy = ranging: codes travel as samples. carry() has phy/ranging/transmitter.c generate each
 * code with its station's delay, power, carrier frequency offset (CFO) and fading, and add
 * noise; the base station's detector then searches the sum. Messages stay structs, and
 * link_model.c decides which are lost. */
#include <stdlib.h>

#include "emu/geography/station_link.h"
#include "emu/link_model.h"
#include "emu/medium.h"
#include "phy/ranging/transmitter.h"
#include "scenario/configure.h"
#include "util/error.h"

typedef struct {
    wr_medium medium;
    wr_trial_spec spec;
    const wr_bs *bs;
    wr_ranging_transmitter *transmitter;
    wr_ranging_receiver *receiver;
    wr_link_model *link_model;
} ranging_medium;

static const wr_sample *synthesise_uplink(ranging_medium *ranging, const wr_sent_uplink *sent)
{
    const wr_trial_spec *spec = &ranging->spec;
    wr_ranging_transmitter_begin(ranging->transmitter, sent->frame);
    for (size_t i = 0; i < sent->codes.count; i++) {
        const wr_sent_code *code = &sent->codes.items[i];
        const wr_link link = wr_station_link(spec->scenario, spec->index, &code->sender);
        wr_ranging_transmitter_add(ranging->transmitter, code->place, code->code, &link);
    }
    const wr_rng noise = wr_scenario_stream(spec->scenario, spec->index, WR_STREAM_NOISE);
    return wr_ranging_transmitter_finish(ranging->transmitter,
                                         wr_rng_fork(noise, (uint64_t)sent->frame));
}

/* A recording has no gaps. */
static bool idle_until(wr_medium *medium, int64_t frame, wr_error *error)
{
    ranging_medium *ranging = (ranging_medium *)medium;
    wr_recorder *recorder = ranging->spec.outputs.recorder;
    while (recorder != NULL && recorder->frames < frame) {
        const wr_sample *samples = wr_medium_quiet_uplink(medium, ranging->bs, recorder->frames);
        if (!wr_trial_recorder_add(recorder, ranging->spec.scenario, NULL, samples,
                                   &(wr_sent_uplink){0}, error)) {
            return false;
        }
    }
    return true;
}

/* The recording catches up now, while the base station remembers what it searched for. */
static bool broadcast(wr_medium *medium, const wr_downlink *sent, const wr_downlink **heard,
                      wr_error *error)
{
    ranging_medium *ranging = (ranging_medium *)medium;
    return heard == NULL ||
           (idle_until(medium, sent->frame + ranging->spec.scenario->cell.latency_frames, error) &&
            wr_link_model_broadcast(ranging->link_model, sent, error));
}

static bool carry(wr_medium *medium, const wr_sent_uplink *sent, wr_heard_uplink *heard,
                  wr_error *error)
{
    ranging_medium *ranging = (ranging_medium *)medium;
    wr_link_model_carry(ranging->link_model, sent, heard);
    if (sent->codes.count == 0 && sent->frame != medium->next_noisy_frame) {
        return true;
    }
    wr_ranging_search searches[WR_MAX_OPPORTUNITIES];
    const size_t count = wr_bs_searches(ranging->bs, sent->frame, searches);
    wr_idle_uplink uplink;
    if (sent->codes.count == 0) {
        uplink = wr_idle_noise_search(medium->idle_noise, searches, count);
    } else {
        uplink.samples = synthesise_uplink(ranging, sent);
        uplink.heard =
            wr_ranging_receiver_search(ranging->receiver, uplink.samples, searches, count);
    }
    wr_heard_uplink_add(heard, uplink.heard);
    wr_recorder *recorder = ranging->spec.outputs.recorder;
    return recorder == NULL || wr_trial_recorder_add(recorder, ranging->spec.scenario, NULL,
                                                     uplink.samples, sent, error);
}

static void destroy(wr_medium *medium)
{
    ranging_medium *ranging = (ranging_medium *)medium;
    wr_link_model_destroy(ranging->link_model);
    wr_idle_noise_destroy(medium->idle_noise);
    wr_ranging_receiver_destroy(ranging->receiver);
    wr_ranging_transmitter_destroy(ranging->transmitter);
    free(ranging);
}

wr_medium *wr_ranging_medium_create(const wr_trial_spec *spec, const wr_bs *bs, wr_error *error)
{
    ranging_medium *ranging = calloc(1, sizeof *ranging);
    if (ranging == NULL) {
        wr_fail_memory(error);
        return NULL;
    }
    *ranging = (ranging_medium){
        .medium = {carry, idle_until, destroy, .broadcast = broadcast}, .spec = *spec, .bs = bs};
    const wr_channel_config channel = wr_scenario_channel(spec->scenario);
    const wr_ranging_receiver_config config = wr_scenario_receiver(spec->scenario, spec->threads);
    if ((ranging->transmitter = wr_ranging_transmitter_create(config.numerology, config.perm_base,
                                                              &channel, error)) == NULL ||
        (ranging->receiver = wr_ranging_receiver_create(&config, error)) == NULL ||
        (ranging->link_model = wr_link_model_create(spec->scenario, spec->index, error)) == NULL ||
        !wr_medium_open_idle_noise(&ranging->medium, spec, ranging->receiver, error)) {
        destroy(&ranging->medium);
        return NULL;
    }
    ranging->medium.receivers = wr_link_model_receivers(ranging->link_model);
    return &ranging->medium;
}
