/* Fixed cases, a few stations at a time. test_detector.c has the statistics under load. */
#include <criterion/criterion.h>
#include <pthread.h>
#include <string.h>

#include "bench/phy/crowd.h"
#include "phy/ofdm/complex_math.h"
#include "util/array.h"

enum { UPLINK_SAMPLES = 21408, MAX_DETECTIONS = 16 };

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
} test_case;

typedef struct {
    wr_detection items[MAX_DETECTIONS];
    size_t count;
} detections;

static wr_ranging_receiver_config config_for(wr_bandwidth bandwidth)
{
    return (wr_ranging_receiver_config){
        .numerology = wr_numerology_of(bandwidth),
        .perm_base = 9,
        .max_delay_samples = 149,
        .false_alarm_rate = WR_DEFAULT_FALSE_ALARM_RATE,
    };
}

/* Searches for codes 100 to 255. */
static detections detect(wr_ranging_receiver_config config, wr_ranging_place place,
                         const wr_sample *uplink)
{
    wr_ranging_search search = {.place = place};
    for (uint32_t code = 100; code < WR_CODE_COUNT; code++) {
        wr_code_set_add(&search.codes, (uint8_t)code);
    }
    wr_ranging_receiver *receiver = crowd_receiver_create(&config);
    const wr_detections found = wr_ranging_receiver_search(receiver, uplink, &search, 1);
    detections detected = {.count = found.count};
    memcpy(detected.items, found.items,
           (found.count < MAX_DETECTIONS ? found.count : MAX_DETECTIONS) * sizeof *found.items);
    wr_ranging_receiver_destroy(receiver);
    return detected;
}

static detections transmit_and_detect(const test_case *setup)
{
    wr_ranging_receiver_config config = config_for(setup->bandwidth);
    config.detector = setup->detector;
    const wr_channel_config channel = {.snr_db = setup->noise_db != 0 ? setup->noise_db : 20};
    wr_error error;
    wr_ranging_transmitter *transmitter =
        wr_ranging_transmitter_create(config.numerology, config.perm_base, &channel, &error);
    for (const station *sender = setup->stations; sender->code != 0; sender++) {
        wr_ranging_transmitter_add(transmitter, setup->place, sender->code, &sender->link);
    }
    const wr_sample *mixed = wr_ranging_transmitter_finish(transmitter, wr_rng_seeded(1));
    const size_t count =
        config.numerology->frame_samples - wr_uplink_start_samples(config.numerology);
    wr_sample *uplink = malloc(count * sizeof *uplink);
    for (size_t i = 0; i < count; i++) {
        uplink[i] = mixed[i] * (setup->scale != 0 ? setup->scale : 1);
    }
    const detections detected = detect(config, setup->place, uplink);
    free(uplink);
    wr_ranging_transmitter_destroy(transmitter);
    return detected;
}

/* The stations must be in the order of their codes. */
static detections assert_all_detected(const test_case *setup)
{
    const detections detected = transmit_and_detect(setup);
    const double gain_db = setup->scale != 0 ? 20 * log10f(setup->scale) : 0;
    size_t count = 0;
    for (const station *sender = setup->stations; sender->code != 0; sender++, count++) {
        cr_assert_lt(count, detected.count);
        cr_assert_eq(detected.items[count].code, sender->code);
        cr_assert_float_eq(detected.items[count].delay_samples, sender->link.delay_samples, 0.1);
        cr_assert_float_eq(detected.items[count].power_db, sender->link.power_db + gain_db, 0.4);
    }
    cr_assert_eq(detected.count, count);
    return detected;
}

Test(ranging_receiver, measures_one_station_at_every_bandwidth)
{
    for (wr_bandwidth bandwidth = 0; bandwidth <= WR_BANDWIDTH_10MHZ; bandwidth++) {
        for (wr_detector_kind detector = 0; detector <= WR_DETECTOR_CORRELATOR; detector++) {
            const detections detected = assert_all_detected(&(test_case){
                .bandwidth = bandwidth,
                .detector = detector,
                .place = {10, 24, WR_RANGING_TWO_SYMBOLS},
                .stations = {{200, {.delay_samples = 148.7, .power_db = -3, .frequency_hz = -180}}},
            });
            cr_assert_float_eq(detected.items[0].snr_db, 17, 1);
            cr_assert_float_eq(detected.items[0].frequency_hz, -180, 60);
        }
    }
}

Test(ranging_receiver, detects_every_method_once)
{
    for (wr_ranging_method method = 0; method <= WR_RANGING_THREE_SYMBOLS; method++) {
        const detections detected = assert_all_detected(&(test_case){
            .bandwidth = WR_BANDWIDTH_10MHZ,
            .place = {(uint8_t)(18 - wr_ranging_symbols(method)), 6, method},
            .stations = {{120, {.delay_samples = -15.5}},
                         {132, {.delay_samples = 16, .power_db = 6}},
                         {252, {.delay_samples = 0.4}}},
        });
        cr_assert_eq(isinf(detected.items[0].frequency_sigma_hz) != 0,
                     method >= WR_RANGING_ONE_SYMBOL);
    }
}

Test(ranging_receiver, separates_corrected_stations_at_one_delay)
{
    test_case setup = {0};
    for (uint8_t i = 0; i < 7; i++) {
        setup.stations[i] = (station){(uint8_t)(110 + i), {.delay_samples = i % 2 ? 0 : -i}};
    }
    assert_all_detected(&setup);
}

Test(ranging_receiver, estimates_a_large_cfo)
{
    const detections detected = transmit_and_detect(
        &(test_case){.bandwidth = WR_BANDWIDTH_10MHZ,
                     .stations = {{150, {.delay_samples = 70, .frequency_hz = 2000}}}});
    cr_assert_eq(detected.count, 1);
    cr_assert_float_eq(detected.items[0].frequency_hz, 2000, 60);
    cr_assert_float_eq(detected.items[0].power_db, 0, 0.25);
    cr_assert_float_eq(detected.items[0].delay_samples, 70, 0.2);
}

Test(ranging_receiver, reports_a_shared_code_once_as_its_stronger_sender)
{
    const detections detected = transmit_and_detect(&(test_case){
        .stations = {{150, {.delay_samples = 20}}, {150, {.delay_samples = 120, .power_db = 3}}}});
    cr_assert_eq(detected.count, 1);
    cr_assert_float_eq(detected.items[0].delay_samples, 120, 0.1);
    cr_assert_float_eq(detected.items[0].power_db, 3, 0.3);
}

Test(ranging_receiver, gives_the_first_path_and_the_power_of_all)
{
    const detections detected = transmit_and_detect(&(test_case){
        .stations = {{150, {.delay_samples = 140}}, {150, {.delay_samples = 170, .power_db = 6}}}});
    cr_assert_eq(detected.count, 1);
    cr_assert_float_eq(detected.items[0].delay_samples, 140, 0.1);
    cr_assert_float_eq(detected.items[0].power_db, 7, 0.5);
}

Test(ranging_receiver, ignores_codes_that_were_not_asked_for)
{
    const detections detected = transmit_and_detect(
        &(test_case){.stations = {{99, {.delay_samples = 5}}, {100, {.delay_samples = 9}}}});
    cr_assert_eq(detected.count, 1);
    cr_assert_eq(detected.items[0].code, 100);
}

Test(ranging_receiver, needs_no_noise_and_no_particular_scale)
{
    static const float SCALES[] = {1e-25F, 1, 32768, 1e25F};
    for (size_t i = 0; i < WR_COUNT_OF(SCALES); i++) {
        const detections detected = assert_all_detected(&(test_case){
            .noise_db = INFINITY,
            .scale = SCALES[i],
            .stations = {{101, {.delay_samples = 0}},
                         {102, {.delay_samples = 33.3, .power_db = -20}}},
        });
        cr_assert(isfinite(detected.items[0].snr_db) && detected.items[0].snr_db > 40);
    }
}

Test(ranging_receiver, detects_nothing_in_silence_or_invalid_samples)
{
    static wr_sample uplink[UPLINK_SAMPLES];
    const float values[] = {0, 1, NAN, INFINITY, 1e-44F};
    for (size_t i = 0; i < WR_COUNT_OF(values); i++) {
        for (size_t t = 0; t < UPLINK_SAMPLES; t++) {
            uplink[t] = values[i];
        }
        cr_assert_eq(detect(config_for(WR_BANDWIDTH_10MHZ), (wr_ranging_place){0}, uplink).count,
                     0);
    }
}

Test(ranging_receiver, skips_a_place_outside_the_uplink)
{
    cr_assert_eq(transmit_and_detect(&(test_case){.place = {11, 0, WR_RANGING_TWO_SYMBOLS},
                                                  .stations = {{.code = 150}}})
                     .count,
                 0);
    cr_assert_eq(transmit_and_detect(&(test_case){.place = {0, 30, WR_RANGING_TWO_SYMBOLS},
                                                  .stations = {{.code = 150}}})
                     .count,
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

static void *detect_repeatedly(void *result)
{
    for (int i = 0; i < 10; i++) {
        *(detections *)result =
            transmit_and_detect(&(test_case){.stations = {{150, {.delay_samples = 20}}}});
    }
    return NULL;
}

Test(ranging_receiver, can_be_created_in_many_threads_at_once)
{
    pthread_t threads[4];
    detections detected[4];
    for (size_t i = 0; i < 4; i++) {
        cr_assert_eq(pthread_create(&threads[i], NULL, detect_repeatedly, &detected[i]), 0);
    }
    for (size_t i = 0; i < 4; i++) {
        pthread_join(threads[i], NULL);
        cr_assert_eq(detected[i].count, 1);
        cr_assert_eq(detected[i].items[0].snr_db, detected[0].items[0].snr_db);
    }
}
