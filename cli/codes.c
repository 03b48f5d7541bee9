/* `wirange codes`: prints a cell's CDMA ranging codes. */
#include "phy/ranging/codes.h"
#include "cli/common/inputs.h"

static bool codes(const cli_arguments *arguments, wr_error *error)
{
    uint32_t perm_base = 0;
    if (!cli_count(arguments, CLI_PERM_BASE, 0, 127, &perm_base, error)) {
        return false;
    }
    const bool as_json = cli_value(arguments, CLI_JSON) != NULL;
    wr_codebook book;
    wr_codebook_generate(&book, perm_base);
    for (int code = 0; code < WR_CODE_COUNT; code++) {
        char hex[WR_CODE_CHIPS / 4 + 1] = "";
        for (size_t digit = 0; digit < WR_CODE_CHIPS / 4; digit++) {
            const uint8_t *chips = &book.chips[code][4 * digit];
            hex[digit] = "0123456789ABCDEF"[8 * chips[0] + 4 * chips[1] + 2 * chips[2] + chips[3]];
        }
        printf(as_json ? "{\"code\":%d,\"chips\":\"%s\"}\n" : "%d %s\n", code, hex);
    }
    return true;
}

const cli_command cli_codes = {
    .name = "codes",
    .operands = "",
    .summary = "print a cell's 256 ranging codes",
    .details = "Prints each code's index and its 144 chips in hexadecimal, the first chip as the\n"
               "highest bit.",
    .options = {CLI_PERM_BASE, CLI_JSON},
    .run = codes,
};
