/* The base station's modem, between its MAC and samples. It encodes and modulates a downlink,
 * and detects the codes and decodes the bursts of an uplink. Its clock counts samples from the
 * start of frame 0. */
#ifndef WR_EMU_MODEM_BS_MODEM_H
#define WR_EMU_MODEM_BS_MODEM_H

#include "bs/base_station.h"
#include "mac/codec/capture.h"
#include "phy/downlink/modulator.h"
#include "phy/frontend/findings.h"
#include "scenario/scenario.h"

typedef struct wr_bs_modem wr_bs_modem;

/* `bs` says which codes to look for. `capture` may be NULL. Both must outlive the modem. */
wr_bs_modem *wr_bs_modem_create(const wr_scenario *scenario, const wr_bs *bs, uint32_t threads,
                                wr_capture *capture, wr_error *error);
void wr_bs_modem_destroy(wr_bs_modem *modem);

/* `samples` run from the preamble to the last symbol in use, and are valid until the next call.
 * None is larger than WR_DOWNLINK_PEAK. Frames come in order, and any may be left out. */
bool wr_bs_modem_transmit(wr_bs_modem *modem, const wr_downlink *downlink, wr_span *samples,
                          wr_error *error);

/* Where the uplink of a frame lies on the clock. The span has no samples. */
wr_span wr_uplink_window(const wr_numerology *numerology, int64_t frame);

/* Replaces `heard`. What `samples` lack of that window counts as silence, and a subcarrier of power
 * 1 is at the level that stations are steered to. The grants are those of the downlink that was
 * transmitted `latency` frames before, which is remembered for 16 frames. */
bool wr_bs_modem_receive(wr_bs_modem *modem, int64_t frame, wr_span samples, wr_heard_uplink *heard,
                         wr_error *error);

/* Of the last uplink received: the opportunities that the receiver's deadline left unsearched. */
size_t wr_bs_modem_shed_opportunities(const wr_bs_modem *modem);

/* For an uplink that the caller searches itself: the receiver, and a way to add what it found to
 * `heard` and to the capture. */
wr_ranging_receiver *wr_bs_modem_receiver(wr_bs_modem *modem);
void wr_bs_modem_take_codes(wr_bs_modem *modem, const wr_ranging_search *searches,
                            wr_detections found, wr_heard_uplink *heard);

const wr_findings *wr_bs_modem_findings(const wr_bs_modem *modem);

/* Before the capture is closed: writes what was held back to keep it in order of time. */
bool wr_bs_modem_flush(wr_bs_modem *modem, wr_error *error);

#endif
