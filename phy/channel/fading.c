/* The tap gains and delays of the ITU-R M.1225 profiles. Each tap fades by Clarke's sum of
 * sinusoids. The transmitters and emulator.c apply the taps to a signal. */
#include "phy/channel/fading.h"

#include "phy/ofdm/complex_math.h"
#include "util/rng.h"

/* With this many, deep fades are within 4% as frequent as in a true Rayleigh process. */
enum { RAYS_PER_TAP = 16 };

typedef struct {
    uint32_t taps;
    float delay_ns[WR_MAX_TAPS];
    float power_db[WR_MAX_TAPS];
} delay_profile;

static const delay_profile PROFILES[] = {
    [WR_CHANNEL_PED_A] = {4, {0, 110, 190, 410}, {0, -9.7F, -19.2F, -22.8F}},
    [WR_CHANNEL_PED_B] = {6, {0, 200, 800, 1200, 2300, 3700}, {0, -0.9F, -4.9F, -8, -7.8F, -23.9F}},
    [WR_CHANNEL_VEH_A] = {6, {0, 310, 710, 1090, 1730, 2510}, {0, -1, -9, -10, -15, -20}},
};

/* Clarke's model: equal rays with random phases, one from each sector of a half circle. */
static wr_tap sum_rays(wr_rng *stream, float power, double doppler_hz, double time_s)
{
    const float amplitude = sqrtf(power / RAYS_PER_TAP);
    wr_tap tap = {0};
    for (uint32_t i = 0; i < RAYS_PER_TAP; i++) {
        const double arrival_angle = M_PI * (i + wr_rng_uniform(stream)) / RAYS_PER_TAP;
        const double shift_hz = doppler_hz * cosf((float)arrival_angle);
        const wr_sample ray = amplitude * wr_phasor(wr_rng_uniform(stream) + shift_hz * time_s);
        tap.gain += ray;
        tap.gain_per_s += wr_multiply(ray, wr_complex(0, (float)(2 * M_PI * shift_hz)));
    }
    return tap;
}

wr_taps wr_fading_at(const wr_channel_config *channel, wr_rng stream, double time_s)
{
    if (channel->model == WR_CHANNEL_AWGN) {
        return (wr_taps){.items = {{.gain = 1}}, .count = 1};
    }
    const delay_profile *profile = &PROFILES[channel->model];
    float powers[WR_MAX_TAPS] = {0};
    float total = 0;
    for (uint32_t i = 0; i < profile->taps; i++) {
        powers[i] = powf(10, profile->power_db[i] / 10);
        total += powers[i];
    }
    wr_taps taps = {.count = profile->taps};
    for (uint32_t i = 0; i < profile->taps; i++) {
        taps.items[i] = sum_rays(&stream, powers[i] / total, channel->doppler_hz, time_s);
        taps.items[i].delay_s = 1e-9 * profile->delay_ns[i];
    }
    return taps;
}
