/* Leakage is recognised by being nearly the same on the four tones of a tile, which noise and codes
 * are not. Only then does a detection face two more tests, so they cost no sensitivity in noise. */
#include "phy/ranging/detector/leakage.h"

#include "phy/ofdm/uplink_tiles.h"

/* White noise reaches this correlation between neighbours in one opportunity of a thousand. */
static const float MIN_CORRELATION = 0.25F;

/* Of a code's amplitudes in the two windows, their difference over their sum. */
static const float MAX_IMBALANCE = 0.4F;

static bool is_correlated_in_tiles(const wr_tones *tones, float energy)
{
    wr_sample correlation = 0;
    for (uint32_t first = 0; first < WR_CODE_CHIPS; first += WR_TILE_TONES) {
        for (uint32_t i = first + 1; i < first + WR_TILE_TONES; i++) {
            correlation += wr_multiply(wr_tone(tones, i), conjf(wr_tone(tones, i - 1)));
        }
    }
    const float least = MIN_CORRELATION * energy * (WR_TILE_TONES - 1) / WR_TILE_TONES;
    return wr_power(correlation) > least * least;
}

static wr_sample correlate(const wr_observation *observation, const wr_tones *pattern,
                           const wr_tones *tones)
{
    return observation->kernels->correlate(pattern, tones, &observation->channel->frequencies).sum;
}

/* The matched filter's own CFAR test, in which no weaker path has helped to lower the residual. */
static bool passes_alone(const wr_observation *observation, const wr_path *path,
                         const wr_tones *tones, float energy)
{
    const float explained =
        wr_power(correlate(observation, &path->signature, tones)) / WR_CODE_CHIPS;
    return (WR_CODE_CHIPS - 1) * explained >= observation->threshold * (energy - explained);
}

/* The boundary between two data symbols falls into the early window only. */
static bool is_in_both_windows(const wr_observation *observation, const wr_tones *signal)
{
    return fabsf(crealf(correlate(observation, signal, &observation->difference))) <
           MAX_IMBALANCE * observation->kernels->energy(signal);
}

bool wr_is_leakage(const wr_observation *observation, const wr_path *strongest,
                   const wr_tones *signal, const wr_tones *unexplained)
{
    wr_tones alone = *unexplained;
    observation->kernels->add_scaled(&alone, signal, 1);
    const float energy = observation->kernels->energy(&alone);
    return is_correlated_in_tiles(&alone, energy) &&
           !(passes_alone(observation, strongest, &alone, energy) &&
             is_in_both_windows(observation, signal));
}
