/* The sizes of an 802.16e OFDMA frame, and the words that the PHY and the MAC share. */
#ifndef WR_PHY_NUMEROLOGY_H
#define WR_PHY_NUMEROLOGY_H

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

/* The values are those of the UL-MAP's ranging method field. */
typedef enum {
    WR_RANGING_TWO_SYMBOLS,   /* initial and handover: code X, twice */
    WR_RANGING_FOUR_SYMBOLS,  /* the same: X, X, X + 1, X + 1 */
    WR_RANGING_ONE_SYMBOL,    /* periodic and bandwidth request: X */
    WR_RANGING_THREE_SYMBOLS, /* the same: X, X + 1, X + 2 */
} wr_ranging_method;

uint32_t wr_ranging_symbols(wr_ranging_method method);

/* Where in the uplink a code can be sent. */
typedef struct {
    uint8_t symbol;
    uint8_t subchannel; /* the lowest of six, and a multiple of six */
    wr_ranging_method method;
} wr_ranging_place;

typedef struct {
    uint64_t words[WR_CODE_COUNT / 64];
} wr_code_set;

static inline void wr_code_set_add(wr_code_set *set, uint8_t code)
{
    set->words[code / 64] |= UINT64_C(1) << (code % 64);
}

static inline bool wr_code_set_has(const wr_code_set *set, uint8_t code)
{
    return (set->words[code / 64] >> (code % 64)) & 1;
}

/* A place, and the codes that a receiver looks for in it. */
typedef struct {
    wr_ranging_place place;
    wr_code_set codes;
} wr_ranging_search;

/* One code that a receiver heard. */
typedef struct {
    uint8_t opportunity; /* index into the searches that were asked for */
    uint8_t code;
    float delay_samples;      /* of the first path, after the start of the opportunity */
    float power_db;           /* per subcarrier, all paths together; 0 dB is the nominal level */
    float snr_db;             /* that power over the estimated noise in one FFT window */
    float frequency_hz;       /* 0 where the method cannot show it */
    float frequency_sigma_hz; /* the standard error of that estimate */
} wr_detection;

/* The signal in an opportunity that is neither noise nor a code that was heard. */
typedef struct {
    uint8_t opportunity;
    float power; /* 1 is that of a station at the nominal level */
} wr_residue;

/* What a receiver found in one uplink, in the order of the opportunities. */
typedef struct {
    const wr_detection *items;
    size_t count;
    const wr_residue *residues;
    size_t residue_count;
} wr_detections;

#endif
