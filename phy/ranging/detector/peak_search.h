/* Finds candidate paths: the strongest peaks of a matched filter bank over codes and delays. */
#ifndef WR_PHY_RANGING_DETECTOR_PEAK_SEARCH_H
#define WR_PHY_RANGING_DETECTOR_PEAK_SEARCH_H

#include "phy/ranging/detector/observation.h"

enum { WR_MAX_PEAKS = 32 };

typedef struct {
    float delay_samples;
    uint16_t margin; /* over the threshold that it had to pass, in the scan's units */
    uint8_t code;
} wr_peak;

/* A lower threshold applies near the known paths of a code, where a peak may be an echo. */
typedef struct {
    float threshold;
    float echo_threshold;
    struct {
        uint8_t first;
        uint8_t end;
    } echo_blocks[WR_CODE_COUNT];
} wr_peak_query;

typedef struct {
    wr_scan_scratch scratch;
    wr_peak items[WR_MAX_PEAKS]; /* the widest margin first */
    uint32_t count;
} wr_peaks;

/* Widens the query's search for echoes of `code` to those of a path at this delay. */
void wr_peak_query_add_path(wr_peak_query *query, uint8_t code, float delay_samples);

/* Scores are rough, and count all of `signal` as noise. */
void wr_peaks_find(wr_peaks *peaks, const wr_observation *observation, const wr_tones *signal,
                   const wr_peak_query *query);

#endif
