/* Block error rate (BLER) curves of our own modems in AWGN: the link-level half of a link-to-system
 * mapping. bench/phy/bler.c measures them. */
#ifndef WR_PHY_ABSTRACTION_BLER_H
#define WR_PHY_ABSTRACTION_BLER_H

#include "phy/coding/format.h"

enum {
    WR_BLER_BLOCK_BYTES = 36, /* the largest FEC block; the curves are for this length */
    WR_BLER_MAX_POINTS = 24,
    WR_BLER_REPETITIONS = 4, /* 1, 2, 4 and 6 copies */
};

#define WR_BLER_STEP_DB 0.5

/* The UL-MAP starts its burst, and so an FEC block. A downlink's other messages straddle blocks,
 * and are lost more often. An uplink's message has a burst to itself. */
typedef enum { WR_BLER_UL_MAP, WR_BLER_DOWNLINK, WR_BLER_UPLINK } wr_bler_kind;
enum { WR_BLER_KIND_COUNT = 3 };

typedef struct {
    float eesm_beta; /* fitted in fading; see eesm.h */
    float first_snr_db;
    uint32_t count;                 /* at least 3 */
    float bler[WR_BLER_MAX_POINTS]; /* falling, and strictly between 0 and 1 */
} wr_bler_curve;

/* The preamble, the FCH and the DL-MAP together, taken as one block of WR_BLER_BLOCK_BYTES. */
extern const wr_bler_curve WR_FRAME_HEADER_CURVE;
/* Only QPSK is repeated, so the other entries are empty. */
extern const wr_bler_curve WR_BURST_CURVES[WR_BLER_KIND_COUNT][WR_PROFILE_COUNT]
                                          [WR_BLER_REPETITIONS];

static inline const wr_bler_curve *wr_bler_curve_of(wr_bler_kind kind, wr_burst_format format)
{
    return &WR_BURST_CURVES[kind][format.profile][format.repetition / 2];
}

/* The probability that `bytes` in a row hold an error, at any SINR. */
double wr_bler_at(const wr_bler_curve *curve, double sinr_db, uint32_t bytes);

/* The lowest measured SNR at which at most `bler` of the blocks are lost, or else the highest. */
double wr_bler_required_snr_db(const wr_bler_curve *curve, double bler);

#endif
