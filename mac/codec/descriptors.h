/* The uplink and downlink channel descriptors (UCD and DCD), each as one whole PDU. */
#ifndef WR_MAC_CODEC_DESCRIPTORS_H
#define WR_MAC_CODEC_DESCRIPTORS_H

#include "mac/codec/pdu.h"
#include "mac/ucd.h"
#include "phy/coding/format.h"

enum { WR_UCD_TYPE = 0, WR_DCD_TYPE = 1 };

enum {
    WR_MAX_UCD_BYTES = 91,
    WR_DCD_BYTES = 51,
    WR_DCD_COUNT = 1,         /* a cell's DCD never changes */
    WR_PS_SAMPLES = 4,        /* the physical slot, in which the MAC counts time */
    WR_PROFILE_TLV_BYTES = 6, /* more, in a DCD that has a fast profile */
    WR_DATA_DIUC = 0,         /* always QPSK 1/2 */
    WR_FAST_DIUC = 1,
    WR_DATA_UIUC = 1,
};

#define WR_BS_ID UINT64_C(0x020000000001) /* a locally administered address */

typedef struct {
    uint8_t change_count;
    uint64_t bs_id; /* 48 bits */
    uint32_t frequency_khz;
    int16_t eirp_dbm;
    int16_t max_ranging_dbm; /* the most that the base station wants to receive */
    uint16_t ttg_ps;
    uint8_t rtg_ps;
    wr_burst_profile fast_profile; /* of WR_FAST_DIUC, which is left out for QPSK 1/2 */
} wr_dcd;

/* What a wirange cell says of itself. */
wr_dcd wr_dcd_of(const wr_numerology *numerology, uint32_t frequency_khz);

size_t wr_dcd_encode(const wr_dcd *dcd, uint8_t *out, size_t capacity);
wr_parse wr_dcd_decode(const wr_pdu *pdu, wr_dcd *dcd);

/* The public groups must follow each other, and none may have all 256 codes. No emergency group
 * is sent for handovers, since emergency stations make none. */
size_t wr_ucd_encode(const wr_ucd *ucd, uint32_t frequency_khz, uint8_t *out, size_t capacity);
wr_parse wr_ucd_decode(const wr_pdu *pdu, wr_ucd *ucd);

#endif
