/* Ranging opportunities (IEEE 802.16e, 8.4.7): where in the uplink a code may be sent, by which
 * method, and which codes a receiver searches there. The PHY and the MAC share these. */
#ifndef WR_PHY_RANGING_OPPORTUNITY_H
#define WR_PHY_RANGING_OPPORTUNITY_H

#include "phy/ofdm/numerology.h"
#include "phy/ranging/deadline.h"

/* The values are those of the UL-MAP's ranging method field. */
typedef enum {
    WR_RANGING_TWO_SYMBOLS,   /* initial and handover: code X, twice */
    WR_RANGING_FOUR_SYMBOLS,  /* the same: X, X, X + 1, X + 1 */
    WR_RANGING_ONE_SYMBOL,    /* periodic and bandwidth request: X */
    WR_RANGING_THREE_SYMBOLS, /* the same: X, X + 1, X + 2 */
} wr_ranging_method;

uint32_t wr_ranging_symbols(wr_ranging_method method);

/* Where in the uplink a code can be sent. */
typedef struct {
    uint8_t symbol;
    uint8_t subchannel; /* the lowest of six, and a multiple of six */
    wr_ranging_method method;
} wr_ranging_place;

typedef struct {
    uint64_t words[WR_CODE_COUNT / 64];
} wr_code_set;

static inline void wr_code_set_add(wr_code_set *set, uint8_t code)
{
    set->words[code / 64] |= UINT64_C(1) << (code % 64);
}

static inline bool wr_code_set_has(const wr_code_set *set, uint8_t code)
{
    return (set->words[code / 64] >> (code % 64)) & 1;
}

/* Both ends must shed in the same order, or each would keep what the other drops. */
static inline wr_urgency wr_urgency_of(bool is_emergency, bool is_entry_method)
{
    if (is_emergency) {
        return WR_URGENCY_EMERGENCY;
    }
    return is_entry_method ? WR_URGENCY_ORDINARY : WR_URGENCY_ALIGNED;
}

/* A place, and the codes that a receiver looks for in it. */
typedef struct {
    wr_ranging_place place;
    wr_code_set codes;
    wr_urgency urgency;
} wr_ranging_search;

#endif
