#include "phy/ranging_mixer.h"

#include <string.h>

#include "phy/aligned.h"
#include "phy/codes.h"
#include "phy/fading.h"
#include "phy/fft.h"
#include "phy/noise.h"
#include "phy/ranging_waveform.h"
#include "phy/simd/kernels.h"
#include "util/error.h"

typedef struct {
    wr_real_tones frequencies; /* in turns per sample */
    int32_t tones[WR_CODE_CHIPS];
} ranging_channel;

struct wr_ranging_mixer {
    ranging_channel channels[WR_MAX_RANGING_CHANNELS];
    wr_codebook book;
    wr_channel_config propagation;
    wr_numerology numerology;
    const wr_kernels *kernels;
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

wr_ranging_mixer *wr_ranging_mixer_create(const wr_numerology *numerology, uint32_t perm_base,
                                          const wr_channel_config *channel, wr_error *error)
{
    const uint32_t sample_count = numerology->frame_samples - wr_uplink_start_samples(numerology);
    wr_ranging_mixer *mixer = wr_aligned_alloc(
        sizeof *mixer + (WR_UPLINK_LEAD_SAMPLES + sample_count) * sizeof(wr_sample));
    wr_fft *fft = wr_fft_create(WR_FFT_INVERSE);
    if (mixer == NULL || fft == NULL) {
        free(mixer);
        wr_fft_destroy(fft);
        wr_fail_memory(error);
        return NULL;
    }
    memset(mixer, 0, sizeof *mixer);
    mixer->propagation = *channel;
    mixer->numerology = *numerology;
    mixer->kernels = wr_kernels_for(WR_SIMD_BEST);
    mixer->fft = fft;
    mixer->sample_count = (int32_t)sample_count;
    mixer->samples = mixer->signal + WR_UPLINK_LEAD_SAMPLES;
    wr_codebook_generate(&mixer->book, perm_base);
    for (uint32_t index = 0; index < WR_MAX_RANGING_CHANNELS; index++) {
        ranging_channel *ranging = &mixer->channels[index];
        wr_ranging_channel_tones(perm_base, index, ranging->tones);
        for (uint32_t i = 0; i < WR_CODE_CHIPS; i++) {
            ranging->frequencies.at[i] = (float)ranging->tones[i] / WR_FFT_POINTS;
        }
    }
    wr_ranging_mixer_begin(mixer, 0);
    return mixer;
}

void wr_ranging_mixer_destroy(wr_ranging_mixer *mixer)
{
    if (mixer != NULL) {
        wr_fft_destroy(mixer->fft);
        free(mixer);
    }
}

void wr_ranging_mixer_begin(wr_ranging_mixer *mixer, int64_t frame)
{
    const wr_numerology *numerology = &mixer->numerology;
    mixer->uplink_start_s =
        (double)frame * WR_FRAME_S +
        (double)wr_uplink_start_samples(numerology) / numerology->sample_rate_hz;
    memset(mixer->signal, 0,
           (size_t)(WR_UPLINK_LEAD_SAMPLES + mixer->sample_count) * sizeof(wr_sample));
}

static int32_t smaller(int32_t a, int32_t b)
{
    return a < b ? a : b;
}

/* Fills the envelope with the station's carrier, doubling the part that is known each time. */
static void draw_carrier(wr_ranging_mixer *mixer, const segment *part, const wr_link *link)
{
    const double turns_per_sample = link->frequency_hz / mixer->numerology.sample_rate_hz;
    const double start_turns =
        link->frequency_hz * mixer->uplink_start_s + turns_per_sample * part->first_sample;
    const float amplitude = WR_FFT_UNITARY_GAIN * powf(10, (float)link->power_db / 20);
    mixer->envelope[0] = amplitude * wr_phasor(start_turns);
    for (int32_t known = 1; known < part->length; known *= 2) {
        const wr_sample advance = wr_phasor(turns_per_sample * known);
        const int32_t count = smaller(known, part->length - known);
        mixer->kernels->scale_samples(mixer->envelope + known, mixer->envelope, advance,
                                      (size_t)count);
    }
}

/* Adds the periodic wave that has these tones, under the envelope and cut to the uplink. */
static void add_wave(wr_ranging_mixer *mixer, const segment *part, const wr_tones *tones)
{
    for (uint32_t i = 0; i < WR_CODE_CHIPS; i++) {
        mixer->spectrum[wr_fft_bin(part->channel->tones[i])] = wr_tone(tones, i);
    }
    const wr_sample *period = wr_fft_execute(mixer->fft, mixer->spectrum);
    memset(mixer->spectrum, 0, sizeof mixer->spectrum);

    const int32_t end = smaller(part->length, mixer->sample_count - part->first_sample);
    for (int32_t t = -smaller(0, WR_UPLINK_LEAD_SAMPLES + part->first_sample); t < end;) {
        const int32_t phase = (t + WR_FFT_POINTS - WR_PREFIX_SAMPLES) % WR_FFT_POINTS;
        const int32_t run = smaller(end - t, WR_FFT_POINTS - phase);
        mixer->kernels->add_products(&mixer->samples[part->first_sample + t], period + phase,
                                     mixer->envelope + t, (size_t)run);
        t += run;
    }
}

/* Every path has its exact delay in phase, and all share the first path's start and end. The
 * fading is taken at the middle of the segment, and follows its tangent from there. */
static void add_segment(wr_ranging_mixer *mixer, const segment *part, const wr_link *link)
{
    const double rate_hz = mixer->numerology.sample_rate_hz;
    const int32_t middle = part->length / 2;
    const double time_s = mixer->uplink_start_s + (part->first_sample + middle) / rate_hz;
    const wr_taps taps = wr_fading_at(&mixer->propagation, link->fading, time_s);

    wr_real_tones chips;
    wr_modulate_chips(&chips, mixer->book.chips[part->code]);
    wr_tones response = {0};
    wr_tones drift_per_sample = {0};
    for (uint32_t i = 0; i < taps.count; i++) {
        const wr_tap *tap = &taps.items[i];
        wr_tones path;
        mixer->kernels->steer(&path, &chips, &part->channel->frequencies,
                              (float)(tap->delay_s * rate_hz - part->lead_samples));
        mixer->kernels->add_scaled(&response, &path, tap->gain);
        mixer->kernels->add_scaled(&drift_per_sample, &path, tap->gain_per_s / (float)rate_hz);
    }

    draw_carrier(mixer, part, link);
    add_wave(mixer, part, &response);
    if (mixer->kernels->energy(&drift_per_sample) > 0) {
        for (int32_t t = 0; t < part->length; t++) {
            mixer->envelope[t] *= (float)(t - middle);
        }
        add_wave(mixer, part, &drift_per_sample);
    }
}

void wr_ranging_mixer_add(wr_ranging_mixer *mixer, wr_ranging_place place, uint8_t code,
                          const wr_link *link)
{
    const uint32_t channel = place.subchannel / WR_RANGING_SUBCHANNELS;
    const bool arrives = fabs(link->delay_samples) < mixer->numerology.frame_samples;
    if (!arrives || channel >= WR_MAX_RANGING_CHANNELS) {
        return;
    }
    const double whole_delay = ceil(link->delay_samples);
    segment part = {
        .channel = &mixer->channels[channel],
        .code = code,
        .first_sample = place.symbol * WR_SYMBOL_SAMPLES + (int32_t)whole_delay,
        .length = (int32_t)wr_segment_symbols(place.method) * WR_SYMBOL_SAMPLES,
        .lead_samples = whole_delay - link->delay_samples,
    };
    for (uint32_t i = 0; i < wr_segment_count(place.method); i++) {
        add_segment(mixer, &part, link);
        part.code++;
        part.first_sample += part.length;
    }
}

wr_sample *wr_ranging_mixer_signal(wr_ranging_mixer *mixer)
{
    return mixer->signal;
}

const wr_sample *wr_ranging_mixer_finish(wr_ranging_mixer *mixer, wr_rng noise)
{
    const double power = pow(10, -mixer->propagation.snr_db / 10);
    wr_noise_add(mixer->samples, (size_t)mixer->sample_count, power, &noise);
    return mixer->samples;
}
