/* Codes at the edge of hearing, through the detector and the base station's answer. */
#include <math.h>
#include <stdlib.h>

#include "bs/base_station.h"
#include "phy/ranging/transmitter.h"
#include "tests/support/scenarios.h"

enum { FRAMES = 30, OPPORTUNITIES = 16, CODE = 7, DELAY_SAMPLES = 60 };

typedef struct {
    int answers;
    double measured_db; /* summed */
    int32_t lowest_quarter_db;
    int32_t largest_hz;
    int32_t earliest_samples; /* after the correction */
} corrections;

static void add_answers(corrections *sum, const wr_events *events)
{
    for (const wr_event *event = events->items; event < events->items + events->count; event++) {
        if (event->kind == WR_EVENT_CODE_HEARD && event->code.code == CODE) {
            sum->measured_db += event->code.power_db;
        } else if (event->kind == WR_EVENT_ANSWERED && event->answer.code == CODE) {
            const wr_answer_event *answer = &event->answer;
            sum->answers++;
            sum->lowest_quarter_db =
                (int32_t)fmin(sum->lowest_quarter_db, answer->power_quarter_db);
            sum->largest_hz = (int32_t)fmax(sum->largest_hz, abs(answer->frequency_hz));
            sum->earliest_samples =
                (int32_t)fmin(sum->earliest_samples, DELAY_SAMPLES + answer->timing_samples);
        }
    }
}

/* One station in each opportunity, off in timing and by `power_db`. */
static corrections corrections_in(const char *text, double power_db)
{
    wr_scenario scenario = scenario_of(text);
    const wr_bs_config cell = wr_scenario_bs(&scenario);
    const wr_channel_config channel = wr_scenario_channel(&scenario);
    const wr_ranging_receiver_config config = wr_scenario_receiver(&scenario, 1);
    wr_scenario_free(&scenario);
    wr_error error;
    wr_events events = {0};
    wr_downlink downlink = {0};
    wr_heard_uplink heard = {0};
    wr_bs *bs = wr_bs_create(&cell, wr_rng_seeded(1), &events, &error);
    wr_ranging_transmitter *transmitter =
        wr_ranging_transmitter_create(cell.numerology, 0, &channel, &error);
    wr_ranging_receiver *receiver = wr_ranging_receiver_create(&config, &error);
    for (uint32_t frame = 0; frame < FRAMES; frame++) {
        wr_ranging_search searches[WR_MAX_OPPORTUNITIES];
        wr_bs_searches(bs, frame, searches);
        wr_ranging_transmitter_begin(transmitter, frame);
        for (uint32_t i = 0; i < OPPORTUNITIES; i++) {
            const wr_link link = {DELAY_SAMPLES, power_db,
                                  .fading = wr_rng_seeded(frame * OPPORTUNITIES + i)};
            wr_ranging_transmitter_add(transmitter, searches[i].place, CODE, &link);
        }
        const wr_sample *samples =
            wr_ranging_transmitter_finish(transmitter, wr_rng_seeded(~frame));
        wr_heard_uplink_begin(&heard, frame);
        wr_heard_uplink_add(&heard,
                            wr_ranging_receiver_search(receiver, samples, searches, OPPORTUNITIES));
        cr_assert(wr_bs_step(bs, frame + cell.latency_frames, &heard, &downlink, &error));
    }
    corrections sum = {0};
    add_answers(&sum, &events);
    wr_ranging_receiver_destroy(receiver);
    wr_ranging_transmitter_destroy(transmitter);
    wr_bs_destroy(bs);
    wr_heard_uplink_free(&heard);
    wr_downlink_free(&downlink);
    free(events.items);
    cr_assert_gt(sum.answers, 50);
    return sum;
}

Test(corrections, a_barely_heard_station_is_neither_turned_down_nor_detuned)
{
    const corrections sum = corrections_in("channel { snr = -12dB }", 0);
    cr_expect_gt(sum.measured_db / sum.answers, 0.5); /* the bias is there */
    cr_expect_eq(sum.lowest_quarter_db, 0);
    cr_expect_eq(sum.largest_hz, 0);
    cr_expect_geq(sum.earliest_samples, -2);
}

Test(corrections, a_station_that_had_to_raise_its_power_keeps_it)
{
    cr_expect_eq(corrections_in("channel { snr = -16dB }", 8).lowest_quarter_db, 0);
}

Test(corrections, a_strong_station_is_turned_down_as_far_as_its_bursts_allow)
{
    cr_expect_float_eq(corrections_in("channel { snr = 20dB }", 8).lowest_quarter_db, -4 * 8, 1);
    /* 16-QAM 3/4 needs 14 dB, which leaves 4 of these 18 to spare; the estimate scatters by 1. */
    const char *fast = "channel { snr = 10dB }  cell { uplink_modulation = 16qam-3/4 }";
    cr_expect_float_eq(corrections_in(fast, 8).lowest_quarter_db, -4 * 4, 4 * 1.5);
}

/* The detector searches from 16 samples early. */
Test(corrections, a_barely_heard_echo_does_not_put_a_station_out_of_reach)
{
    const corrections sum = corrections_in("channel { snr = -10dB  model = ped-b }", 0);
    cr_expect_geq(sum.earliest_samples, -16);
}
