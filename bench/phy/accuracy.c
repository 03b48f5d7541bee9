/* Prints the accuracy table of docs/detector.md. The argument is the number of opportunities in a
 * row; noise alone gets twenty times as many. Exits with 1 when the multiuser detector misses a
 * target. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "bench/phy/crowd.h"
#include "util/array.h"

enum { DEFAULT_OPPORTUNITIES = 2000 };

static const double MOST_FALSE_ALARMS = 1e-3;
static const double MAX_FALSE_CODES = 0.02;
static const double LEAST_ON_TIME = 0.95;

typedef struct {
    const char *name;
    wr_channel_model model;
    uint32_t senders;
    double snr_db;
    double power_error_db;
    double radius_m;
    double target; /* the share to be heard; 0 for none */
} row;

static const row ROWS[] = {
    {"AWGN, -6 dB, equal power", WR_CHANNEL_AWGN, 1, -6, 0, 2000, 0.99},
    {"AWGN", WR_CHANNEL_AWGN, 5, 10, 3, 2000, 0.999},
    {"AWGN", WR_CHANNEL_AWGN, 10, 10, 3, 2000, 0.995},
    {"AWGN", WR_CHANNEL_AWGN, 16, 10, 3, 2000, 0.99},
    {"AWGN", WR_CHANNEL_AWGN, 20, 10, 3, 2000, 0.95},
    {"AWGN", WR_CHANNEL_AWGN, 25, 10, 3, 2000, 0},
    {"AWGN", WR_CHANNEL_AWGN, 30, 10, 3, 2000, 0},
    {"AWGN", WR_CHANNEL_AWGN, 100, 10, 3, 2000, 0},
    {"AWGN, 20 dB near-far", WR_CHANNEL_AWGN, 10, 10, 10, 2000, 0.995},
    {"AWGN, 10 km cell", WR_CHANNEL_AWGN, 10, 10, 3, 10000, 0.995},
    {"Ped-A", WR_CHANNEL_PED_A, 10, 10, 3, 2000, 0.97},
    {"Ped-B", WR_CHANNEL_PED_B, 5, 10, 3, 2000, 0.98},
    {"Veh-A", WR_CHANNEL_VEH_A, 5, 10, 3, 2000, 0.99},
    {"Veh-A", WR_CHANNEL_VEH_A, 10, 10, 3, 2000, 0.85},
};

static crowd_score run(const crowd_config *config, wr_detector_kind detector, uint32_t frames)
{
    const wr_ranging_receiver_config receiver = crowd_receiver_config(config, detector);
    return crowd_run(config, &receiver, frames);
}

static bool print_row(const row *setting, uint32_t frames)
{
    crowd_config config = crowd_defaults(setting->model, setting->senders);
    config.channel.snr_db = setting->snr_db;
    config.power_error_db = setting->power_error_db;
    config.radius_m = setting->radius_m;
    const crowd_score plain = run(&config, WR_DETECTOR_CORRELATOR, frames);
    const crowd_score score = run(&config, WR_DETECTOR_MULTIUSER, frames);
    const double false_codes = score.false_codes / score.opportunities;

    printf("| %s | %u | %.1f%% | %.2f%% | ", setting->name, setting->senders,
           100 * plain.heard / plain.sent, 100 * score.heard / score.sent);
    if (setting->target > 0) {
        printf("%g%% ", 100 * setting->target);
    }
    printf("| %.4f | %.1f%% | %.2f |\n", false_codes, 100 * score.on_time / fmax(score.heard, 1),
           sqrt(score.squared_frequency_sigmas / fmax(score.heard, 1)));
    const bool on_time = setting->target == 0 || score.on_time >= LEAST_ON_TIME * score.heard;
    return score.heard >= setting->target * score.sent && false_codes <= MAX_FALSE_CODES && on_time;
}

static bool print_false_alarms(wr_ranging_method method, uint32_t frames)
{
    crowd_config config = crowd_defaults(WR_CHANNEL_AWGN, 0);
    config.method = method;
    const crowd_score plain = run(&config, WR_DETECTOR_CORRELATOR, frames);
    const crowd_score score = run(&config, WR_DETECTOR_MULTIUSER, frames);
    printf("| %u | %.0f | %.3f%% | %.3f%% |\n", wr_ranging_symbols(method), score.opportunities,
           100 * plain.false_codes / plain.opportunities,
           100 * score.false_codes / score.opportunities);
    return score.false_codes <= MOST_FALSE_ALARMS * score.opportunities;
}

int main(int argc, char **argv)
{
    const long opportunities = argc > 1 ? strtol(argv[1], NULL, 10) : DEFAULT_OPPORTUNITIES;
    if (argc > 2 || opportunities < 1 || opportunities > INT32_MAX / 20) {
        fprintf(stderr, "usage: %s [OPPORTUNITIES]\n", argv[0]);
        return 2;
    }
    const uint32_t frames = (uint32_t)ceil((double)opportunities / CROWD_OPPORTUNITIES);
    puts(
        "| Channel | Codes sent | Detected, correlator | Detected, multiuser | Target | False alarms | Delay correct | CFO error / sigma |");
    puts("|---|---|---|---|---|---|---|---|");
    bool met = true;
    for (size_t i = 0; i < WR_COUNT_OF(ROWS); i++) {
        met &= print_row(&ROWS[i], frames);
    }
    puts("\n| Symbols | Opportunities of noise | Correlator | Multiuser |\n|---|---|---|---|");
    met &= print_false_alarms(WR_RANGING_TWO_SYMBOLS, 20 * frames);
    met &= print_false_alarms(WR_RANGING_ONE_SYMBOL, 20 * frames);
    puts(met ? "\nEvery target is met." : "\nA target is missed.");
    return met ? 0 : 1;
}
