/* Staged cases, a few stations at a time. test_detector.c has the statistics of crowds. */
#include <criterion/criterion.h>
#include <pthread.h>
#include <string.h>

#include "bench/phy/crowd.h"
#include "phy/phasor.h"
#include "util/array.h"

enum { UPLINK_SAMPLES = 21408, MOST_HEARD = 16 };

typedef struct {
    uint8_t code;
    wr_link link;
} station;

/* Fields left zero take harmless defaults. */
typedef struct {
    wr_bandwidth bandwidth;
    wr_detector_kind detector;
    wr_ranging_place place;
    double noise_db;     /* under the nominal level; 0 means 20 */
    float scale;         /* of the samples; 0 means 1 */
    station stations[8]; /* up to the first with code 0 */
} scene;

typedef struct {
    wr_detection items[MOST_HEARD];
    size_t count;
} hearing;

static wr_ranging_receiver_config config_for(wr_bandwidth bandwidth)
{
    return (wr_ranging_receiver_config){
        .numerology = wr_numerology_of(bandwidth),
        .perm_base = 9,
        .max_delay_samples = 149,
        .false_alarm_rate = WR_DEFAULT_FALSE_ALARM_RATE,
    };
}

/* Listens for codes 100 to 255. */
static hearing listen(wr_ranging_receiver_config config, wr_ranging_place place,
                      const wr_sample *uplink)
{
    wr_ranging_search search = {.place = place};
    for (uint32_t code = 100; code < WR_CODE_COUNT; code++) {
        wr_code_set_add(&search.codes, (uint8_t)code);
    }
    wr_ranging_receiver *receiver = crowd_receiver_create(&config);
    const wr_detections found = wr_ranging_receiver_search(receiver, uplink, &search, 1);
    hearing heard = {.count = found.count};
    memcpy(heard.items, found.items,
           (found.count < MOST_HEARD ? found.count : MOST_HEARD) * sizeof *found.items);
    wr_ranging_receiver_destroy(receiver);
    return heard;
}

static hearing play(const scene *stage)
{
    wr_ranging_receiver_config config = config_for(stage->bandwidth);
    config.detector = stage->detector;
    const wr_channel_config channel = {.snr_db = stage->noise_db != 0 ? stage->noise_db : 20};
    wr_error error;
    wr_ranging_mixer *mixer =
        wr_ranging_mixer_create(config.numerology, config.perm_base, &channel, &error);
    for (const station *sender = stage->stations; sender->code != 0; sender++) {
        wr_ranging_mixer_add(mixer, stage->place, sender->code, &sender->link);
    }
    const wr_sample *mixed = wr_ranging_mixer_finish(mixer, wr_rng_seeded(1));
    const size_t count =
        config.numerology->frame_samples - wr_uplink_start_samples(config.numerology);
    wr_sample *uplink = malloc(count * sizeof *uplink);
    for (size_t i = 0; i < count; i++) {
        uplink[i] = mixed[i] * (stage->scale != 0 ? stage->scale : 1);
    }
    const hearing heard = listen(config, stage->place, uplink);
    free(uplink);
    wr_ranging_mixer_destroy(mixer);
    return heard;
}

/* The stations must be in the order of their codes. */
static hearing assert_all_heard(const scene *stage)
{
    const hearing heard = play(stage);
    const double gain_db = stage->scale != 0 ? 20 * log10f(stage->scale) : 0;
    size_t count = 0;
    for (const station *sender = stage->stations; sender->code != 0; sender++, count++) {
        cr_assert_lt(count, heard.count);
        cr_assert_eq(heard.items[count].code, sender->code);
        cr_assert_float_eq(heard.items[count].delay_samples, sender->link.delay_samples, 0.1);
        cr_assert_float_eq(heard.items[count].power_db, sender->link.power_db + gain_db, 0.4);
    }
    cr_assert_eq(heard.count, count);
    return heard;
}

Test(ranging_receiver, measures_one_station_at_every_bandwidth)
{
    for (wr_bandwidth bandwidth = 0; bandwidth <= WR_BANDWIDTH_10MHZ; bandwidth++) {
        for (wr_detector_kind detector = 0; detector <= WR_DETECTOR_CORRELATOR; detector++) {
            const hearing heard = assert_all_heard(&(scene){
                .bandwidth = bandwidth,
                .detector = detector,
                .place = {10, 24, WR_RANGING_TWO_SYMBOLS},
                .stations = {{200, {.delay_samples = 148.7, .power_db = -3, .frequency_hz = -180}}},
            });
            cr_assert_float_eq(heard.items[0].snr_db, 17, 1);
            cr_assert_float_eq(heard.items[0].frequency_hz, -180, 60);
        }
    }
}

Test(ranging_receiver, hears_every_method_once)
{
    for (wr_ranging_method method = 0; method <= WR_RANGING_THREE_SYMBOLS; method++) {
        const hearing heard = assert_all_heard(&(scene){
            .bandwidth = WR_BANDWIDTH_10MHZ,
            .place = {(uint8_t)(18 - wr_ranging_symbols(method)), 6, method},
            .stations = {{120, {.delay_samples = -15.5}},
                         {132, {.delay_samples = 16, .power_db = 6}},
                         {252, {.delay_samples = 0.4}}},
        });
        cr_assert_eq(isinf(heard.items[0].frequency_sigma_hz) != 0,
                     method >= WR_RANGING_ONE_SYMBOL);
    }
}

Test(ranging_receiver, separates_corrected_stations_at_one_delay)
{
    scene stage = {0};
    for (uint8_t i = 0; i < 7; i++) {
        stage.stations[i] = (station){(uint8_t)(110 + i), {.delay_samples = i % 2 ? 0 : -i}};
    }
    assert_all_heard(&stage);
}

Test(ranging_receiver, follows_a_large_frequency_error)
{
    const hearing heard =
        play(&(scene){.bandwidth = WR_BANDWIDTH_10MHZ,
                      .stations = {{150, {.delay_samples = 70, .frequency_hz = 2000}}}});
    cr_assert_eq(heard.count, 1);
    cr_assert_float_eq(heard.items[0].frequency_hz, 2000, 60);
    cr_assert_float_eq(heard.items[0].power_db, 0, 0.25);
    cr_assert_float_eq(heard.items[0].delay_samples, 70, 0.2);
}

Test(ranging_receiver, reports_a_shared_code_once_as_its_stronger_sender)
{
    const hearing heard = play(&(scene){
        .stations = {{150, {.delay_samples = 20}}, {150, {.delay_samples = 120, .power_db = 3}}}});
    cr_assert_eq(heard.count, 1);
    cr_assert_float_eq(heard.items[0].delay_samples, 120, 0.1);
    cr_assert_float_eq(heard.items[0].power_db, 3, 0.3);
}

Test(ranging_receiver, gives_the_first_path_and_the_power_of_all)
{
    const hearing heard = play(&(scene){
        .stations = {{150, {.delay_samples = 140}}, {150, {.delay_samples = 170, .power_db = 6}}}});
    cr_assert_eq(heard.count, 1);
    cr_assert_float_eq(heard.items[0].delay_samples, 140, 0.1);
    cr_assert_float_eq(heard.items[0].power_db, 7, 0.5);
}

Test(ranging_receiver, ignores_codes_that_were_not_asked_for)
{
    const hearing heard =
        play(&(scene){.stations = {{99, {.delay_samples = 5}}, {100, {.delay_samples = 9}}}});
    cr_assert_eq(heard.count, 1);
    cr_assert_eq(heard.items[0].code, 100);
}

Test(ranging_receiver, needs_no_noise_and_no_particular_scale)
{
    static const float SCALES[] = {1e-25F, 1, 32768, 1e25F};
    for (size_t i = 0; i < WR_COUNT_OF(SCALES); i++) {
        const hearing heard = assert_all_heard(&(scene){
            .noise_db = INFINITY,
            .scale = SCALES[i],
            .stations = {{101, {.delay_samples = 0}},
                         {102, {.delay_samples = 33.3, .power_db = -20}}},
        });
        cr_assert(isfinite(heard.items[0].snr_db) && heard.items[0].snr_db > 40);
    }
}

Test(ranging_receiver, hears_nothing_in_silence_or_rubbish)
{
    static wr_sample uplink[UPLINK_SAMPLES];
    const float values[] = {0, 1, NAN, INFINITY, 1e-44F};
    for (size_t i = 0; i < WR_COUNT_OF(values); i++) {
        for (size_t t = 0; t < UPLINK_SAMPLES; t++) {
            uplink[t] = values[i];
        }
        cr_assert_eq(listen(config_for(WR_BANDWIDTH_10MHZ), (wr_ranging_place){0}, uplink).count,
                     0);
    }
}

Test(ranging_receiver, skips_a_place_outside_the_uplink)
{
    cr_assert_eq(
        play(&(scene){.place = {11, 0, WR_RANGING_TWO_SYMBOLS}, .stations = {{.code = 150}}}).count,
        0);
    cr_assert_eq(
        play(&(scene){.place = {0, 30, WR_RANGING_TWO_SYMBOLS}, .stations = {{.code = 150}}}).count,
        0);
}

Test(ranging_receiver, refuses_impossible_settings)
{
    wr_error error;
    wr_ranging_receiver_config config = config_for(WR_BANDWIDTH_10MHZ);
    config.max_delay_samples = 1000;
    cr_assert_null(wr_ranging_receiver_create(&config, &error));
    cr_assert(error.status == WR_BAD_INPUT && strstr(error.message, "12.8 km") != NULL);
    config = config_for(WR_BANDWIDTH_10MHZ);
    config.false_alarm_rate = 0;
    cr_assert_null(wr_ranging_receiver_create(&config, &error));
    cr_assert_not_null(strstr(error.message, "false-alarm rate"));
}

static void *play_repeatedly(void *result)
{
    for (int i = 0; i < 10; i++) {
        *(hearing *)result = play(&(scene){.stations = {{150, {.delay_samples = 20}}}});
    }
    return NULL;
}

Test(ranging_receiver, can_be_created_in_many_threads_at_once)
{
    pthread_t threads[4];
    hearing heard[4];
    for (size_t i = 0; i < 4; i++) {
        cr_assert_eq(pthread_create(&threads[i], NULL, play_repeatedly, &heard[i]), 0);
    }
    for (size_t i = 0; i < 4; i++) {
        pthread_join(threads[i], NULL);
        cr_assert_eq(heard[i].count, 1);
        cr_assert_eq(heard[i].items[0].snr_db, heard[0].items[0].snr_db);
    }
}
