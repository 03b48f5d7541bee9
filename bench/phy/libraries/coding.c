/* The stages of channel coding, on one FEC block of 36 bytes. */
#include <liquid/liquid.h>
#include <stdio.h>
#include <string.h>
#ifdef HAS_LIBFEC
#include <fec.h>
#endif
#ifdef HAS_VOLK
#include <volk/volk.h>
#endif

#include "bench/phy/libraries/compare.h"
#include "mac/codec/pdu.h"
#include "phy/channel/noise.h"
#include "phy/coding/burst_coder.h"
#include "util/rng.h"

enum {
    BYTES = WR_MAX_BLOCK_BYTES,
    CODED_BITS = WR_MAX_MOTHER_BITS,
    MOST_POINTS = CODED_BITS / 2,
    /* A tail-biting block is decoded as a circle, with this much more at each end. */
    OVERLAP_BYTES = 6,
    TRELLIS_STEPS = 8 * (BYTES + 2 * OVERLAP_BYTES),
    TESTED_BLOCKS = 20000,
};

static wr_burst_coder coder;

/* The block, at each stage of its way. */
static struct {
    wr_burst_profile profile; /* of rate 1/2 */
    uint32_t slots;
    double snr_db;
    modemcf modem;
    const uint16_t *order;
    uint8_t sent[BYTES];
    uint8_t bits[CODED_BITS];
    wr_sample points[MOST_POINTS];
    wr_soft_point received[MOST_POINTS];
    float llrs[CODED_BITS];
    int32_t mother_llrs[CODED_BITS];
    uint8_t decoded[BYTES + OVERLAP_BYTES];
    uint32_t checksum;
} block;

static void map_by_table(void)
{
    for (size_t slot = 0; slot < block.slots; slot++) {
        wr_map_slot(&coder.mapper, block.profile, block.bits,
                    block.order + slot * CODED_BITS / block.slots,
                    block.points + slot * WR_SLOT_POINTS);
    }
}

static void map_by_liquid(void)
{
    const uint8_t *bits = block.bits;
    const uint16_t *at = block.order;
    for (size_t i = 0; block.profile == WR_QPSK_1_2 && i < CODED_BITS / 2; i++, at += 2) {
        modemcf_modulate(block.modem, (unsigned)(bits[at[1]] << 1 | bits[at[0]]), &block.points[i]);
    }
    for (size_t i = 0; block.profile != WR_QPSK_1_2 && i < CODED_BITS / 4; i++, at += 4) {
        const int label = bits[at[0]] << 3 | bits[at[1]] << 2 | bits[at[2]] << 1 | bits[at[3]];
        modemcf_modulate(block.modem, (unsigned)label ^ 0xF, &block.points[i]);
    }
}

static void assess_points(const candidate *tried)
{
    wr_sample known[MOST_POINTS];
    map_by_table();
    memcpy(known, block.points, sizeof known);
    tried->run();
    print_error(block.points, known, (size_t)block.slots * WR_SLOT_POINTS);
}

static void demap_by_table(void)
{
    memset(block.llrs, 0, sizeof block.llrs);
    for (size_t slot = 0; slot < block.slots; slot++) {
        wr_demap_slot(&coder.mapper, block.profile, block.received + slot * WR_SLOT_POINTS,
                      block.llrs + slot * CODED_BITS / block.slots);
    }
}

/* At its best: each point is equalised first, and its soft bits are weighted by the gain. QPSK
 * has no boundary of amplitude, so it is also scaled down until they do not saturate. */
static void demap_by_liquid(void)
{
    const uint32_t per_point = wr_bits_per_point(block.profile);
    const float scale = per_point == 2 ? 0.25F : 1;
    for (uint32_t i = 0; i < block.slots * WR_SLOT_POINTS; i++) {
        const wr_soft_point *point = &block.received[i];
        unsigned symbol = 0;
        unsigned char soft[WR_MAX_POINT_BITS];
        modemcf_demodulate_soft(block.modem, scale / point->gain * point->matched, &symbol, soft);
        for (uint32_t k = 0; k < per_point; k++) {
            block.llrs[i * per_point + k] =
                point->gain *
                (per_point == 2 ? 126.5F - (float)soft[1 - k] : (float)soft[k] - 126.5F);
        }
    }
}

static void deinterleave(void)
{
    float total = 0;
    for (size_t i = 0; i < CODED_BITS; i++) {
        total += fabsf(block.llrs[i]);
    }
    for (size_t i = 0; i < CODED_BITS; i++) {
        block.mother_llrs[block.order[i]] =
            (int32_t)(WR_VITERBI_MAX_LLR_SUM / total * block.llrs[i]);
    }
}

static void decode_best(void)
{
    coder.viterbi(block.mother_llrs, BYTES, block.decoded);
}

static void decode_portable(void)
{
    wr_viterbi_portable(block.mother_llrs, BYTES, block.decoded);
}

#if defined HAS_LIBFEC || defined HAS_VOLK
/* The circle laid out flat, as the bytes that both libraries take: 255 is a certain 1. */
static void unroll_circle(unsigned char symbols[2 * TRELLIS_STEPS])
{
    for (size_t i = 0; i < (size_t)2 * TRELLIS_STEPS; i++) {
        const size_t bit = (i + CODED_BITS - (size_t)16 * OVERLAP_BYTES) % CODED_BITS;
        const int32_t value = 128 - block.mother_llrs[bit] / 48;
        symbols[i] = (unsigned char)(value < 0 ? 0 : value > 255 ? 255 : value);
    }
}
#endif

#ifdef HAS_LIBFEC
static void decode_by_libfec(void)
{
    static void *decoder;
    if (decoder == NULL) {
        set_viterbi27_polynomial((int[]){WR_CC_X_TAPS, WR_CC_Y_TAPS});
        decoder = create_viterbi27(TRELLIS_STEPS);
    }
    unsigned char symbols[2 * TRELLIS_STEPS];
    unsigned char bytes[TRELLIS_STEPS / 8];
    unroll_circle(symbols);
    init_viterbi27(decoder, 0);
    update_viterbi27_blk(decoder, symbols, TRELLIS_STEPS);
    chainback_viterbi27(decoder, bytes, TRELLIS_STEPS - 8, 0);
    memcpy(block.decoded, bytes + OVERLAP_BYTES, BYTES);
}
#endif

#ifdef HAS_VOLK
/* VOLK has only the add-compare-select, which leaves a bit for each state and step. */
static void decode_by_volk(void)
{
    enum { STATES = 1 << WR_CC_MEMORY_BITS };
    static _Alignas(64) unsigned char branches[STATES];
    static _Alignas(64) uint64_t decisions[TRELLIS_STEPS];
    _Alignas(64) unsigned char metrics[2][STATES] = {0};
    unsigned char symbols[2 * TRELLIS_STEPS];
    static bool has_branches;
    for (uint32_t i = 0; !has_branches && i < STATES / 2; i++) {
        branches[i] = __builtin_parity(2 * i & WR_CC_X_TAPS) ? 255 : 0;
        branches[i + STATES / 2] = __builtin_parity(2 * i & WR_CC_Y_TAPS) ? 255 : 0;
    }
    has_branches = true;
    unroll_circle(symbols);
    memset(decisions, 0, sizeof decisions);
    volk_8u_x4_conv_k7_r2_8u(metrics[1], metrics[0], symbols, (unsigned char *)decisions,
                             TRELLIS_STEPS - WR_CC_MEMORY_BITS, WR_CC_MEMORY_BITS, branches);
    uint32_t history = 0; /* the state, in its lowest bits */
    for (size_t step = TRELLIS_STEPS; step-- > (size_t)8 * OVERLAP_BYTES;) {
        uint8_t *byte = &block.decoded[step / 8 - OVERLAP_BYTES];
        *byte = (uint8_t)(*byte >> 1 | history << 7);
        history = history >> 1 | (uint32_t)(decisions[step] >> history & 1) * (STATES / 2);
    }
}
#endif

static void send_block(wr_rng *rng)
{
    for (size_t i = 0; i < BYTES; i++) {
        block.sent[i] = (uint8_t)wr_rng_bits(rng);
    }
    wr_convolutional_encode(block.sent, BYTES, block.bits);
    map_by_table();
    const size_t count = (size_t)block.slots * WR_SLOT_POINTS;
    wr_noise_add(block.points, count, pow(10, -block.snr_db / 10), rng);
    for (size_t i = 0; i < count; i++) {
        block.received[i] = wr_soft_point_of(block.points[i], 1);
    }
}

static void print_losses(void (*demap)(void), void (*decode)(void))
{
    wr_rng rng = wr_rng_seeded(1);
    double lost = 0;
    for (size_t i = 0; i < TESTED_BLOCKS; i++) {
        send_block(&rng);
        demap();
        deinterleave();
        decode();
        lost += memcmp(block.sent, block.decoded, BYTES) != 0;
    }
    printf("%.2f%% of blocks lost at %g dB", 100 * lost / TESTED_BLOCKS, block.snr_db);
}

static void assess_demapper(const candidate *tried)
{
    print_losses(tried->run, decode_best);
}

static void assess_decoder(const candidate *tried)
{
    print_losses(demap_by_table, tried->run);
}

static void sum_by_table(void)
{
    block.checksum = wr_crc32((wr_bytes){block.sent, BYTES});
}

/* Its CRC is reflected, so the bits are reversed on the way in and on the way out. */
static void sum_by_liquid(void)
{
    unsigned char reversed[BYTES];
    for (size_t i = 0; i < BYTES; i++) {
        reversed[i] = liquid_reverse_byte(block.sent[i]);
    }
    block.checksum = liquid_reverse_uint32(crc_generate_key(LIQUID_CRC_32, reversed, BYTES));
}

static void assess_checksum(const candidate *tried)
{
    tried->run();
    printf("0x%08X", block.checksum);
}

static void compare_mapping(wr_burst_profile profile, modulation_scheme scheme, double snr_db)
{
    const bool is_qpsk = profile == WR_QPSK_1_2;
    block.profile = profile;
    block.slots = wr_max_block_slots(profile);
    block.snr_db = snr_db;
    block.modem = modemcf_create(scheme);
    block.order = wr_interleaver_table(&coder.interleaver, profile, block.slots);
    send_block(&(wr_rng){0});
    compare(&(stage){is_qpsk ? "Mapping, QPSK" : "Mapping, 16-QAM",
                     {{"wirange", map_by_table}, {"liquid-dsp modemcf", map_by_liquid}},
                     assess_points});
    compare(&(stage){is_qpsk ? "Soft demapping, QPSK" : "Soft demapping, 16-QAM",
                     {{"wirange", demap_by_table}, {"liquid-dsp modemcf", demap_by_liquid}},
                     assess_demapper});
    modemcf_destroy(block.modem);
}

void compare_coding(void)
{
    static const stage DECODING = {"Viterbi decoding",
                                   {
                                       {"wirange", decode_best},
                                       {"wirange without AVX2", decode_portable},
#ifdef HAS_LIBFEC
                                       {"libfec viterbi27", decode_by_libfec},
#endif
#ifdef HAS_VOLK
                                       {"VOLK conv_k7_r2", decode_by_volk},
#endif
                                   },
                                   assess_decoder};
    wr_burst_coder_init(&coder, WR_SIMD_BEST);
    compare_mapping(WR_QAM16_1_2, LIQUID_MODEM_QAM16, 8);
    compare_mapping(WR_QPSK_1_2, LIQUID_MODEM_QPSK, 3);
    compare(&DECODING);
    compare(&(stage){"CRC-32",
                     {{"wirange", sum_by_table}, {"liquid-dsp crc_generate_key", sum_by_liquid}},
                     assess_checksum});
}
