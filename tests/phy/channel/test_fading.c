#include <criterion/criterion.h>

#include "phy/channel/fading.h"
#include "phy/ofdm/complex_math.h"

enum { STATIONS = 8000 };

static const wr_channel_config DRIVING = {.model = WR_CHANNEL_VEH_A, .doppler_hz = 100};

Test(fading, taps_are_rayleigh_with_the_powers_of_the_profile)
{
    static const double SHARES[WR_MAX_TAPS] = {0.4850, 0.3853, 0.0611, 0.0485, 0.0153, 0.0049};
    double powers[WR_MAX_TAPS] = {0};
    double deep_fades = 0;
    for (uint64_t station = 0; station < STATIONS; station++) {
        const wr_taps taps = wr_fading_at(&DRIVING, wr_rng_seeded(station), 3);
        for (uint32_t i = 0; i < WR_MAX_TAPS; i++) {
            powers[i] += wr_power(taps.items[i].gain) / SHARES[i] / STATIONS;
            deep_fades += wr_power(taps.items[i].gain) < 0.1 * SHARES[i];
        }
    }
    for (uint32_t i = 0; i < WR_MAX_TAPS; i++) {
        cr_assert_float_eq(powers[i], 1, 0.05);
    }
    cr_assert_float_eq(deep_fades / (STATIONS * WR_MAX_TAPS), 1 - exp(-0.1), 0.007);
}

Test(fading, correlation_in_time_is_the_bessel_function)
{
    static const double LAGS_S[] = {1e-3, 3.83e-3, 6e-3};
    const double late_s = 3.6e6;
    for (size_t i = 0; i < 3; i++) {
        wr_sample sum = 0;
        for (uint64_t station = 0; station < STATIONS / 4; station++) {
            const wr_taps now = wr_fading_at(&DRIVING, wr_rng_seeded(station), late_s);
            const wr_taps then = wr_fading_at(&DRIVING, wr_rng_seeded(station), late_s + LAGS_S[i]);
            for (uint32_t tap = 0; tap < now.count; tap++) {
                sum += conjf(now.items[tap].gain) * then.items[tap].gain * (4.0F / STATIONS);
            }
        }
        cr_assert_lt(cabs(sum - j0(2 * M_PI * DRIVING.doppler_hz * LAGS_S[i])), 0.05);
    }
}

Test(fading, rate_of_change_is_the_derivative)
{
    const float step_s = 2e-5F;
    const wr_rng stream = wr_rng_seeded(1);
    const wr_tap before = wr_fading_at(&DRIVING, stream, 1.0 - step_s).items[0];
    const wr_tap at = wr_fading_at(&DRIVING, stream, 1).items[0];
    const wr_tap after = wr_fading_at(&DRIVING, stream, 1.0 + step_s).items[0];
    const wr_sample slope = (after.gain - before.gain) / (2 * step_s);
    cr_assert_lt(cabsf(slope - at.gain_per_s), 1e-3F * cabsf(slope));
}
