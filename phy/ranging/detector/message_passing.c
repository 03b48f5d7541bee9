/* Approximate message passing (AMP), after Donoho, Maleki and Montanari, "Message-passing
 * algorithms for compressed sensing", PNAS 106(45), 2009.
 *
 * Here the denoiser has a Bernoulli-Gaussian prior, the paths are updated one after another, and
 * their delays are refined off the grid. */
#include "phy/ranging/detector/message_passing.h"

/* The prior odds of an echo next to a true path, and the gap at which they have halved. */
static const float ECHO_ODDS = 0.05F;
static const float ECHO_GAP_SAMPLES = 10;

static const float MIN_POSTERIOR = 0.02F;

/* A path has three real unknowns, and a tone holds two real values. */
static const float TONES_PER_PATH = 1.5F;

/* A lower cap lets false paths fit the noise without raising the noise estimate. At 1 the
 * residual diverges. */
static const float MAX_LOAD = 0.95F;

/* Moving a path costs several fits, so it has to gain this much score. */
static const float MIN_MOVE_SCORE = 0.4F;

/* Keeps the detector from fitting what lies 40 dB under the whole signal. */
static const float ENERGY_FLOOR = 1e-4F * WR_CODE_CHIPS;

static const float CONVERGED_CHANGE = 0.1F; /* of the residual's energy, in one sweep */
enum { MIN_SWEEPS = 2, MAX_SWEEPS = 5 };

static const float MAX_EXPONENT = 40; /* keeps odds finite */

static void update_energy(wr_amp *amp)
{
    const wr_paths *paths = amp->paths;
    amp->energy = paths->observation->kernels->energy(&paths->residual) + ENERGY_FLOOR;
}

wr_amp wr_amp_begin(wr_paths *paths)
{
    wr_amp amp = {.paths = paths};
    update_energy(&amp);
    return amp;
}

float wr_amp_unexplained_energy(const wr_amp *amp)
{
    return amp->energy * (1 - amp->load);
}

static float echo_prior_odds(const wr_paths *paths, const wr_path *path)
{
    float support = 0;
    for (const wr_path *other = paths->of_code[path->code]; other != NULL;
         other = other->next_of_code) {
        const float gap = fabsf(path->delay_samples - other->delay_samples);
        if (other != path && gap < WR_DELAY_SPREAD_SAMPLES) {
            const float relative_gap = gap * (1 / ECHO_GAP_SAMPLES);
            const float weight = other->posterior_alone / (1 + relative_gap * relative_gap);
            support = weight > support ? weight : support;
        }
    }
    return ECHO_ODDS * support;
}

static float score_of(const wr_amp *amp, wr_sample gain)
{
    return wr_power(gain) * (WR_CODE_CHIPS * WR_CODE_CHIPS / amp->energy);
}

/* The path's least-squares gain, after refining its delay if that gains enough score. */
static wr_sample refit(const wr_amp *amp, wr_path *path)
{
    wr_paths *paths = amp->paths;
    const wr_path_fit fit = wr_paths_fit(paths, path);
    const float radians = 2 * (float)M_PI * fit.delay_error_samples;
    const float lost_share = radians * radians * paths->observation->channel->frequency_variance;
    if (lost_share * score_of(amp, fit.gain) > MIN_MOVE_SCORE &&
        wr_paths_move(paths, path, path->delay_samples + fit.delay_error_samples)) {
        return wr_paths_fit(paths, path).gain;
    }
    return fit.gain;
}

/* The MMSE denoiser: the posterior mean of a gain that is either zero or Gaussian. Powers differ
 * too widely for a fixed prior, so the variance is estimated for each path (empirical Bayes). */
static void denoise(const wr_amp *amp, wr_path *path)
{
    const wr_sample gain = refit(amp, path);
    const float score = score_of(amp, gain);
    const float noise_share = score > 2 ? 1 / score : 0.5F;
    const float shrinkage = 1 - noise_share;
    const float exponent = score * shrinkage;
    const float likelihood_ratio =
        noise_share * expf(exponent < MAX_EXPONENT ? exponent : MAX_EXPONENT);
    const float odds_alone = likelihood_ratio * amp->prior_odds;
    const float odds = odds_alone + likelihood_ratio * echo_prior_odds(amp->paths, path);
    const float posterior = odds / (1 + odds);

    path->score = score;
    path->posterior = posterior;
    path->posterior_alone = odds_alone / (1 + odds_alone);
    path->degrees_of_freedom =
        TONES_PER_PATH * posterior * shrinkage * (1 + (1 - posterior) * exponent);
    wr_paths_set_gain(amp->paths, path,
                      posterior < MIN_POSTERIOR ? 0 : posterior * shrinkage * gain);
}

/* False when the path was pruned. */
static bool denoise_or_prune(const wr_amp *amp, uint32_t index)
{
    wr_path *path = amp->paths->items[index];
    denoise(amp, path);
    if (path->posterior < MIN_POSTERIOR) {
        wr_paths_remove(amp->paths, index);
        return false;
    }
    return true;
}

void wr_amp_add_candidates(wr_amp *amp, const wr_peaks *peaks)
{
    wr_paths *paths = amp->paths;
    for (uint32_t i = 0; i < peaks->count; i++) {
        const wr_peak *peak = &peaks->items[i];
        if (wr_paths_add(paths, peak->code, peak->delay_samples) != NULL &&
            denoise_or_prune(amp, paths->count - 1)) {
            update_energy(amp);
        }
    }
}

static void update_onsager(wr_amp *amp)
{
    wr_paths *paths = amp->paths;
    const wr_ranging_kernels *kernels = paths->observation->kernels;
    amp->load = fminf(wr_paths_degrees_of_freedom(paths) / WR_CODE_CHIPS, MAX_LOAD);
    wr_tones step = {0};
    kernels->add_scaled(&step, &paths->residual, amp->load);
    kernels->add_scaled(&step, &amp->onsager, -1);
    kernels->add_scaled(&amp->onsager, &step, 1);
    kernels->add_scaled(&paths->residual, &step, 1);
    update_energy(amp);
}

void wr_amp_iterate(wr_amp *amp)
{
    for (uint32_t sweep = 1; sweep <= MAX_SWEEPS; sweep++) {
        const float before = amp->energy;
        update_onsager(amp);
        for (uint32_t i = 0; i < amp->paths->count;) {
            i += denoise_or_prune(amp, i);
        }
        update_energy(amp);
        if (sweep >= MIN_SWEEPS && fabsf(amp->energy - before) < CONVERGED_CHANGE * before) {
            return;
        }
    }
}

void wr_amp_end(wr_amp *amp)
{
    wr_paths *paths = amp->paths;
    paths->observation->kernels->add_scaled(&paths->residual, &amp->onsager, -1);
}
