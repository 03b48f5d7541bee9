/* Known answers, written as the standard prints them. */
#ifndef WR_TESTS_PHY_HEX_H
#define WR_TESTS_PHY_HEX_H

#include <stdbool.h>
#include <stddef.h>

/* Bit `index` of a string of upper-case hex digits, from the left. */
static inline bool hex_bit(const char *hex, size_t index)
{
    const char digit = hex[index / 4];
    return (digit <= '9' ? digit - '0' : digit - 'A' + 10) >> (3 - index % 4) & 1;
}

#endif
