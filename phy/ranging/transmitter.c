/* Ranging waveforms (IEEE 802.16e, 8.4.7.1 and 8.4.7.2). Delay and multipath fading are applied
 * to the tones, before the inverse FFT; power and CFO are applied to the samples, after it. */
#include "phy/ranging/transmitter.h"

#include <string.h>

#include "phy/channel/fading.h"
#include "phy/channel/noise.h"
#include "phy/ofdm/fft.h"
#include "phy/ranging/codes.h"
#include "phy/ranging/kernels/kernels.h"
#include "phy/ranging/waveform.h"
#include "util/aligned.h"
#include "util/error.h"

typedef struct {
    wr_real_tones frequencies; /* in turns per sample */
    int32_t tones[WR_CODE_CHIPS];
} ranging_channel;

struct wr_ranging_transmitter {
    ranging_channel channels[WR_MAX_RANGING_CHANNELS];
    wr_codebook book;
    wr_channel_config channel_config;
    wr_numerology numerology;
    const wr_ranging_kernels *kernels;
    wr_fft *fft;
    double uplink_start_s;
    wr_sample spectrum[WR_FFT_POINTS];          /* all zero between uses */
    wr_sample envelope[WR_MAX_SEGMENT_SAMPLES]; /* what multiplies the segment being added */
    int32_t sample_count;
    wr_sample *samples; /* the start of the uplink, within the signal */
    wr_sample signal[];
};

/* One segment of a transmission, as it arrives. */
typedef struct {
    const ranging_channel *channel;
    uint8_t code;
    int32_t first_sample; /* the first whole one, from the start of the uplink */
    int32_t length;
    double lead_samples; /* how far into the waveform that sample lies: under 1 */
} segment;

wr_ranging_transmitter *wr_ranging_transmitter_create(const wr_numerology *numerology,
                                                      uint32_t perm_base,
                                                      const wr_channel_config *channel,
                                                      wr_error *error)
{
    const uint32_t sample_count = numerology->frame_samples - wr_uplink_start_samples(numerology);
    wr_ranging_transmitter *transmitter = wr_aligned_alloc(
        sizeof *transmitter + (WR_UPLINK_LEAD_SAMPLES + sample_count) * sizeof(wr_sample));
    wr_fft *fft = wr_fft_create(WR_FFT_INVERSE);
    if (transmitter == NULL || fft == NULL) {
        free(transmitter);
        wr_fft_destroy(fft);
        wr_fail_memory(error);
        return NULL;
    }
    memset(transmitter, 0, sizeof *transmitter);
    transmitter->channel_config = *channel;
    transmitter->numerology = *numerology;
    transmitter->kernels = wr_ranging_kernels_for(WR_SIMD_BEST);
    transmitter->fft = fft;
    transmitter->sample_count = (int32_t)sample_count;
    transmitter->samples = transmitter->signal + WR_UPLINK_LEAD_SAMPLES;
    wr_codebook_generate(&transmitter->book, perm_base);
    for (uint32_t index = 0; index < WR_MAX_RANGING_CHANNELS; index++) {
        ranging_channel *ranging = &transmitter->channels[index];
        wr_ranging_channel_tones(perm_base, index, ranging->tones);
        for (uint32_t i = 0; i < WR_CODE_CHIPS; i++) {
            ranging->frequencies.at[i] = (float)ranging->tones[i] / WR_FFT_POINTS;
        }
    }
    wr_ranging_transmitter_begin(transmitter, 0);
    return transmitter;
}

void wr_ranging_transmitter_destroy(wr_ranging_transmitter *transmitter)
{
    if (transmitter != NULL) {
        wr_fft_destroy(transmitter->fft);
        free(transmitter);
    }
}

void wr_ranging_transmitter_begin(wr_ranging_transmitter *transmitter, int64_t frame)
{
    const wr_numerology *numerology = &transmitter->numerology;
    transmitter->uplink_start_s =
        (double)frame * WR_FRAME_S +
        (double)wr_uplink_start_samples(numerology) / numerology->sample_rate_hz;
    memset(transmitter->signal, 0,
           (size_t)(WR_UPLINK_LEAD_SAMPLES + transmitter->sample_count) * sizeof(wr_sample));
}

static int32_t min_of(int32_t a, int32_t b)
{
    return a < b ? a : b;
}

/* Fills the envelope with the station's carrier, doubling the part that is known each time. */
static void generate_carrier(wr_ranging_transmitter *transmitter, const segment *part,
                             const wr_link *link)
{
    const double turns_per_sample = link->frequency_hz / transmitter->numerology.sample_rate_hz;
    const double start_turns =
        link->frequency_hz * transmitter->uplink_start_s + turns_per_sample * part->first_sample;
    const float amplitude = WR_FFT_UNITARY_GAIN * powf(10, (float)link->power_db / 20);
    transmitter->envelope[0] = amplitude * wr_phasor(start_turns);
    for (int32_t known = 1; known < part->length; known *= 2) {
        const wr_sample advance = wr_phasor(turns_per_sample * known);
        const int32_t count = min_of(known, part->length - known);
        transmitter->kernels->scale_samples(transmitter->envelope + known, transmitter->envelope,
                                            advance, (size_t)count);
    }
}

/* Adds the periodic wave that has these tones, under the envelope and cut to the uplink. */
static void add_wave(wr_ranging_transmitter *transmitter, const segment *part,
                     const wr_tones *tones)
{
    for (uint32_t i = 0; i < WR_CODE_CHIPS; i++) {
        transmitter->spectrum[wr_fft_bin(part->channel->tones[i])] = wr_tone(tones, i);
    }
    const wr_sample *period = wr_fft_execute(transmitter->fft, transmitter->spectrum);
    memset(transmitter->spectrum, 0, sizeof transmitter->spectrum);

    const int32_t end = min_of(part->length, transmitter->sample_count - part->first_sample);
    for (int32_t t = -min_of(0, WR_UPLINK_LEAD_SAMPLES + part->first_sample); t < end;) {
        const int32_t phase = (t + WR_FFT_POINTS - WR_PREFIX_SAMPLES) % WR_FFT_POINTS;
        const int32_t run = min_of(end - t, WR_FFT_POINTS - phase);
        transmitter->kernels->add_products(&transmitter->samples[part->first_sample + t],
                                           period + phase, transmitter->envelope + t, (size_t)run);
        t += run;
    }
}

/* Every path has its exact delay in phase, and all share the first path's start and end. The
 * fading is taken at the middle of the segment, and extrapolated linearly from there. */
static void add_segment(wr_ranging_transmitter *transmitter, const segment *part,
                        const wr_link *link)
{
    const double rate_hz = transmitter->numerology.sample_rate_hz;
    const int32_t middle = part->length / 2;
    const double time_s = transmitter->uplink_start_s + (part->first_sample + middle) / rate_hz;
    const wr_taps taps = wr_fading_at(&transmitter->channel_config, link->fading, time_s);

    wr_real_tones chips;
    wr_modulate_chips(&chips, transmitter->book.chips[part->code]);
    wr_tones response = {0};
    wr_tones drift_per_sample = {0};
    for (uint32_t i = 0; i < taps.count; i++) {
        const wr_tap *tap = &taps.items[i];
        wr_tones path;
        transmitter->kernels->steer(&path, &chips, &part->channel->frequencies,
                                    (float)(tap->delay_s * rate_hz - part->lead_samples));
        transmitter->kernels->add_scaled(&response, &path, tap->gain);
        transmitter->kernels->add_scaled(&drift_per_sample, &path,
                                         tap->gain_per_s / (float)rate_hz);
    }

    generate_carrier(transmitter, part, link);
    add_wave(transmitter, part, &response);
    if (transmitter->kernels->energy(&drift_per_sample) > 0) {
        for (int32_t t = 0; t < part->length; t++) {
            transmitter->envelope[t] *= (float)(t - middle);
        }
        add_wave(transmitter, part, &drift_per_sample);
    }
}

void wr_ranging_transmitter_add(wr_ranging_transmitter *transmitter, wr_ranging_place place,
                                uint8_t code, const wr_link *link)
{
    const uint32_t channel = place.subchannel / WR_RANGING_SUBCHANNELS;
    const bool arrives = fabs(link->delay_samples) < transmitter->numerology.frame_samples;
    if (!arrives || channel >= WR_MAX_RANGING_CHANNELS) {
        return;
    }
    const double whole_delay = ceil(link->delay_samples);
    segment part = {
        .channel = &transmitter->channels[channel],
        .code = code,
        .first_sample = place.symbol * WR_SYMBOL_SAMPLES + (int32_t)whole_delay,
        .length = (int32_t)wr_segment_symbols(place.method) * WR_SYMBOL_SAMPLES,
        .lead_samples = whole_delay - link->delay_samples,
    };
    for (uint32_t i = 0; i < wr_segment_count(place.method); i++) {
        add_segment(transmitter, &part, link);
        part.code++;
        part.first_sample += part.length;
    }
}

wr_sample *wr_ranging_transmitter_signal(wr_ranging_transmitter *transmitter)
{
    return transmitter->signal;
}

const wr_sample *wr_ranging_transmitter_finish(wr_ranging_transmitter *transmitter, wr_rng noise)
{
    const double power = pow(10, -transmitter->channel_config.snr_db / 10);
    wr_noise_add(transmitter->samples, (size_t)transmitter->sample_count, power, &noise);
    return transmitter->samples;
}
