/* The two ends of the air interface, with a channel between them. The stations share one receiver,
 * one clock and one oscillator, as those of one radio do. */
#include <math.h>
#include <stdlib.h>

#include "emu/air/bs_end.h"
#include "emu/air/ms_end.h"
#include "emu/medium.h"
#include "emu/scenario/configure.h"
#include "phy/noise.h"
#include "phy/propagator.h"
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
    wr_bs_end *bs;
    wr_ms_end *stations;
    wr_propagation downward;
    wr_propagator *down;
    wr_propagator *up;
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
static wr_span send_up(full_medium *full, int64_t frame, wr_span sent, wr_sample *received)
{
    wr_span window = wr_uplink_window(full->numerology, frame);
    wr_propagate(full->up, sent, window.time, window.count, received);
    add_noise(full, wr_scenario_stream(full->spec.scenario, full->spec.index, WR_STREAM_NOISE),
              frame, received, window.count);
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

/* The base station's own downlink is recorded at the nominal level, in the same noise. */
static bool record(full_medium *full, int64_t frame, wr_span downlink, wr_error *error)
{
    const size_t uplink_start = wr_uplink_start_samples(full->numerology);
    const early_uplink *early = early_in(full, frame);
    const bool was_used = early->samples.count > 0 && early->sent.frame == frame;
    const wr_sample *uplink =
        was_used ? early->samples.items
                 : send_up(full, frame, (wr_span){0}, full->samples + uplink_start).samples;
    wr_span_read(downlink, downlink.time, uplink_start, full->samples);
    add_noise(full, stream_of(full, STREAM_RECORDED_NOISE), frame, full->samples, uplink_start);
    return wr_recorder_add_frame(full->spec.outputs.recorder, full->samples, uplink,
                                 was_used ? &early->sent : &(wr_sent_uplink){0}, error);
}

/* The stations' time at which the uplink of `frame` starts. Their receiver is off before 0. */
static int64_t listening_ends(const full_medium *full, int64_t frame)
{
    const double time = (double)wr_uplink_window(full->numerology, frame).time;
    return llrint(fmax(0, (time - full->downward.origin) / full->downward.step));
}

/* The stations get the whole frame's worth of samples that ends with this downlink. */
static bool send_down(full_medium *full, int64_t frame, wr_span sent, const wr_downlink **heard,
                      wr_error *error)
{
    const int64_t first = listening_ends(full, frame - 1);
    wr_span input = {full->samples, (size_t)(listening_ends(full, frame) - first), first};
    wr_propagate(full->down, sent, input.time, input.count, full->samples);
    add_noise(full, stream_of(full, STREAM_STATIONS_NOISE), frame, full->samples, input.count);
    *heard = NULL;
    wr_reception reception;
    do {
        if (!wr_ms_end_receive(full->stations, &input, &reception, error)) {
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
    return wr_bs_end_transmit(full->bs, sent, &samples, error) &&
           (!is_recorded || record(full, sent->frame, samples, error)) &&
           (heard == NULL || send_down(full, sent->frame, samples, heard, error));
}

static bool carry(wr_medium *medium, const wr_sent_uplink *sent, wr_heard_uplink *heard,
                  wr_error *error)
{
    full_medium *full = (full_medium *)medium;
    wr_span samples;
    if (!wr_ms_end_transmit(full->stations, sent, &samples, error)) {
        return false;
    }
    const wr_span received = send_up(full, sent->frame, samples, full->samples);
    if (full->spec.outputs.recorder != NULL && !keep_for_recording(full, sent, received)) {
        return wr_fail_memory(error);
    }
    return wr_bs_end_receive(full->bs, sent->frame, received, heard, error);
}

static bool finish(wr_medium *medium, int64_t frame, wr_error *error)
{
    (void)frame;
    return wr_bs_end_flush(((full_medium *)medium)->bs, error);
}

static void destroy(wr_medium *medium)
{
    full_medium *full = (full_medium *)medium;
    for (size_t i = 0; i < MOST_AHEAD_FRAMES; i++) {
        wr_sent_uplink_free(&full->early[i].sent);
        free(full->early[i].samples.items);
    }
    wr_propagator_destroy(full->up);
    wr_propagator_destroy(full->down);
    wr_ms_end_destroy(full->stations);
    wr_bs_end_destroy(full->bs);
    free(full);
}

/* The stations start to listen during the first frame that the cell sends. */
static wr_propagation downward_of(const full_medium *full)
{
    const wr_scenario *scenario = full->spec.scenario;
    const wr_channel_settings *channel = &scenario->channel;
    wr_rng rng = stream_of(full, STREAM_START);
    const double start_frames = channel->start_time_s == WR_REAL_AUTO
                                    ? wr_rng_uniform(&rng)
                                    : channel->start_time_s / WR_FRAME_S;
    return (wr_propagation){
        .sample_rate_hz = full->numerology->sample_rate_hz,
        .origin = (start_frames - scenario->cell.latency_frames) * full->numerology->frame_samples,
        .step = 1 / (1 + 1e-6 * channel->clock_drift_ppm),
        .offset_hz = channel->carrier_offset_hz,
        .channel = wr_scenario_channel(scenario),
        .fading = stream_of(full, STREAM_FADING),
    };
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
    full->medium = (wr_medium){carry, finish, destroy, broadcast};
    full->spec = *spec;
    full->numerology = numerology;
    full->noise_power = pow(10, -scenario->channel.snr_db / 10);
    full->downward = downward_of(full);
    /* Each station's own fading is in its samples already. */
    const wr_propagation upward = wr_propagation_reversed(&full->downward);
    if ((full->bs = wr_bs_end_create(scenario, bs, spec->threads, spec->outputs.capture, error)) ==
            NULL ||
        (full->stations = wr_ms_end_create(scenario, spec->index, NULL, error)) == NULL ||
        (full->down = wr_propagator_create(&full->downward, error)) == NULL ||
        (full->up = wr_propagator_create(&upward, error)) == NULL) {
        destroy(&full->medium);
        return NULL;
    }
    return &full->medium;
}
