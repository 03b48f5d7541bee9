/* The multiuser detector: a matched filter bank with iterative soft interference cancellation.
 *
 * Each round correlates the residual with every code at every delay (peak_search.h), adds the
 * best peaks as candidate paths, and re-estimates all paths together by approximate message
 * passing (message_passing.h). Rounds end when the residual is down to the noise or stops
 * shrinking. */
#include "phy/ranging/detector/cfar.h"
#include "phy/ranging/detector/detectors.h"
#include "phy/ranging/detector/message_passing.h"

/* The prior of one round, and the scores at which a peak becomes a candidate. */
typedef struct {
    float expected_users;
    float peak_threshold;
    float echo_threshold;
} round_settings;

/* A round makes progress when it leaves less than this share of the lowest energy so far. */
static const float PROGRESS_SHARE = 0.9F;

enum { MAX_ROUNDS = 16, MAX_STALLED_ROUNDS = 4 };

/* When only noise is left, a peak matters only if it could reach the CFAR threshold by itself. */
static round_settings noise_limited_settings(const wr_observation *observation)
{
    return (round_settings){
        .expected_users = 1,
        .peak_threshold = WR_SCAN_SCORE_SHARE * observation->threshold,
        .echo_threshold = 6,
    };
}

/* Under interference, true paths score little more than the best false ones. The expected number
 * of undetected stations grows with the unexplained energy. */
static round_settings interference_limited_settings(const wr_observation *observation,
                                                    float unexplained_energy)
{
    const float undetected = 4 + 100 * unexplained_energy / WR_CODE_CHIPS;
    return (round_settings){
        .expected_users = fminf(undetected, (float)observation->code_count / 4),
        .peak_threshold = 6.5F,
        .echo_threshold = 4.5F,
    };
}

static void search_round(wr_amp *amp, wr_peaks *peaks, round_settings settings)
{
    const wr_paths *paths = amp->paths;
    wr_peak_query query = {.threshold = settings.peak_threshold,
                           .echo_threshold = settings.echo_threshold};
    for (uint32_t i = 0; i < paths->count; i++) {
        const wr_path *path = paths->items[i];
        if (path->posterior_alone > 0.5F) {
            wr_peak_query_add_path(&query, path->code, path->delay_samples);
        }
    }
    wr_peaks_find(peaks, paths->observation, &paths->residual, &query);
    amp->prior_odds = settings.expected_users / wr_search_cells(paths->observation);
    wr_amp_add_candidates(amp, peaks);
    if (paths->count > 0) {
        wr_amp_iterate(amp);
    }
}

void wr_detect_multiuser(wr_paths *paths, wr_peaks *peaks, const wr_observation *observation)
{
    wr_paths_reset(paths, observation);
    wr_amp amp = wr_amp_begin(paths);
    const float noise = wr_noise_energy(observation);
    float lowest_energy = amp.energy;
    uint32_t stalled = 0;
    for (uint32_t round = 0; round < MAX_ROUNDS; round++) {
        const float unexplained = wr_amp_unexplained_energy(&amp);
        const bool is_noise_limited = unexplained < WR_NOISE_ONLY_RATIO * noise;
        search_round(&amp, peaks,
                     is_noise_limited ? noise_limited_settings(observation)
                                      : interference_limited_settings(observation, unexplained));
        if (amp.energy < PROGRESS_SHARE * lowest_energy) {
            lowest_energy = amp.energy;
            stalled = 0;
        } else if (is_noise_limited || noise == 0 || paths->count == 0 ||
                   ++stalled == MAX_STALLED_ROUNDS) {
            break;
        }
    }
    if (noise == 0) {
        /* With no noise estimate, every round assumed interference, and that prior favours false
         * paths. True paths survive a last pass with the strict prior. */
        amp.prior_odds =
            noise_limited_settings(observation).expected_users / wr_search_cells(observation);
        wr_amp_iterate(&amp);
    }
    wr_amp_end(&amp);
}
