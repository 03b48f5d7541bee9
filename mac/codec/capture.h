/* Writes the MAC PDUs, FCHs and ranging codes of a run to a pcap file that stock Wireshark
 * decodes. */
#ifndef WR_MAC_CODEC_CAPTURE_H
#define WR_MAC_CODEC_CAPTURE_H

#include "mac/codec/bits.h"
#include "phy/ranging/opportunity.h"
#include "wirange/error.h"

typedef struct wr_capture wr_capture;

typedef enum { WR_DOWNLINK, WR_UPLINK } wr_direction;

/* An emulated cell is on the air a few frames before frame 0, and pcap has no negative times. */
enum { WR_EMULATED_ORIGIN_US = 1000000 };

/* `origin_us` is the Unix time at which frame 0 starts. Follows the rule of util/output.h. */
wr_capture *wr_capture_open(const char *path, bool may_replace, const wr_numerology *numerology,
                            int64_t origin_us, wr_error *error);

/* From now on a thread writes the packets. Unless the caller may wait, those for which its queue
 * has no room are left out. */
bool wr_capture_spool(wr_capture *capture, const bool *may_wait, wr_error *error);

/* How many have been left out since the last call. */
uint64_t wr_capture_take_dropped(wr_capture *capture);

/* These three fail once a write has, and so does closing. */
bool wr_capture_fch(wr_capture *capture, int64_t frame, wr_bytes fch, wr_error *error);
bool wr_capture_code(wr_capture *capture, int64_t frame, wr_ranging_place place, uint8_t code,
                     wr_error *error);

/* One packet for each intact message or bandwidth request. Padding and damage are left out. */
bool wr_capture_burst(wr_capture *capture, int64_t frame, wr_direction direction, wr_bytes burst,
                      wr_error *error);

/* Frees the capture, which may be NULL. True when all of it reached the file. */
bool wr_capture_close(wr_capture *capture, wr_error *error);

#endif
