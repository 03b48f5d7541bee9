#include "phy/detector/beliefs.h"

/* The odds of an echo right beside a real path, and the gap at which they have halved. */
static const float ECHO_ODDS = 0.05F;
static const float ECHO_GAP_SAMPLES = 10;

static const float LEAST_BELIEF = 0.02F;

/* A path has three real unknowns, and a tone holds two real values. */
static const float TONES_PER_PATH = 1.5F;

/* A lower cap would let false paths explain the noise unpunished; at 1 the residual diverges. */
static const float HIGHEST_LOAD = 0.95F;

/* Moving a path costs several fits, so it has to gain this much score. */
static const float WORTHWHILE_MOVE = 0.4F;

/* What lies 40 dB under the whole signal is not chased. */
static const float ENERGY_FLOOR = 1e-4F * WR_CODE_CHIPS;

static const float SETTLED_CHANGE = 0.1F; /* of the residual's energy, in one sweep */
enum { LEAST_SWEEPS = 2, MOST_SWEEPS = 5 };

static const float CERTAIN_EVIDENCE = 40; /* keeps odds finite */

static void measure(wr_beliefs *beliefs)
{
    const wr_paths *paths = beliefs->paths;
    beliefs->energy = paths->observation->kernels->energy(&paths->residual) + ENERGY_FLOOR;
}

wr_beliefs wr_beliefs_begin(wr_paths *paths)
{
    wr_beliefs beliefs = {.paths = paths};
    measure(&beliefs);
    return beliefs;
}

float wr_beliefs_unexplained(const wr_beliefs *beliefs)
{
    return beliefs->energy * (1 - beliefs->load);
}

static float echo_odds(const wr_paths *paths, const wr_path *path)
{
    float support = 0;
    for (const wr_path *other = paths->of_code[path->code]; other != NULL; other = other->sibling) {
        const float gap = fabsf(path->delay_samples - other->delay_samples);
        if (other != path && gap < WR_DELAY_SPREAD_SAMPLES) {
            const float relative_gap = gap * (1 / ECHO_GAP_SAMPLES);
            const float weight = other->anchor / (1 + relative_gap * relative_gap);
            support = weight > support ? weight : support;
        }
    }
    return ECHO_ODDS * support;
}

static float score_of(const wr_beliefs *beliefs, wr_sample gain)
{
    return wr_power(gain) * (WR_CODE_CHIPS * WR_CODE_CHIPS / beliefs->energy);
}

/* The path's gain, after moving it if that pays. */
static wr_sample refit(const wr_beliefs *beliefs, wr_path *path)
{
    wr_paths *paths = beliefs->paths;
    const wr_path_fit fit = wr_paths_fit(paths, path);
    const float radians = 2 * (float)M_PI * fit.delay_error_samples;
    const float lost_share = radians * radians * paths->observation->channel->frequency_variance;
    if (lost_share * score_of(beliefs, fit.gain) > WORTHWHILE_MOVE &&
        wr_paths_move(paths, path, path->delay_samples + fit.delay_error_samples)) {
        return wr_paths_fit(paths, path).gain;
    }
    return fit.gain;
}

/* The posterior mean of a gain that is either zero or Gaussian. Powers differ too widely for a
 * fixed prior, so the Gaussian takes the variance under which the fitted gain is likeliest. */
static void revise(const wr_beliefs *beliefs, wr_path *path)
{
    const wr_sample gain = refit(beliefs, path);
    const float score = score_of(beliefs, gain);
    const float noise_share = score > 2 ? 1 / score : 0.5F;
    const float shrinkage = 1 - noise_share;
    const float evidence = score * shrinkage;
    const float likelihood =
        noise_share * expf(evidence < CERTAIN_EVIDENCE ? evidence : CERTAIN_EVIDENCE);
    const float odds_alone = likelihood * beliefs->sender_odds;
    const float odds = odds_alone + likelihood * echo_odds(beliefs->paths, path);
    const float belief = odds / (1 + odds);

    path->score = score;
    path->belief = belief;
    path->anchor = odds_alone / (1 + odds_alone);
    path->freedom = TONES_PER_PATH * belief * shrinkage * (1 + (1 - belief) * evidence);
    wr_paths_set_gain(beliefs->paths, path, belief < LEAST_BELIEF ? 0 : belief * shrinkage * gain);
}

/* False when the path was dropped. */
static bool revise_or_drop(const wr_beliefs *beliefs, uint32_t index)
{
    wr_path *path = beliefs->paths->items[index];
    revise(beliefs, path);
    if (path->belief < LEAST_BELIEF) {
        wr_paths_remove(beliefs->paths, index);
        return false;
    }
    return true;
}

void wr_beliefs_admit(wr_beliefs *beliefs, const wr_peaks *peaks)
{
    wr_paths *paths = beliefs->paths;
    for (uint32_t i = 0; i < peaks->count; i++) {
        const wr_peak *peak = &peaks->items[i];
        if (wr_paths_add(paths, peak->code, peak->delay_samples) != NULL &&
            revise_or_drop(beliefs, paths->count - 1)) {
            measure(beliefs);
        }
    }
}

static void renew_onsager(wr_beliefs *beliefs)
{
    wr_paths *paths = beliefs->paths;
    const wr_kernels *kernels = paths->observation->kernels;
    beliefs->load = fminf(wr_paths_freedom(paths) / WR_CODE_CHIPS, HIGHEST_LOAD);
    wr_tones step = {0};
    kernels->add_scaled(&step, &paths->residual, beliefs->load);
    kernels->add_scaled(&step, &beliefs->onsager, -1);
    kernels->add_scaled(&beliefs->onsager, &step, 1);
    kernels->add_scaled(&paths->residual, &step, 1);
    measure(beliefs);
}

void wr_beliefs_settle(wr_beliefs *beliefs)
{
    for (uint32_t sweep = 1; sweep <= MOST_SWEEPS; sweep++) {
        const float before = beliefs->energy;
        renew_onsager(beliefs);
        for (uint32_t i = 0; i < beliefs->paths->count;) {
            i += revise_or_drop(beliefs, i);
        }
        measure(beliefs);
        if (sweep >= LEAST_SWEEPS && fabsf(beliefs->energy - before) < SETTLED_CHANGE * before) {
            return;
        }
    }
}

void wr_beliefs_end(wr_beliefs *beliefs)
{
    wr_paths *paths = beliefs->paths;
    paths->observation->kernels->add_scaled(&paths->residual, &beliefs->onsager, -1);
}
