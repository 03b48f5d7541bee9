/* Drawn false alarms against really searching noise. */
#include <criterion/criterion.h>
#include <math.h>
#include <string.h>

#include "phy/channel/noise.h"
#include "phy/ranging/detector/idle_noise.h"

enum { MOST_SEARCHES = 18, UPLINK_SAMPLES = 18 * WR_SYMBOL_SAMPLES + 672, SNR_DB = 10 };

static wr_ranging_receiver *receiver;
static wr_idle_noise *noise;
static wr_ranging_search searches[MOST_SEARCHES];
static uint32_t search_count;

static void set_up(wr_detector_kind detector, wr_ranging_method method, double rate)
{
    const wr_ranging_receiver_config config = {wr_numerology_of(WR_BANDWIDTH_10MHZ),
                                               .detector = detector, .max_delay_samples = 60,
                                               .false_alarm_rate = rate};
    const uint32_t symbols = wr_ranging_symbols(method);
    search_count = WR_MAX_UPLINK_SYMBOLS / symbols;
    for (uint32_t i = 0; i < search_count; i++) {
        searches[i] =
            (wr_ranging_search){{(uint8_t)(i * symbols), 6, method}, .codes = {{0x1041041}}};
    }
    receiver = wr_ranging_receiver_create(&config, &(wr_error){0});
    const wr_idle_noise_config idle = {receiver, search_count, SNR_DB, wr_rng_seeded(3)};
    noise = wr_idle_noise_create(&idle, &(wr_error){0});
    cr_assert(receiver != NULL && noise != NULL);
}

static void tear_down(void)
{
    wr_idle_noise_destroy(noise);
    wr_ranging_receiver_destroy(receiver);
}

TestSuite(idle_noise, .fini = tear_down);

typedef struct {
    double count;
    double power_db; /* summed */
} alarms;

static void add(alarms *sum, wr_detections heard)
{
    for (size_t i = 0; i < heard.count; i++) {
        sum->count++;
        sum->power_db += heard.items[i].power_db;
    }
}

static void expect_like_real_noise(int64_t frames)
{
    static wr_sample samples[UPLINK_SAMPLES];
    wr_rng rng = wr_rng_seeded(2);
    alarms searched = {0};
    for (int64_t frame = 0; frame < frames; frame++) {
        memset(samples, 0, sizeof samples);
        wr_noise_add(samples, UPLINK_SAMPLES, pow(10, -SNR_DB / 10.0), &rng);
        add(&searched, wr_ranging_receiver_search(receiver, samples, searches, search_count));
    }
    alarms drawn = {0};
    int64_t visits = 0;
    for (int64_t frame = 0; (frame = wr_idle_noise_next_frame(noise, frame)) < frames; frame++) {
        add(&drawn, wr_idle_noise_search(noise, searches, search_count).heard);
        visits++;
    }
    cr_expect_gt(searched.count, 150);
    cr_expect_lt(visits, frames / 2);
    cr_expect_float_eq(drawn.count, searched.count, 3 * sqrt(drawn.count + searched.count),
                       "%.0f drawn, %.0f found", drawn.count, searched.count);
    /* A drawn peak adds its energy to the noise, and so reads about 0.3 dB higher. */
    cr_expect_float_eq(drawn.power_db / drawn.count, searched.power_db / searched.count, 0.6,
                       "%.2f dB drawn, %.2f found", drawn.power_db / drawn.count,
                       searched.power_db / searched.count);
}

Test(idle_noise, drawn_false_alarms_are_as_many_and_as_strong_as_those_in_real_noise)
{
    set_up(WR_DETECTOR_MULTIUSER, WR_RANGING_TWO_SYMBOLS, 0.05);
    expect_like_real_noise(1000);
}

Test(idle_noise, so_are_the_correlator_s_in_the_long_form)
{
    set_up(WR_DETECTOR_CORRELATOR, WR_RANGING_THREE_SYMBOLS, 0.08);
    expect_like_real_noise(500);
}

static void expect_samples_to_agree(void)
{
    size_t total = 0;
    for (int64_t frame = 0; frame < 60; frame++) {
        wr_idle_uplink uplink = {0};
        if (wr_idle_noise_next_frame(noise, frame) == frame) {
            uplink = wr_idle_noise_search(noise, searches, search_count);
        } else {
            uplink.samples = wr_idle_noise_quiet(noise, frame, searches, search_count);
        }
        wr_detection told[MOST_SEARCHES];
        for (size_t i = 0; i < uplink.heard.count; i++) {
            told[i] = uplink.heard.items[i];
        }
        const wr_detections found =
            wr_ranging_receiver_search(receiver, uplink.samples, searches, search_count);
        cr_assert_eq(found.count, uplink.heard.count);
        for (size_t i = 0; i < found.count; i++, total++) {
            cr_assert(found.items[i].opportunity == told[i].opportunity &&
                      found.items[i].code == told[i].code &&
                      found.items[i].delay_samples == told[i].delay_samples);
        }
    }
    cr_expect_gt(total, 5);
}

Test(idle_noise, searching_a_frame_s_samples_finds_just_what_was_drawn)
{
    set_up(WR_DETECTOR_MULTIUSER, WR_RANGING_TWO_SYMBOLS, 0.05);
    expect_samples_to_agree();
}

Test(idle_noise, at_a_high_rate_every_frame_is_searched)
{
    set_up(WR_DETECTOR_MULTIUSER, WR_RANGING_ONE_SYMBOL, 0.1);
    cr_expect_eq(wr_idle_noise_next_frame(noise, 0), 0);
    expect_samples_to_agree();
}
