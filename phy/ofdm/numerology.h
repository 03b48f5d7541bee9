/* The OFDMA numerology of IEEE 802.16e with a 1024-point FFT: the sizes of symbols, slots and
 * frames. */
#ifndef WR_PHY_OFDM_NUMEROLOGY_H
#define WR_PHY_OFDM_NUMEROLOGY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    WR_FFT_POINTS = 1024,
    WR_PREFIX_SAMPLES = 128,
    WR_SYMBOL_SAMPLES = WR_FFT_POINTS + WR_PREFIX_SAMPLES,
    WR_FRAME_US = 5000,

    WR_DOWNLINK_SUBCHANNELS = 30,
    WR_DOWNLINK_SLOT_SYMBOLS = 2,
    WR_UPLINK_SUBCHANNELS = 35,
    WR_UPLINK_SLOT_SYMBOLS = 3,
    WR_MAX_UPLINK_SYMBOLS = 18,
    WR_SLOT_BYTES = 6, /* at QPSK 1/2 */

    WR_CODE_COUNT = 256,
    WR_CODE_CHIPS = 144,
    WR_RANGING_SUBCHANNELS = 6, /* in one ranging channel */
    WR_MAX_RANGING_CHANNELS = WR_UPLINK_SUBCHANNELS / WR_RANGING_SUBCHANNELS,
};

#define WR_FRAME_S       (WR_FRAME_US * 1e-6)
#define WR_LIGHT_M_PER_S 299792458.0

typedef enum { WR_BANDWIDTH_7MHZ, WR_BANDWIDTH_8_75MHZ, WR_BANDWIDTH_10MHZ } wr_bandwidth;

/* A frame is a preamble, the downlink symbols, the TTG, the uplink symbols and the RTG. */
typedef struct {
    uint32_t sample_rate_hz;
    uint32_t frame_samples;
    uint32_t downlink_symbols; /* without the preamble */
    uint32_t ttg_samples;
    uint32_t uplink_symbols;
    uint32_t rtg_samples;
} wr_numerology;

const wr_numerology *wr_numerology_of(wr_bandwidth bandwidth);

/* From the first sample of the frame to the first of its uplink. */
uint32_t wr_uplink_start_samples(const wr_numerology *numerology);
double wr_subcarrier_spacing_hz(const wr_numerology *numerology);
double wr_round_trip_samples(const wr_numerology *numerology, double distance_m);

#endif
