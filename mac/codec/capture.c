/* Wireshark shows the 802.16 link type as raw data. What it decodes is "MAC to MAC" over Ethernet:
 * destination:48 source:48 0x08F0 sequence:16 tlv_count:16, then the frame number and the content
 * as two TLVs. */
#define _DEFAULT_SOURCE /* NOLINT(bugprone-reserved-identifier): pcap.h needs u_int */
#include "mac/codec/capture.h"

#include <errno.h>
#include <pcap/pcap.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "mac/codec/descriptors.h"
#include "mac/codec/dl_map.h"
#include "mac/codec/tlv.h"
#include "util/error.h"
#include "util/output.h"
#include "util/spool.h"

enum { M2M_ETHERTYPE = 0x08F0, MAX_PACKET_BYTES = 32 + WR_MAX_PDU_BYTES, US_PER_S = 1000000 };
enum { M2M_FRAME_NUMBER = 2, M2M_CODE = 7, M2M_FCH = 8, M2M_PDU = 9 };

static const uint64_t BROADCAST_ADDRESS = 0xFFFFFFFFFFFF;
static const uint64_t ANONYMOUS_ADDRESS = 0x060000000000; /* the air does not say which */

enum { SPOOL_BYTES = 16 << 20 };

typedef struct {
    struct pcap_pkthdr header;
    uint8_t bytes[];
} spooled_packet;

struct wr_capture {
    wr_spool_sink sink;
    wr_spool *spool; /* or NULL */
    uint64_t dropped;
    pcap_t *pcap;
    pcap_dumper_t *dumper;
    char *path;
    int64_t origin_us;
    int64_t uplink_start_us;
    uint16_t sequence;
    int write_errno; /* of the first write that failed */
};

static void destroy(wr_capture *capture)
{
    if (capture->dumper != NULL) {
        pcap_dump_close(capture->dumper);
    }
    if (capture->pcap != NULL) {
        pcap_close(capture->pcap);
    }
    free(capture->path);
    free(capture);
}

/* libpcap's writes return nothing, so the stream is asked after each. */
static bool check_stream(wr_capture *capture, wr_error *error)
{
    if (capture->write_errno == 0 && ferror(pcap_dump_file(capture->dumper))) {
        capture->write_errno = errno != 0 ? errno : EIO;
    }
    if (capture->write_errno == 0) {
        return true;
    }
    errno = capture->write_errno;
    return wr_fail_errno(error, WR_IO_FAILED, capture->path, "write");
}

static bool create_file(wr_capture *capture, bool may_replace, wr_error *error)
{
    const int descriptor = wr_output_open(capture->path, may_replace, error);
    if (descriptor < 0) {
        return false;
    }
    FILE *file = fdopen(descriptor, "wb");
    if (file == NULL) {
        close(descriptor);
        return wr_fail_memory(error);
    }
    /* NOLINTNEXTLINE(clang-analyzer-unix.Stream): libpcap closes the file, even if this fails */
    capture->dumper = pcap_dump_fopen(capture->pcap, file);
    if (capture->dumper == NULL) {
        return wr_fail(error, WR_IO_FAILED, "%s: %s", capture->path, pcap_geterr(capture->pcap));
    }
    pcap_dump_flush(capture->dumper); /* a full disk shows now, and not after the run */
    return check_stream(capture, error);
}

wr_capture *wr_capture_open(const char *path, bool may_replace, const wr_numerology *numerology,
                            int64_t origin_us, wr_error *error)
{
    wr_capture *capture = malloc(sizeof *capture);
    if (capture == NULL) {
        wr_fail_memory(error);
        return NULL;
    }
    *capture = (wr_capture){
        .pcap = pcap_open_dead(DLT_EN10MB, MAX_PACKET_BYTES),
        .path = strdup(path),
        .origin_us = origin_us,
        .uplink_start_us =
            (int64_t)wr_uplink_start_samples(numerology) * US_PER_S / numerology->sample_rate_hz,
    };
    const bool has_memory = capture->pcap != NULL && capture->path != NULL;
    if (!(has_memory ? create_file(capture, may_replace, error) : wr_fail_memory(error))) {
        destroy(capture);
        return NULL;
    }
    return capture;
}

static bool dump(wr_capture *capture, const struct pcap_pkthdr *header, const uint8_t *bytes,
                 wr_error *error)
{
    pcap_dump((u_char *)capture->dumper, header, bytes);
    return check_stream(capture, error);
}

static bool dump_spooled(wr_spool_sink *sink, const void *record, wr_error *error)
{
    const spooled_packet *packet = record;
    return dump((wr_capture *)sink, &packet->header, packet->bytes, error);
}

bool wr_capture_spool(wr_capture *capture, const bool *may_wait, wr_error *error)
{
    capture->sink.write = dump_spooled;
    return (capture->spool = wr_spool_create(&capture->sink, SPOOL_BYTES, may_wait, error)) != NULL;
}

uint64_t wr_capture_take_dropped(wr_capture *capture)
{
    const uint64_t dropped = capture->dropped;
    capture->dropped = 0;
    return dropped;
}

static bool spool_packet(wr_capture *capture, const struct pcap_pkthdr *header,
                         const uint8_t *bytes, wr_error *error)
{
    spooled_packet *packet = wr_spool_reserve(capture->spool, sizeof *packet + header->caplen);
    if (packet == NULL) {
        const bool is_writing = wr_spool_check(capture->spool, error);
        capture->dropped += is_writing;
        return is_writing;
    }
    packet->header = *header;
    memcpy(packet->bytes, bytes, header->caplen);
    wr_spool_commit(capture->spool);
    return true;
}

static bool write_packet(wr_capture *capture, int64_t frame, wr_direction direction, wr_tlv content,
                         wr_error *error)
{
    const bool is_uplink = direction == WR_UPLINK;
    uint8_t packet[MAX_PACKET_BYTES];
    wr_bit_writer writer = {.data = packet, .capacity = sizeof packet};
    wr_put_bits(&writer, is_uplink ? WR_BS_ID : BROADCAST_ADDRESS, 48);
    wr_put_bits(&writer, is_uplink ? ANONYMOUS_ADDRESS : WR_BS_ID, 48);
    wr_put_bits(&writer, M2M_ETHERTYPE, 16);
    wr_put_bits(&writer, capture->sequence++, 16);
    wr_put_bits(&writer, 2, 16);
    wr_tlv_put(&writer, M2M_FRAME_NUMBER, 3, wr_frame_number(frame));
    wr_tlv_put_header(&writer, content.type, content.value.count);
    memcpy(packet + writer.bits / 8, content.value.data, content.value.count);

    const uint32_t length = (uint32_t)(writer.bits / 8 + content.value.count);
    const int64_t time_us =
        capture->origin_us + frame * WR_FRAME_US + (is_uplink ? capture->uplink_start_us : 0);
    struct pcap_pkthdr header = {.caplen = length, .len = length};
    if (time_us > 0) {
        header.ts = (struct timeval){.tv_sec = time_us / US_PER_S, .tv_usec = time_us % US_PER_S};
    }
    return (capture->spool != NULL ? spool_packet : dump)(capture, &header, packet, error);
}

bool wr_capture_fch(wr_capture *capture, int64_t frame, wr_bytes fch, wr_error *error)
{
    if (fch.count < WR_FCH_BYTES) {
        return wr_fail(error, WR_FAILED, "%s: an FCH has %d bytes, not %zu", capture->path,
                       WR_FCH_BYTES, fch.count);
    }
    const wr_tlv content = {M2M_FCH, {fch.data, WR_FCH_BYTES}};
    return write_packet(capture, frame, WR_DOWNLINK, content, error);
}

bool wr_capture_code(wr_capture *capture, int64_t frame, wr_ranging_place place, uint8_t code,
                     wr_error *error)
{
    const uint8_t attributes[] = {code, place.symbol, place.subchannel};
    const wr_tlv content = {M2M_CODE, {attributes, sizeof attributes}};
    return write_packet(capture, frame, WR_UPLINK, content, error);
}

bool wr_capture_burst(wr_capture *capture, int64_t frame, wr_direction direction, wr_bytes burst,
                      wr_error *error)
{
    wr_pdu pdu;
    for (wr_parse result; wr_burst_next(&burst, &pdu, &result);) {
        if (result == WR_PARSE_OK && pdu.kind != WR_PDU_OTHER &&
            !write_packet(capture, frame, direction, (wr_tlv){M2M_PDU, pdu.whole}, error)) {
            return false;
        }
    }
    /* A stream is locked while the spool's thread waits for the disk. */
    return capture->spool != NULL ? wr_spool_check(capture->spool, error)
                                  : check_stream(capture, error);
}

bool wr_capture_close(wr_capture *capture, wr_error *error)
{
    if (capture == NULL) {
        return true;
    }
    wr_spool_close(capture->spool, error); /* a failure of its thread shows again below */
    pcap_dump_flush(capture->dumper);
    const bool is_whole = check_stream(capture, error);
    destroy(capture);
    return is_whole;
}
