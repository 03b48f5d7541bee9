/* Rounds of scanning the residual for peaks and weighing them against the paths found so far. */
#include "phy/detector/beliefs.h"
#include "phy/detector/detectors.h"

/* How hard a round looks. */
typedef struct {
    float expected_senders;
    float peak_floor;
    float echo_floor;
} effort;

/* A round makes progress when it leaves less than this share of the lowest energy so far. */
static const float PROGRESS_SHARE = 0.9F;

enum { MOST_ROUNDS = 16, MOST_STALLED_ROUNDS = 4 };

/* Once it is quiet, only a peak that could reach the threshold by itself matters. */
static effort quiet_effort(const wr_observation *observation)
{
    return (effort){
        .expected_senders = 1,
        .peak_floor = WR_SCAN_SCORE_SHARE * observation->threshold,
        .echo_floor = 6,
    };
}

/* In a crowd, real paths score little more than the best false ones. The less of the signal is
 * left, the fewer stations can still be hiding in it. */
static effort crowd_effort(const wr_observation *observation, float unexplained_energy)
{
    const float hiding = 4 + 100 * unexplained_energy / WR_CODE_CHIPS;
    return (effort){
        .expected_senders = fminf(hiding, (float)observation->code_count / 4),
        .peak_floor = 6.5F,
        .echo_floor = 4.5F,
    };
}

static void search_round(wr_beliefs *beliefs, wr_peaks *peaks, effort level)
{
    const wr_paths *paths = beliefs->paths;
    wr_peak_query query = {.floor = level.peak_floor, .echo_floor = level.echo_floor};
    for (uint32_t i = 0; i < paths->count; i++) {
        const wr_path *path = paths->items[i];
        if (path->anchor > 0.5F) {
            wr_peak_query_add_path(&query, path->code, path->delay_samples);
        }
    }
    wr_peaks_find(peaks, paths->observation, &paths->residual, &query);
    beliefs->sender_odds = level.expected_senders / wr_search_cells(paths->observation);
    wr_beliefs_admit(beliefs, peaks);
    if (paths->count > 0) {
        wr_beliefs_settle(beliefs);
    }
}

void wr_detect_multiuser(wr_paths *paths, wr_peaks *peaks, const wr_observation *observation)
{
    wr_paths_reset(paths, observation);
    wr_beliefs beliefs = wr_beliefs_begin(paths);
    const float noise = wr_noise_energy(observation);
    float lowest_energy = beliefs.energy;
    uint32_t stalled = 0;
    for (uint32_t round = 0; round < MOST_ROUNDS; round++) {
        const float unexplained = wr_beliefs_unexplained(&beliefs);
        const bool quiet = unexplained < WR_QUIET_RATIO * noise;
        search_round(&beliefs, peaks,
                     quiet ? quiet_effort(observation) : crowd_effort(observation, unexplained));
        if (beliefs.energy < PROGRESS_SHARE * lowest_energy) {
            lowest_energy = beliefs.energy;
            stalled = 0;
        } else if (quiet || noise == 0 || paths->count == 0 || ++stalled == MOST_STALLED_ROUNDS) {
            break;
        }
    }
    if (noise == 0) {
        /* Every round had to assume a crowd, which flatters noise. A real one survives this. */
        beliefs.sender_odds =
            quiet_effort(observation).expected_senders / wr_search_cells(observation);
        wr_beliefs_settle(&beliefs);
    }
    wr_beliefs_end(&beliefs);
}
