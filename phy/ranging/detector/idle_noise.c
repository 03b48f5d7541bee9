/* Conditional sampling of rare false alarms: geometric gaps between noise peaks, each of which
 * is set into noise that holds no other. */
#include "phy/ranging/detector/idle_noise.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "phy/channel/noise.h"
#include "phy/ranging/detector/cfar.h"
#include "phy/ranging/transmitter.h"
#include "phy/ranging/waveform.h"
#include "util/array.h"
#include "util/error.h"
#include "util/rng.h"

enum {
    MAX_SEARCHES = WR_MAX_RANGING_CHANNELS * WR_MAX_UPLINK_SYMBOLS,
    /* Quiet noise raises no false alarm. It takes a search to find, so it serves this long. */
    BACKGROUND_FRAMES = 1024,
    /* Each try is quiet more often than not. */
    MAX_QUIET_TRIES = 64,
};
enum { STREAM_GAPS, STREAM_PEAKS, STREAM_BACKGROUNDS, STREAM_FRAMES };

/* With more peaks than this in a frame, drawing saves little, and every frame is searched. */
static const double MAX_DRAWN_PEAKS = 0.5;

struct wr_idle_noise {
    wr_idle_noise_config config;
    double rate;
    bool searches_all;
    wr_ranging_transmitter *transmitter;
    wr_rng gaps;
    int64_t next_peak; /* in opportunities from the start of frame 0 */

    /* The frames and the searches for which the background was drawn. */
    int64_t background_key;
    size_t search_count;
    wr_ranging_search searches[MAX_SEARCHES];

    wr_detection detections[MAX_SEARCHES];
    size_t sample_count;
    wr_sample *background;
    wr_sample samples[];
};

/* Geometric: the opportunities that pass before the next peak. */
static int64_t draw_gap(wr_idle_noise *noise)
{
    return (int64_t)wr_rng_exponential(&noise->gaps, -1 / log1p(-noise->rate));
}

wr_idle_noise *wr_idle_noise_create(const wr_idle_noise_config *config, wr_error *error)
{
    const wr_ranging_receiver_config *receiver = wr_ranging_receiver_config_of(config->receiver);
    const wr_numerology *numerology = receiver->numerology;
    const size_t count = numerology->frame_samples - wr_uplink_start_samples(numerology);
    wr_idle_noise *noise = calloc(1, sizeof *noise + 2 * count * sizeof(wr_sample));
    if (noise == NULL) {
        wr_fail_memory(error);
        return NULL;
    }
    noise->config = *config;
    noise->rate = receiver->false_alarm_rate;
    noise->searches_all = noise->rate * config->opportunities > MAX_DRAWN_PEAKS;
    noise->gaps = wr_rng_fork(config->stream, STREAM_GAPS);
    noise->next_peak = noise->searches_all ? 0 : draw_gap(noise);
    noise->background_key = -1;
    noise->sample_count = count;
    noise->background = noise->samples + count;
    noise->transmitter = wr_ranging_transmitter_create(
        numerology, receiver->perm_base, &(wr_channel_config){.model = WR_CHANNEL_AWGN}, error);
    if (noise->transmitter == NULL) {
        free(noise);
        return NULL;
    }
    return noise;
}

void wr_idle_noise_destroy(wr_idle_noise *noise)
{
    if (noise != NULL) {
        wr_ranging_transmitter_destroy(noise->transmitter);
        free(noise);
    }
}

int64_t wr_idle_noise_next_frame(wr_idle_noise *noise, int64_t frame)
{
    const int64_t first = frame * noise->config.opportunities;
    while (noise->next_peak < first) {
        noise->next_peak = noise->searches_all ? first : noise->next_peak + 1 + draw_gap(noise);
    }
    return noise->next_peak / noise->config.opportunities;
}

static wr_rng stream_of(const wr_idle_noise *noise, uint64_t purpose, int64_t key)
{
    return wr_rng_fork(wr_rng_fork(noise->config.stream, purpose), (uint64_t)key);
}

static wr_detections search_new_noise(wr_idle_noise *noise, wr_sample *samples, wr_rng *rng,
                                      const wr_ranging_search *searches, size_t count)
{
    memset(samples, 0, noise->sample_count * sizeof *samples);
    wr_noise_add(samples, noise->sample_count, pow(10, -noise->config.snr_db / 10), rng);
    return wr_ranging_receiver_search(noise->config.receiver, samples, searches, count);
}

static void draw_quiet(wr_idle_noise *noise, wr_sample *samples, wr_rng rng,
                       const wr_ranging_search *searches, size_t count)
{
    for (int i = 0; i < MAX_QUIET_TRIES; i++) {
        if (search_new_noise(noise, samples, &rng, searches, count).count == 0) {
            return;
        }
    }
}

const wr_sample *wr_idle_noise_quiet(wr_idle_noise *noise, int64_t frame,
                                     const wr_ranging_search *searches, size_t count)
{
    draw_quiet(noise, noise->samples, stream_of(noise, STREAM_FRAMES, frame), searches, count);
    return noise->samples;
}

static bool are_alike(const wr_ranging_search *a, const wr_ranging_search *b)
{
    return a->place.symbol == b->place.symbol && a->place.subchannel == b->place.subchannel &&
           a->place.method == b->place.method && memcmp(&a->codes, &b->codes, sizeof a->codes) == 0;
}

static void start_from_background(wr_idle_noise *noise, int64_t frame,
                                  const wr_ranging_search *searches, size_t count)
{
    const int64_t key = frame / BACKGROUND_FRAMES;
    bool is_kept = key == noise->background_key && count == noise->search_count;
    for (size_t i = 0; is_kept && i < count; i++) {
        is_kept = are_alike(&searches[i], &noise->searches[i]);
    }
    if (!is_kept) {
        draw_quiet(noise, noise->background, stream_of(noise, STREAM_BACKGROUNDS, key), searches,
                   count);
        noise->background_key = key;
        noise->search_count = count;
        memcpy(noise->searches, searches, count * sizeof *searches);
    }
    memcpy(noise->samples, noise->background, noise->sample_count * sizeof(wr_sample));
}

/* How much of `path` to add to the noise, for a peak of this score at the path's own delay. With
 * the phase of the noise's moment, the score has no slope there. */
static wr_sample gain_for_peak(const wr_observation *noise, const wr_observation *path, float score)
{
    const wr_correlation found =
        noise->kernels->correlate(&path->mean, &noise->mean, &noise->channel->frequencies);
    const wr_sample present = found.sum / WR_CODE_CHIPS;
    const float wanted = sqrtf(score * (1 - wr_power(present)) / (WR_CODE_CHIPS - 1));
    const wr_sample phase = wr_phasor(cargf(found.moment) / (2 * M_PI));
    return (wanted * phase - present) * powf(10, (noise->level_db - path->level_db) / 20);
}

/* Replaces the noise along one code and delay, which leaves it independent in all others. */
static void add_peak(wr_idle_noise *noise, const wr_ranging_search *search, wr_rng rng)
{
    wr_ranging_receiver *receiver = noise->config.receiver;
    const uint32_t segments = wr_segment_count(search->place.method);
    const uint32_t symbols = wr_segment_symbols(search->place.method);
    const uint32_t segment = wr_rng_below(&rng, segments);
    wr_observation before;
    if (!wr_ranging_receiver_observe(receiver, noise->samples, search, segment, &before)) {
        return;
    }
    const wr_ranging_place place = {(uint8_t)(search->place.symbol + segment * symbols),
                                    search->place.subchannel,
                                    symbols == 2 ? WR_RANGING_TWO_SYMBOLS : WR_RANGING_ONE_SYMBOL};
    const double span_samples = before.blocks * (double)WR_SCAN_BLOCK_SAMPLES;
    const wr_link link = {.delay_samples =
                              WR_FIRST_DELAY_SAMPLES + span_samples * wr_rng_uniform(&rng)};
    wr_ranging_transmitter_begin(noise->transmitter, 0);
    wr_ranging_transmitter_add(noise->transmitter, place,
                               before.codes[wr_rng_below(&rng, before.code_count)], &link);
    const wr_sample *wave =
        wr_ranging_transmitter_signal(noise->transmitter) + WR_UPLINK_LEAD_SAMPLES;
    wr_observation path;
    if (!wr_ranging_receiver_observe(receiver, wave, search, segment, &path)) {
        return;
    }
    /* Inverse transform sampling of the score, given that it passes the threshold. */
    const double tail_probability = noise->rate / segments * (1 - wr_rng_uniform(&rng));
    const wr_sample gain =
        gain_for_peak(&before, &path, wr_cfar_threshold(&before, tail_probability));
    const size_t first = (size_t)place.symbol * WR_SYMBOL_SAMPLES;
    for (size_t n = first; n < first + (size_t)symbols * WR_SYMBOL_SAMPLES; n++) {
        noise->samples[n] += wr_multiply(gain, wave[n]);
    }
}

static wr_detections search_peaks(wr_idle_noise *noise, int64_t frame,
                                  const wr_ranging_search *searches, size_t count)
{
    wr_ranging_search peaked[MAX_SEARCHES];
    uint8_t opportunities[MAX_SEARCHES] = {0};
    size_t peaks = 0;
    const int64_t first = frame * noise->config.opportunities;
    for (; noise->next_peak < first + (int64_t)count; noise->next_peak += 1 + draw_gap(noise)) {
        opportunities[peaks] = (uint8_t)(noise->next_peak - first);
        peaked[peaks] = searches[opportunities[peaks]];
        add_peak(noise, &peaked[peaks++], stream_of(noise, STREAM_PEAKS, noise->next_peak));
    }
    const wr_detections found =
        wr_ranging_receiver_search(noise->config.receiver, noise->samples, peaked, peaks);
    size_t kept = 0;
    for (; kept < found.count && kept < WR_COUNT_OF(noise->detections); kept++) {
        noise->detections[kept] = found.items[kept];
        noise->detections[kept].opportunity = opportunities[found.items[kept].opportunity];
    }
    return (wr_detections){.items = noise->detections, .count = kept};
}

wr_idle_uplink wr_idle_noise_search(wr_idle_noise *noise, const wr_ranging_search *searches,
                                    size_t count)
{
    const int64_t frame = noise->next_peak / noise->config.opportunities;
    if (noise->searches_all) {
        wr_rng rng = stream_of(noise, STREAM_FRAMES, frame);
        return (wr_idle_uplink){noise->samples,
                                search_new_noise(noise, noise->samples, &rng, searches, count)};
    }
    start_from_background(noise, frame, searches, count);
    return (wr_idle_uplink){noise->samples, search_peaks(noise, frame, searches, count)};
}
