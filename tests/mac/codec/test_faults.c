/* Each kind of bad input gets its own parse result. */
#include <string.h>

#include "tests/mac/codec/samples.h"
#include "tests/mac/codec/vectors.h"

#define UL_MAP_HEAD "0300010000587812"
#define DL_MAP_HEAD "0204001236010200000000011d"

Test(codec_faults, a_cut_pdu_is_short_and_a_flipped_bit_fails_a_checksum)
{
    byte_buffer bytes = from_hex(VECTOR_DSA_REQ);
    wr_pdu pdu;
    for (size_t count = 0; count < bytes.count; count++) {
        cr_expect_eq(wr_pdu_decode((wr_bytes){bytes.data, count}, &pdu), WR_PARSE_SHORT);
    }
    for (size_t bit = 0; bit < 8 * bytes.count; bit++) {
        bytes.data[bit / 8] ^= (uint8_t)(1U << bit % 8);
        cr_expect_eq(wr_pdu_decode(view_of(&bytes), &pdu), WR_PARSE_BAD_CHECKSUM);
        bytes.data[bit / 8] ^= (uint8_t)(1U << bit % 8);
    }
}

Test(codec_faults, a_burst_holds_requests_foreign_pdus_and_padding)
{
    const byte_buffer bytes = from_hex(VECTOR_BW_REQUEST VECTOR_CRC_EXAMPLE VECTOR_SBC_REQ
                                       "000000000000" VECTOR_REG_REQ "ffffff");
    wr_heard_uplink uplink = {0};
    const wr_pdu_counts pdus = wr_uplink_decode(view_of(&bytes), &uplink);
    const wr_pdu_counts wanted = {
        {[WR_PARSE_OK] = 2, [WR_PARSE_IMPLAUSIBLE] = 1, [WR_PARSE_UNSUPPORTED] = 2}};
    cr_expect_arr_eq(&pdus, &wanted, sizeof pdus);
    cr_expect(uplink.messages.count == 2 && uplink.messages.items[1].type == WR_REG_REQ);
    wr_heard_uplink_free(&uplink);
}

/* Gives the payload a header and a CRC that hold. */
static wr_parse parse_result_of(const char *payload_hex)
{
    const byte_buffer payload = from_hex(payload_hex);
    byte_buffer bytes;
    wr_bit_writer writer = wr_pdu_start(1, payload.data[0], bytes.data, sizeof bytes.data);
    for (size_t i = 1; i < payload.count; i++) {
        wr_put_bits(&writer, payload.data[i], 8);
    }
    bytes.count = wr_pdu_finish(&writer);
    if (payload.data[0] == WR_DL_MAP_TYPE) {
        const wr_pdu pdu = pdu_in(&bytes);
        return wr_dl_map_decode(&pdu, &(wr_dl_map){0});
    }
    wr_downlink downlink = {0};
    const wr_pdu_counts pdus = wr_downlink_decode(view_of(&bytes), &downlink).pdus;
    wr_parse verdict = WR_PARSE_OK;
    while (pdus.counts[verdict] == 0) {
        verdict++;
    }
    cr_expect(
        verdict == WR_PARSE_OK ||
        (!downlink.has_ucd &&
         downlink.messages.count + downlink.map.grants.count + downlink.map.regions.count == 0));
    wr_downlink_free(&downlink);
    return verdict;
}

Test(codec_faults, content)
{
    static const struct {
        const char *what;
        const char *payload;
        wr_parse verdict;
    } cases[] = {
        {"an unknown TLV, in the long form", "0400638102aabb", WR_PARSE_OK},
        {"a TLV longer than its message", "040002070200000000", WR_PARSE_SHORT},
        {"a TLV of 4 GB", "04000284ffffffff", WR_PARSE_SHORT},
        {"a length of no bytes", "04000280", WR_PARSE_IMPLAUSIBLE},
        {"an address of five bytes", "040002050200000042", WR_PARSE_IMPLAUSIBLE},
        {"no ranging status", "0500960400801134", WR_PARSE_IMPLAUSIBLE},
        {"ranging status 9", "0500040109960400801134", WR_PARSE_IMPLAUSIBLE},
        {"an order to range again", "0500040104960400801134", WR_PARSE_UNSUPPORTED},
        {"minutes of timing", "050001047fffffff040101960400801134", WR_PARSE_IMPLAUSIBLE},
        {"success without CIDs", "05000401030806020000000042", WR_PARSE_IMPLAUSIBLE},
        {"a flow that overruns its TLV", "0b0001910307040000", WR_PARSE_SHORT},
        {"a request without a flow", "0b0001", WR_PARSE_IMPLAUSIBLE},
        {"priority 8", "0b00019103060108", WR_PARSE_IMPLAUSIBLE},
        {"a call length of NaN", "0b0001910cf00a00007ff8000000000000", WR_PARSE_IMPLAUSIBLE},
        {"half a flow id", "1180010000", WR_PARSE_SHORT},
        {"a failed registration", "0701", WR_PARSE_UNSUPPORTED},
        {"an order to go idle", "1d05", WR_PARSE_UNSUPPORTED},
        {"a key exchange", "090401", WR_PARSE_UNSUPPORTED},
        {"a UCD with the fixed windows alone", "000103060205960110", WR_PARSE_OK},
        {"a window of 2^16", "000103100205", WR_PARSE_IMPLAUSIBLE},
        {"a window that shrinks", "000106030205", WR_PARSE_IMPLAUSIBLE},
        {"510 codes", "0001030602059601ff9701ff", WR_PARSE_IMPLAUSIBLE},
        {"an unknown extended IE", UL_MAP_HEAD "fffffb1aa0", WR_PARSE_OK},
        {"an extended IE past the end", UL_MAP_HEAD "fffffb9aa0", WR_PARSE_SHORT},
        {"half a burst IE", UL_MAP_HEAD "0005", WR_PARSE_SHORT},
        {"more slots than an uplink has", UL_MAP_HEAD "00051ffc", WR_PARSE_IMPLAUSIBLE},
        {"a burst with another profile", UL_MAP_HEAD "00052030", WR_PARSE_UNSUPPORTED},
        {"a region past the last symbol", UL_MAP_HEAD "ffffc110008300", WR_PARSE_IMPLAUSIBLE},
        {"a burst past the last symbol", DL_MAP_HEAD "01c0402280", WR_PARSE_IMPLAUSIBLE},
        {"half a downlink burst IE", DL_MAP_HEAD "0030", WR_PARSE_SHORT},
        {"frames of 10 ms", "0206001236010200000000011d", WR_PARSE_UNSUPPORTED},
    };
    for (size_t i = 0; i < WR_COUNT_OF(cases); i++) {
        const wr_parse verdict = parse_result_of(cases[i].payload);
        cr_expect_eq(verdict, cases[i].verdict, "%s: verdict %d", cases[i].what, verdict);
    }
}

Test(codec_faults, frame_prefix)
{
    wr_fch fch;
    cr_expect_eq(wr_fch_decode((wr_bytes){(uint8_t[]){0xFD, 0x22}, 2}, &fch), WR_PARSE_SHORT);
    cr_expect_eq(wr_fch_decode((wr_bytes){(uint8_t[]){0, 0, 0}, 3}, &fch), WR_PARSE_IMPLAUSIBLE);
    cr_expect_eq(wr_fch_decode((wr_bytes){(uint8_t[]){0xFD, 0x22, 0x10}, 3}, &fch),
                 WR_PARSE_IMPLAUSIBLE, "33 slots cannot be four copies");
}

Test(codec_faults, a_value_too_large_for_its_field_is_not_cut_down)
{
    uint8_t out[WR_MAX_PDU_BYTES];
    const wr_message messages[] = {
        {WR_NO_MESSAGE, .cid = 1},
        {WR_RNG_REQ, .rng_req = {.address = UINT64_C(1) << 48}},
        {WR_RNG_RSP, .rng_rsp = {WR_RANGING_CONTINUE, .correction = {.power_quarter_db = 128}}},
        {WR_DSA_REQ, .flow = {.call = {.units = 70000}}},
    };
    for (size_t i = 0; i < WR_COUNT_OF(messages); i++) {
        cr_expect_eq(wr_message_encode(&messages[i], out, sizeof out), 0, "message %zu", i);
    }
    cr_expect_eq(wr_ucd_encode(&(wr_ucd){.groups = {{.count = 256}}}, 0, out, sizeof out), 0);
    cr_expect_eq(wr_fch_encode(&(wr_fch){.repetition = 3}, out, sizeof out), 0);
    cr_expect_eq(wr_bandwidth_request_encode(1, (wr_bandwidth_request){.bytes = 1 << 19}, out, 6),
                 0);
}
