#include <criterion/criterion.h>

#include "phy/channel/noise.h"
#include "phy/coding/burst_coder.h"
#include "tests/phy/hex.h"
#include "util/rng.h"

enum { MOST_SLOTS = 42, MOST_POINTS = MOST_SLOTS * WR_SLOT_POINTS };
enum { MOST_BYTES = MOST_SLOTS * WR_MAX_SLOT_BYTES };

static wr_burst_coder coder;

static void set_up(void)
{
    wr_burst_coder_init(&coder, WR_SIMD_BEST);
}

TestSuite(coding, .init = set_up);

static void expect_qpsk(const wr_sample *points, const char *hex)
{
    for (size_t i = 0; i < 2 * strlen(hex); i++) {
        const wr_sample expected =
            wr_complex(hex_bit(hex, 2 * i) ? -1 : 1, hex_bit(hex, 2 * i + 1) ? -1 : 1);
        cr_assert_lt(cabsf(points[i] * sqrtf(2) - expected), 1e-6, "point %zu", i);
    }
}

/* IEEE 802.16e, 8.4.9.4.4. */
Test(coding, every_stage_of_the_standards_example)
{
    static const uint8_t INPUT[] = {0xAC, 0xBC, 0xD2, 0x11, 0x4D, 0xAE,
                                    0x15, 0x77, 0xC6, 0xDB, 0xF4, 0xC9};
    uint8_t randomised[sizeof INPUT];
    memcpy(randomised, INPUT, sizeof INPUT);
    wr_randomise(&coder.randomiser, randomised, sizeof INPUT);
    cr_assert_arr_eq(randomised, "\x55\x8A\xC4\xA5\x3A\x17\x24\xE1\x63\xAC\x2B\xF9", sizeof INPUT);

    uint8_t bits[16 * sizeof INPUT];
    wr_convolutional_encode(randomised, sizeof INPUT, bits);
    for (size_t i = 0; i < sizeof bits; i++) {
        cr_assert_eq(bits[i], hex_bit("2833E48D392026D5B6DC5E4AF47ADD29494B6C89151348CA", i));
    }

    wr_sample points[2 * WR_SLOT_POINTS];
    wr_encode_burst(&coder, (wr_burst_format){.repetition = 1}, 2, INPUT, sizeof INPUT, points);
    expect_qpsk(points, "4B047DFA42F2A5D5F61C021A5851E9A309A24FD58086BD1E");
}

Test(coding, both_recorded_frame_prefixes_give_their_four_slots)
{
    static const char *const PREFIXES[] = {"\xFD\x22\x00\xFD\x22\x00", "\xFD\x21\xC0\xFD\x21\xC0"};
    static const char *const SLOTS[] = {"DB627FD8003F6ED0004924B6", "FF6276FC00366E42402406ED"};
    for (size_t i = 0; i < 2; i++) {
        wr_sample points[4 * WR_SLOT_POINTS];
        wr_encode_burst(&coder, (wr_burst_format){WR_QPSK_1_2, 4, .skips_randomiser = true}, 4,
                        (const uint8_t *)PREFIXES[i], 6, points);
        for (size_t copy = 0; copy < 4; copy++) {
            expect_qpsk(points + copy * WR_SLOT_POINTS, SLOTS[i]);
        }
    }
}

Test(coding, sixteen_qam_has_the_standards_labels_and_llrs_that_do_not_saturate)
{
    static const float LEVELS[] = {1, 3, -1, -3};
    const float step = 1 / sqrtf(10);
    uint16_t order[4 * WR_SLOT_POINTS];
    for (uint32_t i = 0; i < 4 * WR_SLOT_POINTS; i++) {
        order[i] = i / 4 >> (3 - i % 4) & 1; /* point n has the label n */
    }
    wr_sample points[WR_SLOT_POINTS];
    wr_map_slot(&coder.mapper, WR_QAM16_1_2, (const uint8_t[]){0, 1}, order, points);
    wr_soft_point soft[WR_SLOT_POINTS];
    for (uint32_t i = 0; i < WR_SLOT_POINTS; i++) {
        const wr_sample known = step * wr_complex(LEVELS[i / 4 % 4], LEVELS[i % 4]);
        cr_assert_lt(cabsf(points[i] - known), 1e-6, "point %u", i);
        soft[i] = wr_soft_point_of((float)(i + 1) * known, (float)(i + 1));
    }
    /* Each LLR is the channel's gain times the distance from the bit's boundary. */
    float llrs[4 * WR_SLOT_POINTS] = {0};
    wr_demap_slot(&coder.mapper, WR_QAM16_1_2, soft, llrs);
    for (size_t i = 0; i < (size_t)2 * WR_SLOT_POINTS; i++) {
        const float level = LEVELS[order[2 * i] << 1 | order[2 * i + 1]];
        const float unit = llrs[0] * soft[i / 2].gain;
        cr_assert_float_eq(llrs[2 * i] / unit, level, 1e-4);
        cr_assert_float_eq(llrs[2 * i + 1] / unit, 2 - fabsf(level), 1e-4);
    }
    cr_assert_gt(llrs[0], 0);
}

Test(coding, bursts_split_into_blocks_by_the_concatenation_rule)
{
    static const struct {
        wr_burst_profile profile;
        uint32_t slots;
        uint32_t blocks[5];
    } CASES[] = {
        {WR_QPSK_1_2, 5, {5}},           {WR_QPSK_1_2, 7, {4, 3}},    {WR_QPSK_1_2, 12, {6, 6}},
        {WR_QPSK_1_2, 20, {6, 6, 4, 4}}, {WR_QPSK_3_4, 9, {4, 3, 2}}, {WR_QAM16_1_2, 4, {2, 2}},
        {WR_QAM16_3_4, 5, {2, 2, 1}},
    };
    for (size_t i = 0; i < sizeof CASES / sizeof CASES[0]; i++) {
        for (uint32_t k = 0; k < 5; k++) {
            cr_assert_eq(wr_block_slots(CASES[i].profile, CASES[i].slots, k), CASES[i].blocks[k]);
        }
    }
}

/* Sends random bytes at this ratio per point, and returns the number of bits that come
 * out wrong. */
static uint32_t bit_errors(wr_burst_format format, uint32_t slots, double snr, wr_rng *rng,
                           uint8_t decoded[MOST_BYTES])
{
    uint8_t bytes[MOST_BYTES];
    const uint32_t count = wr_burst_bytes(format, slots);
    for (uint32_t i = 0; i < count; i++) {
        bytes[i] = (uint8_t)wr_rng_bits(rng);
    }
    wr_sample points[MOST_POINTS];
    wr_encode_burst(&coder, format, slots, bytes, count, points);
    wr_noise_add(points, (size_t)slots * WR_SLOT_POINTS, 1 / snr, rng);
    const wr_sample channel = wr_phasor(wr_rng_uniform(rng)) * expf((float)wr_rng_within(rng, 9));
    wr_soft_point soft[MOST_POINTS];
    for (uint32_t i = 0; i < slots * WR_SLOT_POINTS; i++) {
        soft[i] = wr_soft_point_of(wr_multiply(points[i], channel), channel);
    }
    wr_decode_burst(&coder, format, slots, soft, decoded);
    uint32_t errors = 0;
    for (uint32_t i = 0; i < count; i++) {
        errors += (uint32_t)__builtin_popcount(bytes[i] ^ decoded[i]);
    }
    return errors;
}

Test(coding, every_format_and_length_comes_back_at_any_gain)
{
    wr_rng rng = wr_rng_seeded(1);
    uint8_t decoded[MOST_BYTES];
    for (wr_burst_profile profile = 0; (int)profile < WR_PROFILE_COUNT; profile++) {
        for (uint32_t code = 0; code < (profile <= WR_QPSK_3_4 ? 4 : 1); code++) {
            const wr_burst_format format = {.profile = profile,
                                            .repetition = wr_repetition_of(code)};
            for (uint32_t slots = format.repetition; slots <= 14; slots++) {
                cr_assert_eq(bit_errors(format, slots, 100, &rng, decoded), 0);
            }
        }
    }
}

Test(coding, the_vector_decoder_equals_the_portable_one_even_when_both_are_wrong)
{
    const wr_burst_format format = {.profile = WR_QPSK_3_4, .repetition = 1};
    uint8_t decoded[2][MOST_BYTES] = {0};
    for (wr_simd simd = WR_SIMD_BEST; simd <= WR_SIMD_PORTABLE; simd++) {
        wr_rng rng = wr_rng_seeded(2);
        wr_burst_coder_init(&coder, simd);
        cr_assert_gt(bit_errors(format, MOST_SLOTS, 1.5, &rng, decoded[simd]), 0);
    }
    cr_assert_arr_eq(decoded[0], decoded[1], MOST_BYTES);
}

Test(coding, points_that_are_not_usable_numbers_decode_as_silence_does)
{
    static const float VALUES[] = {0, NAN, INFINITY, 1e-42F, 3e38F};
    uint8_t bytes[5][WR_SLOT_BYTES];
    for (size_t i = 0; i < sizeof VALUES / sizeof VALUES[0]; i++) {
        wr_soft_point soft[WR_SLOT_POINTS];
        for (uint32_t k = 0; k < WR_SLOT_POINTS; k++) {
            soft[k] = (wr_soft_point){wr_complex(VALUES[i], VALUES[i]), 1};
        }
        wr_decode_burst(&coder, (wr_burst_format){.repetition = 1}, 1, soft, bytes[i]);
        cr_assert_arr_eq(bytes[i], bytes[0], WR_SLOT_BYTES);
    }
}

/* That a path `distance` bits away wins. In Gray-coded 16-QAM, one bit in four has the nearest
 * point with its other value two steps away instead of one. */
static double pairwise_error(uint32_t distance, double snr, bool is_qam)
{
    const double far_share = is_qam ? 0.25 : 0;
    const double step_squared = is_qam ? 0.4 : 2;
    double sum = 0;
    double ways = 1;
    for (uint32_t far = 0; far <= distance; far++) {
        sum += ways * pow(far_share, far) * pow(1 - far_share, distance - far) *
               erfc(sqrt((distance + 3 * far) * step_squared * snr / 4)) / 2;
        ways *= (double)(distance - far) / (far + 1);
    }
    return sum;
}

/* From the distance spectra of the (171, 133) code and of its rate 3/4 puncturing. */
static double union_bound(wr_burst_profile profile, double snr)
{
    static const double WRONG_BITS[2][17] = {
        {[10] = 36, [12] = 211, [14] = 1404, [16] = 11633},
        {[5] = 42 / 3.0, 201 / 3.0, 1492 / 3.0, 10469 / 3.0},
    };
    double sum = 0;
    for (uint32_t distance = 0; distance < 17; distance++) {
        sum += WRONG_BITS[profile % 2][distance] *
               pairwise_error(distance, snr, profile >= WR_QAM16_1_2);
    }
    return sum;
}

/* The rate falls tenfold in about 1 dB, so the limits are within half a decibel of the bound. */
Test(coding, bit_error_rates_follow_the_union_bound)
{
    static const struct {
        wr_burst_format format;
        double snr_db;
    } CASES[] = {
        {{WR_QPSK_1_2, 1, false}, 2.6},  {{WR_QPSK_3_4, 1, false}, 5.3},
        {{WR_QAM16_1_2, 1, false}, 8.0}, {{WR_QAM16_3_4, 1, false}, 11.5},
        {{WR_QPSK_1_2, 2, false}, -0.4},
    };
    for (size_t i = 0; i < sizeof CASES / sizeof CASES[0]; i++) {
        const wr_burst_format format = CASES[i].format;
        const double snr = pow(10, CASES[i].snr_db / 10);
        wr_rng rng = wr_rng_seeded(i);
        double errors = 0;
        double bits = 0;
        while (bits < 4e5) {
            uint8_t decoded[MOST_BYTES];
            errors += bit_errors(format, 36, snr, &rng, decoded);
            bits += 8 * wr_burst_bytes(format, 36);
        }
        const double ratio = errors / bits / union_bound(format.profile, snr * format.repetition);
        cr_expect(ratio > 0.4 && ratio < 1.6, "case %zu: %g of the bound", i, ratio);
    }
}
