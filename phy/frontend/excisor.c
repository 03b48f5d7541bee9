/* Successive cancellation of tones, as in the CLEAN algorithm: the strongest is fitted and
 * subtracted first, and all are then fitted again to what is left. */
#include "phy/frontend/excisor.h"

#include <stdlib.h>
#include <string.h>

#include "phy/frontend/tone_frequency.h"
#include "phy/frontend/tone_search.h"
#include "phy/ofdm/complex_math.h"
#include "util/error.h"

enum { MAX_SEARCHES = 4, MAX_REJECTIONS = 2, WIDEST_CURVE_STEPS = 128, CURVE_PASSES = 2 };

/* A candidate is an interferer if it has a steady line, or far more of the power than any OFDMA
 * signal puts on two subcarriers. */
static const double MIN_COHERENCE = 0.2;
static const float MIN_MODULATED_SHARE = 0.1F;

/* Further from the candidate, a frequency may be an alias of the envelope's sampling. */
static const double MAX_RETUNING = 2.0 / WR_WINDOW_SAMPLES;

/* An interferer is gone when its two subcarriers, and the 16 about them, hold little more of the
 * power than a ranging code would put there. */
static const float REMOVED_NEAR_SHARE = 0.02F;
static const float REMOVED_BAND_SHARE = 0.2F;

/* A steady tone is best measured in the signal's pauses. If they alone counted, though, its
 * frequency would be ambiguous by whole turns between them, and a curve would stray there. */
static const float LINE_WEIGHT_FLOOR = 1e-7F;
static const float ROUGH_WEIGHT_FLOOR = 0.03F;

typedef struct {
    double frequency; /* in turns per sample */
    bool is_removed;
    wr_envelope subtracted;
} tone;

struct wr_excisor {
    double sample_rate_hz;
    wr_findings *findings;
    wr_fft *fft;
    wr_tone_search *search;

    const wr_sample *samples; /* the caller's until there is something to subtract */
    wr_power_profile profile;
    wr_band band;
    uint32_t tone_count;
    tone tones[WR_MAX_INTERFERERS];
    wr_sample cleaned[WR_MAX_BLOCK_SAMPLES];
};

wr_excisor *wr_excisor_create(double sample_rate_hz, wr_findings *findings, wr_error *error)
{
    wr_excisor *excisor = calloc(1, sizeof *excisor);
    if (excisor == NULL || (excisor->fft = wr_fft_create(WR_FFT_FORWARD)) == NULL ||
        (excisor->search = wr_tone_search_create()) == NULL) {
        wr_excisor_destroy(excisor);
        wr_fail_memory(error);
        return NULL;
    }
    excisor->sample_rate_hz = sample_rate_hz;
    excisor->findings = findings;
    return excisor;
}

void wr_excisor_destroy(wr_excisor *excisor)
{
    if (excisor != NULL) {
        wr_tone_search_destroy(excisor->search);
        wr_fft_destroy(excisor->fft);
        free(excisor);
    }
}

static void subtract(wr_excisor *excisor, double frequency, const wr_envelope *envelope)
{
    if (excisor->samples != excisor->cleaned) {
        memcpy(excisor->cleaned, excisor->samples,
               excisor->profile.sample_count * sizeof(wr_sample));
        excisor->samples = excisor->cleaned;
    }
    wr_mix_up_and_subtract(excisor->cleaned, &excisor->profile, frequency, envelope);
}

static bool is_near_a_tone(const wr_excisor *excisor, double frequency, double distance)
{
    for (uint32_t i = 0; i < excisor->tone_count; i++) {
        if (fabs(remainder(excisor->tones[i].frequency - frequency, 1)) < distance) {
            return true;
        }
    }
    return false;
}

/* True at a steady line, and false at the band's centroid. The second try is for two tones that
 * beat: where they are quietest, their spectrum peaks beside them. */
static bool tune(wr_excisor *excisor, double *frequency)
{
    for (uint32_t tries = 0; tries < 2; tries++) {
        *frequency += wr_band_tune_to_line(&excisor->band, excisor->fft);
        if (wr_band_coherence(&excisor->band) > MIN_COHERENCE) {
            return true;
        }
        *frequency += wr_band_tune_to_centroid(&excisor->band);
    }
    return false;
}

static bool add_tone(wr_excisor *excisor, double candidate)
{
    double frequency = candidate;
    wr_band *band = &excisor->band;
    wr_mix_down(excisor->samples, &excisor->profile, frequency, &band->envelope);
    wr_band_weigh(band, &excisor->profile, ROUGH_WEIGHT_FLOOR);
    const bool is_steady = tune(excisor, &frequency);
    /* What is left of a tone that is not steady is no new tone. A curve will remove it. */
    const double resolution =
        is_steady ? 2.0 / (double)excisor->profile.sample_count : 1.0 / WR_WINDOW_SAMPLES;
    if (!(is_steady || wr_band_share(band, NULL, WR_WINDOW_STEPS) > MIN_MODULATED_SHARE) ||
        fabs(frequency - candidate) > MAX_RETUNING ||
        is_near_a_tone(excisor, frequency, resolution)) {
        return false;
    }
    tone *added = &excisor->tones[excisor->tone_count++];
    added->frequency = frequency;
    wr_fit_line(band, &added->subtracted);
    subtract(excisor, frequency, &added->subtracted);
    return true;
}

static bool add_tones(wr_excisor *excisor)
{
    const wr_tone_candidates found =
        wr_tone_search_run(excisor->search, excisor->samples, &excisor->profile);
    const uint32_t before = excisor->tone_count;
    uint32_t rejections = 0;
    for (uint32_t i = 0;
         i < found.count && rejections < MAX_REJECTIONS && excisor->tone_count < WR_MAX_INTERFERERS;
         i++) {
        rejections += !add_tone(excisor, found.frequencies[i]);
    }
    return excisor->tone_count > before;
}

static bool is_removed_by(const wr_band *band, const wr_envelope *fit)
{
    return wr_band_share(band, fit, WR_WINDOW_STEPS) < REMOVED_NEAR_SHARE &&
           wr_band_share(band, fit, 1) < REMOVED_BAND_SHARE;
}

/* A curve takes more of the signal with it the faster it is, so the slowest that will do is used.
 */
static void refit(wr_excisor *excisor, tone *refitted, bool may_curve)
{
    wr_band *band = &excisor->band;
    wr_mix_down(excisor->samples, &excisor->profile, refitted->frequency, &band->envelope);
    wr_band_weigh(band, &excisor->profile, may_curve ? ROUGH_WEIGHT_FLOOR : LINE_WEIGHT_FLOOR);
    for (uint32_t step = 0; step < band->steps; step++) {
        band->envelope.at[step] += refitted->subtracted.at[step];
    }
    wr_envelope fit;
    wr_fit_line(band, &fit);
    refitted->is_removed = is_removed_by(band, &fit);
    for (uint32_t width = WIDEST_CURVE_STEPS; may_curve && !refitted->is_removed && width > 0;
         width /= 2) {
        wr_fit_curve(band, width, &fit);
        refitted->is_removed = is_removed_by(band, &fit);
    }
    for (uint32_t step = 0; step < band->steps; step++) {
        const wr_sample more = fit.at[step] - refitted->subtracted.at[step];
        refitted->subtracted.at[step] = fit.at[step];
        fit.at[step] = more;
    }
    subtract(excisor, refitted->frequency, &fit);
}

static void follow_unsteady_tones(wr_excisor *excisor)
{
    bool is_steady[WR_MAX_INTERFERERS] = {0};
    for (uint32_t i = 0; i < excisor->tone_count; i++) {
        is_steady[i] = excisor->tones[i].is_removed;
    }
    for (uint32_t pass = 0; pass < CURVE_PASSES; pass++) {
        for (uint32_t i = 0; i < excisor->tone_count; i++) {
            if (!is_steady[i]) {
                refit(excisor, &excisor->tones[i], true);
            }
        }
    }
}

static void report(const wr_excisor *excisor)
{
    wr_interferer found[WR_MAX_INTERFERERS];
    for (uint32_t i = 0; i < excisor->tone_count; i++) {
        const tone *removed = &excisor->tones[i];
        double energy = 0;
        uint32_t steps = 0;
        for (uint32_t step = 0; step < excisor->profile.steps; step++) {
            energy += excisor->profile.is_valid[step] ? wr_power(removed->subtracted.at[step]) : 0;
            steps += excisor->profile.is_valid[step];
        }
        found[i] = (wr_interferer){remainder(removed->frequency, 1) * excisor->sample_rate_hz,
                                   energy / steps, !removed->is_removed};
    }
    wr_findings_add_block(excisor->findings, found, excisor->tone_count);
}

const wr_sample *wr_excisor_clean(wr_excisor *excisor, const wr_sample *samples, size_t count)
{
    excisor->samples = samples;
    excisor->tone_count = 0;
    wr_power_profile_measure(&excisor->profile, samples, count);
    for (uint32_t search = 0; search < MAX_SEARCHES && add_tones(excisor); search++) {
        for (uint32_t i = 0; i < excisor->tone_count; i++) {
            refit(excisor, &excisor->tones[i], false);
        }
    }
    follow_unsteady_tones(excisor);
    report(excisor);
    return excisor->samples;
}

const wr_sample *wr_excisor_mirror(wr_excisor *excisor, const wr_sample *samples, size_t count)
{
    for (size_t n = 0; n < count; n++) {
        excisor->cleaned[n] = conjf(samples[n]);
    }
    return excisor->cleaned;
}

const wr_power_profile *wr_excisor_profile(const wr_excisor *excisor)
{
    return &excisor->profile;
}
