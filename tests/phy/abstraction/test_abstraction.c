/* The link-to-system mapping against the modems that it stands for. */
#include <criterion/criterion.h>
#include <math.h>

#include "bench/phy/modems.h"
#include "phy/abstraction/sinr.h"
#include "util/array.h"

enum { BLOCKS = 400 };

static const wr_bler_curve *curve_of(const modem_setting *setting)
{
    static const wr_bler_kind KINDS[] = {[MODEM_UL_MAP] = WR_BLER_UL_MAP,
                                         [MODEM_DOWNLINK_BURST] = WR_BLER_DOWNLINK,
                                         [MODEM_UPLINK_BURST] = WR_BLER_UPLINK};
    return setting->part == MODEM_FRAME_HEADER
               ? &WR_FRAME_HEADER_CURVE
               : wr_bler_curve_of(KINDS[setting->part], setting->format);
}

/* Within 0.3 dB, beyond three standard errors of the count. */
static void expect_agreement(modem_setting setting, size_t count)
{
    static modem_block blocks[BLOCKS];
    setting.seed = 1000000; /* which the curves were not measured with */
    const double lost = (double)modem_send(&setting, blocks, count) / (double)count;
    wr_bler_curve better = *curve_of(&setting);
    wr_bler_curve worse = better;
    better.first_snr_db -= 0.3F;
    worse.first_snr_db += 0.3F;
    double least = 0;
    double most = 0;
    for (size_t i = 0; i < count; i++) {
        const wr_band sinrs = modem_sinrs(&setting, &blocks[i]);
        least += modem_predict(&setting, &blocks[i], &better, &sinrs) / (double)count;
        most += modem_predict(&setting, &blocks[i], &worse, &sinrs) / (double)count;
    }
    const double doubt = (1 + 3 * sqrt(lost * (1 - lost) * (double)count)) / (double)count;
    cr_expect(lost >= least - doubt && lost <= most + doubt,
              "at %g dB, %.3f were lost and %.3f to %.3f predicted", setting.channel.snr_db, lost,
              least, most);
}

/* Releases of clang-format disagree about this macro. */
/* clang-format off */
#define FORMAT(name, copies) {.profile = (name), .repetition = (copies)}
/* clang-format on */

Test(abstraction, the_curves_are_those_of_the_modems_at_any_length)
{
    static const modem_setting POINTS[] = {
        {MODEM_UL_MAP, FORMAT(WR_QPSK_1_2, 1), 28, .channel.snr_db = 1.7},
        {MODEM_DOWNLINK_BURST, FORMAT(WR_QPSK_1_2, 1), 38, .channel.snr_db = 2.2},
        {MODEM_DOWNLINK_BURST, FORMAT(WR_QPSK_1_2, 1), 150, .channel.snr_db = 3},
        {MODEM_DOWNLINK_BURST, FORMAT(WR_QPSK_3_4, 2), 15, .channel.snr_db = 1.5},
        {MODEM_DOWNLINK_BURST, FORMAT(WR_QAM16_3_4, 1), 38, .channel.snr_db = 11},
        {MODEM_UPLINK_BURST, FORMAT(WR_QPSK_1_2, 1), 26, .channel.snr_db = 2.5},
        {MODEM_UPLINK_BURST, FORMAT(WR_QPSK_1_2, 4), 15, .channel.snr_db = -3},
        {MODEM_UPLINK_BURST, FORMAT(WR_QAM16_1_2, 1), 26, .channel.snr_db = 7.5},
    };
    for (size_t i = 0; i < WR_COUNT_OF(POINTS); i++) {
        expect_agreement(POINTS[i], BLOCKS);
    }
    expect_agreement(
        (modem_setting){MODEM_FRAME_HEADER, .bytes = WR_BLER_BLOCK_BYTES, .channel.snr_db = -3},
        100);
}

/* Beta was fitted in neither Ped-A nor at this speed. */
Test(abstraction, the_effective_sinr_predicts_losses_in_fading)
{
    static const modem_setting POINTS[] = {
        {MODEM_DOWNLINK_BURST, FORMAT(WR_QPSK_1_2, 1), 38, .channel = {WR_CHANNEL_PED_B, 5, 7}},
        {MODEM_UPLINK_BURST, FORMAT(WR_QPSK_1_2, 1), 26, .channel = {WR_CHANNEL_PED_A, 5, 7}},
        {MODEM_UPLINK_BURST, FORMAT(WR_QAM16_1_2, 1), 26, .channel = {WR_CHANNEL_VEH_A, 12, 139}},
    };
    for (size_t i = 0; i < WR_COUNT_OF(POINTS); i++) {
        expect_agreement(POINTS[i], BLOCKS);
    }
}

/* The blocks of one frame share a channel, so only their subchannels make their errors differ. */
Test(abstraction, a_downlink_block_fades_with_its_own_subchannels)
{
    enum { COUNT = 1500 };
    static modem_block blocks[COUNT];
    const modem_setting setting = {
        MODEM_UL_MAP, FORMAT(WR_QPSK_1_2, 1), 36, {WR_CHANNEL_PED_B, 4, 30}, .seed = 1000000};
    modem_send(&setting, blocks, COUNT);
    const wr_bler_curve *curve = curve_of(&setting);
    double own_error = 0;
    double band_error = 0;
    for (size_t i = 0; i < COUNT; i++) {
        const wr_band sinrs = modem_sinrs(&setting, &blocks[i]);
        const double band = wr_bler_at(curve, wr_eesm_db(&sinrs, curve->eesm_beta), setting.bytes);
        own_error += pow(modem_predict(&setting, &blocks[i], curve, &sinrs) - blocks[i].is_lost, 2);
        band_error += pow(band - blocks[i].is_lost, 2);
    }
    cr_expect_lt(own_error, 0.9 * band_error, "%.1f against %.1f", own_error, band_error);
}

Test(abstraction, a_sender_s_errors_cost_what_they_cost_the_modem)
{
    static const wr_link ERRORS[] = {
        {.power_db = -2},
        {.power_db = -1, .frequency_hz = 1200},
        {.power_db = -1.5, .delay_samples = -30},
        {.power_db = 10, .delay_samples = 200},
        {.power_db = 10, .frequency_hz = 2800},
    };
    for (size_t i = 0; i < WR_COUNT_OF(ERRORS); i++) {
        expect_agreement((modem_setting){MODEM_UPLINK_BURST, FORMAT(WR_QPSK_1_2, 1), 26,
                                         .channel.snr_db = 4, .error = ERRORS[i]},
                         BLOCKS / 2);
    }
}

Test(abstraction, senders_in_one_grant_interfere_with_the_strongest)
{
    const wr_numerology *numerology = wr_numerology_of(WR_BANDWIDTH_10MHZ);
    const wr_channel_config channel = {.snr_db = 10};
    wr_band_sampler sampler;
    wr_band_sampler_init(&sampler, numerology, &channel);
    const wr_band flat = wr_band_gains(&sampler, (wr_rng){0}, 0);
    wr_uplink_signals signals = {0};
    cr_expect(wr_uplink_signals_add(&signals, &(wr_link){.power_db = 0}, &flat));
    cr_expect(wr_uplink_signals_add(&signals, &(wr_link){.power_db = 10}, &flat));
    cr_expect_not(wr_uplink_signals_add(&signals, &(wr_link){.power_db = -10}, &flat));
    const wr_band sinrs = wr_uplink_sinrs(numerology, &channel, &signals);
    cr_expect_float_eq(wr_eesm_db(&sinrs, 1.5F), 10 * log10(10 / (1 + 0.1 + 0.1)), 1e-3);
}

static void expect_to_fall(const wr_bler_curve *curve)
{
    cr_assert(curve->count >= 3 && curve->eesm_beta > 0);
    double before = wr_bler_at(curve, -100, 12);
    cr_expect_eq(before, 1);
    for (int tenth_db = -400; tenth_db <= 1000; tenth_db++) {
        const double bler = wr_bler_at(curve, tenth_db / 10.0, 12);
        cr_assert(bler <= before && bler >= 0);
        before = bler;
    }
    cr_expect_lt(before, 1e-12);
}

Test(abstraction, every_format_has_a_curve_that_falls_from_1_to_0)
{
    expect_to_fall(&WR_FRAME_HEADER_CURVE);
    for (wr_burst_profile profile = 0; (int)profile < WR_PROFILE_COUNT; profile++) {
        for (uint32_t code = 0; code < (profile <= WR_QPSK_3_4 ? WR_BLER_REPETITIONS : 1); code++) {
            const wr_burst_format format = FORMAT(profile, wr_repetition_of(code));
            expect_to_fall(wr_bler_curve_of(WR_BLER_UL_MAP, format));
            expect_to_fall(wr_bler_curve_of(WR_BLER_DOWNLINK, format));
            expect_to_fall(wr_bler_curve_of(WR_BLER_UPLINK, format));
        }
    }
}
