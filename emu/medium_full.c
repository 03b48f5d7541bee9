/* phy = full: everything travels as samples. carry() takes an uplink's codes and bursts through
 * the stations' modem (modem/ms_modem.c, which applies each station's delay and fading), the
 * channel emulator, noise and the receiver's impairments, to the base station's modem
 * (modem/bs_modem.c) and its detector. broadcast() takes a downlink the other way. The stations
 * share one receiver, one clock and one oscillator, as those of one radio do. */
#include <math.h>
#include <stdlib.h>

#include "emu/medium.h"
#include "emu/modem/bs_modem.h"
#include "emu/modem/ms_modem.h"
#include "phy/channel/emulator.h"
#include "phy/channel/noise.h"
#include "scenario/configure.h"
#include "util/error.h"
#include "util/rng.h"

enum { MOST_AHEAD_FRAMES = WR_MAX_LATENCY_FRAMES + 1 };
enum { STREAM_START, STREAM_FADING, STREAM_STATIONS_NOISE, STREAM_RECORDED_NOISE };

/* An uplink is made `latency` frames before the downlink that it follows in a recording. */
typedef struct {
    wr_sent_uplink sent;
    WR_ARRAY(wr_sample) samples;
} early_uplink;

typedef struct {
    wr_medium medium;
    wr_trial_spec spec;
    const wr_numerology *numerology;
    double noise_power;
    wr_impairments bs_impairments;
    wr_impairments ms_impairments;
    const wr_bs *bs;
    wr_bs_modem *bs_modem;
    wr_ms_modem *ms_modem;
    wr_channel_emulator_config downlink_config;
    wr_channel_emulator *downlink_channel;
    wr_channel_emulator *uplink_channel;
    early_uplink early[MOST_AHEAD_FRAMES];
    wr_sample samples[]; /* a frame, and a symbol to spare for a fast clock */
} full_medium;

static wr_rng stream_of(const full_medium *full, uint64_t key)
{
    return wr_rng_fork(
        wr_scenario_stream(full->spec.scenario, full->spec.index, WR_STREAM_DOWNLINK), key);
}

static void add_noise(const full_medium *full, wr_rng stream, int64_t frame, wr_sample *samples,
                      size_t count)
{
    wr_rng noise = wr_rng_fork(stream, (uint64_t)frame);
    wr_noise_add(samples, count, full->noise_power, &noise);
}

/* What reaches the base station in the uplink of `frame`. */
static wr_span pass_uplink(full_medium *full, int64_t frame, wr_span sent, wr_sample *received)
{
    wr_span window = wr_uplink_window(full->numerology, frame);
    wr_channel_emulator_run(full->uplink_channel, sent, window.time, window.count, received);
    add_noise(full, wr_scenario_stream(full->spec.scenario, full->spec.index, WR_STREAM_NOISE),
              frame, received, window.count);
    wr_impair(&full->bs_impairments, window.time, received, window.count);
    window.samples = received;
    return window;
}

static early_uplink *early_in(full_medium *full, int64_t frame)
{
    return &full->early[(uint64_t)frame % MOST_AHEAD_FRAMES];
}

static bool keep_for_recording(full_medium *full, const wr_sent_uplink *sent, wr_span received)
{
    early_uplink *early = early_in(full, sent->frame);
    early->sent.frame = sent->frame;
    early->sent.codes.count = 0;
    for (size_t i = 0; i < sent->codes.count; i++) {
        WR_PUSH(early->sent.codes, sent->codes.items[i]);
    }
    if (!WR_RESERVE(early->samples, received.count)) {
        return false;
    }
    early->samples.count = received.count;
    wr_span_read(received, received.time, received.count, early->samples.items);
    return !early->sent.codes.failed;
}

/* The base station's own downlink is recorded at the nominal level, through the same receiver. */
static bool record(full_medium *full, int64_t frame, wr_span downlink, wr_error *error)
{
    const size_t uplink_start = wr_uplink_start_samples(full->numerology);
    const early_uplink *early = early_in(full, frame);
    const bool was_used = early->samples.count > 0 && early->sent.frame == frame;
    const wr_sample *uplink =
        was_used ? early->samples.items : wr_medium_quiet_uplink(&full->medium, full->bs, frame);
    wr_span_read(downlink, downlink.time, uplink_start, full->samples);
    add_noise(full, stream_of(full, STREAM_RECORDED_NOISE), frame, full->samples, uplink_start);
    wr_impair(&full->bs_impairments, downlink.time, full->samples, uplink_start);
    return wr_trial_recorder_add(full->spec.outputs.recorder, full->spec.scenario, full->samples,
                                 uplink, was_used ? &early->sent : &(wr_sent_uplink){0}, error);
}

/* The stations' time at which the uplink of `frame` starts. Their receiver is off before 0. */
static int64_t listening_ends(const full_medium *full, int64_t frame)
{
    const double time = (double)wr_uplink_window(full->numerology, frame).time;
    return llrint(fmax(0, (time - full->downlink_config.origin) / full->downlink_config.step));
}

/* The stations get the whole frame's worth of samples that ends with this downlink. */
static bool pass_downlink(full_medium *full, int64_t frame, wr_span sent, const wr_downlink **heard,
                          wr_error *error)
{
    const int64_t first = listening_ends(full, frame - 1);
    wr_span input = {full->samples, (size_t)(listening_ends(full, frame) - first), first};
    wr_channel_emulator_run(full->downlink_channel, sent, input.time, input.count, full->samples);
    add_noise(full, stream_of(full, STREAM_STATIONS_NOISE), frame, full->samples, input.count);
    wr_impair(&full->ms_impairments, input.time, full->samples, input.count);
    *heard = NULL;
    wr_reception reception;
    do {
        if (!wr_ms_modem_receive(full->ms_modem, &input, &reception, error)) {
            return false;
        }
        *heard = reception.downlink != NULL ? reception.downlink : *heard;
    } while (reception.status != WR_RECEPTION_PENDING);
    return true;
}

static bool broadcast(wr_medium *medium, const wr_downlink *sent, const wr_downlink **heard,
                      wr_error *error)
{
    full_medium *full = (full_medium *)medium;
    const bool is_recorded = full->spec.outputs.recorder != NULL && sent->frame >= 0;
    wr_span samples;
    return wr_bs_modem_transmit(full->bs_modem, sent, &samples, error) &&
           (!is_recorded || record(full, sent->frame, samples, error)) &&
           (heard == NULL || pass_downlink(full, sent->frame, samples, heard, error));
}

static bool carry_noise(full_medium *full, const wr_sent_uplink *sent, wr_heard_uplink *heard,
                        wr_error *error)
{
    wr_ranging_search searches[WR_MAX_OPPORTUNITIES];
    const size_t count = wr_bs_searches(full->bs, sent->frame, searches);
    const wr_idle_uplink uplink = wr_idle_noise_search(full->medium.idle_noise, searches, count);
    wr_span received = wr_uplink_window(full->numerology, sent->frame);
    received.samples = uplink.samples;
    if (full->spec.outputs.recorder != NULL && !keep_for_recording(full, sent, received)) {
        return wr_fail_memory(error);
    }
    wr_bs_modem_take_codes(full->bs_modem, searches, uplink.heard, heard);
    return true;
}

static bool carry(wr_medium *medium, const wr_sent_uplink *sent, wr_heard_uplink *heard,
                  wr_error *error)
{
    full_medium *full = (full_medium *)medium;
    const bool is_idle = sent->codes.count + sent->bursts.count == 0;
    if (is_idle && medium->idle_noise != NULL) {
        return carry_noise(full, sent, heard, error);
    }
    wr_span samples = {0};
    if (!is_idle && !wr_ms_modem_transmit(full->ms_modem, sent, &samples, error)) {
        return false;
    }
    const wr_span received = pass_uplink(full, sent->frame, samples, full->samples);
    if (full->spec.outputs.recorder != NULL && !keep_for_recording(full, sent, received)) {
        return wr_fail_memory(error);
    }
    return wr_bs_modem_receive(full->bs_modem, sent->frame, received, heard, error);
}

static bool finish(wr_medium *medium, int64_t frame, wr_error *error)
{
    (void)frame;
    const full_medium *full = (full_medium *)medium;
    if (full->spec.outputs.flaws != NULL && full->spec.index == 0) {
        *full->spec.outputs.flaws =
            (wr_link_flaws){wr_findings_flaws(wr_bs_modem_findings(full->bs_modem), 0),
                            wr_findings_flaws(wr_ms_modem_findings(full->ms_modem), 0)};
    }
    return wr_bs_modem_flush(full->bs_modem, error);
}

static void destroy(wr_medium *medium)
{
    full_medium *full = (full_medium *)medium;
    for (size_t i = 0; i < MOST_AHEAD_FRAMES; i++) {
        wr_sent_uplink_free(&full->early[i].sent);
        free(full->early[i].samples.items);
    }
    wr_idle_noise_destroy(medium->idle_noise);
    wr_channel_emulator_destroy(full->uplink_channel);
    wr_channel_emulator_destroy(full->downlink_channel);
    wr_ms_modem_destroy(full->ms_modem);
    wr_bs_modem_destroy(full->bs_modem);
    free(full);
}

/* The stations start to listen during the first frame that the cell sends. */
static wr_channel_emulator_config downlink_config_of(const full_medium *full)
{
    const wr_scenario *scenario = full->spec.scenario;
    const wr_channel_settings *channel = &scenario->channel;
    wr_rng rng = stream_of(full, STREAM_START);
    const double start_frames = channel->start_time_s == WR_REAL_AUTO
                                    ? wr_rng_uniform(&rng)
                                    : channel->start_time_s / WR_FRAME_S;
    return (wr_channel_emulator_config){
        .sample_rate_hz = full->numerology->sample_rate_hz,
        .origin = (start_frames - scenario->cell.latency_frames) * full->numerology->frame_samples,
        .step = 1 / (1 + 1e-6 * channel->clock_drift_ppm),
        .offset_hz = channel->carrier_offset_hz,
        .channel = wr_scenario_channel(scenario),
        .fading = stream_of(full, STREAM_FADING),
    };
}

/* The shortcut for idle frames holds for white noise only. An impaired receiver hears every frame,
 * from 0 on, so its false alarms are the real ones. */
static bool plan_idle_frames(full_medium *full, wr_error *error)
{
    full->medium.next_noisy_frame = 0;
    return wr_has_impairments(&full->bs_impairments) ||
           wr_medium_open_idle_noise(&full->medium, &full->spec,
                                     wr_bs_modem_receiver(full->bs_modem), error);
}

wr_medium *wr_full_medium_create(const wr_trial_spec *spec, const wr_bs *bs, wr_error *error)
{
    const wr_scenario *scenario = spec->scenario;
    const wr_numerology *numerology = wr_numerology_of(scenario->cell.bandwidth);
    const size_t sample_count = (size_t)numerology->frame_samples + WR_SYMBOL_SAMPLES;
    full_medium *full = calloc(1, sizeof *full + sample_count * sizeof(wr_sample));
    if (full == NULL) {
        wr_fail_memory(error);
        return NULL;
    }
    full->medium = (wr_medium){carry, finish, destroy, .broadcast = broadcast};
    full->bs = bs;
    full->spec = *spec;
    full->numerology = numerology;
    full->noise_power = pow(10, -scenario->channel.snr_db / 10);
    full->bs_impairments = wr_scenario_impairments(scenario, spec->index, true);
    full->ms_impairments = wr_scenario_impairments(scenario, spec->index, false);
    full->downlink_config = downlink_config_of(full);
    /* Each station's own fading is in its samples already. */
    const wr_channel_emulator_config uplink_config =
        wr_channel_emulator_reverse(&full->downlink_config);
    if ((full->bs_modem = wr_bs_modem_create(scenario, bs, spec->threads, spec->outputs.capture,
                                             error)) == NULL ||
        (full->ms_modem = wr_ms_modem_create(scenario, spec->index, NULL, error)) == NULL ||
        (full->downlink_channel = wr_channel_emulator_create(&full->downlink_config, error)) ==
            NULL ||
        (full->uplink_channel = wr_channel_emulator_create(&uplink_config, error)) == NULL ||
        !plan_idle_frames(full, error)) {
        destroy(&full->medium);
        return NULL;
    }
    return &full->medium;
}
