/* Cell search: coarse timing, carrier frequency offset (CFO) and the preamble's index, from
 * samples of which nothing is known.
 *
 * A preamble nearly repeats after a third of a symbol. The peak of that autocorrelation gives
 * the coarse timing, and its phase gives the CFO modulo three subcarriers. Differential
 * correlation of the tones with every series, at every such shift, gives the integer CFO and the
 * cell. If none fits, the spectrum may be mirrored, as it is when I and Q are swapped. */
#ifndef WR_PHY_DOWNLINK_CELL_SEARCH_H
#define WR_PHY_DOWNLINK_CELL_SEARCH_H

#include "phy/downlink/preamble.h"

enum {
    WR_SEARCH_STARTS = 8192, /* the preamble starts that one call covers */
    WR_SEARCH_SAMPLES = WR_SEARCH_STARTS + 3 * WR_SYMBOL_SAMPLES,
    WR_MAX_CFO_SUBCARRIERS = 11,
};

typedef struct {
    const wr_preamble *preamble; /* NULL when there is none */
    int32_t start;               /* in the samples, to within its delay spread */
    double cfo_subcarriers;      /* to within about a tenth */
    bool is_mirrored;            /* all this holds for the samples' conjugates */
} wr_acquisition;

typedef struct {
    wr_preamble preambles[WR_PREAMBLE_COUNT];
} wr_cell_search;

void wr_cell_search_init(wr_cell_search *search);

/* The first preamble in WR_SEARCH_SAMPLES samples. */
wr_acquisition wr_cell_search_run(const wr_cell_search *search, wr_fft *forward,
                                  const wr_sample *samples);

#endif
