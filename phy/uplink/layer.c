#include "phy/uplink/layer.h"

#include <stdlib.h>
#include <string.h>

#include "phy/fading.h"
#include "phy/phasor.h"
#include "phy/span.h"
#include "util/error.h"

/* Half of the 16 samples by which a receiver's window stays clear of the next symbol. */
static const double MAX_EDGE_ERROR_SAMPLES = 8;
/* Up to here a straight line follows the phase through a symbol to within -45 dB. */
static const double MAX_APART_SUBCARRIERS = 0.04;

enum { MIDDLE_SAMPLE = WR_SYMBOL_SAMPLES / 2, DC_PLACE = WR_DC_SUBCARRIER - WR_LEFT_GUARD };

struct wr_layer {
    const wr_numerology *numerology;
    wr_channel_config channel;
    wr_fft *fft;
    wr_sample echoes[WR_MAX_TAPS][WR_USED_SUBCARRIERS]; /* the phases of each tap's delay */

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

wr_layer *wr_layer_create(const wr_numerology *numerology, const wr_channel_config *channel,
                          wr_error *error)
{
    wr_layer *layer = calloc(1, sizeof *layer);
    if (layer == NULL || (layer->fft = wr_fft_create(WR_FFT_INVERSE)) == NULL) {
        free(layer);
        wr_fail_memory(error);
        return NULL;
    }
    layer->numerology = numerology;
    layer->channel = *channel;
    const wr_taps taps = wr_fading_at(channel, (wr_rng){0}, 0);
    for (uint32_t i = 0; i < taps.count; i++) {
        const double turns = -taps.items[i].delay_s * wr_subcarrier_spacing_hz(numerology);
        for (int32_t k = 0; k < WR_USED_SUBCARRIERS; k++) {
            layer->echoes[i][k] = wr_phasor(turns * (k - DC_PLACE));
        }
    }
    return layer;
}

void wr_layer_destroy(wr_layer *layer)
{
    if (layer != NULL) {
        wr_fft_destroy(layer->fft);
        free(layer);
    }
}

void wr_layer_begin(wr_layer *layer, int64_t frame, const wr_link *anchor)
{
    const wr_numerology *numerology = layer->numerology;
    layer->uplink_start_s =
        (double)frame * WR_FRAME_S +
        (double)wr_uplink_start_samples(numerology) / numerology->sample_rate_hz;
    layer->delay_samples = llrint(anchor->delay_samples);
    layer->frequency_hz = anchor->frequency_hz;
    memset(layer->is_used, 0, sizeof layer->is_used);
}

bool wr_layer_suits(const wr_layer *layer, const wr_link *link)
{
    return fabs(link->delay_samples - (double)layer->delay_samples) <= MAX_EDGE_ERROR_SAMPLES &&
           fabs(link->frequency_hz - layer->frequency_hz) <=
               MAX_APART_SUBCARRIERS * wr_subcarrier_spacing_hz(layer->numerology);
}

static double middle_s(const wr_layer *layer, uint32_t symbol)
{
    const int64_t sample = layer->delay_samples + (int64_t)symbol * WR_SYMBOL_SAMPLES;
    return layer->uplink_start_s +
           (double)(sample + MIDDLE_SAMPLE) / layer->numerology->sample_rate_hz;
}

static void respond(const wr_layer *layer, const wr_uplink_slot *slot, const wr_link *link,
                    response responses[WR_SUBCHANNEL_TILES][WR_TILE_TONES])
{
    const wr_taps taps =
        wr_fading_at(&layer->channel, link->fading, middle_s(layer, slot->symbol + 1));
    const float sample_s = 1 / (float)layer->numerology->sample_rate_hz;
    const double turns = ((double)layer->delay_samples - link->delay_samples) / WR_FFT_POINTS;
    const wr_sample next_tone = wr_phasor(turns);
    for (uint32_t tile = 0; tile < WR_SUBCHANNEL_TILES; tile++) {
        wr_sample delay = wr_phasor(turns * (slot->tiles[tile] - DC_PLACE));
        for (uint32_t k = 0; k < WR_TILE_TONES; k++, delay = wr_multiply(delay, next_tone)) {
            response sum = {0};
            for (uint32_t i = 0; i < taps.count; i++) {
                const wr_sample echo = layer->echoes[i][slot->tiles[tile] + k];
                sum.value += wr_multiply(echo, taps.items[i].gain);
                sum.slope += wr_multiply(echo, taps.items[i].gain_per_s);
            }
            responses[tile][k] =
                (response){wr_multiply(sum.value, delay), wr_multiply(sum.slope, delay) * sample_s};
        }
    }
}

static void open_period(wr_layer *layer, uint32_t symbol)
{
    if (!layer->is_used[symbol / WR_UPLINK_SLOT_SYMBOLS]) {
        layer->is_used[symbol / WR_UPLINK_SLOT_SYMBOLS] = true;
        memset(&layer->values[symbol], 0, WR_UPLINK_SLOT_SYMBOLS * sizeof(wr_spectrum));
        memset(&layer->slopes[symbol], 0, WR_UPLINK_SLOT_SYMBOLS * sizeof(wr_spectrum));
    }
}

void wr_layer_add(wr_layer *layer, const wr_uplink_slot *slot, const wr_slot_tones *tones,
                  const wr_link *link)
{
    response responses[WR_SUBCHANNEL_TILES][WR_TILE_TONES];
    respond(layer, slot, link, responses);
    open_period(layer, slot->symbol);
    const float amplitude = powf(10, (float)link->power_db / 20);
    const double apart_hz = link->frequency_hz - layer->frequency_hz;
    const wr_sample spin =
        wr_complex(0, (float)(2 * M_PI * apart_hz / layer->numerology->sample_rate_hz));
    for (uint32_t t = 0; t < WR_UPLINK_SLOT_SYMBOLS; t++) {
        const uint32_t symbol = slot->symbol + t;
        const wr_sample carrier = amplitude * wr_phasor(apart_hz * middle_s(layer, symbol));
        const float from_middle = ((float)t - 1) * WR_SYMBOL_SAMPLES;
        for (uint32_t tile = 0; tile < WR_SUBCHANNEL_TILES; tile++) {
            for (uint32_t k = 0; k < WR_TILE_TONES; k++) {
                const response *tone = &responses[tile][k];
                const wr_sample sent = wr_multiply(tones->at[t][tile][k], carrier);
                const wr_sample value = wr_multiply(sent, tone->value + from_middle * tone->slope);
                const uint32_t subcarrier = WR_LEFT_GUARD + slot->tiles[tile] + k;
                layer->values[symbol].at[subcarrier] += value;
                layer->slopes[symbol].at[subcarrier] +=
                    wr_multiply(sent, tone->slope) + wr_multiply(value, spin);
            }
        }
    }
}

static void render(wr_layer *layer, uint32_t symbol, wr_sample wave[WR_SYMBOL_SAMPLES])
{
    wr_sample slope[WR_SYMBOL_SAMPLES];
    wr_symbol_synthesise(layer->fft, &layer->values[symbol], wave);
    wr_symbol_synthesise(layer->fft, &layer->slopes[symbol], slope);
    for (int32_t n = 0; n < WR_SYMBOL_SAMPLES; n++) {
        wave[n] += (float)(n - MIDDLE_SAMPLE) * slope[n];
    }
    const double turns = layer->frequency_hz / layer->numerology->sample_rate_hz;
    wr_rotate(wave, wave, WR_SYMBOL_SAMPLES,
              layer->frequency_hz * middle_s(layer, symbol) - turns * MIDDLE_SAMPLE, turns);
}

void wr_layer_finish(wr_layer *layer, wr_sample *samples, size_t count, int64_t lead_samples)
{
    for (uint32_t symbol = 0; symbol < layer->numerology->uplink_symbols; symbol++) {
        if (!layer->is_used[symbol / WR_UPLINK_SLOT_SYMBOLS]) {
            continue;
        }
        wr_sample wave[WR_SYMBOL_SAMPLES];
        render(layer, symbol, wave);
        const int64_t time =
            lead_samples + layer->delay_samples + (int64_t)symbol * WR_SYMBOL_SAMPLES;
        const wr_span part =
            wr_span_cut((wr_span){wave, WR_SYMBOL_SAMPLES, time}, 0, (int64_t)count);
        for (size_t n = 0; n < part.count; n++) {
            samples[(size_t)part.time + n] += part.samples[n];
        }
    }
}
