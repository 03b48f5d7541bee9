#include <string.h>

#include "analysis/papers/reproduction.h"

/* A tuner stops at its target, give or take this. */
static const double ROUNDING = 1e-6;

/* One run tests over a hundred points, so at one half-width some would fail by chance. */
static const double FAILURE_HALF_WIDTHS = 2;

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

static bool is_about(const wr_reproduced_exhibit *reproduced, const wr_claim *claim, size_t step)
{
    return claim->at == NULL || is_listed(claim->at, reproduced->steps[step].text);
}

static double value_at(const wr_reproduced_exhibit *reproduced, const wr_claim *claim, size_t step)
{
    const double own = reproduced->values[claim->curve][step];
    const double other = reproduced->values[claim->other][step];
    if (claim->relation == WR_ITSELF) {
        return own;
    }
    return claim->relation == WR_MINUS ? own - other : own / other;
}

/* 0 for an exact curve, and NAN for a simulated one that has no interval. */
static double curve_ci95(const wr_reproduced_exhibit *reproduced, uint32_t curve, size_t step)
{
    const wr_evaluation_method method = reproduced->exhibit->curves[curve].method;
    const bool is_simulated = method == WR_BY_SIMULATION || method == WR_BY_REPLICATION;
    return is_simulated ? reproduced->ci95[curve][step] : 0;
}

/* Two curves count as independent. They meet the same arrivals, so this errs on the wide side. */
static double ci95_at(const wr_reproduced_exhibit *reproduced, const wr_claim *claim, size_t step)
{
    const double own = curve_ci95(reproduced, claim->curve, step);
    if (claim->relation == WR_ITSELF) {
        return own;
    }
    const double other = curve_ci95(reproduced, claim->other, step);
    if (claim->relation == WR_MINUS) {
        return hypot(own, other);
    }
    return hypot(own, other * value_at(reproduced, claim, step)) /
           fabs(reproduced->values[claim->other][step]);
}

static void find_range(const wr_reproduced_exhibit *reproduced, const wr_claim *claim,
                       wr_comparison *found)
{
    found->low = found->high = NAN;
    for (size_t step = 0; step < reproduced->step_count; step++) {
        if (is_about(reproduced, claim, step)) {
            found->low = fmin(found->low, value_at(reproduced, claim, step));
            found->high = fmax(found->high, value_at(reproduced, claim, step));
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

/* Negative for a value that keeps to the bound. */
static double excess_of(const wr_claim *claim, double value)
{
    return isfinite(claim->low) ? claim->low - value : value - claim->high;
}

/* A NAN leaves it undecided. */
static wr_verdict verdict_on(double excess, double ci95)
{
    if (excess + ci95 < ROUNDING) {
        return WR_VERDICT_HOLDS;
    }
    return excess - FAILURE_HALF_WIDTHS * ci95 >= ROUNDING ? WR_VERDICT_FAILS
                                                           : WR_VERDICT_UNDECIDED;
}

/* The worst over the values of x. A spread is uncertain by the intervals of both its ends. */
static wr_verdict find_verdict(const wr_reproduced_exhibit *reproduced, const wr_claim *claim,
                               double spread)
{
    wr_verdict worst = WR_VERDICT_HOLDS;
    double widest = 0;
    for (size_t step = 0; step < reproduced->step_count; step++) {
        if (is_about(reproduced, claim, step)) {
            const double ci95 = ci95_at(reproduced, claim, step);
            const wr_verdict verdict =
                verdict_on(excess_of(claim, value_at(reproduced, claim, step)), ci95);
            worst = verdict > worst ? verdict : worst;
            widest = isnan(ci95) || ci95 > widest ? ci95 : widest;
        }
    }
    return claim->is_of_spread ? verdict_on(excess_of(claim, spread), 2 * widest) : worst;
}

static void compare_with_bound(const wr_reproduced_exhibit *reproduced, const wr_claim *claim,
                               wr_comparison *found)
{
    const bool is_floor = isfinite(claim->low);
    const double excess = excess_of(claim, is_floor ? found->low : found->high);
    found->low_gap = found->high_gap = excess < ROUNDING ? 0 : is_floor ? -excess : excess;
    found->verdict = find_verdict(reproduced, claim, found->low);
    snprintf(found->paper_text, sizeof found->paper_text, "at %s %g", is_floor ? "least" : "most",
             is_floor ? claim->low : claim->high);
    if (found->verdict == WR_VERDICT_FAILS) {
        snprintf(found->gap_text, sizeof found->gap_text, "fails by %.2f", excess);
    } else {
        snprintf(found->gap_text, sizeof found->gap_text, "%s",
                 found->verdict == WR_VERDICT_HOLDS ? "holds" : "within noise");
    }
}

wr_comparison wr_compare(const wr_reproduced_exhibit *reproduced, const wr_claim *claim)
{
    wr_comparison found = {.is_bound = isinf(claim->low) || isinf(claim->high)};
    find_range(reproduced, claim, &found);
    put_range(found.our_text, "%.*f", decimals_for(claim), found.low, found.high);
    if (found.is_bound) {
        compare_with_bound(reproduced, claim, &found);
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
