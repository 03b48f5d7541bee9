/* The CFAR threshold for a search over continuous delay, from Rice's formula for the rate of
 * level crossings. */
#include "phy/ranging/detector/cfar.h"

/* A correlation with 840 of 1024 subcarriers changes this often in one sample of delay. */
static const float CELLS_PER_SAMPLE = (float)(WR_UPLINK_TILES * WR_TILE_TONES) / WR_FFT_POINTS;

static float searched_samples(const wr_observation *observation)
{
    return (float)(observation->code_count * observation->blocks) * WR_SCAN_BLOCK_SAMPLES;
}

float wr_search_cells(const wr_observation *observation)
{
    return searched_samples(observation) * CELLS_PER_SAMPLE;
}

/* At one delay, a score whose noise level comes from the n other tones passes s with probability
 * (1 + s / n)^-n. By Rice's formula it crosses s upward sqrt(4 pi s v) times as often in each
 * sample of delay, where v is the variance of the tones' frequencies. */
float wr_cfar_threshold(const wr_observation *observation, double rate)
{
    enum { ITERATIONS = 3, FIRST_GUESS = 20 };
    const double others = WR_CODE_CHIPS - 1;
    double score = FIRST_GUESS;
    for (int i = 0; i < ITERATIONS; i++) {
        const double crossings = searched_samples(observation) *
                                 sqrt(4 * M_PI * score * observation->channel->frequency_variance);
        score = others * expm1(log(crossings / rate) / others);
    }
    return (float)score;
}
