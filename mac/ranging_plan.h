/* The ranging regions of a UL-MAP, and the opportunities that they hold. */
#ifndef WR_MAC_RANGING_PLAN_H
#define WR_MAC_RANGING_PLAN_H

#include "phy/ranging/opportunity.h"

enum {
    WR_MAX_REGIONS = 12, /* two methods, two zones, and up to three rectangles for each */
    WR_MAX_OPPORTUNITIES = WR_MAX_RANGING_CHANNELS * WR_MAX_UPLINK_SYMBOLS,
};

/* A UIUC 12 IE or, for an emergency zone, our Emergency_Ranging_IE. */
typedef struct {
    uint8_t symbol;
    uint8_t subchannel;
    uint8_t symbols;
    uint8_t subchannels;
    uint8_t method; /* a wr_ranging_method */
    bool is_emergency;
    bool is_dedicated; /* of an emergency zone: emergency stations stay inside it */
} wr_ranging_region;

/* It has no padding and its unused regions are zero, so memcmp() compares two. */
typedef struct {
    uint8_t count;
    wr_ranging_region items[WR_MAX_REGIONS];
} wr_ranging_regions;

/* Who may use an opportunity. */
typedef enum { WR_ZONE_OPEN, WR_ZONE_EMERGENCY, WR_ZONE_PUBLIC } wr_zone;

typedef struct {
    wr_ranging_place place;
    wr_zone zone;
} wr_opportunity;

/* In the UL-MAP's numbering: region by region, along time first, then up the subchannels. */
typedef struct {
    uint32_t count;
    wr_opportunity opportunities[WR_MAX_OPPORTUNITIES];
} wr_ranging_plan;

static inline bool wr_method_is_entry(wr_ranging_method method)
{
    return method == WR_RANGING_TWO_SYMBOLS || method == WR_RANGING_FOUR_SYMBOLS;
}

static inline bool wr_zone_admits(wr_zone zone, bool is_emergency)
{
    return zone != (is_emergency ? WR_ZONE_PUBLIC : WR_ZONE_EMERGENCY);
}

/* Opportunities beyond WR_MAX_OPPORTUNITIES, which no frame can hold, are left out. */
void wr_ranging_plan_expand(wr_ranging_plan *plan, const wr_ranging_regions *regions);

/* How a cell divides its ranging channels, which start at subchannel 0 and last the whole uplink:
 * the entry opportunities first, then those for periodic ranging and bandwidth requests. */
typedef struct {
    wr_ranging_method method;
    uint32_t first_symbol;
    uint32_t per_channel;
    uint32_t count;
} wr_ranging_strip;

typedef struct {
    wr_ranging_strip entry;
    wr_ranging_strip request;
    uint32_t channels; /* more than WR_MAX_RANGING_CHANNELS if the frame cannot hold them */
} wr_ranging_grid;

wr_ranging_grid wr_ranging_grid_of(const wr_numerology *numerology, uint32_t opportunities,
                                   wr_ranging_method entry, wr_ranging_method request);

/* Appends the rectangles that cover a strip's opportunities from `first` up to `end`. `marks`
 * gives their is_emergency and is_dedicated. */
void wr_ranging_regions_add(wr_ranging_regions *regions, const wr_ranging_strip *strip,
                            uint32_t first, uint32_t end, wr_ranging_region marks);

#endif
