#include <string.h>

#include "analysis/papers/reproduction.h"

static bool is_listed(const char *list, const char *word)
{
    const size_t length = strlen(word);
    for (const char *at = list; (at = strstr(at, word)) != NULL; at++) {
        if ((at == list || at[-1] == ' ') && (at[length] == ' ' || at[length] == '\0')) {
            return true;
        }
    }
    return false;
}

static void find_range(const wr_rebuilt *rebuilt, const wr_claim *claim, wr_comparison *found)
{
    found->low = found->high = NAN;
    for (size_t step = 0; step < rebuilt->step_count; step++) {
        const double own = rebuilt->values[claim->curve][step];
        const double other = rebuilt->values[claim->other][step];
        const double value = claim->relation == WR_MINUS  ? own - other
                             : claim->relation == WR_OVER ? own / other
                                                          : own;
        if (claim->at == NULL || is_listed(claim->at, rebuilt->steps[step].text)) {
            found->low = fmin(found->low, value);
            found->high = fmax(found->high, value);
        }
    }
    if (claim->is_of_spread) {
        found->low = found->high = found->high - found->low;
    }
}

/* Two decimals, or as many as the paper gives, up to four. */
static int decimals_for(const wr_claim *claim)
{
    return fabs(remainder(claim->low, 0.01)) > 1e-9 ? 4 : 2;
}

static void put_range(char text[48], const char *format, int decimals, double low, double high)
{
    const double step = pow(10, -decimals);
    /* Adding 0 turns -0 into 0. */
    const double ends[] = {round(low / step) * step + 0.0, round(high / step) * step + 0.0};
    const int length = snprintf(text, 20, format, decimals, ends[0]);
    if (ends[1] != ends[0] && length < 20) {
        snprintf(stpcpy(text + length, " to "), 20, format, decimals, ends[1]);
    }
}

static void compare_with_bound(const wr_claim *claim, wr_comparison *found)
{
    const bool is_floor = isfinite(claim->low);
    const double excess = is_floor ? found->low - claim->low : found->high - claim->high;
    /* A tuner stops at its target, give or take rounding. */
    const bool holds = is_floor ? excess > -1e-6 : excess < 1e-6;
    found->low_gap = found->high_gap = holds ? 0 : excess;
    snprintf(found->paper_text, sizeof found->paper_text, "at %s %g", is_floor ? "least" : "most",
             is_floor ? claim->low : claim->high);
    snprintf(found->gap_text, sizeof found->gap_text, holds ? "holds" : "fails by %.2f",
             fabs(excess));
}

wr_comparison wr_compare(const wr_rebuilt *rebuilt, const wr_claim *claim)
{
    wr_comparison found = {.is_bound = isinf(claim->low) || isinf(claim->high)};
    find_range(rebuilt, claim, &found);
    put_range(found.our_text, "%.*f", decimals_for(claim), found.low, found.high);
    if (found.is_bound) {
        compare_with_bound(claim, &found);
        return found;
    }
    found.low_gap = found.low - claim->low;
    found.high_gap = found.high - claim->high;
    if (claim->low < claim->high) {
        put_range(found.paper_text, "%.*f", 2, claim->low, claim->high);
        snprintf(found.gap_text, sizeof found.gap_text, "%+.2f and %+.2f", found.low_gap,
                 found.high_gap);
    } else {
        snprintf(found.paper_text, sizeof found.paper_text, "%s%g", claim->is_rough ? "about " : "",
                 claim->low);
        put_range(found.gap_text, "%+.*f", decimals_for(claim), found.low_gap, found.high_gap);
    }
    return found;
}
