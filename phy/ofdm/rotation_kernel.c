/* A frequency shift. Each run starts from an exact phase, so errors do not build up. liquid-dsp's
 * oscillator takes one sample at a time, and in 1.5 errs at -55 dB. */
#include "phy/ofdm/rotation_kernel.h"

#include <stdint.h>

#include "phy/ofdm/complex_math.h"
#include "util/simd.h"

void WR_SIMD_NAME(wr_rotate_portable, wr_rotate_avx2)(wr_sample *out, const wr_sample *in,
                                                      size_t count, double turns,
                                                      double turns_per_sample)
{
    enum { RUN = 128 };
    wr_sample steps[RUN] = {1};
    for (uint32_t known = 1; known < RUN; known *= 2) {
        const wr_sample advance = wr_phasor(turns_per_sample * known);
        for (uint32_t i = 0; i < known; i++) {
            steps[known + i] = wr_multiply(steps[i], advance);
        }
    }
    for (size_t done = 0; done < count; done += RUN) {
        const wr_sample start = wr_phasor(turns + turns_per_sample * (double)done);
        const size_t run = count - done < RUN ? count - done : RUN;
        for (size_t i = 0; i < run; i++) {
            out[done + i] = wr_multiply(in[done + i], wr_multiply(start, steps[i]));
        }
    }
}
