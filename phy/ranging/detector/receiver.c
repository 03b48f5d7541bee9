/* Detects the ranging codes in an uplink; receiver.h lists the stages. This file splits each
 * opportunity into the symbols that carry one code (segments; see waveform.h), runs a detector
 * on them in parallel, and reports the results in order. */
#include "phy/ranging/detector/receiver.h"

#include <string.h>

#include "phy/ranging/detector/cfar.h"
#include "phy/ranging/detector/detectors.h"
#include "phy/ranging/detector/fft_windows.h"
#include "phy/ranging/detector/user_estimates.h"
#include "phy/ranging/waveform.h"
#include "util/aligned.h"
#include "util/error.h"
#include "util/thread_pool.h"

enum {
    MAX_SEGMENTS = WR_MAX_UPLINK_SYMBOLS * WR_MAX_RANGING_CHANNELS,
    MAX_THREADS = 16,
    ONE_SYMBOL_BLOCKS = 2, /* its senders have been aligned already */
};

typedef struct {
    wr_observation observation;
    uint8_t opportunity;
    uint8_t position; /* in its transmission: it carries the code plus this */
    wr_urgency urgency;
    bool was_shed;
    uint32_t detection_count;
    wr_detection detections[WR_MAX_USERS];
} segment;

typedef struct {
    wr_paths paths;
    wr_peaks peaks;
    wr_user_estimates users;
} workspace;

struct wr_ranging_receiver {
    wr_parallel_for segment_loop;
    wr_ranging_receiver_config config;
    wr_thread_pool *pool;
    wr_code_basis code_basis;
    wr_channel_basis channels[WR_MAX_RANGING_CHANNELS];
    wr_fft_windows windows;
    segment segments[MAX_SEGMENTS];
    uint8_t by_urgency[MAX_SEGMENTS];
    uint32_t segment_count;
    wr_deadline *deadline;
    wr_detection detections[MAX_SEGMENTS * WR_MAX_USERS];
    size_t detection_count;
    wr_residual residuals[MAX_SEGMENTS];
    size_t residual_count;
    workspace workspaces[]; /* one for each thread */
};

static void detect_segment(wr_parallel_for *loop, uint32_t worker, uint32_t item)
{
    wr_ranging_receiver *receiver = (wr_ranging_receiver *)loop;
    workspace *space = &receiver->workspaces[worker];
    segment *part = &receiver->segments[receiver->by_urgency[item]];
    part->was_shed = wr_has_passed(receiver->deadline, part->urgency);
    if (part->was_shed) {
        part->detection_count = 0;
        return;
    }
    if (receiver->config.detector == WR_DETECTOR_CORRELATOR) {
        wr_detect_correlator(&space->paths, &space->peaks, &part->observation);
    } else {
        wr_detect_multiuser(&space->paths, &space->peaks, &part->observation);
    }
    part->detection_count =
        wr_user_estimates_report(&space->users, &space->paths, part->detections);
}

static bool check_config(const wr_ranging_receiver_config *config, wr_error *error)
{
    if (!(config->max_delay_samples >= 0 && config->max_delay_samples <= WR_MAX_DELAY_SAMPLES)) {
        const double samples_per_km = wr_round_trip_samples(config->numerology, 1000);
        return wr_fail(error, WR_BAD_INPUT,
                       "the detector reaches %.1f km, a round trip of %d samples, not %g samples",
                       WR_MAX_DELAY_SAMPLES / samples_per_km, WR_MAX_DELAY_SAMPLES,
                       config->max_delay_samples);
    }
    if (!(config->false_alarm_rate > 0 && config->false_alarm_rate < 1)) {
        return wr_fail(error, WR_BAD_INPUT, "the false-alarm rate must lie between 0 and 1, not %g",
                       config->false_alarm_rate);
    }
    return true;
}

wr_ranging_receiver *wr_ranging_receiver_create(const wr_ranging_receiver_config *config,
                                                wr_error *error)
{
    if (!check_config(config, error)) {
        return NULL;
    }
    const uint32_t threads = (uint32_t)fmin(fmax(config->threads, 1), MAX_THREADS);
    wr_ranging_receiver *receiver =
        wr_aligned_alloc(sizeof *receiver + threads * sizeof(workspace));
    if (receiver == NULL) {
        wr_fail_memory(error);
        return NULL;
    }
    receiver->segment_loop.run = detect_segment;
    receiver->config = *config;
    receiver->pool = NULL;
    receiver->deadline = NULL;
    wr_code_basis_init(&receiver->code_basis, config->perm_base);
    for (uint32_t i = 0; i < WR_MAX_RANGING_CHANNELS; i++) {
        wr_channel_basis_init(&receiver->channels[i], wr_ranging_kernels_for(config->simd),
                              config->perm_base, i);
    }
    if (wr_fft_windows_init(&receiver->windows, config->numerology, receiver->channels,
                            config->max_delay_samples)) {
        receiver->pool = wr_thread_pool_create(threads - 1); /* the caller is the other one */
    }
    if (receiver->pool == NULL) {
        wr_fail_memory(error);
    } else if (wr_thread_pool_size(receiver->pool) < threads - 1) {
        wr_fail(error, WR_FAILED, "cannot start %u threads", threads);
    } else {
        return receiver;
    }
    wr_ranging_receiver_destroy(receiver);
    return NULL;
}

void wr_ranging_receiver_destroy(wr_ranging_receiver *receiver)
{
    if (receiver != NULL) {
        wr_thread_pool_destroy(receiver->pool);
        wr_fft_windows_free(&receiver->windows);
        free(receiver);
    }
}

static bool fits_uplink(const wr_numerology *numerology, wr_ranging_place place)
{
    return place.subchannel / WR_RANGING_SUBCHANNELS < WR_MAX_RANGING_CHANNELS &&
           place.symbol + wr_ranging_symbols(place.method) <= numerology->uplink_symbols;
}

/* False when there is nothing to detect in that segment. */
static bool observe(wr_ranging_receiver *receiver, const wr_ranging_search *search,
                    uint32_t position, wr_observation *observation)
{
    const wr_ranging_receiver_config *config = &receiver->config;
    wr_ranging_place place = search->place;
    const uint32_t symbols = wr_segment_symbols(place.method);
    place.symbol = (uint8_t)(place.symbol + position * symbols);

    observation->kernels = wr_ranging_kernels_for(config->simd);
    observation->code_basis = &receiver->code_basis;
    observation->channel = &receiver->channels[place.subchannel / WR_RANGING_SUBCHANNELS];
    uint32_t count = 0;
    for (uint32_t code = 0; code < WR_CODE_COUNT; code++) {
        observation->codes[count] = (uint8_t)(code + position);
        count += wr_code_set_has(&search->codes, (uint8_t)code);
    }
    observation->code_count = count;
    if (count == 0 || !wr_fft_windows_observe(&receiver->windows, place, observation)) {
        return false;
    }
    const double span_samples = config->max_delay_samples - WR_FIRST_DELAY_SAMPLES;
    observation->blocks =
        symbols == 1 ? ONE_SYMBOL_BLOCKS : (uint32_t)ceil(span_samples / WR_SCAN_BLOCK_SAMPLES);
    observation->threshold =
        wr_cfar_threshold(observation, config->false_alarm_rate / wr_segment_count(place.method));
    return true;
}

const wr_ranging_receiver_config *wr_ranging_receiver_config_of(const wr_ranging_receiver *receiver)
{
    return &receiver->config;
}

void wr_ranging_receiver_set_deadline(wr_ranging_receiver *receiver, wr_deadline *deadline)
{
    receiver->deadline = deadline;
}

bool wr_ranging_receiver_observe(wr_ranging_receiver *receiver, const wr_sample *uplink,
                                 const wr_ranging_search *search, uint32_t position,
                                 wr_observation *observation)
{
    wr_fft_windows_begin(&receiver->windows, uplink);
    return fits_uplink(receiver->config.numerology, search->place) &&
           observe(receiver, search, position, observation);
}

static void add_segments(wr_ranging_receiver *receiver, const wr_ranging_search *search,
                         uint8_t opportunity)
{
    const uint32_t count = wr_segment_count(search->place.method);
    for (uint32_t i = 0; i < count && receiver->segment_count < MAX_SEGMENTS; i++) {
        segment *part = &receiver->segments[receiver->segment_count];
        part->opportunity = opportunity;
        part->position = (uint8_t)i;
        part->urgency = search->urgency;
        receiver->segment_count += observe(receiver, search, i, &part->observation);
    }
}

static void order_by_urgency(wr_ranging_receiver *receiver)
{
    uint32_t count = 0;
    for (int urgency = WR_URGENCY_EMERGENCY; urgency >= WR_URGENCY_ORDINARY; urgency--) {
        for (uint32_t i = 0; i < receiver->segment_count; i++) {
            if (receiver->segments[i].urgency == (wr_urgency)urgency) {
                receiver->by_urgency[count++] = (uint8_t)i;
            }
        }
    }
}

/* A code detected in several segments of its transmission is reported from the first of them. */
static bool is_reported(const wr_ranging_receiver *receiver, size_t before, wr_detection detection)
{
    for (; before > 0 && receiver->detections[before - 1].opportunity == detection.opportunity;
         before--) {
        if (receiver->detections[before - 1].code == detection.code) {
            return true;
        }
    }
    return false;
}

static void report_segment(wr_ranging_receiver *receiver, const segment *part)
{
    const size_t before = receiver->detection_count;
    for (uint32_t i = 0; i < part->detection_count; i++) {
        wr_detection detection = part->detections[i];
        detection.opportunity = part->opportunity;
        detection.code = (uint8_t)(detection.code - part->position);
        if (!is_reported(receiver, before, detection)) {
            receiver->detections[receiver->detection_count++] = detection;
        }
    }
}

/* From powers alone, since an overloaded detector cancels much that it cannot report. */
static void report_residual(wr_ranging_receiver *receiver, const segment *part)
{
    const wr_observation *observation = &part->observation;
    if (part->position > 0 || observation->windows_apart_s == 0) {
        return;
    }
    const float signal_share =
        1 - WR_NOISE_ONLY_RATIO * wr_noise_energy(observation) / WR_CODE_CHIPS;
    float power = signal_share * powf(10, observation->level_db / 10);
    for (uint32_t i = 0; i < part->detection_count; i++) {
        power -= powf(10, part->detections[i].power_db / 10);
    }
    if (power > 0) {
        receiver->residuals[receiver->residual_count++] = (wr_residual){part->opportunity, power};
    }
}

wr_detections wr_ranging_receiver_search(wr_ranging_receiver *receiver, const wr_sample *uplink,
                                         const wr_ranging_search *searches, size_t count)
{
    wr_fft_windows_begin(&receiver->windows, uplink);
    receiver->segment_count = 0;
    for (size_t i = 0; i < count; i++) {
        if (fits_uplink(receiver->config.numerology, searches[i].place)) {
            add_segments(receiver, &searches[i], (uint8_t)i);
        }
    }
    order_by_urgency(receiver);
    wr_thread_pool_run(receiver->pool, &receiver->segment_loop, receiver->segment_count);

    receiver->detection_count = receiver->residual_count = 0;
    size_t shed_count = 0;
    for (uint32_t i = 0; i < receiver->segment_count; i++) {
        shed_count += receiver->segments[i].was_shed && receiver->segments[i].position == 0;
        report_segment(receiver, &receiver->segments[i]);
        report_residual(receiver, &receiver->segments[i]);
    }
    return (wr_detections){receiver->detections, receiver->detection_count, receiver->residuals,
                           receiver->residual_count, shed_count};
}
