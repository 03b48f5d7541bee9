/* The front-end impairments of a direct-conversion receiver. In the order in which a signal meets
 * them: interfering tones, the oscillator's phase noise, the mixer's IQ imbalance, a DC offset,
 * the converter's clipping and quantisation, and swapped I and Q. */
#ifndef WR_PHY_CHANNEL_IMPAIRMENTS_H
#define WR_PHY_CHANNEL_IMPAIRMENTS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "phy/ofdm/sample.h"
#include "wirange/rng.h"

enum { WR_MAX_INTERFERING_TONES = 8 };

typedef struct {
    double frequency_hz; /* from the receiver's own centre */
    float amplitude;
} wr_interfering_tone;

/* A zeroed one is a perfect receiver. Amplitudes are on the scale of the samples. */
typedef struct {
    double sample_rate_hz;
    wr_rng stream; /* of the phase noise, and of the phases of the tones and the DC offset */

    wr_interfering_tone tones[WR_MAX_INTERFERING_TONES];
    uint32_t tone_count;
    double phase_noise_deg;          /* rms */
    double phase_noise_bandwidth_hz; /* where its first-order low-pass spectrum is 3 dB down */
    double iq_gain_error_db;         /* of I over Q */
    double iq_phase_error_deg;       /* from quadrature */
    float dc_amplitude;
    float full_scale;        /* of each of I and Q */
    uint32_t converter_bits; /* between minus and plus full scale, which it needs */
    bool swaps_iq;
} wr_impairments;

bool wr_has_impairments(const wr_impairments *impairments);

/* Impairs the samples from `time` on, in place. The effect depends only on each sample's time, so
 * calls may come in any order and any sizes. */
void wr_impair(const wr_impairments *impairments, int64_t time, wr_sample *samples, size_t count);

#endif
