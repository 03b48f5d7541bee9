/* Keeps the false-alarm rate constant under spectral leakage from other subchannels.
 *
 * A data symbol or a late code that starts or ends inside an FFT window leaks onto every tone, some
 * 30 dB below its own. The CFAR threshold assumes 144 independent tones, but leakage has far fewer
 * degrees of freedom. Once it exceeds the noise, a few paths of one code can explain half of it. */
#ifndef WR_PHY_RANGING_DETECTOR_LEAKAGE_H
#define WR_PHY_RANGING_DETECTOR_LEAKAGE_H

#include "phy/ranging/detector/paths.h"

/* Whether a detected code is only leakage. `signal` is the sum of its paths, and `unexplained` is
 * the observation without any detected code. */
bool wr_is_leakage(const wr_observation *observation, const wr_path *strongest,
                   const wr_tones *signal, const wr_tones *unexplained);

#endif
