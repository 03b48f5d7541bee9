/* Generates frames whose 16 initial ranging opportunities each hold many stations with different
 * codes, and scores what a receiver detects. The benchmarks and the tests share it. */
#ifndef WR_BENCH_PHY_CROWD_H
#define WR_BENCH_PHY_CROWD_H

#include "phy/ranging/detector/receiver.h"
#include "phy/ranging/transmitter.h"

enum { CROWD_OPPORTUNITIES = 16, CROWD_CODES = 128 };

typedef struct {
    wr_channel_config channel;
    wr_ranging_method method; /* of one or two symbols */
    uint32_t senders;         /* in each opportunity */
    double radius_m;
    double power_error_db; /* each station is off by up to this, evenly spread */
    double frequency_error_hz;
} crowd_config;

typedef struct {
    crowd_config config;
    wr_ranging_transmitter *transmitter;
    wr_ranging_search searches[CROWD_OPPORTUNITIES];
    bool is_sent[CROWD_OPPORTUNITIES][CROWD_CODES];
    wr_link links[CROWD_OPPORTUNITIES][CROWD_CODES];
} crowd;

/* Counts and sums over the frames scored so far. */
typedef struct {
    double opportunities;
    double sent;
    double heard;
    double false_codes; /* codes heard that nobody sent */
    double on_time;     /* within 1 sample of the first path, or 8 in fading */
    double power_error_db;
    double frequency_error_hz;
    double squared_frequency_sigmas; /* errors, in units of the reported standard error */
} crowd_score;

/* The default scenario: 10 dB, a 2 km cell, and errors of 3 dB and 200 Hz. */
crowd_config crowd_defaults(wr_channel_model model, uint32_t senders);
wr_ranging_receiver_config crowd_receiver_config(const crowd_config *config,
                                                 wr_detector_kind detector);

/* These two end the program when they fail. */
crowd *crowd_create(const crowd_config *config);
wr_ranging_receiver *crowd_receiver_create(const wr_ranging_receiver_config *config);
void crowd_destroy(crowd *stations);

/* The same frame number always gives the same uplink. */
const wr_sample *crowd_mix(crowd *stations, uint32_t frame);
void crowd_score_frame(const crowd *stations, wr_detections detections, crowd_score *score);

/* Mixes, searches and scores frames 0 to frames - 1. */
crowd_score crowd_run(const crowd_config *config, const wr_ranging_receiver_config *receiver_config,
                      uint32_t frames);

#endif
