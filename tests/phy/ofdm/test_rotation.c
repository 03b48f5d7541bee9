#include <criterion/criterion.h>

#include "phy/channel/noise.h"
#include "phy/ofdm/complex_math.h"
#include "phy/ofdm/rotation_kernel.h"
#include "phy/ofdm/span.h"

Test(rotation, follows_the_exponential_and_is_the_same_with_either_instruction_set)
{
    enum { COUNT = 1001 };
    wr_sample input[COUNT] = {0};
    wr_sample best[COUNT];
    wr_sample portable[COUNT];
    wr_noise_add(input, COUNT, 1, &(wr_rng){1});
    wr_rotate(best, input, COUNT, 1e6 + 0.3, -0.123);
    wr_rotate_portable(portable, input, COUNT, 1e6 + 0.3, -0.123);
    for (size_t i = 0; i < COUNT; i++) {
        cr_assert(best[i] == portable[i]);
        cr_assert_lt(cabs(best[i] - input[i] * cexp(2 * M_PI * I * (0.3 - 0.123 * (double)i))),
                     1e-5);
    }
}
