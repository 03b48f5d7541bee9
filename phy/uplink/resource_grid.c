/* The channel applied in the frequency domain. Its change within a symbol is taken as linear,
 * which gives the inter-carrier interference (ICI) for one more inverse FFT. */
#include "phy/uplink/resource_grid.h"

#include <stdlib.h>
#include <string.h>

#include "phy/channel/fading.h"
#include "phy/ofdm/complex_math.h"
#include "phy/ofdm/span.h"
#include "util/error.h"

/* Half of the 16 samples by which a receiver's window stays clear of the next symbol. */
static const double MAX_EDGE_ERROR_SAMPLES = 8;
/* Up to here a straight line follows the phase through a symbol to within -45 dB. */
static const double MAX_CFO_SUBCARRIERS = 0.04;

enum { MIDDLE_SAMPLE = WR_SYMBOL_SAMPLES / 2, DC_INDEX = WR_DC_SUBCARRIER - WR_LEFT_GUARD };

struct wr_resource_grid {
    const wr_numerology *numerology;
    wr_channel_config channel;
    wr_fft *fft;
    wr_sample tap_phasors[WR_MAX_TAPS][WR_USED_SUBCARRIERS]; /* the phases of each tap's delay */

    double uplink_start_s;
    int64_t delay_samples;
    double frequency_hz;
    bool is_used[WR_MAX_PERIODS];
    wr_spectrum values[WR_MAX_UPLINK_SYMBOLS]; /* in the middle of the symbol */
    wr_spectrum slopes[WR_MAX_UPLINK_SYMBOLS]; /* per sample */
};

/* A tone's channel in the middle of a slot, and its change per sample. */
typedef struct {
    wr_sample value;
    wr_sample slope;
} response;

wr_resource_grid *wr_resource_grid_create(const wr_numerology *numerology,
                                          const wr_channel_config *channel, wr_error *error)
{
    wr_resource_grid *grid = calloc(1, sizeof *grid);
    if (grid == NULL || (grid->fft = wr_fft_create(WR_FFT_INVERSE)) == NULL) {
        free(grid);
        wr_fail_memory(error);
        return NULL;
    }
    grid->numerology = numerology;
    grid->channel = *channel;
    const wr_taps taps = wr_fading_at(channel, (wr_rng){0}, 0);
    for (uint32_t i = 0; i < taps.count; i++) {
        const double turns = -taps.items[i].delay_s * wr_subcarrier_spacing_hz(numerology);
        for (int32_t k = 0; k < WR_USED_SUBCARRIERS; k++) {
            grid->tap_phasors[i][k] = wr_phasor(turns * (k - DC_INDEX));
        }
    }
    return grid;
}

void wr_resource_grid_destroy(wr_resource_grid *grid)
{
    if (grid != NULL) {
        wr_fft_destroy(grid->fft);
        free(grid);
    }
}

void wr_resource_grid_begin(wr_resource_grid *grid, int64_t frame, const wr_link *reference)
{
    const wr_numerology *numerology = grid->numerology;
    grid->uplink_start_s = (double)frame * WR_FRAME_S +
                           (double)wr_uplink_start_samples(numerology) / numerology->sample_rate_hz;
    grid->delay_samples = llrint(reference->delay_samples);
    grid->frequency_hz = reference->frequency_hz;
    memset(grid->is_used, 0, sizeof grid->is_used);
}

bool wr_resource_grid_accepts(const wr_resource_grid *grid, const wr_link *link)
{
    return fabs(link->delay_samples - (double)grid->delay_samples) <= MAX_EDGE_ERROR_SAMPLES &&
           fabs(link->frequency_hz - grid->frequency_hz) <=
               MAX_CFO_SUBCARRIERS * wr_subcarrier_spacing_hz(grid->numerology);
}

static double middle_s(const wr_resource_grid *grid, uint32_t symbol)
{
    const int64_t sample = grid->delay_samples + (int64_t)symbol * WR_SYMBOL_SAMPLES;
    return grid->uplink_start_s +
           (double)(sample + MIDDLE_SAMPLE) / grid->numerology->sample_rate_hz;
}

static void frequency_response(const wr_resource_grid *grid, const wr_uplink_slot *slot,
                               const wr_link *link,
                               response responses[WR_SUBCHANNEL_TILES][WR_TILE_TONES])
{
    const wr_taps taps =
        wr_fading_at(&grid->channel, link->fading, middle_s(grid, slot->symbol + 1));
    const float sample_s = 1 / (float)grid->numerology->sample_rate_hz;
    const double turns = ((double)grid->delay_samples - link->delay_samples) / WR_FFT_POINTS;
    const wr_sample next_tone = wr_phasor(turns);
    for (uint32_t tile = 0; tile < WR_SUBCHANNEL_TILES; tile++) {
        wr_sample delay = wr_phasor(turns * (slot->tiles[tile] - DC_INDEX));
        for (uint32_t k = 0; k < WR_TILE_TONES; k++, delay = wr_multiply(delay, next_tone)) {
            response sum = {0};
            for (uint32_t i = 0; i < taps.count; i++) {
                const wr_sample tap_phasor = grid->tap_phasors[i][slot->tiles[tile] + k];
                sum.value += wr_multiply(tap_phasor, taps.items[i].gain);
                sum.slope += wr_multiply(tap_phasor, taps.items[i].gain_per_s);
            }
            responses[tile][k] =
                (response){wr_multiply(sum.value, delay), wr_multiply(sum.slope, delay) * sample_s};
        }
    }
}

static void open_period(wr_resource_grid *grid, uint32_t symbol)
{
    if (!grid->is_used[symbol / WR_UPLINK_SLOT_SYMBOLS]) {
        grid->is_used[symbol / WR_UPLINK_SLOT_SYMBOLS] = true;
        memset(&grid->values[symbol], 0, WR_UPLINK_SLOT_SYMBOLS * sizeof(wr_spectrum));
        memset(&grid->slopes[symbol], 0, WR_UPLINK_SLOT_SYMBOLS * sizeof(wr_spectrum));
    }
}

void wr_resource_grid_add(wr_resource_grid *grid, const wr_uplink_slot *slot,
                          const wr_slot_tones *tones, const wr_link *link)
{
    response responses[WR_SUBCHANNEL_TILES][WR_TILE_TONES];
    frequency_response(grid, slot, link, responses);
    open_period(grid, slot->symbol);
    const float amplitude = powf(10, (float)link->power_db / 20);
    const double cfo_hz = link->frequency_hz - grid->frequency_hz;
    const wr_sample cfo_slope =
        wr_complex(0, (float)(2 * M_PI * cfo_hz / grid->numerology->sample_rate_hz));
    for (uint32_t t = 0; t < WR_UPLINK_SLOT_SYMBOLS; t++) {
        const uint32_t symbol = slot->symbol + t;
        const wr_sample carrier = amplitude * wr_phasor(cfo_hz * middle_s(grid, symbol));
        const float from_middle = ((float)t - 1) * WR_SYMBOL_SAMPLES;
        for (uint32_t tile = 0; tile < WR_SUBCHANNEL_TILES; tile++) {
            for (uint32_t k = 0; k < WR_TILE_TONES; k++) {
                const response *tone = &responses[tile][k];
                const wr_sample sent = wr_multiply(tones->at[t][tile][k], carrier);
                const wr_sample value = wr_multiply(sent, tone->value + from_middle * tone->slope);
                const uint32_t subcarrier = WR_LEFT_GUARD + slot->tiles[tile] + k;
                grid->values[symbol].at[subcarrier] += value;
                grid->slopes[symbol].at[subcarrier] +=
                    wr_multiply(sent, tone->slope) + wr_multiply(value, cfo_slope);
            }
        }
    }
}

static void synthesise(wr_resource_grid *grid, uint32_t symbol, wr_sample wave[WR_SYMBOL_SAMPLES])
{
    wr_sample slope[WR_SYMBOL_SAMPLES];
    wr_symbol_synthesise(grid->fft, &grid->values[symbol], wave);
    wr_symbol_synthesise(grid->fft, &grid->slopes[symbol], slope);
    for (int32_t n = 0; n < WR_SYMBOL_SAMPLES; n++) {
        wave[n] += (float)(n - MIDDLE_SAMPLE) * slope[n];
    }
    const double turns = grid->frequency_hz / grid->numerology->sample_rate_hz;
    wr_rotate(wave, wave, WR_SYMBOL_SAMPLES,
              grid->frequency_hz * middle_s(grid, symbol) - turns * MIDDLE_SAMPLE, turns);
}

void wr_resource_grid_finish(wr_resource_grid *grid, wr_sample *samples, size_t count,
                             int64_t lead_samples)
{
    for (uint32_t symbol = 0; symbol < grid->numerology->uplink_symbols; symbol++) {
        if (!grid->is_used[symbol / WR_UPLINK_SLOT_SYMBOLS]) {
            continue;
        }
        wr_sample wave[WR_SYMBOL_SAMPLES];
        synthesise(grid, symbol, wave);
        const int64_t time =
            lead_samples + grid->delay_samples + (int64_t)symbol * WR_SYMBOL_SAMPLES;
        const wr_span part =
            wr_span_cut((wr_span){wave, WR_SYMBOL_SAMPLES, time}, 0, (int64_t)count);
        for (size_t n = 0; n < part.count; n++) {
            samples[(size_t)part.time + n] += part.samples[n];
        }
    }
}
