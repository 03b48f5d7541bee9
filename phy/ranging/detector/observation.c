#include "phy/ranging/detector/observation.h"

float wr_noise_energy(const wr_observation *observation)
{
    if (observation->windows_apart_s == 0) {
        return 0;
    }
    return observation->kernels->energy(&observation->difference) *
           observation->noise_share_in_mean / (1 - observation->noise_share_in_mean);
}
