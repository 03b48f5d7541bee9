/* Known answers, in both directions. */
#include <stdlib.h>
#include <string.h>

#include "mac/codec/tlv.h"
#include "tests/mac/codec/samples.h"
#include "tests/mac/codec/vectors.h"

enum { BASIC_CID = 5, PRIMARY_CID = 325 };
static const uint64_t ADDRESS = 0x020000000042;

static uint8_t out[MOST_BURST_BYTES];

static void expect_out(size_t count, const char *hex)
{
    const byte_buffer wanted = from_hex(hex);
    cr_expect(count == wanted.count && memcmp(out, wanted.data, count) == 0, "not %s", hex);
}

static void expect_decodes_as(const char *hex, const wr_message *wanted)
{
    const byte_buffer bytes = from_hex(hex);
    const wr_pdu pdu = pdu_in(&bytes);
    wr_message message;
    cr_expect(wr_message_decode(&pdu, &message) == WR_PARSE_OK && same_message(&message, wanted),
              "misread %s", hex);
}

static void expect_both_ways(const char *hex, wr_message message)
{
    expect_out(wr_message_encode(&message, out, sizeof out), hex);
    expect_decodes_as(hex, &message);
}

Test(codec_vectors, checksums)
{
    const wr_bytes digits = {(const uint8_t *)"123456789", 9};
    cr_expect_eq(wr_hcs(digits), 0xF4);
    cr_expect_eq(wr_crc32(digits), 0xFC891918);

    const byte_buffer encrypted = from_hex(VECTOR_CRC_EXAMPLE);
    cr_expect_eq(wr_crc32((wr_bytes){encrypted.data, encrypted.count - 4}), 0x1BD1BA21);
    const wr_pdu pdu = pdu_in(&encrypted);
    cr_expect(pdu.kind == WR_PDU_OTHER && pdu.cid == 1732 && pdu.payload.count == 16);
}

static void expect_request(const char *hex, uint16_t cid, wr_bandwidth_request request)
{
    expect_out(wr_bandwidth_request_encode(cid, request, out, sizeof out), hex);
    const byte_buffer bytes = from_hex(hex);
    const wr_pdu pdu = pdu_in(&bytes);
    cr_expect(pdu.kind == WR_PDU_BANDWIDTH_REQUEST && pdu.cid == cid);
    cr_expect(pdu.request.bytes == request.bytes &&
              pdu.request.is_aggregate == request.is_aggregate);
}

Test(codec_vectors, bandwidth_requests)
{
    expect_request(VECTOR_BW_REQUEST, BASIC_CID, (wr_bandwidth_request){100, true});
    expect_request(VECTOR_HCS_EXAMPLE, 3855, (wr_bandwidth_request){43690, false});
}

Test(codec_vectors, entry)
{
    expect_both_ways(VECTOR_RNG_RSP_CONTINUE,
                     (wr_message){WR_RNG_RSP, .rng_rsp = {WR_RANGING_CONTINUE,
                                                          {52, 2, 0, 17},
                                                          .correction = {-12, -250, -6}}});
    expect_both_ways(VECTOR_RNG_REQ, (wr_message){WR_RNG_REQ, .rng_req = {.address = ADDRESS}});
    expect_both_ways(
        VECTOR_RNG_RSP_CIDS,
        (wr_message){WR_RNG_RSP, .rng_rsp = {WR_RANGING_SUCCESS, .basic_cid = BASIC_CID,
                                             PRIMARY_CID, ADDRESS}});
    expect_both_ways(VECTOR_SBC_REQ, (wr_message){WR_SBC_REQ, .cid = BASIC_CID});
    expect_both_ways(VECTOR_SBC_RSP, (wr_message){WR_SBC_RSP, .cid = BASIC_CID});
    expect_both_ways(VECTOR_REG_REQ, (wr_message){WR_REG_REQ, .cid = PRIMARY_CID});
    expect_both_ways(VECTOR_REG_RSP, (wr_message){WR_REG_RSP, .cid = PRIMARY_CID});
    expect_both_ways(VECTOR_DREG_CMD, (wr_message){WR_DREG_CMD, .cid = BASIC_CID});
}

static wr_message on_primary(wr_message_type type, wr_flow_message flow)
{
    return (wr_message){type, PRIMARY_CID, .flow = flow};
}

Test(codec_vectors, flows)
{
    const wr_flow_message admitted = {.transaction = 1, .flow_cid = 4097, .flow_id = 0x101};
    const wr_flow_message refused = {1, .confirmation = WR_CONFIRM_NO_RESOURCES};
    const wr_flow_message deleted = {0x8001, .flow_id = 0x101};
    expect_both_ways(VECTOR_DSA_RSP_ADMIT, on_primary(WR_DSA_RSP, admitted));
    expect_both_ways(VECTOR_DSA_RSP_REJECT, on_primary(WR_DSA_RSP, refused));
    expect_both_ways(VECTOR_DSA_ACK, on_primary(WR_DSA_ACK, (wr_flow_message){.transaction = 1}));
    expect_both_ways(VECTOR_DSD_REQ, on_primary(WR_DSD_REQ, deleted));
    expect_both_ways(VECTOR_DSD_RSP, on_primary(WR_DSD_RSP, deleted));
}

/* These two choose other optional TLVs than we send, so they are written a TLV at a time. */
Test(codec_vectors, answer_without_a_frequency_correction)
{
    expect_decodes_as(
        VECTOR_RNG_RSP_SUCCESS,
        &(wr_message){WR_RNG_RSP,
                      .rng_rsp = {WR_RANGING_SUCCESS, {52, 0, 6, 53}, .correction = {4, 0, 6}}});
    wr_bit_writer writer = wr_pdu_start(WR_RANGING_CID, WR_RNG_RSP, out, sizeof out);
    wr_put_bits(&writer, 0, 8);
    wr_tlv_put_signed(&writer, 1, 4, 4);
    wr_tlv_put_signed(&writer, 2, 1, 6);
    wr_tlv_put(&writer, 4, 1, WR_RANGING_SUCCESS);
    wr_tlv_put(&writer, 150, 4, 6 << 16 | 53 << 8 | 52);
    expect_out(wr_pdu_finish(&writer), VECTOR_RNG_RSP_SUCCESS);
}

Test(codec_vectors, call_request_without_our_extension)
{
    const wr_message request =
        on_primary(WR_DSA_REQ, (wr_flow_message){1, .call = {WR_CLASS_EMERGENCY, .units = 1}});
    expect_decodes_as(VECTOR_DSA_REQ, &request);

    static const uint32_t tlvs[][3] = {{5, 1, 6},  {6, 1, 7},   {7, 4, 64000}, {9, 4, 64000},
                                       {11, 1, 6}, {14, 4, 50}, {28, 1, 1}};
    wr_bit_writer writer = wr_pdu_start(PRIMARY_CID, WR_DSA_REQ, out, sizeof out);
    wr_put_bits(&writer, 1, 16);
    const size_t opened = wr_tlv_open(&writer, 145);
    for (size_t i = 0; i < WR_COUNT_OF(tlvs); i++) {
        wr_tlv_put(&writer, (uint8_t)tlvs[i][0], tlvs[i][1], tlvs[i][2]);
    }
    wr_tlv_close(&writer, opened);
    expect_out(wr_pdu_finish(&writer), VECTOR_DSA_REQ);
}

Test(codec_vectors, descriptors)
{
    const wr_ucd ucd = {
        .change_count = 1,
        .perm_base = 9,
        .groups = {{0, 16, 3, 6}, {16, 8, 1, 4}, {24, 24, 2, 5}, {48, 4, 1, 3}},
        .emergency = {{52, 8, 1, 2}, {60, 0, 1, 4}, {60, 0, 2, 5}, {60, 0, 1, 3}},
    };
    expect_out(wr_ucd_encode(&ucd, TEST_FREQUENCY_KHZ, out, sizeof out), VECTOR_UCD);
    byte_buffer bytes = from_hex(VECTOR_UCD);
    wr_pdu pdu = pdu_in(&bytes);
    wr_ucd read;
    cr_expect(wr_ucd_decode(&pdu, &read) == WR_PARSE_OK && same_ucd(&read, &ucd));

    wr_dcd dcd = wr_dcd_of(wr_numerology_of(WR_BANDWIDTH_10MHZ), TEST_FREQUENCY_KHZ);
    expect_out(wr_dcd_encode(&dcd, out, WR_DCD_BYTES), VECTOR_DCD);
    bytes = from_hex(VECTOR_DCD);
    pdu = pdu_in(&bytes);
    dcd = (wr_dcd){0};
    cr_assert_eq(wr_dcd_decode(&pdu, &dcd), WR_PARSE_OK);
    expect_out(wr_dcd_encode(&dcd, out, sizeof out), VECTOR_DCD);
}

Test(codec_vectors, frame_prefixes_recorded_off_the_air)
{
    static const struct {
        const char *hex;
        wr_fch fch;
    } recorded[] = {{"fd2200", {0x3F, 4, 2, 32}}, {"fd21c0", {0x3F, 4, 2, 28}}};
    for (size_t i = 0; i < WR_COUNT_OF(recorded); i++) {
        expect_out(wr_fch_encode(&recorded[i].fch, out, sizeof out), recorded[i].hex);
        const byte_buffer bytes = from_hex(recorded[i].hex);
        wr_fch fch;
        cr_expect_eq(wr_fch_decode(view_of(&bytes), &fch), WR_PARSE_OK);
        cr_expect_arr_eq(&fch, &recorded[i].fch, sizeof fch);
    }
}

Test(codec_vectors, dl_map)
{
    wr_dl_map map = {4662, 1, WR_BS_ID, 29, 1, {{0, 3, 1, 2, 10, 0, 1}}};
    expect_out(wr_dl_map_encode(&map, out, WR_ONE_BURST_DL_MAP_BYTES), VECTOR_DL_MAP);
    const byte_buffer bytes = from_hex(VECTOR_DL_MAP);
    const wr_pdu pdu = pdu_in(&bytes);
    cr_assert_eq(wr_dl_map_decode(&pdu, &map), WR_PARSE_OK);
    expect_out(wr_dl_map_encode(&map, out, sizeof out), VECTOR_DL_MAP);
}

Test(codec_vectors, ul_map)
{
    wr_grant grants[] = {{WR_BROADCAST_CID, 5, {52, 0, 6, 53}}, {.cid = BASIC_CID, .slots = 12}};
    const wr_ul_map map = {
        .ucd_count = 1,
        .regions = {3,
                    {{0, 0, 2, 6, .method = WR_RANGING_TWO_SYMBOLS},
                     {2, 0, 1, 6, .method = WR_RANGING_ONE_SYMBOL},
                     {0, 6, 2, 6, WR_RANGING_TWO_SYMBOLS, .is_emergency = true}}},
        .grants = {grants, .count = 2},
    };
    wr_ul_subframe subframe = {22648, 18, .safety_zone_count = 1, {{0, 6, 3, 6}}};
    expect_out(wr_ul_map_encode(&map, &subframe, out, sizeof out), VECTOR_UL_MAP);

    const byte_buffer bytes = from_hex(VECTOR_UL_MAP);
    const wr_pdu pdu = pdu_in(&bytes);
    wr_ul_map read = {0};
    cr_expect(wr_ul_map_decode(&pdu, &read, &subframe) == WR_PARSE_OK && same_ul_map(&read, &map));
    expect_out(wr_ul_map_encode(&read, &subframe, out, sizeof out), VECTOR_UL_MAP);
    free(read.grants.items);
}

Test(codec_vectors, ul_map_that_needs_the_closing_ie)
{
    wr_grant grant = {.cid = BASIC_CID, .slots = 12};
    const wr_ul_map map = {.ucd_count = 1, .grants = {&grant, .count = 1}};
    expect_out(wr_ul_map_encode(&map, &(wr_ul_subframe){22648, .symbols = 18}, out, sizeof out),
               "00401affff9a030001000058781200051030fffffd00f3169bc9");
}
