#include "bench/phy/crowd.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "util/rng.h"

/* At 2.5 GHz. */
static const double WALKING_DOPPLER_HZ = 7;
static const double DRIVING_DOPPLER_HZ = 139;

static const wr_numerology *numerology(void)
{
    return wr_numerology_of(WR_BANDWIDTH_10MHZ);
}

static _Noreturn void die(const char *message)
{
    fprintf(stderr, "%s\n", message);
    abort();
}

crowd_config crowd_defaults(wr_channel_model model, uint32_t senders)
{
    return (crowd_config){
        .channel = {model, 10, model == WR_CHANNEL_VEH_A ? DRIVING_DOPPLER_HZ : WALKING_DOPPLER_HZ},
        .senders = senders,
        .radius_m = 2000,
        .power_error_db = 3,
        .frequency_error_hz = 200,
    };
}

wr_ranging_receiver_config crowd_receiver_config(const crowd_config *config,
                                                 wr_detector_kind detector)
{
    return (wr_ranging_receiver_config){
        .numerology = numerology(),
        .detector = detector,
        .max_delay_samples = wr_round_trip_samples(numerology(), config->radius_m),
        .false_alarm_rate = WR_DEFAULT_FALSE_ALARM_RATE,
        .threads = 1,
    };
}

wr_ranging_receiver *crowd_receiver_create(const wr_ranging_receiver_config *config)
{
    wr_error error;
    wr_ranging_receiver *receiver = wr_ranging_receiver_create(config, &error);
    if (receiver == NULL) {
        die(error.message);
    }
    return receiver;
}

crowd *crowd_create(const crowd_config *config)
{
    wr_error error;
    wr_ranging_transmitter *transmitter =
        wr_ranging_transmitter_create(numerology(), 0, &config->channel, &error);
    crowd *stations = calloc(1, sizeof *stations);
    if (transmitter == NULL || stations == NULL) {
        die("out of memory");
    }
    stations->config = *config;
    stations->transmitter = transmitter;
    for (uint32_t i = 0; i < CROWD_OPPORTUNITIES; i++) {
        wr_ranging_search *search = &stations->searches[i];
        search->place = (wr_ranging_place){
            (uint8_t)(i % 8 * 2), (uint8_t)(i / 8 * WR_RANGING_SUBCHANNELS), config->method};
        for (uint32_t code = 0; code < CROWD_CODES; code++) {
            wr_code_set_add(&search->codes, (uint8_t)code);
        }
    }
    return stations;
}

void crowd_destroy(crowd *stations)
{
    wr_ranging_transmitter_destroy(stations->transmitter);
    free(stations);
}

static void add_sender(crowd *stations, uint32_t opportunity, wr_rng *rng)
{
    uint32_t code = wr_rng_below(rng, CROWD_CODES);
    while (stations->is_sent[opportunity][code]) {
        code = wr_rng_below(rng, CROWD_CODES);
    }
    const crowd_config *config = &stations->config;
    wr_link *link = &stations->links[opportunity][code];
    link->delay_samples =
        wr_round_trip_samples(numerology(), config->radius_m * sqrt(wr_rng_uniform(rng)));
    link->power_db = wr_rng_within(rng, config->power_error_db);
    link->frequency_hz = wr_rng_within(rng, config->frequency_error_hz);
    link->fading = wr_rng_seeded(wr_rng_bits(rng));
    stations->is_sent[opportunity][code] = true;
    wr_ranging_transmitter_add(stations->transmitter, stations->searches[opportunity].place,
                               (uint8_t)code, link);
}

const wr_sample *crowd_mix(crowd *stations, uint32_t frame)
{
    wr_rng rng = wr_rng_seeded(frame);
    memset(stations->is_sent, 0, sizeof stations->is_sent);
    wr_ranging_transmitter_begin(stations->transmitter, frame);
    for (uint32_t opportunity = 0; opportunity < CROWD_OPPORTUNITIES; opportunity++) {
        for (uint32_t i = 0; i < stations->config.senders; i++) {
            add_sender(stations, opportunity, &rng);
        }
    }
    return wr_ranging_transmitter_finish(stations->transmitter, rng);
}

void crowd_score_frame(const crowd *stations, wr_detections detections, crowd_score *score)
{
    const double tolerance_samples = stations->config.channel.model == WR_CHANNEL_AWGN ? 1 : 8;
    score->opportunities += CROWD_OPPORTUNITIES;
    score->sent += CROWD_OPPORTUNITIES * stations->config.senders;
    for (size_t i = 0; i < detections.count; i++) {
        const wr_detection *heard = &detections.items[i];
        if (!stations->is_sent[heard->opportunity][heard->code]) {
            score->false_codes++;
            continue;
        }
        const wr_link *link = &stations->links[heard->opportunity][heard->code];
        const double frequency_error_hz = heard->frequency_hz - link->frequency_hz;
        score->heard++;
        score->on_time += fabs(heard->delay_samples - link->delay_samples) <= tolerance_samples;
        score->power_error_db += heard->power_db - link->power_db;
        score->frequency_error_hz += frequency_error_hz;
        score->squared_frequency_sigmas += pow(frequency_error_hz / heard->frequency_sigma_hz, 2);
    }
}

crowd_score crowd_run(const crowd_config *config, const wr_ranging_receiver_config *receiver_config,
                      uint32_t frames)
{
    crowd *stations = crowd_create(config);
    wr_ranging_receiver *receiver = crowd_receiver_create(receiver_config);
    crowd_score score = {0};
    for (uint32_t frame = 0; frame < frames; frame++) {
        const wr_sample *uplink = crowd_mix(stations, frame);
        crowd_score_frame(
            stations,
            wr_ranging_receiver_search(receiver, uplink, stations->searches, CROWD_OPPORTUNITIES),
            &score);
    }
    wr_ranging_receiver_destroy(receiver);
    crowd_destroy(stations);
    return score;
}
