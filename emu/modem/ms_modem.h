/* The stations' modem, between their MAC and samples. It synchronises to the cell in a stream
 * that starts anywhere, and decodes each downlink. It modulates and sums the stations' codes and
 * bursts, pre-compensated so that they arrive on the cell's clock and carrier. All times are on
 * the stream's own clock. */
#ifndef WR_EMU_MODEM_MS_MODEM_H
#define WR_EMU_MODEM_MS_MODEM_H

#include "mac/codec/capture.h"
#include "phy/downlink/synchroniser.h"
#include "scenario/scenario.h"

typedef enum {
    WR_RECEPTION_PENDING, /* the samples ran out before the next downlink did */
    WR_RECEPTION_NO_PREAMBLE,
    WR_RECEPTION_NO_MAP,        /* the FCH, the DL-MAP or the UL-MAP did not decode */
    WR_RECEPTION_OTHER_LATENCY, /* the UL-MAP is not for the frame that was expected */
    WR_RECEPTION_GOOD,
} wr_reception_status;

/* The result of receiving one frame. */
typedef struct {
    wr_reception_status status;
    /* Once a DL-MAP has been read. The count rises with the time: it passes the wrap of the 24 bits
     * on the air, and includes lost frames. Its low bits are those on the air until the base
     * station restarts. The downlink always names frames by this count. */
    bool has_frame;
    int64_t frame;
    const wr_downlink *downlink; /* for wr_ms_pool_begin(): NULL if none of it can be used */
    wr_frame_timing timing;      /* a prediction when there was no preamble */
    /* With a preamble. */
    uint32_t preamble;
    float level_db;
    float snr_db;
    uint32_t pdus_damaged;
    /* With or without. */
    uint32_t frame_number;   /* on the air */
    uint32_t restarts;       /* of the base station, so far */
    uint32_t latency_frames; /* 0 while it is "auto" and no UL-MAP has come */
} wr_reception;

typedef struct wr_ms_modem wr_ms_modem;

/* The scenario gives the bandwidth, the latency and, with `trial`, the stations' links; the rest
 * comes from the air, and so does a latency that is "auto". `capture` may be NULL. Both must
 * outlive the modem. */
wr_ms_modem *wr_ms_modem_create(const wr_scenario *scenario, uint32_t trial, wr_capture *capture,
                                wr_error *error);
void wr_ms_modem_destroy(wr_ms_modem *modem);

/* Takes samples, at any level, off the front of `input` until a downlink has ended or is overdue.
 * Call it until the status is pending. There is one reception for every frame, but only one for all
 * the frames in a gap of the stream. It is valid until the next call. */
bool wr_ms_modem_receive(wr_ms_modem *modem, wr_span *input, wr_reception *reception,
                         wr_error *error);

/* `uplink` is the one that the last reception's UL-MAP describes, `latency` frames after it.
 * `samples` say when they are to be sent, hold no noise, may be empty, and are valid until the next
 * call. A station at the nominal level has power 1 per subcarrier; a crowd has no bound on its
 * peak, which wr_span_peak() measures. */
bool wr_ms_modem_transmit(wr_ms_modem *modem, const wr_sent_uplink *uplink, wr_span *samples,
                          wr_error *error);

/* It is asked before each code of all later uplinks. */
void wr_ms_modem_set_deadline(wr_ms_modem *modem, wr_deadline *deadline);

/* Of the last uplink: the codes that the deadline kept off the air. */
size_t wr_ms_modem_shed_codes(const wr_ms_modem *modem);

const wr_findings *wr_ms_modem_findings(const wr_ms_modem *modem);

/* Before the capture is closed: writes what was held back to keep it in order of time. */
bool wr_ms_modem_flush(wr_ms_modem *modem, wr_error *error);

#endif
