/* Post-equalisation SINR, with inter-carrier and inter-symbol interference and outdated channel
 * estimates counted as noise. */
#include "phy/abstraction/sinr.h"

#include <math.h>

#include "phy/ofdm/uplink_tiles.h"
#include "phy/ranging/detector/fft_windows.h"

/* The mean square time, in symbols, between a data subcarrier and the middle of its pilots. */
static const double DOWNLINK_PILOT_AGE = 0.25;
static const double UPLINK_PILOT_AGE = 0.5;

/* Keeps an SINR above 0, so that it has a level in decibels. */
static const float MIN_SINR = 1e-9F;

/* The share of the power that is left after the channel has changed within a symbol, which gives
 * inter-carrier interference, and since the pilots. */
static double useful_share_in_doppler(const wr_numerology *numerology,
                                      const wr_channel_config *channel, double pilot_age)
{
    if (channel->model == WR_CHANNEL_AWGN) {
        return 1;
    }
    const double radians =
        2 * M_PI * channel->doppler_hz * WR_SYMBOL_SAMPLES / numerology->sample_rate_hz;
    return 1 / (1 + radians * radians / 2 * (1.0 / 12 + pilot_age));
}

/* The same for a symbol that leaves the FFT window, or lies off its subcarrier. The demodulator
 * follows neither once it turns the phase by half a circle between a tile's pilots. */
static double useful_share_with_offsets(const wr_numerology *numerology, const wr_link *link)
{
    const double lead = link->delay_samples + WR_PREFIX_SAMPLES - WR_WINDOW_START_SAMPLES;
    const double offset = link->frequency_hz / wr_subcarrier_spacing_hz(numerology);
    const double turns_across_tones = lead * (WR_TILE_TONES - 1) / WR_FFT_POINTS;
    const double turns_across_symbols =
        offset * (WR_UPLINK_SLOT_SYMBOLS - 1) * WR_SYMBOL_SAMPLES / WR_FFT_POINTS;
    if (fabs(turns_across_tones) >= 0.5 || fabs(turns_across_symbols) >= 0.5) {
        return 0;
    }
    const double in_window = 1 - fmax(0, fmax(-lead, lead - WR_PREFIX_SAMPLES)) / WR_FFT_POINTS;
    const double on_subcarrier = offset != 0 ? sin(M_PI * offset) / (M_PI * offset) : 1;
    return pow(in_window * on_subcarrier, 2);
}

static wr_band sinrs_of(const wr_channel_config *channel, const wr_band *wanted,
                        const wr_band *others, double useful_share)
{
    const float noise = powf(10, (float)-channel->snr_db / 10);
    wr_band sinrs;
    for (uint32_t k = 0; k < WR_BAND_TONES; k++) {
        const float interference = others->at[k] + (float)(1 - useful_share) * wanted->at[k];
        sinrs.at[k] = MIN_SINR + (float)useful_share * wanted->at[k] / (noise + interference);
    }
    return sinrs;
}

wr_band wr_downlink_sinrs(const wr_numerology *numerology, const wr_channel_config *channel,
                          const wr_band *gains)
{
    return sinrs_of(channel, gains, &(wr_band){0},
                    useful_share_in_doppler(numerology, channel, DOWNLINK_PILOT_AGE));
}

bool wr_uplink_signals_add(wr_uplink_signals *signals, const wr_link *link, const wr_band *gains)
{
    const float sent = powf(10, (float)link->power_db / 10);
    wr_band received;
    float power = 0;
    for (uint32_t k = 0; k < WR_BAND_TONES; k++) {
        received.at[k] = sent * gains->at[k];
        power += received.at[k] / WR_BAND_TONES;
    }
    const bool is_strongest = power > signals->power;
    for (uint32_t k = 0; k < WR_BAND_TONES; k++) {
        signals->others.at[k] += is_strongest ? signals->wanted.at[k] : received.at[k];
    }
    if (is_strongest) {
        signals->link = *link;
        signals->power = power;
        signals->wanted = received;
    }
    return is_strongest;
}

wr_band wr_uplink_sinrs(const wr_numerology *numerology, const wr_channel_config *channel,
                        const wr_uplink_signals *signals)
{
    return sinrs_of(channel, &signals->wanted, &signals->others,
                    useful_share_in_doppler(numerology, channel, UPLINK_PILOT_AGE) *
                        useful_share_with_offsets(numerology, &signals->link));
}
