/* Minimum statistics on liquid-dsp's periodogram, with a CFAR threshold.
 *
 * The tiles of a ranging channel look like interferers in an averaged spectrum. But a signal
 * pauses, if only between the subframes, and an interferer does not. So each bin takes its lowest
 * power in several windows, and the windows are put where the block is quietest. An interferer that
 * starts or stops within the block is found if it dominates one window. */
#include "phy/frontend/tone_search.h"

#include <liquid/liquid.h>
#include <math.h>
#include <stdlib.h>

enum { BINS = WR_WINDOW_SAMPLES, WINDOWS = 4, MIN_WINDOWS = 2, MAX_TRIMS = 12 };

/* The minimum of exponential powers is exponential, so noise passes this in one block of 10^6. */
static const float THRESHOLD = 20;
static const float TRIM_RATIO = 5;

/* One bin has 0.5 to 0.7 of a lone tone's power, and about 0.06 of a lone subchannel's. */
static const float DOMINANT_SHARE = 0.2F;

struct wr_tone_search {
    spgramcf periodogram;
    float minimum[BINS]; /* from the lowest frequency up */
};

wr_tone_search *wr_tone_search_create(void)
{
    wr_tone_search *search = calloc(1, sizeof *search);
    if (search != NULL) {
        search->periodogram = spgramcf_create(BINS, LIQUID_WINDOW_HANN, BINS, BINS);
    }
    return search;
}

void wr_tone_search_destroy(wr_tone_search *search)
{
    if (search != NULL) {
        spgramcf_destroy(search->periodogram);
        free(search);
    }
}

/* The first step of the quietest window between two steps, or `end` if none is valid. */
static uint32_t quietest_window(const wr_power_profile *profile, uint32_t first, uint32_t end)
{
    uint32_t quietest = end;
    float lowest = INFINITY;
    for (uint32_t step = first; step + WR_WINDOW_STEPS <= end; step++) {
        const float power = wr_window_power(profile, step);
        if (power > 0 && power < lowest) {
            lowest = power;
            quietest = step;
        }
    }
    return quietest;
}

typedef struct {
    uint32_t bin;
    float power;
} peak;

static peak stronger_dominant_peak(peak known, const float spectrum[BINS])
{
    peak highest = known;
    float sum = 0;
    for (uint32_t bin = 0; bin < BINS; bin++) {
        sum += spectrum[bin];
        if (spectrum[bin] > highest.power) {
            highest = (peak){bin, spectrum[bin]};
        }
    }
    return highest.power > DOMINANT_SHARE * sum ? highest : known;
}

static bool take_minimum(wr_tone_search *search, const wr_sample *samples,
                         const wr_power_profile *profile)
{
    uint32_t windows = 0;
    peak dominant = {0};
    for (uint32_t part = 0; part < WINDOWS; part++) {
        const uint32_t end = (part + 1) * profile->steps / WINDOWS;
        const uint32_t step = quietest_window(profile, part * profile->steps / WINDOWS, end);
        if (step == end) {
            continue;
        }
        float spectrum[BINS];
        spgramcf_clear(search->periodogram);
        spgramcf_write(search->periodogram, (wr_sample *)samples + (size_t)step * WR_STEP_SAMPLES,
                       BINS);
        spgramcf_get_psd_mag(search->periodogram, spectrum);
        for (uint32_t bin = 0; bin < BINS; bin++) {
            const float before = windows > 0 ? search->minimum[bin] : INFINITY;
            search->minimum[bin] = spectrum[bin] < before ? spectrum[bin] : before;
        }
        dominant = stronger_dominant_peak(dominant, spectrum);
        windows++;
    }
    search->minimum[dominant.bin] = fmaxf(search->minimum[dominant.bin], dominant.power);
    return windows >= MIN_WINDOWS;
}

/* Consecutive mean excision: the mean of the bins, without those that stand far above it. */
static float noise_floor(const float spectrum[BINS])
{
    float mean = INFINITY;
    uint32_t kept = BINS + 1;
    for (uint32_t trim = 0; trim < MAX_TRIMS; trim++) {
        float sum = 0;
        uint32_t count = 0;
        for (uint32_t bin = 0; bin < BINS; bin++) {
            const bool is_kept = spectrum[bin] <= TRIM_RATIO * mean;
            sum += is_kept ? spectrum[bin] : 0;
            count += is_kept;
        }
        if (count == kept || count == 0) {
            break;
        }
        kept = count;
        mean = sum / (float)count;
    }
    return mean;
}

/* The highest local maximum between two powers, or BINS. */
static uint32_t highest_peak(const float spectrum[BINS], float above, float below)
{
    uint32_t highest = BINS;
    for (uint32_t bin = 0; bin < BINS; bin++) {
        const float power = spectrum[bin];
        if (power > above && power < below && power >= spectrum[(bin + 1) % BINS] &&
            power > spectrum[(bin + BINS - 1) % BINS]) {
            above = power;
            highest = bin;
        }
    }
    return highest;
}

wr_tone_candidates wr_tone_search_run(wr_tone_search *search, const wr_sample *samples,
                                      const wr_power_profile *profile)
{
    wr_tone_candidates found = {0};
    if (!take_minimum(search, samples, profile)) {
        return found;
    }
    const float threshold = THRESHOLD * noise_floor(search->minimum);
    for (float below = INFINITY; found.count < WR_MAX_INTERFERERS;) {
        const uint32_t bin = highest_peak(search->minimum, threshold, below);
        if (bin == BINS) {
            break;
        }
        below = search->minimum[bin];
        found.frequencies[found.count++] = (double)bin / BINS - 0.5;
    }
    return found;
}
