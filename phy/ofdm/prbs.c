#include "phy/ofdm/prbs.h"

#include <liquid/liquid.h>
#include <stdbool.h>

/* Up to 1.5, msequence_create() drops the polynomial's constant term itself. From 1.6 the caller
 * does. The soname is the same, so only the library that is loaded can tell which holds. */
static bool drops_constant_term(void)
{
    enum { STAGES = 3, WITH_X_BUT_NO_CONSTANT = 0x6, ONLY_STAGE_1 = 1 };
    msequence probe = msequence_create(STAGES, WITH_X_BUT_NO_CONSTANT, 1);
    msequence_set_state(probe, ONLY_STAGE_1);
    const bool taps_stage_1 = msequence_advance(probe) != 0;
    msequence_destroy(probe);
    return taps_stage_1;
}

void wr_prbs_generate(wr_prbs prbs, uint32_t symbol_bits, uint8_t *symbols, size_t count)
{
    const uint32_t polynomial = drops_constant_term() ? prbs.polynomial : prbs.polynomial >> 1;
    msequence sequence = msequence_create(prbs.stages, polynomial, 1);
    /* Only create() reverses the seed's bits, and only up to 1.5. */
    msequence_set_state(sequence, prbs.seed);
    for (size_t i = 0; i < count; i++) {
        symbols[i] = (uint8_t)(symbol_bits == 1 ? msequence_advance(sequence)
                                                : msequence_generate_symbol(sequence, symbol_bits));
    }
    msequence_destroy(sequence);
}
