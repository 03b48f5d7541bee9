/* What holds for everything that the state machines can say. */
#include <string.h>

#include "mac/codec/tlv.h"
#include "tests/mac/codec/samples.h"

/* Criterion reports every assertion to its runner, which is slow in a loop. */
#define REQUIRE(condition) ((condition) ? (void)0 : fail_at(#condition, __LINE__))

static wr_downlink sent;
static wr_downlink heard;
static byte_buffer bytes;

static void fail_at(const char *condition, int line)
{
    cr_assert_fail("line %d: %s", line, condition);
}

static void free_downlinks(void)
{
    wr_downlink_free(&sent);
    wr_downlink_free(&heard);
}

TestSuite(codec_properties, .fini = free_downlinks);

Test(codec_properties, messages_survive_and_have_the_size_that_schedulers_assume)
{
    wr_rng rng = wr_rng_seeded(1);
    for (int i = 0; i < 8000; i++) {
        const wr_message message = random_message(&rng, MESSAGE_TYPES[i % MESSAGE_TYPE_COUNT]);
        const size_t size = wr_message_bytes(&message);
        REQUIRE(wr_message_encode(&message, bytes.data, wr_rng_below(&rng, (uint32_t)size)) == 0);
        bytes.count = wr_message_encode(&message, bytes.data, size);
        REQUIRE(bytes.count == size);
        const wr_pdu pdu = pdu_in(&bytes);
        wr_message read;
        REQUIRE(wr_message_decode(&pdu, &read) == WR_PARSE_OK && same_message(&read, &message));
    }
}

static uint32_t slots_of(wr_message message)
{
    const size_t count = wr_message_encode(&message, bytes.data, sizeof bytes.data);
    return (uint32_t)(count + WR_SLOT_BYTES - 1) / WR_SLOT_BYTES;
}

Test(codec_properties, grants_are_just_large_enough)
{
    static const wr_message_type replies[] = {WR_SBC_REQ, WR_REG_REQ, WR_DSA_REQ, WR_DSA_RSP,
                                              WR_DSA_ACK, WR_DSC_ACK, WR_DSD_RSP};
    for (size_t i = 0; i < WR_COUNT_OF(replies); i++) {
        cr_expect_eq(wr_reply_slots(replies[i]), slots_of((wr_message){replies[i], .flow = {0}}));
    }
    cr_expect_eq(wr_reply_slots(WR_DSA_REQ), 8);
    cr_expect_eq(wr_request_slots(), slots_of((wr_message){WR_DSC_REQ, .flow = {0}}));
    cr_expect_geq(wr_request_slots(), slots_of((wr_message){WR_DSD_REQ, .flow = {0}}));
    for (int is_handover = 0; is_handover <= 1; is_handover++) {
        cr_expect_eq(wr_entry_request_slots(is_handover),
                     slots_of((wr_message){WR_RNG_REQ, .rng_req = {1, is_handover, true}}));
    }
}

Test(codec_properties, tlv_lengths_survive_in_either_form)
{
    static const size_t lengths[][2] = {{0, 2}, {127, 2}, {128, 3}, {255, 3}, {256, 4}, {2000, 4}};
    for (size_t i = 0; i < WR_COUNT_OF(lengths); i++) {
        wr_bit_writer writer = {.data = bytes.data, .capacity = sizeof bytes.data};
        wr_tlv_put_header(&writer, 9, lengths[i][0]);
        cr_expect_eq(writer.bits / 8, lengths[i][1]);
        wr_bytes rest = {bytes.data, writer.bits / 8 + lengths[i][0]};
        wr_tlv tlv;
        cr_assert_eq(wr_tlv_next(&rest, &tlv), WR_PARSE_OK);
        cr_expect(tlv.type == 9 && tlv.value.count == lengths[i][0] && rest.count == 0);
    }
}

Test(codec_properties, whole_downlinks_survive)
{
    wr_rng rng = wr_rng_seeded(2);
    for (int i = 0; i < 500; i++) {
        const wr_cell_parameters cell = random_downlink(&rng, wr_rng_below(&rng, 60), &sent);
        const size_t size = wr_downlink_encode(&sent, &cell, bytes.data, sizeof bytes.data);
        REQUIRE(size > 0 && wr_downlink_encode(&sent, &cell, bytes.data + size, size - 1) == 0);
        bytes.count = size + wr_rng_below(&rng, 20);
        memset(bytes.data + size, WR_PADDING_BYTE, bytes.count - size);

        const wr_downlink_report report = wr_downlink_decode(view_of(&bytes), &heard);
        const wr_pdu_counts all_sound = {{(uint32_t)sent.messages.count + (sent.has_ucd ? 3 : 1)}};
        REQUIRE(memcmp(&report.pdus, &all_sound, sizeof all_sound) == 0);
        REQUIRE(report.has_ul_map && same_ul_map(&heard.map, &sent.map));
        REQUIRE(heard.has_ucd == sent.has_ucd && report.has_dcd == sent.has_ucd);
        if (sent.has_ucd) {
            REQUIRE(same_ucd(&heard.ucd, &sent.ucd));
            REQUIRE(heard.ucd.data_profile == cell.formats.uplink.profile);
            REQUIRE(report.dcd.fast_profile == cell.formats.downlink.profile);
        }
        REQUIRE(sent.map.grants.count == 0 || wr_repetition_of(report.subframe.repetition_code) ==
                                                  cell.formats.uplink.repetition);
        REQUIRE(heard.messages.count == sent.messages.count);
        for (size_t k = 0; k < sent.messages.count; k++) {
            REQUIRE(same_message(&heard.messages.items[k], &sent.messages.items[k]));
        }
    }
}

Test(codec_properties, descriptors_take_what_capacity_keeps_for_them)
{
    wr_rng rng = wr_rng_seeded(3);
    size_t longest = 0;
    for (int i = 0; i < 200; i++) {
        const wr_ucd ucd = random_ucd(&rng);
        const size_t size = wr_ucd_encode(&ucd, TEST_FREQUENCY_KHZ, bytes.data, sizeof bytes.data);
        longest = size > longest ? size : longest;
    }
    cr_expect_eq(longest, WR_MAX_UCD_BYTES);
    const wr_numerology *numerology = wr_numerology_of(WR_BANDWIDTH_10MHZ);
    wr_dcd dcd = wr_dcd_of(numerology, TEST_FREQUENCY_KHZ);
    dcd.fast_profile = WR_QAM16_3_4;
    longest += wr_dcd_encode(&dcd, bytes.data, sizeof bytes.data);
    const wr_cell_formats formats = {{.repetition = 1}, {.repetition = 1}};
    cr_expect_eq(
        wr_capacity_of(numerology, &formats, 2, &(wr_downlink){0}).downlink_bits -
            wr_capacity_of(numerology, &formats, 2, &(wr_downlink){.has_ucd = true}).downlink_bits,
        8 * (int64_t)longest);
}

Test(codec_properties, a_map_takes_its_overhead_and_what_capacity_charges_for_grants)
{
    wr_rng rng = wr_rng_seeded(4);
    int64_t least_spare_bits = INT64_MAX;
    for (int i = 0; i < 2000; i++) {
        uint32_t channels;
        const wr_cell_parameters cell = random_cell(&rng, &sent.map.regions, &channels);
        sent.map.grants.count = 0;
        wr_capacity room = wr_capacity_of(cell.numerology, &cell.formats, channels, &sent);
        const int64_t before = room.downlink_bits;
        for (uint32_t k = wr_rng_below(&rng, 30); k > 0; k--) {
            const wr_grant grant = random_grant(&rng);
            wr_downlink_add(&sent, &room, NULL, &grant);
        }
        const int64_t spare_bits =
            wr_ul_map_overhead_bits(cell.numerology, &sent.map.regions) + before -
            room.downlink_bits -
            8 * (int64_t)wr_downlink_encode(&sent, &cell, bytes.data, sizeof bytes.data);
        REQUIRE(spare_bits >= 0 && spare_bits <= 32); /* the closing IE, where it is not needed */
        least_spare_bits = spare_bits < least_spare_bits ? spare_bits : least_spare_bits;
    }
    cr_expect_eq(least_spare_bits, 0);
}

Test(codec_properties, a_full_frame_fits_its_burst)
{
    wr_rng rng = wr_rng_seeded(5);
    for (int i = 0; i < 200; i++) {
        const wr_cell_parameters cell = random_downlink(&rng, 1000, &sent);
        const uint32_t slots = WR_DOWNLINK_SUBCHANNELS *
                               (cell.numerology->downlink_symbols / WR_DOWNLINK_SLOT_SYMBOLS - 1);
        const size_t room = wr_burst_bytes(wr_downlink_format(&cell.formats, sent.has_ucd), slots);
        const size_t size = wr_downlink_encode(&sent, &cell, bytes.data, room);
        REQUIRE(size > 0);
        REQUIRE(size + 50 > room); /* and it was full */
    }
}

static bool overlap(wr_ul_rectangle a, wr_ul_rectangle b)
{
    return a.symbol < b.symbol + b.symbols && b.symbol < a.symbol + a.symbols &&
           a.subchannel < b.subchannel + b.subchannels &&
           b.subchannel < a.subchannel + a.subchannels;
}

/* As a station sees it that skips every Emergency_Ranging_IE. */
static void check_slot(const wr_ul_subframe *subframe, wr_ul_rectangle slot, bool carries_data)
{
    bool is_public_region = false;
    for (uint32_t i = 0; i < heard.map.regions.count; i++) {
        const wr_ranging_region region = heard.map.regions.items[i];
        const wr_ul_rectangle at = {region.symbol, region.subchannel, region.symbols,
                                    region.subchannels};
        is_public_region |= !region.is_emergency && overlap(slot, at);
    }
    uint32_t reasons_to_skip = is_public_region;
    for (uint32_t i = 0; i < subframe->safety_zone_count; i++) {
        reasons_to_skip += overlap(slot, subframe->safety_zones[i]);
    }
    REQUIRE(reasons_to_skip == (carries_data ? 0 : 1));
}

Test(codec_properties, a_station_without_our_extensions_counts_the_same_data_slots)
{
    wr_rng rng = wr_rng_seeded(6);
    for (int i = 0; i < 1000; i++) {
        uint32_t channels;
        const wr_cell_parameters cell = random_cell(&rng, &sent.map.regions, &channels);
        bytes.count = wr_downlink_encode(&sent, &cell, bytes.data, sizeof bytes.data);
        const wr_ul_subframe subframe = wr_downlink_decode(view_of(&bytes), &heard).subframe;
        REQUIRE(subframe.symbols == cell.numerology->uplink_symbols);
        REQUIRE(wr_first_data_subchannel(&heard.map.regions) == 6 * channels);
        for (uint32_t subchannel = 0; subchannel < WR_UPLINK_SUBCHANNELS; subchannel++) {
            for (uint8_t symbol = 0; symbol < subframe.symbols; symbol += 3) {
                check_slot(&subframe, (wr_ul_rectangle){symbol, (uint8_t)subchannel, 3, 1},
                           subchannel >= 6 * channels);
            }
        }
    }
}

Test(codec_properties, damage_costs_only_the_messages_that_it_touches)
{
    wr_rng rng = wr_rng_seeded(7);
    wr_heard_uplink uplink = {0};
    for (int i = 0; i < 2000; i++) {
        wr_message messages[8];
        size_t starts[WR_COUNT_OF(messages) + 1] = {0};
        for (size_t k = 0; k < WR_COUNT_OF(messages); k++) {
            messages[k] = random_message(&rng, MESSAGE_TYPES[wr_rng_below(&rng, 16)]);
            starts[k + 1] = starts[k] + wr_message_encode(&messages[k], bytes.data + starts[k], 99);
        }
        bytes.count = starts[WR_COUNT_OF(messages)];
        const size_t first = wr_rng_below(&rng, (uint32_t)bytes.count);
        const size_t end = first + 1 + wr_rng_below(&rng, 36); /* up to one block of the code */
        for (size_t at = first; at < end; at++) {
            bytes.data[at] ^= (uint8_t)(1 + wr_rng_below(&rng, 255));
        }
        uplink.messages.count = 0;
        wr_uplink_decode(view_of(&bytes), &uplink);
        size_t kept = 0;
        for (size_t k = 0; k < WR_COUNT_OF(messages); k++) {
            if (starts[k + 1] <= first || starts[k] >= end) {
                REQUIRE(kept < uplink.messages.count &&
                        same_message(&uplink.messages.items[kept++], &messages[k]));
            }
        }
        REQUIRE(kept == uplink.messages.count);
    }
    wr_heard_uplink_free(&uplink);
}

/* A sender with a bug, whose checksums hold. Whatever is accepted can be said again. */
Test(codec_properties, mutated_messages_are_refused_or_consistent)
{
    wr_rng rng = wr_rng_seeded(8);
    uint32_t outcomes[WR_PARSE_COUNT] = {0};
    for (int i = 0; i < 16000; i++) {
        const wr_message message = random_message(&rng, MESSAGE_TYPES[i % MESSAGE_TYPE_COUNT]);
        bytes.count = wr_message_encode(&message, bytes.data, sizeof bytes.data);
        wr_pdu pdu = pdu_in(&bytes);
        bytes.data[WR_HEADER_BYTES + wr_rng_below(&rng, (uint32_t)pdu.payload.count)] ^=
            (uint8_t)(1U << wr_rng_below(&rng, 8));
        wr_message first;
        const wr_parse result = wr_message_decode(&pdu, &first);
        outcomes[result]++;
        if (result == WR_PARSE_OK) {
            bytes.count = wr_message_encode(&first, bytes.data, sizeof bytes.data);
            pdu = pdu_in(&bytes);
            wr_message second;
            REQUIRE(wr_message_decode(&pdu, &second) == WR_PARSE_OK &&
                    same_message(&first, &second));
        }
    }
    cr_expect(outcomes[WR_PARSE_OK] > 0 && outcomes[WR_PARSE_SHORT] > 0 &&
              outcomes[WR_PARSE_IMPLAUSIBLE] > 0 && outcomes[WR_PARSE_UNSUPPORTED] > 0);
}
