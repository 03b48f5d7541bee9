#include "phy/ranging/opportunity.h"

uint32_t wr_ranging_symbols(wr_ranging_method method)
{
    static const uint32_t SYMBOLS[] = {
        [WR_RANGING_TWO_SYMBOLS] = 2,
        [WR_RANGING_FOUR_SYMBOLS] = 4,
        [WR_RANGING_ONE_SYMBOL] = 1,
        [WR_RANGING_THREE_SYMBOLS] = 3,
    };
    return SYMBOLS[method];
}
