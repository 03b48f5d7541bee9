#include <stdlib.h>

#include "emu/links.h"
#include "emu/medium.h"
#include "emu/scenario/configure.h"
#include "phy/ranging_mixer.h"
#include "util/error.h"

typedef struct {
    wr_medium medium;
    wr_trial_spec spec;
    const wr_bs *bs;
    wr_ranging_mixer *mixer;
    wr_ranging_receiver *receiver;
} ranging_medium;

static const wr_sample *mix(ranging_medium *ranging, const wr_sent_uplink *sent)
{
    const wr_trial_spec *spec = &ranging->spec;
    wr_ranging_mixer_begin(ranging->mixer, sent->frame);
    for (size_t i = 0; i < sent->codes.count; i++) {
        const wr_sent_code *code = &sent->codes.items[i];
        const wr_link link = wr_link_of(spec->scenario, spec->index, &code->sender);
        wr_ranging_mixer_add(ranging->mixer, code->place, code->code, &link);
    }
    const wr_rng noise = wr_scenario_stream(spec->scenario, spec->index, WR_STREAM_NOISE);
    return wr_ranging_mixer_finish(ranging->mixer, wr_rng_fork(noise, (uint64_t)sent->frame));
}

/* A frame without codes is not searched. It is mixed only for a recording, which has no gaps. */
static bool idle_until(wr_medium *medium, int64_t frame, wr_error *error)
{
    ranging_medium *ranging = (ranging_medium *)medium;
    wr_recorder *recorder = ranging->spec.outputs.recorder;
    while (recorder != NULL && recorder->frames < frame) {
        const wr_sent_uplink nothing = {.frame = recorder->frames};
        if (!wr_recorder_add_frame(recorder, NULL, mix(ranging, &nothing), &nothing, error)) {
            return false;
        }
    }
    return true;
}

static bool carry(wr_medium *medium, const wr_sent_uplink *sent, wr_heard_uplink *heard,
                  wr_error *error)
{
    ranging_medium *ranging = (ranging_medium *)medium;
    wr_carry_messages(sent, heard);
    if (sent->codes.count == 0) {
        return true;
    }
    if (!idle_until(medium, sent->frame, error)) {
        return false;
    }
    const wr_sample *samples = mix(ranging, sent);
    if (ranging->spec.outputs.recorder != NULL &&
        !wr_recorder_add_frame(ranging->spec.outputs.recorder, NULL, samples, sent, error)) {
        return false;
    }
    wr_ranging_search searches[WR_MAX_OPPORTUNITIES];
    const size_t count = wr_bs_searches(ranging->bs, sent->frame, searches);
    wr_heard_uplink_add(heard,
                        wr_ranging_receiver_search(ranging->receiver, samples, searches, count));
    return true;
}

static void destroy(wr_medium *medium)
{
    ranging_medium *ranging = (ranging_medium *)medium;
    wr_ranging_receiver_destroy(ranging->receiver);
    wr_ranging_mixer_destroy(ranging->mixer);
    free(ranging);
}

wr_medium *wr_ranging_medium_create(const wr_trial_spec *spec, const wr_bs *bs, wr_error *error)
{
    ranging_medium *ranging = calloc(1, sizeof *ranging);
    if (ranging == NULL) {
        wr_fail_memory(error);
        return NULL;
    }
    *ranging =
        (ranging_medium){.medium = {carry, idle_until, destroy, NULL}, .spec = *spec, .bs = bs};
    const wr_channel_config channel = wr_scenario_channel(spec->scenario);
    const wr_ranging_receiver_config config = wr_scenario_receiver(spec->scenario, spec->threads);
    if ((ranging->mixer = wr_ranging_mixer_create(config.numerology, config.perm_base, &channel,
                                                  error)) == NULL ||
        (ranging->receiver = wr_ranging_receiver_create(&config, error)) == NULL) {
        destroy(&ranging->medium);
        return NULL;
    }
    return &ranging->medium;
}
