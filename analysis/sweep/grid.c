#include "analysis/sweep/grid.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "scenario/settings.h"
#include "util/csv.h"
#include "util/text.h"

void wr_grid_free(wr_grid *grid)
{
    for (wr_axis *axis = grid->axes; axis < grid->axes + grid->axis_count; axis++) {
        for (size_t i = 0; i < axis->levels.count; i++) {
            wr_level *level = &axis->levels.items[i];
            while (level->changes.count > 0) {
                free(level->changes.items[--level->changes.count]);
            }
            free(level->changes.items);
            free(level->label);
        }
        free(axis->levels.items);
        free(axis->name);
    }
}

size_t wr_grid_points(const wr_grid *grid)
{
    size_t points = 1;
    for (size_t i = 0; i < grid->axis_count; i++) {
        points *= grid->axes[i].levels.count;
    }
    return points;
}

const wr_level *wr_grid_level(const wr_grid *grid, size_t axis, size_t point)
{
    for (size_t later = axis + 1; later < grid->axis_count; later++) {
        point /= grid->axes[later].levels.count;
    }
    return &grid->axes[axis].levels.items[point % grid->axes[axis].levels.count];
}

/* NULL after a failure. */
static wr_axis *open_axis(wr_grid *grid, const char *name, bool is_key, wr_error *error)
{
    for (wr_axis *axis = grid->axes; axis < grid->axes + grid->axis_count; axis++) {
        if (strcasecmp(axis->name, name) != 0) {
            continue;
        }
        if (is_key || axis->is_key) {
            wr_fail(error, WR_BAD_INPUT, "%s is varied twice; list all its values at once", name);
            return NULL;
        }
        return axis;
    }
    if (grid->axis_count == WR_MAX_AXES) {
        wr_fail(error, WR_BAD_INPUT, "expected at most %d axes", WR_MAX_AXES);
        return NULL;
    }
    wr_axis *axis = &grid->axes[grid->axis_count];
    *axis = (wr_axis){.name = strdup(name), .is_key = is_key};
    grid->axis_count += axis->name != NULL || wr_fail_memory(error);
    return axis->name != NULL ? axis : NULL;
}

/* NULL after a failure. */
static wr_level *add_level(const wr_grid *grid, wr_axis *axis, const char *label, wr_error *error)
{
    wr_level *level =
        WR_PUSH(axis->levels, (wr_level){0}) ? &axis->levels.items[axis->levels.count - 1] : NULL;
    if (level == NULL || (level->label = strdup(label)) == NULL) {
        wr_fail_memory(error);
    } else if (label[0] == '\0') {
        wr_fail(error, WR_BAD_INPUT, "expected a value before each comma");
    } else if (wr_grid_points(grid) > WR_MAX_POINTS) {
        wr_fail(error, WR_BAD_INPUT, "expected a grid of at most %d points", WR_MAX_POINTS);
    } else {
        return level;
    }
    return NULL;
}

/* With a NULL `key`, `value` is the whole change. */
static bool add_change(wr_level *level, const char *key, const char *value, wr_error *error)
{
    const size_t bytes = (key != NULL ? strlen(key) : 0) + strlen(value) + 2;
    char *change = malloc(bytes);
    if (change == NULL || !WR_PUSH(level->changes, change)) {
        free(change);
        return wr_fail_memory(error);
    }
    snprintf(change, bytes, "%s%s%s", key != NULL ? key : "", key != NULL ? "=" : "", value);
    return true;
}

static bool add_value(const wr_grid *grid, wr_axis *axis, const char *value, wr_error *error)
{
    wr_level *level = add_level(grid, axis, value, error);
    return level != NULL && add_change(level, axis->name, value, error);
}

/* Cuts a number off the front. Its unit, if it has one, must be that of the others. */
static bool take_number(const char *text, const char **unit, double *number)
{
    char *end = NULL;
    *number = strtod(text, &end);
    *unit = **unit == '\0' ? end : *unit;
    return end != text && isfinite(*number) && (*end == '\0' || strcmp(end, *unit) == 0);
}

static bool add_range(const wr_grid *grid, wr_axis *axis, char *text, wr_error *error)
{
    char *dots = strstr(text, "..");
    char *colon = strchr(dots, ':');
    const char *unit = "";
    double from = 0;
    double to = 0;
    double step = 1;
    *dots = '\0';
    if (colon != NULL) {
        *colon = '\0';
    }
    if (!take_number(text, &unit, &from) || !take_number(dots + 2, &unit, &to) ||
        (colon != NULL && !take_number(colon + 1, &unit, &step)) || step <= 0 || to < from) {
        return wr_fail(error, WR_BAD_INPUT,
                       "expected a rising range in one unit, as in 0..30ms:10");
    }
    if (fmax(-from, to) >= 0x1p53) {
        return wr_fail(error, WR_BAD_INPUT,
                       "a range cannot count so high exactly; list its values");
    }
    bool was_added = true;
    for (uint32_t i = 0; was_added && i <= (to - from) / step + 1e-9; i++) {
        const double number = from + i * step;
        char value[64];
        /* Fewer digits hide the error of the sum, but a whole number may need them all. */
        snprintf(value, sizeof value, "%.*g%s", number == rint(number) ? 17 : 14,
                 fabs(number) < 1e-9 * step ? 0 : number, unit);
        was_added = add_value(grid, axis, value, error);
    }
    return was_added;
}

static bool is_range(const char *text)
{
    const char *dots = strstr(text, "..");
    return dots != NULL && dots != text && strchr("+-0123456789", text[0]) != NULL;
}

static bool add_values(const wr_grid *grid, wr_axis *axis, const wr_csv_row *row, wr_error *error)
{
    bool was_added = true;
    for (size_t i = 0; was_added && i < row->count; i++) {
        was_added = is_range(row->cells[i]) ? add_range(grid, axis, row->cells[i], error)
                                            : add_value(grid, axis, row->cells[i], error);
    }
    return was_added;
}

static bool names_a_key(const wr_axis *axis)
{
    char change[WR_ERROR_MESSAGE_BYTES];
    snprintf(change, sizeof change, "%s=0", axis->name);
    wr_settings settings = {.name = ""};
    const bool is_key = wr_settings_change(&settings, change, &(wr_error){0});
    wr_settings_free(&settings);
    return is_key;
}

static bool add_case(const wr_grid *grid, wr_axis *axis, const wr_csv_row *row, wr_error *error)
{
    /* Its column would show a value that was never set. */
    if (names_a_key(axis)) {
        return wr_fail(
            error, WR_BAD_INPUT,
            "%s is a key, but a case's first word only names it; put a name in front, as "
            "in plan=a,%s=%s",
            axis->name, axis->name, row->cells[0]);
    }
    wr_level *level = add_level(grid, axis, row->cells[0], error);
    bool was_added = level != NULL;
    for (size_t i = 1; was_added && i < row->count; i++) {
        was_added = add_change(level, NULL, row->cells[i], error);
    }
    return was_added;
}

static int by_label(const void *a, const void *b)
{
    return strcmp(((const wr_level *)a)->label, ((const wr_level *)b)->label);
}

/* Rows, and the curves of a report, are told apart by their labels. */
static bool check_labels(const wr_axis *axis, wr_error *error)
{
    const size_t count = axis->levels.count;
    if (count < 2) {
        return true;
    }
    wr_level *sorted = malloc(count * sizeof *sorted);
    if (sorted == NULL) {
        return wr_fail_memory(error);
    }
    qsort(memcpy(sorted, axis->levels.items, count * sizeof *sorted), count, sizeof *sorted,
          by_label);
    bool are_distinct = true;
    for (size_t i = 1; are_distinct && i < count; i++) {
        are_distinct = by_label(&sorted[i - 1], &sorted[i]) != 0 ||
                       wr_fail(error, WR_BAD_INPUT, "%s=%s comes twice; expected each once",
                               axis->name, sorted[i].label);
    }
    free(sorted);
    return are_distinct;
}

static bool parse(wr_grid *grid, char *text, bool is_key, wr_error *error)
{
    for (const char *at = text; *at != '\0'; at++) {
        if ((unsigned char)*at < ' ') {
            return wr_fail(error, WR_BAD_INPUT, "expected no control characters");
        }
    }
    char *equals = is_key ? wr_change_equals(text) : strchr(text, '=');
    char *rest = equals != NULL ? equals + 1 : NULL;
    wr_csv_row row;
    if (rest == NULL || equals == text || wr_csv_split(&rest, ',', &row) == 0 || row.count == 0) {
        return wr_fail(
            error, WR_BAD_INPUT, "expected %s",
            is_key ? "KEY=A,B,C, as in priority.zone=none,split"
                   : "AXIS=LABEL,KEY=VALUE,..., as in strategy=late,priority.public_delay=10ms");
    }
    *equals = '\0';
    wr_axis *axis = open_axis(grid, wr_text_trim(text), is_key, error);
    return axis != NULL && (is_key ? add_values : add_case)(grid, axis, &row, error) &&
           check_labels(axis, error);
}

static bool add(wr_grid *grid, const char *text, bool is_key, wr_error *error)
{
    char *copy = strdup(text);
    const bool was_added = copy != NULL ? parse(grid, copy, is_key, error) : wr_fail_memory(error);
    free(copy);
    return was_added || wr_fail_within(error, "--%s %s", is_key ? "vary" : "case", text);
}

bool wr_grid_vary(wr_grid *grid, const char *text, wr_error *error)
{
    return add(grid, text, true, error);
}

bool wr_grid_add_case(wr_grid *grid, const char *text, wr_error *error)
{
    return add(grid, text, false, error);
}
