#include <criterion/criterion.h>

#include "phy/ranging/codes.h"

static void assert_code(uint32_t perm_base, uint32_t code, const char *expected)
{
    wr_codebook book;
    wr_codebook_generate(&book, perm_base);
    char hex[WR_CODE_CHIPS / 4 + 1] = "";
    for (size_t digit = 0; digit < WR_CODE_CHIPS / 4; digit++) {
        const uint8_t *chips = &book.chips[code][4 * digit];
        hex[digit] = "0123456789ABCDEF"[8 * chips[0] + 4 * chips[1] + 2 * chips[2] + chips[3]];
    }
    cr_assert_str_eq(hex, expected);
}

Test(codes, match_known_answers)
{
    assert_code(0, 0, "3047155E5D6055DB34E12E529FBECB9DA421");
    assert_code(0, 1, "E6B9C37CDCF5F64275DCE8BDA02EA58B4E4B");
    assert_code(5, 0, "F978F7B9FD9E38861793D9F25CE26D71C60A");
    assert_code(5, 1, "2CFC4619C2EF30DC10E52E5DD3C03859933B");
}

Test(codes, follow_the_recurrence_for_every_perm_base)
{
    enum { SEED = 15, CHIPS = WR_CODE_COUNT * WR_CODE_CHIPS };
    for (uint32_t perm_base = 0; perm_base < 128; perm_base++) {
        uint8_t bits[SEED + CHIPS] = {0, 0, 1, 0, 1, 0, 1, 1};
        for (uint32_t i = 0; i < 7; i++) {
            bits[8 + i] = (perm_base >> i) & 1;
        }
        for (uint32_t i = SEED; i < SEED + CHIPS; i++) {
            bits[i] = bits[i - 1] ^ bits[i - 4] ^ bits[i - 7] ^ bits[i - 15];
        }
        wr_codebook book;
        wr_codebook_generate(&book, perm_base);
        cr_assert_arr_eq(book.chips, bits + SEED, CHIPS, "PermBase %u", perm_base);
    }
}
