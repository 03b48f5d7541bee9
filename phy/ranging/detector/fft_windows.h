/* The OFDM front end of the ranging receiver: places the FFT windows, and extracts the tones of
 * a ranging channel from them. */
#ifndef WR_PHY_RANGING_DETECTOR_FFT_WINDOWS_H
#define WR_PHY_RANGING_DETECTOR_FFT_WINDOWS_H

#include "phy/ofdm/fft.h"
#include "phy/ranging/detector/observation.h"
#include "phy/ranging/opportunity.h"

enum {
    /* Where a symbol's window starts: as late as the earliest station allows. */
    WR_WINDOW_START_SAMPLES = WR_PREFIX_SAMPLES + WR_FIRST_DELAY_SAMPLES,
    /* Beyond this, delays would repeat. */
    WR_MAX_DELAY_SAMPLES = WR_FFT_POINTS - 64,
};

typedef enum { WR_WINDOW_ONLY, WR_WINDOW_EARLY, WR_WINDOW_LATE } wr_window_kind;
enum { WR_WINDOW_KINDS = 3 };

/* A two-symbol segment has an early window, which starts once the farthest station has arrived,
 * and a late one on the second symbol. They overlap in cells of more than about 3 km. */
typedef struct {
    /* The phase corrections that make a delay of zero look the same in every window. */
    wr_tones alignments[WR_MAX_RANGING_CHANNELS][WR_WINDOW_KINDS];
    uint32_t starts[WR_WINDOW_KINDS]; /* in samples, after the start of the segment */
    uint32_t sample_rate_hz;

    /* Ranging channels side by side share their transforms. */
    wr_fft *fft;
    const wr_sample *uplink;
    bool is_transformed[WR_MAX_UPLINK_SYMBOLS][WR_WINDOW_KINDS];
    wr_sample spectra[WR_MAX_UPLINK_SYMBOLS][WR_WINDOW_KINDS][WR_FFT_POINTS];
} wr_fft_windows;

/* False when memory runs out; free the windows either way. */
bool wr_fft_windows_init(wr_fft_windows *windows, const wr_numerology *numerology,
                         const wr_channel_basis channels[WR_MAX_RANGING_CHANNELS],
                         double max_delay_samples);
void wr_fft_windows_free(wr_fft_windows *windows);

void wr_fft_windows_begin(wr_fft_windows *windows, const wr_sample *uplink);

/* Fills in the signal of an observation whose channel is set, from the segment that starts at
 * `place`. False when it is silent or not finite. */
bool wr_fft_windows_observe(wr_fft_windows *windows, wr_ranging_place place,
                            wr_observation *observation);

#endif
