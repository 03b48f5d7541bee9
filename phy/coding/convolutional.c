/* The tail-biting convolutional encoder: its register starts with the last bits of the block. */
#include "phy/coding/convolutional.h"

/* Eight outputs at once, from the previous byte and this one. */
static inline uint32_t sum_delays(uint32_t window, uint32_t delays)
{
    uint32_t sum = 0;
    for (uint32_t delay = 0; delay <= WR_CC_MEMORY_BITS; delay++) {
        sum ^= (delays >> delay & 1) * (window >> delay);
    }
    return sum;
}

void wr_convolutional_encode(const uint8_t *bytes, uint32_t count, uint8_t *bits)
{
    uint32_t window = bytes[count - 1];
    for (uint32_t i = 0; i < count; i++) {
        window = window << 8 | bytes[i];
        const uint32_t x = sum_delays(window, WR_CC_X_TAPS);
        const uint32_t y = sum_delays(window, WR_CC_Y_TAPS);
        for (int shift = 7; shift >= 0; shift--) {
            *bits++ = x >> shift & 1;
            *bits++ = y >> shift & 1;
        }
    }
}
