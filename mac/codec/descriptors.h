/* The UCD and the DCD, each as one whole PDU. */
#ifndef WR_MAC_CODEC_DESCRIPTORS_H
#define WR_MAC_CODEC_DESCRIPTORS_H

#include "mac/codec/pdu.h"
#include "mac/ucd.h"

enum { WR_UCD_TYPE = 0, WR_DCD_TYPE = 1 };

enum {
    WR_MAX_UCD_BYTES = 91,
    WR_DCD_BYTES = 51,
    WR_DCD_COUNT = 1,  /* a cell's DCD never changes */
    WR_PS_SAMPLES = 4, /* the physical slot, in which the MAC counts time */
    /* The one burst profile of each direction, which is QPSK 1/2. */
    WR_DATA_DIUC = 0,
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
