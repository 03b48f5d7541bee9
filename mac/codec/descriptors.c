/* The fields of the channel descriptors, with their widths in bits:
 *
 * UCD: change_count:8, the initial and then the request backoff as start:8 end:8, TLVs.
 * DCD: rsv:8 change_count:8, TLVs. */
#include "mac/codec/descriptors.h"

#include "mac/codec/tlv.h"
#include "mac/message.h"

/* The TLVs of both, and the one inside a profile. */
enum { BURST_PROFILE = 1, PROFILE_FEC = 150 };
enum { UCD_RESERVATION_TIMEOUT = 2, UCD_FREQUENCY = 5, UCD_FIRST_CODE = 155, UCD_PERM_BASE = 156 };
enum {
    DCD_EIRP = 2,
    DCD_TTG = 7,
    DCD_RTG = 8,
    DCD_MAX_RANGING_POWER = 9,
    DCD_FREQUENCY = 12,
    DCD_BS_ID = 13,
};

enum { RESERVATION_TIMEOUT_MAPS = 8, MAX_BACKOFF = 15, PERM_BASES = 128 };

/* The type of a window's end is one above that of its start. */
static const struct {
    uint8_t count;
    uint8_t backoff_start;
} GROUP_TLVS[WR_PURPOSE_COUNT] = {
    [WR_FOR_INITIAL] = {150, 198},
    [WR_FOR_PERIODIC] = {151, 153},
    [WR_FOR_REQUEST] = {152, 200},
    [WR_FOR_HANDOVER] = {194, 7},
};

static void put_profile(wr_bit_writer *writer, uint8_t usage_code, uint32_t profile)
{
    const size_t opened = wr_tlv_open(writer, BURST_PROFILE);
    wr_put_bits(writer, usage_code, 8);
    wr_tlv_put(writer, PROFILE_FEC, 1, profile);
    wr_tlv_close(writer, opened);
}

/* QPSK 1/2 where the descriptor has no such profile. */
static wr_burst_profile get_profile(wr_tlvs *tlvs, uint8_t usage_code)
{
    wr_tlv tlv;
    for (wr_bytes rest = tlvs->bytes; tlvs->result == WR_PARSE_OK && rest.count > 0 &&
                                      wr_tlv_next(&rest, &tlv) == WR_PARSE_OK;) {
        wr_bit_reader fields = {.bytes = tlv.value};
        if (tlv.type == BURST_PROFILE && (wr_get_bits(&fields, 8) & 0xF) == usage_code) {
            wr_tlvs nested = wr_tlvs_after(&fields);
            const uint64_t fec = wr_tlvs_get(&nested, PROFILE_FEC, 1, WR_QPSK_1_2);
            tlvs->result = fec < WR_PROFILE_COUNT ? nested.result : WR_PARSE_UNSUPPORTED;
            return fec < WR_PROFILE_COUNT ? (wr_burst_profile)fec : WR_QPSK_1_2;
        }
    }
    return WR_QPSK_1_2;
}

wr_dcd wr_dcd_of(const wr_numerology *numerology, uint32_t frequency_khz)
{
    return (wr_dcd){
        .change_count = WR_DCD_COUNT,
        .bs_id = WR_BS_ID,
        .frequency_khz = frequency_khz,
        .eirp_dbm = 40, /* nominal, as is the next: our levels are all relative */
        .max_ranging_dbm = -90,
        .ttg_ps = (uint16_t)(numerology->ttg_samples / WR_PS_SAMPLES),
        .rtg_ps = (uint8_t)(numerology->rtg_samples / WR_PS_SAMPLES),
    };
}

size_t wr_dcd_encode(const wr_dcd *dcd, uint8_t *out, size_t capacity)
{
    wr_bit_writer writer = wr_pdu_start(WR_BROADCAST_CID, WR_DCD_TYPE, out, capacity);
    wr_put_bits(&writer, 0, 8);
    wr_put_bits(&writer, dcd->change_count, 8);
    wr_tlv_put_signed(&writer, DCD_EIRP, 2, dcd->eirp_dbm);
    wr_tlv_put(&writer, DCD_TTG, 2, dcd->ttg_ps);
    wr_tlv_put(&writer, DCD_RTG, 1, dcd->rtg_ps);
    wr_tlv_put_signed(&writer, DCD_MAX_RANGING_POWER, 2, dcd->max_ranging_dbm);
    wr_tlv_put(&writer, DCD_FREQUENCY, 4, dcd->frequency_khz);
    wr_tlv_put(&writer, DCD_BS_ID, 6, dcd->bs_id);
    wr_tlv_put(&writer, WR_TLV_MAC_VERSION, 1, WR_MAC_VERSION_802_16E);
    put_profile(&writer, WR_DATA_DIUC, WR_QPSK_1_2);
    if (dcd->fast_profile != WR_QPSK_1_2) {
        put_profile(&writer, WR_FAST_DIUC, dcd->fast_profile);
    }
    return wr_pdu_finish(&writer);
}

wr_parse wr_dcd_decode(const wr_pdu *pdu, wr_dcd *dcd)
{
    if (wr_pdu_message_type(pdu) != WR_DCD_TYPE) {
        return WR_PARSE_UNSUPPORTED;
    }
    wr_bit_reader fields = wr_pdu_fields(pdu);
    wr_skip_bits(&fields, 8);
    dcd->change_count = (uint8_t)wr_get_bits(&fields, 8);
    wr_tlvs tlvs = wr_tlvs_after(&fields);
    dcd->eirp_dbm = (int16_t)wr_sign_extend(wr_tlvs_get(&tlvs, DCD_EIRP, 2, 0), 16);
    dcd->ttg_ps = (uint16_t)wr_tlvs_get(&tlvs, DCD_TTG, 2, 0);
    dcd->rtg_ps = (uint8_t)wr_tlvs_get(&tlvs, DCD_RTG, 1, 0);
    dcd->max_ranging_dbm =
        (int16_t)wr_sign_extend(wr_tlvs_get(&tlvs, DCD_MAX_RANGING_POWER, 2, 0), 16);
    dcd->frequency_khz = (uint32_t)wr_tlvs_get(&tlvs, DCD_FREQUENCY, 4, 0);
    dcd->bs_id = wr_tlvs_get(&tlvs, DCD_BS_ID, 6, 0);
    dcd->fast_profile = get_profile(&tlvs, WR_FAST_DIUC);
    return tlvs.result;
}

static uint8_t code_after(wr_code_group group)
{
    return (uint8_t)(group.first + group.count);
}

/* What an emergency group is when its TLV is absent: no codes, and the public windows. */
static wr_code_group implied_group(const wr_ucd *ucd, wr_purpose purpose)
{
    wr_code_group group = ucd->groups[purpose];
    group.first = code_after(purpose == WR_FOR_INITIAL ? ucd->groups[WR_FOR_HANDOVER]
                                                       : ucd->emergency[purpose - 1]);
    group.count = 0;
    return group;
}

/* Our extension: first:8 count:8 backoff_start:8 backoff_end:8 */
static uint32_t pack(wr_code_group group)
{
    return (uint32_t)group.first << 24 | (uint32_t)group.count << 16 |
           (uint32_t)group.backoff_start << 8 | group.backoff_end;
}

static wr_code_group unpack(uint64_t bits)
{
    return (wr_code_group){(uint8_t)(bits >> 24), (uint8_t)(bits >> 16), (uint8_t)(bits >> 8),
                           (uint8_t)bits};
}

static void put_emergency_groups(wr_bit_writer *writer, const wr_ucd *ucd)
{
    for (wr_purpose purpose = 0; purpose < WR_FOR_HANDOVER; purpose++) {
        const wr_code_group group = ucd->emergency[purpose];
        writer->failed |= group.count > UINT8_MAX;
        if (pack(group) != pack(implied_group(ucd, purpose))) {
            wr_tlv_put(writer, (uint8_t)(WR_TLV_EXTENSION + purpose), 4, pack(group));
        }
    }
}

static void put_windows(wr_bit_writer *writer, const wr_ucd *ucd, wr_purpose purpose)
{
    const uint8_t type = GROUP_TLVS[purpose].backoff_start;
    wr_tlv_put(writer, type, 1, ucd->groups[purpose].backoff_start);
    wr_tlv_put(writer, type + 1, 1, ucd->groups[purpose].backoff_end);
}

size_t wr_ucd_encode(const wr_ucd *ucd, uint32_t frequency_khz, uint8_t *out, size_t capacity)
{
    const wr_code_group *groups = ucd->groups;
    wr_bit_writer writer = wr_pdu_start(WR_BROADCAST_CID, WR_UCD_TYPE, out, capacity);
    wr_put_bits(&writer, ucd->change_count, 8);
    wr_put_bits(&writer, groups[WR_FOR_INITIAL].backoff_start, 8);
    wr_put_bits(&writer, groups[WR_FOR_INITIAL].backoff_end, 8);
    wr_put_bits(&writer, groups[WR_FOR_REQUEST].backoff_start, 8);
    wr_put_bits(&writer, groups[WR_FOR_REQUEST].backoff_end, 8);
    wr_tlv_put(&writer, UCD_FREQUENCY, 4, frequency_khz);
    wr_tlv_put(&writer, UCD_RESERVATION_TIMEOUT, 1, RESERVATION_TIMEOUT_MAPS);
    for (int i = 0; i < WR_PURPOSE_COUNT; i++) {
        writer.failed |= i > 0 && groups[i].first != code_after(groups[i - 1]);
        wr_tlv_put(&writer, GROUP_TLVS[i].count, 1, groups[i].count);
    }
    wr_tlv_put(&writer, UCD_FIRST_CODE, 1, groups[WR_FOR_INITIAL].first);
    wr_tlv_put(&writer, UCD_PERM_BASE, 1, ucd->perm_base);
    put_windows(&writer, ucd, WR_FOR_PERIODIC);
    put_windows(&writer, ucd, WR_FOR_HANDOVER);
    put_emergency_groups(&writer, ucd);
    put_windows(&writer, ucd, WR_FOR_INITIAL);
    put_windows(&writer, ucd, WR_FOR_REQUEST);
    put_profile(&writer, WR_DATA_UIUC, ucd->data_profile);
    return wr_pdu_finish(&writer);
}

/* `fixed` holds the four backoff bytes, which count where the TLVs are absent. */
static void get_public_groups(wr_tlvs *tlvs, uint64_t fixed, wr_ucd *ucd)
{
    uint8_t first = (uint8_t)wr_tlvs_get(tlvs, UCD_FIRST_CODE, 1, 0);
    for (wr_purpose purpose = 0; (int)purpose < WR_PURPOSE_COUNT; purpose++) {
        const uint8_t type = GROUP_TLVS[purpose].backoff_start;
        const uint64_t windows = purpose == WR_FOR_REQUEST ? fixed : fixed >> 16;
        wr_code_group *group = &ucd->groups[purpose];
        group->first = first;
        group->count = (uint16_t)wr_tlvs_get(tlvs, GROUP_TLVS[purpose].count, 1, 0);
        group->backoff_start = (uint8_t)wr_tlvs_get(tlvs, type, 1, windows >> 8);
        group->backoff_end = (uint8_t)wr_tlvs_get(tlvs, type + 1, 1, windows);
        first = code_after(*group);
    }
}

static bool has_valid_backoff(wr_code_group group)
{
    return group.backoff_start <= group.backoff_end && group.backoff_end <= MAX_BACKOFF;
}

wr_parse wr_ucd_decode(const wr_pdu *pdu, wr_ucd *ucd)
{
    if (wr_pdu_message_type(pdu) != WR_UCD_TYPE) {
        return WR_PARSE_UNSUPPORTED;
    }
    wr_bit_reader fields = wr_pdu_fields(pdu);
    ucd->change_count = (uint8_t)wr_get_bits(&fields, 8);
    const uint64_t fixed = wr_get_bits(&fields, 32);
    wr_tlvs tlvs = wr_tlvs_after(&fields);
    ucd->perm_base = (uint8_t)(wr_tlvs_get(&tlvs, UCD_PERM_BASE, 1, 0) % PERM_BASES);
    ucd->data_profile = (uint16_t)get_profile(&tlvs, WR_DATA_UIUC);
    get_public_groups(&tlvs, fixed, ucd);
    uint32_t codes = 0;
    for (wr_purpose purpose = 0; (int)purpose < WR_PURPOSE_COUNT; purpose++) {
        wr_code_group group = implied_group(ucd, purpose);
        if (purpose != WR_FOR_HANDOVER) {
            group =
                unpack(wr_tlvs_get(&tlvs, (uint8_t)(WR_TLV_EXTENSION + purpose), 4, pack(group)));
        }
        ucd->emergency[purpose] = group;
        codes += (uint32_t)ucd->groups[purpose].count + group.count;
        wr_tlvs_expect(&tlvs, has_valid_backoff(ucd->groups[purpose]) && has_valid_backoff(group));
    }
    wr_tlvs_expect(&tlvs, codes <= WR_CODE_COUNT);
    return tlvs.result;
}
