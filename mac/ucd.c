/* The groups of CDMA codes in a UCD, and the runs of codes that the longer ranging methods send. */
#include "mac/ucd.h"

wr_code_group wr_ucd_group(const wr_ucd *ucd, wr_purpose purpose, bool is_emergency)
{
    if (!is_emergency) {
        return ucd->groups[purpose];
    }
    wr_code_group group = ucd->emergency[purpose];
    if (group.count == 0) {
        group.first = ucd->groups[purpose].first;
        group.count = ucd->groups[purpose].count;
    }
    return group;
}

wr_code_group wr_ucd_group_or_initial(const wr_ucd *ucd, wr_purpose purpose, bool is_emergency)
{
    const wr_code_group group = wr_ucd_group(ucd, purpose, is_emergency);
    if (group.count == 0 && purpose == WR_FOR_HANDOVER) {
        return wr_ucd_group(ucd, WR_FOR_INITIAL, is_emergency);
    }
    return group;
}

static bool is_same_group(wr_code_group a, wr_code_group b)
{
    return a.first == b.first && a.count == b.count && a.backoff_start == b.backoff_start &&
           a.backoff_end == b.backoff_end;
}

bool wr_ucds_have_same_groups(const wr_ucd *a, const wr_ucd *b)
{
    bool same = true;
    for (int purpose = 0; purpose < WR_PURPOSE_COUNT; purpose++) {
        same &= is_same_group(a->groups[purpose], b->groups[purpose]) &&
                is_same_group(a->emergency[purpose], b->emergency[purpose]);
    }
    return same;
}

bool wr_code_group_has(wr_code_group group, uint8_t code)
{
    return (uint8_t)(code - group.first) < group.count;
}

static uint32_t codes_in_a_row(wr_ranging_method method)
{
    return method == WR_RANGING_FOUR_SYMBOLS ? 2 : method == WR_RANGING_THREE_SYMBOLS ? 3 : 1;
}

/* Rows that start at a multiple of their length and lie wholly in [first, end). */
static uint32_t rows_within(uint32_t first, uint32_t end, uint32_t row)
{
    const uint32_t first_row = (first + row - 1) / row;
    return end / row > first_row ? end / row - first_row : 0;
}

static uint32_t rows_before_wrap(wr_code_group group, uint32_t row)
{
    const uint32_t end = (uint32_t)group.first + group.count;
    return rows_within(group.first, end < WR_CODE_COUNT ? end : WR_CODE_COUNT, row);
}

uint32_t wr_code_group_choices(wr_code_group group, wr_ranging_method method)
{
    const uint32_t row = codes_in_a_row(method);
    if (row == 1) {
        return group.count;
    }
    const uint32_t end = (uint32_t)group.first + group.count;
    return rows_before_wrap(group, row) + (end > WR_CODE_COUNT ? (end - WR_CODE_COUNT) / row : 0);
}

uint8_t wr_code_group_choice(wr_code_group group, wr_ranging_method method, uint32_t index)
{
    const uint32_t row = codes_in_a_row(method);
    if (row == 1) {
        return (uint8_t)(group.first + index);
    }
    const uint32_t before_wrap = rows_before_wrap(group, row);
    const uint32_t first_row = (group.first + row - 1) / row;
    return (uint8_t)(row * (index < before_wrap ? first_row + index : index - before_wrap));
}

void wr_code_set_add_group(wr_code_set *set, wr_code_group group, wr_ranging_method method)
{
    const uint32_t choices = wr_code_group_choices(group, method);
    for (uint32_t i = 0; i < choices; i++) {
        wr_code_set_add(set, wr_code_group_choice(group, method, i));
    }
}
