/* Follows what a recorded cell broadcasts about its uplink. A UL-MAP gives the ranging regions of
 * one later frame, and names the UCD that gives the codes and the permutation base. */
#ifndef WR_EMU_OFFLINE_AIR_LAYOUT_H
#define WR_EMU_OFFLINE_AIR_LAYOUT_H

#include "mac/ranging_plan.h"
#include "mac/ucd.h"
#include "phy/downlink/synchroniser.h"

/* What a UL-MAP says about ranging. */
typedef struct {
    uint32_t uplink_start_samples; /* after the start of the frame that it describes */
    uint8_t ucd_count;
    wr_ranging_regions regions;
} wr_ranging_map;

/* What was known of a frame when it was read. */
typedef struct {
    bool has_number;
    uint32_t number; /* from its DL-MAP */
    bool has_map;    /* of its own; if not, `map` has only the likely start of the uplink */
    wr_ranging_map map;
    uint32_t epoch; /* rises when the cell, or its numbering of frames, changes */
    uint64_t ucds_heard;
} wr_frame_broadcast;

/* The best that is known of a frame now. Each is NULL if the cell has not been heard to send one,
 * and is valid until the next frame is read. */
typedef struct {
    const wr_ranging_map *map;
    const wr_ucd *ucd;
    bool is_own;   /* both describe this very frame, and not a nearby one */
    bool is_final; /* reading more frames would not improve it */
} wr_known_layout;

typedef struct wr_air_layout wr_air_layout;

/* With `ignores_maps`, it reads only the frames' numbers. */
wr_air_layout *wr_air_layout_create(const wr_numerology *numerology, bool ignores_maps,
                                    wr_error *error);
void wr_air_layout_destroy(wr_air_layout *air);

/* Decodes a downlink. `index` counts the recording's frames, lost ones included, and rises. */
wr_frame_broadcast wr_air_layout_read(wr_air_layout *air, const wr_synchronised_frame *frame,
                                      int64_t index);

wr_known_layout wr_air_layout_of(const wr_air_layout *air, const wr_frame_broadcast *frame);

/* The longest delay that an RNG-RSP has told a station to make up for. */
double wr_air_layout_longest_delay_samples(const wr_air_layout *air);

#endif
