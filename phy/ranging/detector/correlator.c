/* The conventional single-user detector: a matched filter for each code and delay, and a CFAR
 * test of each code's strongest peak. It cancels nothing, so multiple-access interference limits
 * it. */
#include "phy/ranging/detector/detectors.h"

enum { NEWTON_STEPS = 2 };

/* Keeps a score finite when a path explains everything. */
static const float MIN_UNEXPLAINED = 1e-6F;

void wr_detect_correlator(wr_paths *paths, wr_peaks *peaks, const wr_observation *observation)
{
    wr_paths_reset(paths, observation);
    const wr_peak_query query = {.threshold = WR_SCAN_SCORE_SHARE * observation->threshold};
    wr_peaks_find(peaks, observation, &observation->mean, &query);

    wr_sample gains[WR_MAX_PEAKS];
    uint32_t count = 0;
    for (uint32_t i = 0; i < peaks->count; i++) {
        const wr_peak *peak = &peaks->items[i];
        if (paths->of_code[peak->code] != NULL) {
            continue;
        }
        wr_path *path = wr_paths_add(paths, peak->code, peak->delay_samples);
        wr_path_fit fit = wr_paths_fit(paths, path);
        for (uint32_t step = 0; step < NEWTON_STEPS; step++) {
            wr_paths_move(paths, path, path->delay_samples + fit.delay_error_samples);
            fit = wr_paths_fit(paths, path);
        }
        const float share = wr_power(fit.gain);
        path->score = (WR_CODE_CHIPS - 1) * share / fmaxf(1 - share, MIN_UNEXPLAINED);
        if (path->score < observation->threshold) {
            wr_paths_remove(paths, count);
        } else {
            path->posterior = path->degrees_of_freedom = 1;
            gains[count++] = fit.gain;
        }
    }
    /* Cancelled only now, so that every code was tested against the whole signal. */
    for (uint32_t i = 0; i < count; i++) {
        wr_paths_set_gain(paths, paths->items[i], gains[i]);
    }
}
