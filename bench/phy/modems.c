#include "bench/phy/modems.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "phy/abstraction/downlink_blocks.h"
#include "phy/abstraction/sinr.h"
#include "phy/channel/emulator.h"
#include "phy/channel/noise.h"
#include "phy/downlink/demodulator.h"
#include "phy/downlink/modulator.h"
#include "phy/uplink/demodulator.h"
#include "phy/uplink/transmitter.h"
#include "util/rng.h"

enum {
    PREAMBLE_INDEX = 0,
    FRAME_SAMPLES = 56000,
    MOST_BYTES = WR_MAX_DOWNLINK_SLOTS * WR_MAX_SLOT_BYTES,
    DL_MAP_BYTES = 28,
    DL_MAP_REPETITION = 4,
};

typedef struct {
    const modem_setting *setting;
    const wr_numerology *numerology;
    wr_rng rng;
    wr_rng downlink_fading;
    wr_preamble preamble;
    wr_downlink_modulator *modulator;
    wr_channel_emulator *emulator;
    wr_synchroniser *sync;
    wr_downlink_demodulator *downlink;
    wr_uplink_transmitter *transmitter;
    wr_uplink_demodulator *uplink;

    modem_block *next;
    modem_block *end;
    uint8_t sent[MOST_BYTES];
    uint8_t read[MOST_BYTES];
    wr_sample samples[FRAME_SAMPLES];
} modems;

static void require(bool had_memory)
{
    if (!had_memory) {
        fputs("out of memory\n", stderr);
        exit(1);
    }
}

static void *required(void *made)
{
    require(made != NULL);
    return made;
}

static modems *open_modems(const modem_setting *setting)
{
    wr_error error;
    modems *self = required(calloc(1, sizeof *self));
    const wr_numerology *numerology = wr_numerology_of(WR_BANDWIDTH_10MHZ);
    self->setting = setting;
    self->numerology = numerology;
    self->rng = wr_rng_seeded(setting->seed);
    self->downlink_fading = wr_rng_fork(self->rng, 0);
    wr_preamble_init(&self->preamble, PREAMBLE_INDEX);
    if (setting->part == MODEM_UPLINK_BURST) {
        const wr_uplink_cell cell = {.numerology = numerology};
        self->transmitter =
            required(wr_uplink_transmitter_create(&cell, &setting->channel, &error));
        self->uplink = required(wr_uplink_demodulator_create(&cell, &error));
        return self;
    }
    const wr_channel_emulator_config path = {numerology->sample_rate_hz, .step = 1,
                                             .channel = setting->channel,
                                             .fading = self->downlink_fading};
    self->modulator = required(wr_downlink_modulator_create(self->preamble.index, &error));
    self->emulator = required(wr_channel_emulator_create(&path, &error));
    self->sync =
        required(wr_synchroniser_create(numerology, wr_downlink_samples(numerology), &error));
    self->downlink = required(wr_downlink_demodulator_create(numerology, &error));
    return self;
}

static void close_modems(modems *self)
{
    wr_uplink_demodulator_destroy(self->uplink);
    wr_uplink_transmitter_destroy(self->transmitter);
    wr_downlink_demodulator_destroy(self->downlink);
    wr_synchroniser_destroy(self->sync);
    wr_channel_emulator_destroy(self->emulator);
    wr_downlink_modulator_destroy(self->modulator);
    free(self);
}

static void draw_bytes(modems *self, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        self->sent[i] = (uint8_t)wr_rng_bits(&self->rng);
    }
}

static void add_noise(modems *self, size_t count)
{
    wr_noise_add(self->samples, count, pow(10, -self->setting->channel.snr_db / 10), &self->rng);
}

static void report(modems *self, bool is_lost, wr_rng fading, int64_t frame, double sample,
                   size_t offset)
{
    if (self->next < self->end) {
        const double time_s =
            (double)frame * WR_FRAME_S + sample / self->numerology->sample_rate_hz;
        *self->next++ = (modem_block){is_lost, (uint32_t)offset, fading, time_s};
    }
}

/* The first bytes serve as the FCH too. Returns `count` samples as they are received. */
static wr_span send_down(modems *self, int64_t frame, const wr_downlink_burst *burst, size_t count)
{
    const size_t bytes = wr_burst_bytes(burst->format, burst->slots);
    draw_bytes(self, bytes);
    wr_downlink_modulator_begin(self->modulator, self->sent);
    wr_downlink_modulator_add(self->modulator, burst, self->sent, bytes);
    wr_span sent = wr_downlink_modulator_finish(self->modulator);
    sent.time = frame * self->numerology->frame_samples;
    wr_channel_emulator_run(self->emulator, sent, sent.time, count, self->samples);
    add_noise(self, count);
    return (wr_span){self->samples, count, sent.time};
}

/* The synchroniser has to find the frame, and to find the cell again after losing it. */
static void send_frame_header(modems *self, int64_t frame)
{
    const wr_burst_format format = {.profile = WR_QPSK_1_2, .repetition = DL_MAP_REPETITION};
    const wr_downlink_burst map = {format, .subchannels = WR_DOWNLINK_SUBCHANNELS,
                                   .skipped_slots = WR_FCH_SLOTS,
                                   .slots = wr_burst_slots(format, DL_MAP_BYTES)};
    wr_span input = send_down(self, frame, &map, self->numerology->frame_samples);
    bool is_read = false;
    for (const wr_synchronised_frame *found;
         (found = wr_synchroniser_next(self->sync, &input)) != NULL;) {
        uint8_t prefix[WR_FCH_PREFIX_BYTES];
        wr_downlink_demodulator_begin(self->downlink, found, prefix);
        wr_downlink_demodulator_read(self->downlink, &map, self->read);
        is_read |= memcmp(prefix, self->sent, sizeof prefix) == 0 &&
                   memcmp(self->read, self->sent, DL_MAP_BYTES) == 0;
    }
    report(self, !is_read, self->downlink_fading, frame, 2 * WR_SYMBOL_SAMPLES, 0);
}

/* The blocks follow each other in one burst. A UL-MAP's start where FEC blocks do, and the others
 * straddle them. In fading the burst is short, since all its blocks meet nearly the same channel.
 */
static void send_downlink_burst(modems *self, int64_t frame)
{
    const modem_setting *setting = self->setting;
    const uint32_t columns =
        setting->channel.model == WR_CHANNEL_AWGN ? WR_MAX_COLUMNS - 2 : setting->format.repetition;
    const wr_downlink_burst burst = {setting->format, .column = 1,
                                     .subchannels = WR_DOWNLINK_SUBCHANNELS,
                                     .slots = columns * WR_DOWNLINK_SUBCHANNELS};
    const size_t symbols = 1 + (1 + (size_t)columns) * WR_DOWNLINK_SLOT_SYMBOLS;
    const wr_span input = send_down(self, frame, &burst, symbols * WR_SYMBOL_SAMPLES);
    const wr_synchronised_frame found = {&self->preamble, .samples = input.samples};
    uint8_t prefix[WR_FCH_PREFIX_BYTES];
    wr_downlink_demodulator_begin(self->downlink, &found, prefix);
    const size_t bytes = wr_downlink_demodulator_read(self->downlink, &burst, self->read);
    const bool is_map = setting->part == MODEM_UL_MAP;
    const size_t stride = is_map ? WR_BLER_BLOCK_BYTES : setting->bytes;
    for (size_t at = is_map ? 0 : WR_BLER_BLOCK_BYTES / 2; at + setting->bytes <= bytes;
         at += stride) {
        report(self, memcmp(self->read + at, self->sent + at, setting->bytes) != 0,
               self->downlink_fading, frame, (3.0 + columns) * WR_SYMBOL_SAMPLES, at);
    }
}

/* Each block is one station's burst. */
static void send_uplink_bursts(modems *self, int64_t frame)
{
    const modem_setting *setting = self->setting;
    const uint32_t start = wr_uplink_start_samples(self->numerology);
    const size_t samples = self->numerology->frame_samples - start;
    const uint32_t slots = wr_burst_slots(setting->format, setting->bytes);
    const uint32_t count = WR_MAX_UPLINK_SLOTS / slots;
    const wr_reserved_slots reserved = {0};
    const wr_frame_timing timing = {.frame_samples = self->numerology->frame_samples};
    draw_bytes(self, (size_t)count * setting->bytes);
    const wr_rng stations = wr_rng_fork(self->rng, 0);
    wr_uplink_transmitter_begin(self->transmitter, frame, &timing, &reserved);
    for (uint32_t i = 0; i < count; i++) {
        wr_link link = setting->error;
        link.fading = wr_rng_fork(stations, i);
        const wr_uplink_burst burst = {setting->format, i * slots, slots};
        const uint8_t *bytes = self->sent + (size_t)i * setting->bytes;
        require(wr_uplink_transmitter_add_burst(self->transmitter, &burst, bytes, setting->bytes,
                                                &link));
    }
    wr_span_read(wr_uplink_transmitter_finish(self->transmitter), start, samples, self->samples);
    add_noise(self, samples);
    wr_uplink_demodulator_begin(self->uplink, self->samples, frame, &reserved);
    for (uint32_t i = 0; i < count; i++) {
        const wr_uplink_burst burst = {setting->format, i * slots, slots};
        wr_uplink_demodulator_read(self->uplink, &burst, self->read);
        report(self,
               memcmp(self->read, self->sent + (size_t)i * setting->bytes, setting->bytes) != 0,
               wr_rng_fork(stations, i), frame, start + (double)samples / 2, 0);
    }
}

size_t modem_send(const modem_setting *setting, modem_block *blocks, size_t count)
{
    static void (*const SEND[])(modems *, int64_t) = {
        [MODEM_UL_MAP] = send_downlink_burst,
        [MODEM_DOWNLINK_BURST] = send_downlink_burst,
        [MODEM_UPLINK_BURST] = send_uplink_bursts,
        [MODEM_FRAME_HEADER] = send_frame_header,
    };
    modems *self = open_modems(setting);
    self->next = blocks;
    self->end = blocks + count;
    for (int64_t frame = 0; self->next < self->end; frame++) {
        SEND[setting->part](self, frame);
    }
    close_modems(self);
    size_t lost = 0;
    for (size_t i = 0; i < count; i++) {
        lost += blocks[i].is_lost;
    }
    return lost;
}

wr_band modem_sinrs(const modem_setting *setting, const modem_block *block)
{
    const wr_numerology *numerology = wr_numerology_of(WR_BANDWIDTH_10MHZ);
    wr_band_sampler sampler;
    wr_band_sampler_init(&sampler, numerology, &setting->channel);
    const wr_band gains = wr_band_gains(&sampler, block->fading, block->time_s);
    if (setting->part != MODEM_UPLINK_BURST) {
        return wr_downlink_sinrs(numerology, &setting->channel, &gains);
    }
    wr_uplink_signals signals = {0};
    wr_uplink_signals_add(&signals, &setting->error, &gains);
    return wr_uplink_sinrs(numerology, &setting->channel, &signals);
}

double modem_predict(const modem_setting *setting, const modem_block *block,
                     const wr_bler_curve *curve, const wr_band *sinrs)
{
    if (setting->part == MODEM_UPLINK_BURST || setting->part == MODEM_FRAME_HEADER) {
        return wr_bler_at(curve, wr_eesm_db(sinrs, curve->eesm_beta), setting->bytes);
    }
    static wr_subchannel_tones tones;
    static bool has_tones;
    if (!has_tones) {
        wr_subchannel_tones_init(&tones, PREAMBLE_INDEX);
        has_tones = true;
    }
    return wr_burst_range_bler(&tones, curve, sinrs,
                               (wr_burst_range){setting->format, block->offset, setting->bytes});
}
