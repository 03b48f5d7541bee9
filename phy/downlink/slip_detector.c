/* The maximum-likelihood shift of a Rayleigh channel whose mean power delay profile is known. It
 * asks only at which delays there are paths, so it holds however fast they fade. */
#include "phy/downlink/slip_detector.h"

#include <math.h>
#include <stdlib.h>

enum { AVERAGED_FRAMES = 32, NOISE_SAMPLES = WR_PROFILE_LEAD_SAMPLES / 2 };

/* A delay holds a path if its mean power stands above both of these. */
static const float PATH_SHARE = 0.01F; /* of the strongest */
static const float PATH_OVER_NOISE = 4;

/* A shift must leave this much less of the power unexplained, as a ratio and as a share. */
static const float MIN_RATIO = 2.5F;
static const float MIN_GAIN = 0.1F;

/* For each delay, the share of its power that is expected to be a path's. */
static void make_mask(const wr_slip_detector *detector, float mask[WR_PROFILE_SAMPLES])
{
    float noise = 0;
    float strongest = 0;
    for (uint32_t i = 0; i < WR_PROFILE_SAMPLES; i++) {
        noise += i < NOISE_SAMPLES ? detector->mean_power[i] / NOISE_SAMPLES : 0;
        strongest = fmaxf(strongest, detector->mean_power[i]);
    }
    const float floor = fmaxf(PATH_SHARE * strongest, PATH_OVER_NOISE * noise);
    for (uint32_t i = 0; i < WR_PROFILE_SAMPLES; i++) {
        mask[i] = detector->mean_power[i] / (detector->mean_power[i] + floor);
    }
}

static float unexplained_share(const float mask[WR_PROFILE_SAMPLES],
                               const wr_delay_profile *profile, int32_t shift)
{
    const float *shares = profile->shares + WR_FINE_SYNC_RANGE_SAMPLES + shift;
    float explained = 0;
    for (uint32_t i = 0; i < WR_PROFILE_SAMPLES; i++) {
        explained += mask[i] * shares[i];
    }
    return 1 - explained;
}

static int32_t find_shift(const wr_slip_detector *detector, const wr_delay_profile *profile)
{
    float mask[WR_PROFILE_SAMPLES];
    make_mask(detector, mask);
    const float in_place = unexplained_share(mask, profile, 0);
    if (!(in_place > MIN_GAIN)) {
        return 0;
    }
    int32_t best = 0;
    float least = in_place;
    for (int32_t shift = -WR_FINE_SYNC_RANGE_SAMPLES; shift <= WR_FINE_SYNC_RANGE_SAMPLES;
         shift++) {
        const float unexplained = unexplained_share(mask, profile, shift);
        best = unexplained < least ? shift : best;
        least = fminf(least, unexplained);
    }
    return in_place > MIN_RATIO * least && in_place - least > MIN_GAIN ? best : 0;
}

int32_t wr_slip_detector_run(wr_slip_detector *detector, const wr_delay_profile *profile,
                             double tolerance_samples)
{
    int32_t slip = detector->frames > 0 ? find_shift(detector, profile) : 0;
    /* A shift in frame after frame is a clock's error, which the tracker must get to see. */
    if (slip != 0 && (abs(slip) <= fmax(1, tolerance_samples) || detector->has_just_slipped)) {
        detector->frames = 0;
        slip = 0;
    }
    detector->has_just_slipped = slip != 0;
    const float *shares = profile->shares + WR_FINE_SYNC_RANGE_SAMPLES + slip;
    detector->frames += detector->frames < AVERAGED_FRAMES;
    for (uint32_t i = 0; i < WR_PROFILE_SAMPLES; i++) {
        detector->mean_power[i] += (shares[i] - detector->mean_power[i]) / (float)detector->frames;
    }
    return slip;
}
