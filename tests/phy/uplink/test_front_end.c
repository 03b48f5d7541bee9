/* Swapped I and Q, as a receiver with no preamble meets them. */
#include <criterion/criterion.h>

#include "bench/phy/crowd.h"
#include "phy/uplink/front_end.h"

enum { COUNT = 18 * WR_SYMBOL_SAMPLES + 672 };

/* The first uplinks that a new front end meets. */
static crowd_score hear(const crowd_config *config, double false_alarm_rate, bool is_swapped,
                        uint32_t first_frame, uint32_t frames)
{
    static wr_sample received[COUNT];
    wr_ranging_receiver_config receiver_config =
        crowd_receiver_config(config, WR_DETECTOR_MULTIUSER);
    receiver_config.false_alarm_rate = false_alarm_rate;
    wr_ranging_receiver *receiver = crowd_receiver_create(&receiver_config);
    wr_uplink_front_end *front_end =
        wr_uplink_front_end_create(receiver_config.numerology, &(wr_error){0});
    crowd *stations = crowd_create(config);
    crowd_score score = {0};
    for (uint32_t frame = first_frame; frame < first_frame + frames; frame++) {
        const wr_sample *uplink = crowd_mix(stations, frame);
        for (uint32_t n = 0; n < COUNT; n++) {
            received[n] = is_swapped ? I * conjf(uplink[n]) : uplink[n];
        }
        uplink = received;
        crowd_score_frame(stations,
                          wr_uplink_front_end_search(front_end, receiver, &uplink,
                                                     stations->searches, CROWD_OPPORTUNITIES),
                          &score);
    }
    cr_expect_eq(wr_uplink_front_end_findings(front_end)->has_swapped_iq, is_swapped, "frame %u",
                 first_frame);
    crowd_destroy(stations);
    wr_uplink_front_end_destroy(front_end);
    wr_ranging_receiver_destroy(receiver);
    return score;
}

Test(uplink_front_end, the_first_uplink_shows_a_swap_and_loses_no_code)
{
    crowd_config config = crowd_defaults(WR_CHANNEL_AWGN, 1);
    for (uint32_t frame = 0; frame < 12; frame++) {
        config.channel.snr_db = frame % 3 == 0 ? 8 : 40;
        const crowd_score score = hear(&config, 1e-2, frame % 4 > 0, frame, 1);
        cr_expect_eq(score.heard, score.sent, "frame %u", frame);
    }
}

Test(uplink_front_end, false_alarms_in_a_crowd_are_not_taken_for_a_swap)
{
    crowd_config config = crowd_defaults(WR_CHANNEL_AWGN, 100);
    config.channel.snr_db = 30;
    config.frequency_error_hz = 0;
    hear(&config, 0.002, false, 0, 6);
}
