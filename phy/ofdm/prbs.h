/* Pseudo-random binary sequences from liquid-dsp's linear feedback shift register. */
#ifndef WR_PHY_OFDM_PRBS_H
#define WR_PHY_OFDM_PRBS_H

#include <stddef.h>
#include <stdint.h>

typedef struct {
    uint32_t stages;
    uint32_t polynomial; /* bit n is the coefficient of x^n */
    uint32_t seed;       /* bit 0 is stage 1 */
} wr_prbs;

/* Each symbol takes the next `symbol_bits` feedback bits, at most 8, the first as its highest. */
void wr_prbs_generate(wr_prbs prbs, uint32_t symbol_bits, uint8_t *symbols, size_t count);

#endif
