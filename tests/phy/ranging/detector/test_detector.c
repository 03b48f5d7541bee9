/* Short runs of the accuracy table; bench/phy/accuracy.c has the long ones. */
#include <criterion/criterion.h>
#include <math.h>

#include "bench/phy/crowd.h"

static crowd_score run(crowd_config config, wr_detector_kind detector, uint32_t frames)
{
    const wr_ranging_receiver_config receiver = crowd_receiver_config(&config, detector);
    return crowd_run(&config, &receiver, frames);
}

static crowd_score assert_detects(crowd_config config, double share, uint32_t frames)
{
    const crowd_score score = run(config, WR_DETECTOR_MULTIUSER, frames);
    cr_assert_geq(score.heard / score.sent, share);
    cr_assert_geq(score.on_time / score.heard, 0.95);
    cr_assert_leq(score.false_codes, ceil(0.02 * score.opportunities));
    return score;
}

Test(detector, detects_a_weak_station)
{
    crowd_config config = crowd_defaults(WR_CHANNEL_AWGN, 1);
    config.channel.snr_db = -6;
    config.power_error_db = 0;
    const crowd_score score = assert_detects(config, 0.99, 10);
    cr_assert_float_eq(score.power_error_db / score.heard, 0, 0.25);
}

Test(detector, detects_ten_stations_with_unbiased_estimates_and_true_standard_errors)
{
    const crowd_score score = assert_detects(crowd_defaults(WR_CHANNEL_AWGN, 10), 0.995, 6);
    cr_assert_float_eq(score.power_error_db / score.heard, 0, 0.05);
    cr_assert_float_eq(score.frequency_error_hz / score.heard, 0, 6);
    cr_assert_float_eq(sqrt(score.squared_frequency_sigmas / score.heard), 1, 0.1);
}

Test(detector, detects_twenty_stations)
{
    assert_detects(crowd_defaults(WR_CHANNEL_AWGN, 20), 0.95, 3);
}

Test(detector, detects_many_stations_in_fading)
{
    assert_detects(crowd_defaults(WR_CHANNEL_PED_A, 10), 0.97, 2);
    assert_detects(crowd_defaults(WR_CHANNEL_PED_B, 5), 0.98, 2);
    assert_detects(crowd_defaults(WR_CHANNEL_VEH_A, 10), 0.85, 2);
}

Test(detector, resists_the_near_far_effect)
{
    crowd_config config = crowd_defaults(WR_CHANNEL_AWGN, 10);
    config.power_error_db = 10;
    assert_detects(config, 0.99, 3);
}

Test(detector, covers_a_ten_kilometre_cell)
{
    crowd_config config = crowd_defaults(WR_CHANNEL_AWGN, 10);
    config.radius_m = 10000;
    const crowd_score score = assert_detects(config, 0.99, 2);
    cr_assert_float_eq(sqrt(score.squared_frequency_sigmas / score.heard), 1, 0.15);
}

Test(detector, detects_twelve_stations_in_one_symbol)
{
    crowd_config config = crowd_defaults(WR_CHANNEL_AWGN, 12);
    config.method = WR_RANGING_ONE_SYMBOL;
    config.radius_m = 200;
    assert_detects(config, 0.99, 2);
}

Test(detector, reports_few_false_codes_under_overload)
{
    cr_assert_leq(run(crowd_defaults(WR_CHANNEL_AWGN, 100), WR_DETECTOR_MULTIUSER, 2).false_codes,
                  1);
}

Test(detector, correlator_is_limited_by_multiple_access_interference)
{
    const crowd_score score = run(crowd_defaults(WR_CHANNEL_AWGN, 10), WR_DETECTOR_CORRELATOR, 4);
    cr_assert_float_eq(score.heard / score.sent, 0.4, 0.1);
}

static double false_alarm_share(wr_detector_kind detector, double rate)
{
    const crowd_config config = crowd_defaults(WR_CHANNEL_AWGN, 0);
    wr_ranging_receiver_config receiver = crowd_receiver_config(&config, detector);
    receiver.false_alarm_rate = rate;
    const crowd_score score = crowd_run(&config, &receiver, 80);
    return score.false_codes / score.opportunities;
}

Test(detector, false_alarms_follow_the_stated_rate)
{
    cr_assert_float_eq(false_alarm_share(WR_DETECTOR_CORRELATOR, 0.05), 0.05, 0.02);
    cr_assert_leq(false_alarm_share(WR_DETECTOR_MULTIUSER, 0.05), 0.05);
}

static void assert_same(const wr_detection *a, const wr_detection *b)
{
    cr_assert(a->opportunity == b->opportunity && a->code == b->code);
    cr_assert(a->delay_samples == b->delay_samples && a->power_db == b->power_db);
    cr_assert(a->snr_db == b->snr_db && a->frequency_hz == b->frequency_hz);
}

Test(detector, result_depends_on_neither_threads_nor_instruction_set)
{
    const crowd_config config = crowd_defaults(WR_CHANNEL_PED_B, 4);
    crowd *stations = crowd_create(&config);
    wr_ranging_receiver_config settings = crowd_receiver_config(&config, WR_DETECTOR_MULTIUSER);
    wr_ranging_receiver *plain = crowd_receiver_create(&settings);
    settings.threads = 3;
    settings.simd = WR_SIMD_PORTABLE;
    wr_ranging_receiver *other = crowd_receiver_create(&settings);
    for (uint32_t frame = 0; frame < 2; frame++) {
        const wr_sample *uplink = crowd_mix(stations, frame);
        const wr_detections a =
            wr_ranging_receiver_search(plain, uplink, stations->searches, CROWD_OPPORTUNITIES);
        const wr_detections b =
            wr_ranging_receiver_search(other, uplink, stations->searches, CROWD_OPPORTUNITIES);
        cr_assert(a.count > 0 && a.count == b.count);
        for (size_t i = 0; i < a.count; i++) {
            assert_same(&a.items[i], &b.items[i]);
        }
    }
    wr_ranging_receiver_destroy(other);
    wr_ranging_receiver_destroy(plain);
    crowd_destroy(stations);
}
