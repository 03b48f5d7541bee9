/* Stock tshark is the second decoder: it must read from a capture the values that went in. */
#include <inttypes.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>

#include "mac/codec/capture.h"
#include "tests/mac/codec/samples.h"
#include "tests/mac/codec/vectors.h"
#include "tests/support/shell.h"

static wr_capture *capture;
static wr_error error;
static byte_buffer bytes;
static FILE *wanted; /* lines of "PACKET FIELD VALUE", for fields that tshark must show */
static uint32_t packet;
static int64_t frame;

TestSuite(capture, .init = shell_enter, .fini = shell_leave);

static wr_capture *open_capture(const char *path, bool may_replace)
{
    return wr_capture_open(path, may_replace, wr_numerology_of(WR_BANDWIDTH_10MHZ),
                           WR_EMULATED_ORIGIN_US, &error);
}

static void want(const char *field, int64_t value)
{
    fprintf(wanted, "%" PRIu32 " wmx.%s %" PRId64 "\n", packet, field, value);
}

static void want_address(const char *field, uint64_t address)
{
    fprintf(wanted, "%" PRIu32 " %s ", packet, field);
    for (int shift = 40; shift >= 0; shift -= 8) {
        fprintf(wanted, "%02x%c", (uint8_t)(address >> shift), shift > 0 ? ':' : '\n');
    }
}

static void want_packet(wr_direction direction)
{
    /* The uplink starts 29 symbols and the gap into the frame: 34592 samples at 11.2 MHz. */
    const int64_t time_us = 1000000 + 5000 * frame + (direction == WR_UPLINK ? 3088 : 0);
    packet++;
    fprintf(wanted, "%" PRIu32 " m2m.frame_number %" PRId64 "\n", packet, frame & 0xFFFFFF);
    fprintf(wanted, "%" PRIu32 " frame.time_epoch %.6f000\n", packet, (double)time_us / 1e6);
    want_address(direction == WR_UPLINK ? "eth.dst" : "eth.src", WR_BS_ID);
}

static void want_pdu(wr_direction direction, int type, uint16_t cid)
{
    want_packet(direction);
    want("macmgtmsgtype", type);
    want("genericCid", cid);
    want("genericCrc.status", 1);
}

static void want_rng_rsp(const wr_rng_rsp *response)
{
    want("rng_rsp.ranging_status", response->status);
    if (response->address != 0) {
        want_address("wmx.rng_rsp.ss_mac_address", response->address);
    } else {
        const wr_correction *correction = &response->correction;
        want("rng_rsp.time_symbol_reference", response->code.symbol);
        want("rng_rsp.subchannel_reference", response->code.subchannel);
        want("rng_rsp.ranging_code_index", response->code.code);
        want("rng_rsp.eight_bit_frame_num", response->code.frame_lsb);
        want("rng_rsp.offset_freq_adjust", correction->frequency_hz);
        /* tshark shows a quarter of each of these, read as unsigned. */
        fprintf(wanted, "%" PRIu32 " wmx.rng_rsp.timing_adjust %g\n", packet,
                (uint32_t)correction->timing_samples / 4.0);
        fprintf(wanted, "%" PRIu32 " wmx.rng_rsp.power_level_adjust %g\n", packet,
                (uint8_t)correction->power_quarter_db / 4.0);
    }
    if (response->basic_cid != 0) {
        want("rng_rsp.basic_cid", response->basic_cid);
        want("rng_rsp.primary_mgmt_cid", response->primary_cid);
    }
}

static void want_flow(wr_message_type type, const wr_flow_message *flow)
{
    const char *family = type <= WR_DSA_ACK ? "dsa" : type <= WR_DSC_ACK ? "dsc" : "dsd";
    char field[32];
    snprintf(field, sizeof field, "%s.transaction_id", family);
    want(field, flow->transaction);
    if (type != WR_DSA_REQ && type != WR_DSC_REQ && type != WR_DSD_REQ) {
        snprintf(field, sizeof field, "%s.confirmation_code", family);
        want(field, flow->confirmation);
    }
    if (flow->flow_id != 0) {
        want(type >= WR_DSD_REQ ? "dsd.service_flow_id" : "sfe.sf_id", flow->flow_id);
    }
    if (flow->flow_cid != 0) {
        want("sfe.cid", flow->flow_cid);
    }
    const wr_call_request *call = &flow->call;
    if (type == WR_DSA_REQ || type == WR_DSC_REQ) {
        want("sfe.msr", INT64_C(64000) * call->units);
    }
    if (type == WR_DSA_REQ) {
        want("sfe.traffic_priority", 7 - 3 * (int64_t)call->call_class);
        want("sfe.mrr", INT64_C(64000) * (call->min_units > 0 ? call->min_units : call->units));
        want("sfe.uplink_grant_scheduling", call->min_units > 0 ? 4 : 6);
    }
}

static void want_message(wr_direction direction, const wr_message *message)
{
    want_pdu(direction, message->type, message->cid);
    if (message->type == WR_RNG_REQ && message->rng_req.address != 0) {
        want_address("wmx.rng_req.ss_mac_address", message->rng_req.address);
        if (message->rng_req.is_handover) {
            want("rng_req.ranging_purpose.ho_indication", 1);
        }
    } else if (message->type == WR_RNG_RSP) {
        want_rng_rsp(&message->rng_rsp);
    } else if (message->type >= WR_DSA_REQ && message->type <= WR_DSD_RSP) {
        want_flow(message->type, &message->flow);
    }
}

static void want_ul_map(const wr_ul_map *map, const wr_cell_parameters *cell)
{
    const wr_ul_subframe subframe =
        wr_ul_subframe_of(cell->numerology, cell->latency_frames, &map->regions);
    want_pdu(WR_DOWNLINK, WR_UL_MAP_TYPE, WR_BROADCAST_CID);
    want("ulmap.ucd", map->ucd_count);
    want("ulmap.start", subframe.start_ps);
    for (uint32_t i = 0; i < subframe.safety_zone_count; i++) {
        want("ulmap.uiuc13.symofs", subframe.safety_zones[i].symbol);
        want("ulmap.uiuc13.subofs", subframe.safety_zones[i].subchannel);
        want("ulmap.uiuc13.numsym", subframe.safety_zones[i].symbols);
        want("ulmap.uiuc13.numsub", subframe.safety_zones[i].subchannels);
    }
    for (uint32_t i = 0; i < map->regions.count; i++) {
        const wr_ranging_region *region = &map->regions.items[i];
        if (!region->is_emergency) {
            want("ulmap.uiuc12.symofs", region->symbol);
            want("ulmap.uiuc12.subofs", region->subchannel);
            want("ulmap.uiuc12.numsym", region->symbols);
            want("ulmap.uiuc12.numsub", region->subchannels);
            want("ulmap.uiuc12.method", region->method);
        }
    }
    for (size_t i = 0; i < map->grants.count; i++) {
        const wr_grant *grant = &map->grants.items[i];
        const bool is_for_code = grant->cid == WR_BROADCAST_CID;
        want("ulmap.ie.cid", grant->cid);
        want(is_for_code ? "ulmap.uiuc14.dur" : "ulmap.uiuc12.dur", grant->slots);
        want(is_for_code ? "ulmap.uiuc14.rep" : "ulmap.uiuc10.rep",
             cell->formats.uplink.repetition / 2);
        if (is_for_code) {
            want("ulmap.uiuc14.idx", grant->code.frame_lsb % 16);
            want("ulmap.uiuc14.code", grant->code.code);
            want("ulmap.uiuc14.sym", grant->code.symbol);
            want("ulmap.uiuc14.sub", grant->code.subchannel);
        }
    }
}

static void want_descriptors(const wr_ucd *ucd, const wr_cell_parameters *cell)
{
    static const char *const names[WR_PURPOSE_COUNT][3] = {
        {"ucd.initial_ranging_codes", "ucd.initial_range_backoff_start",
         "ucd.initial_range_backoff_end"},
        {"ucd.periodic_ranging_codes", "ucd.periodic_ranging_backoff_start",
         "ucd.periodic_ranging_backoff_end"},
        {"ucd.bandwidth_request", "ucd.bandwidth_backoff_start", "ucd.bandwidth_backoff_end"},
        {"ucd.handover_ranging_codes", "ucd.ho_ranging_start", "ucd.ho_ranging_end"},
    };
    want_pdu(WR_DOWNLINK, WR_DCD_TYPE, WR_BROADCAST_CID);
    want("dcd.frequency", cell->frequency_khz);
    want("dcd.ttg", cell->numerology->ttg_samples / 4);
    want("dcd.burst.fec", cell->formats.downlink.profile);
    want_pdu(WR_DOWNLINK, WR_UCD_TYPE, WR_BROADCAST_CID);
    want("ucd.burst.fec", cell->formats.uplink.profile);
    want("ucd.config_change_count", ucd->change_count);
    want("ucd.permutation_base", ucd->perm_base);
    want("ucd.start_of_ranging_codes_group", ucd->groups[0].first);
    for (int i = 0; i < WR_PURPOSE_COUNT; i++) {
        want(names[i][0], ucd->groups[i].count);
        want(names[i][1], ucd->groups[i].backoff_start);
        want(names[i][2], ucd->groups[i].backoff_end);
    }
}

static void capture_bytes(wr_direction direction)
{
    memset(bytes.data + bytes.count, WR_PADDING_BYTE, 5);
    bytes.count += 5;
    cr_assert(wr_capture_burst(capture, frame, direction, view_of(&bytes), &error));
}

static void capture_frame_header(void)
{
    const wr_fch fch = {WR_ALL_SUBCHANNEL_GROUPS, 4, WR_FCH_CONVOLUTIONAL, 20};
    bytes.count = wr_fch_encode(&fch, bytes.data, sizeof bytes.data);
    cr_assert(wr_capture_fch(capture, frame, view_of(&bytes), &error));
    want_packet(WR_DOWNLINK);
    want("fch.dl_map_length", 20);
    want("fch.repetition_coding_indication", 2);

    const wr_dl_map map = {wr_frame_number(frame),   WR_DCD_COUNT, WR_BS_ID, 29, 1,
                           {{0, 3, 0, 26, 30, 0, 1}}};
    bytes.count = wr_dl_map_encode(&map, bytes.data, sizeof bytes.data);
    capture_bytes(WR_DOWNLINK);
    want_pdu(WR_DOWNLINK, WR_DL_MAP_TYPE, WR_BROADCAST_CID);
    want("dlmap.phy_fnum", map.frame_number);
    want("dlmap.ie.numsym", 26);
    want("dlmap.ie.numsub", 30);
}

static void capture_downlink(wr_rng *rng, wr_downlink *downlink)
{
    const wr_cell_parameters cell = random_downlink(rng, wr_rng_below(rng, 12), downlink);
    bytes.count = wr_downlink_encode(downlink, &cell, bytes.data, sizeof bytes.data);
    capture_bytes(WR_DOWNLINK);
    want_ul_map(&downlink->map, &cell);
    if (downlink->has_ucd) {
        want_descriptors(&downlink->ucd, &cell);
    }
    for (size_t i = 0; i < downlink->messages.count; i++) {
        want_message(WR_DOWNLINK, &downlink->messages.items[i]);
    }
}

static void capture_uplink(wr_rng *rng, wr_message_type type)
{
    const wr_code_attributes code = random_grant(rng).code;
    const wr_ranging_place place = {.symbol = code.symbol, .subchannel = code.subchannel};
    cr_assert(wr_capture_code(capture, frame, place, code.code, &error));
    want_packet(WR_UPLINK);
    want("cdma.ranging_code", code.code);
    want("cdma.ranging_symbol_offset", code.symbol);
    want("cdma.ranging_subchannel_offset", code.subchannel);

    const wr_message message = random_message(rng, type);
    bytes.count = wr_bandwidth_request_encode(7, (wr_bandwidth_request){48, true}, bytes.data, 6);
    bytes.count += wr_message_encode(&message, bytes.data + bytes.count, WR_MAX_PDU_BYTES);
    capture_bytes(WR_UPLINK);
    want_packet(WR_UPLINK);
    want("type1Br", 48);
    want_message(WR_UPLINK, &message);
}

/* Turns tshark's table into lines like those of `wanted`, with numbers in decimal. */
static const char FLATTEN[] =
    "function decimal(hex, i, n) {\n"
    "  for (i = 3; i <= length(hex); i++) n = 16 * n + index(\"123456789abcdef\", substr(hex, i, "
    "1))\n"
    "  return sprintf(\"%.0f\", n)\n"
    "}\n"
    "BEGIN { FS = \"\\t\" }\n"
    "NR == 1 { split($0, names); next }\n"
    "{ for (f = 1; f <= NF; f++) for (k = split($f, values, \",\"); k > 0; k--)\n"
    "    print NR - 1, names[f], (values[k] ~ /^0x/ ? decimal(values[k]) : values[k]) }\n";

Test(capture, tshark_reads_every_message_as_it_was_sent)
{
    capture = open_capture("air.pcap", false);
    wanted = fopen("wanted", "w");
    cr_assert(capture != NULL && wanted != NULL);
    wr_rng rng = wr_rng_seeded(1);
    wr_downlink downlink = {0};
    for (frame = -2; frame < 200; frame++) {
        capture_frame_header();
        capture_downlink(&rng, &downlink);
        capture_uplink(&rng, MESSAGE_TYPES[(frame + 2) % MESSAGE_TYPE_COUNT]);
    }
    wr_downlink_free(&downlink);
    cr_assert(wr_capture_close(capture, &error) && fclose(wanted) == 0);

    write_file("flatten.awk", FLATTEN);
    shell("tshark -r air.pcap -T fields -E header=y -e _ws.malformed -e _ws.expert.message "
          "$(cut -d' ' -f2 wanted | sort -u | sed 's/^/-e /') | awk -f flatten.awk >shown");
    const char *missing =
        shell("export LC_ALL=C; comm -23 <(sort wanted) <(sort shown) | sed -n 1,20p");
    cr_expect_str_empty(missing, "tshark does not show:\n%s", missing);
    const char *complaints = shell("sed -n /_ws/p shown | sed -n 1,20p");
    cr_expect_str_empty(complaints, "%s", complaints);
}

Test(capture, the_stored_form_stays_the_same)
{
    capture = open_capture("air.pcap", false);
    cr_assert(wr_capture_code(capture, 4662, (wr_ranging_place){.subchannel = 6}, 53, &error));
    bytes = from_hex("0040" VECTOR_SBC_RSP "ff");
    cr_assert(wr_capture_burst(capture, 4664, WR_DOWNLINK, view_of(&bytes), &error));
    cr_assert(wr_capture_close(capture, &error));
    const char *hex = shell("od -An -v -tx1 air.pcap | tr -d ' \\n'");
    expect_contains(hex, "02000000000106000000000008f0000000020203001236"
                         "0703" VECTOR_CDMA_CODE);
    expect_contains(hex, "ffffffffffff02000000000108f0000100020203001238"
                         "090f" VECTOR_SBC_RSP);
    cr_expect_eq(strlen(hex) / 2, 24 + (16 + 28) + (16 + 40));
}

Test(capture, an_existing_file_is_replaced_only_on_request)
{
    write_file("air.pcap", "precious");
    cr_expect_null(open_capture("air.pcap", false));
    expect_contains(error.message, "air.pcap: already exists");
    cr_expect_str_eq(read_file("air.pcap"), "precious");
    cr_expect(wr_capture_close(open_capture("air.pcap", true), &error));
    cr_expect_str_eq(shell("wc -c <air.pcap"), "24\n");
}

Test(capture, a_file_that_cannot_be_written_fails_at_once)
{
    cr_expect_null(open_capture("missing/air.pcap", false));
    expect_contains(error.message, "missing/air.pcap: cannot create");
    cr_expect_null(open_capture("/dev/full", false));
    expect_contains(error.message, "/dev/full: cannot write: No space left");
}

static bool write_codes(int count)
{
    bool is_sound = true;
    for (int i = 0; is_sound && i < count; i++) {
        is_sound = wr_capture_code(capture, i, (wr_ranging_place){0}, 1, &error);
    }
    return is_sound;
}

Test(capture, a_later_write_error_is_reported_by_the_write_or_by_closing)
{
    signal(SIGXFSZ, SIG_IGN);
    cr_assert_eq(setrlimit(RLIMIT_FSIZE, &(struct rlimit){100, 100}), 0);
    capture = open_capture("long.pcap", false);
    cr_expect_not(write_codes(100000));
    cr_expect_not(wr_capture_close(capture, &error));
    expect_contains(error.message, "long.pcap: cannot write: File too large");

    capture = open_capture("brief.pcap", false);
    cr_expect(write_codes(3));
    cr_expect_not(wr_capture_close(capture, &error));
    cr_expect_eq(error.status, WR_IO_FAILED);
}
