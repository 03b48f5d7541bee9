/* Looks for any cell's preamble in samples of which nothing is known.
 *
 * A preamble nearly repeats after a third of a symbol. The peak of that correlation says roughly
 * where it is, and its phase gives the frequency offset but for a multiple of three subcarriers.
 * Matching the tones against every series at every such shift settles the rest. */
#ifndef WR_PHY_DOWNLINK_SEARCH_H
#define WR_PHY_DOWNLINK_SEARCH_H

#include "phy/downlink/preamble.h"

enum {
    WR_SEARCH_STARTS = 8192, /* the preamble starts that one call covers */
    WR_SEARCH_SAMPLES = WR_SEARCH_STARTS + 3 * WR_SYMBOL_SAMPLES,
    WR_MAX_OFFSET_SUBCARRIERS = 11,
};

typedef struct {
    const wr_preamble *preamble; /* NULL when there is none */
    int32_t start;               /* in the samples, to within its delay spread */
    double offset_subcarriers;   /* to within about a tenth */
} wr_sighting;

typedef struct {
    wr_preamble preambles[WR_PREAMBLE_COUNT];
} wr_search;

void wr_search_init(wr_search *search);

/* The first preamble in WR_SEARCH_SAMPLES samples. */
wr_sighting wr_search_samples(const wr_search *search, wr_fft *forward, const wr_sample *samples);

#endif
