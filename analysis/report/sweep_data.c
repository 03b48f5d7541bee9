#include "analysis/report/sweep_data.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "scenario/scenario.h"
#include "util/units.h"

void wr_sweep_data_free(wr_sweep_data *data)
{
    for (size_t i = 0; i < data->axis_count; i++) {
        free(data->axes[i].levels.items);
    }
    for (size_t i = 0; i < data->rows.count; i++) {
        free(data->rows.items[i].cells);
    }
    free(data->rows.items);
    free(data->header.items);
    free(data->header_text);
    free(data->scenario_text);
}

size_t wr_sweep_data_column(const wr_sweep_data *data, const char *prefix, const char *name)
{
    const size_t skipped = strlen(prefix);
    for (size_t i = data->axis_count; i < data->header.count; i++) {
        const char *cell = data->header.items[i];
        if (strncmp(cell, prefix, skipped) == 0 && strcmp(cell + skipped, name) == 0) {
            return i;
        }
    }
    return 0;
}

/* Without the apostrophe that kept it from being a formula. */
static wr_label text_of(const char *cell)
{
    return wr_label_of("%s", cell + (cell[0] == '\''));
}

static uint32_t level_of(wr_data_axis *axis, const char *cell)
{
    const wr_label label = text_of(cell);
    uint32_t index = 0;
    while (index < axis->levels.count &&
           strcmp(axis->levels.items[index].label.text, label.text) != 0) {
        index++;
    }
    if (index == axis->levels.count) {
        WR_PUSH(axis->levels, (wr_axis_level){label, NAN});
    }
    return index;
}

/* Puts every level in the unit of the last. */
static bool measure_in(wr_data_axis *axis, wr_dimension dimension)
{
    double unit = 0;
    bool is_sound = wr_quantity_parse(wr_label_of("1%s", axis->unit.text).text, dimension, &unit);
    for (size_t i = 0; is_sound && i < axis->levels.count; i++) {
        wr_axis_level *level = &axis->levels.items[i];
        is_sound = wr_quantity_parse(level->label.text, dimension, &level->number);
        level->number /= unit;
    }
    return is_sound;
}

static void find_numbers(wr_data_axis *axis)
{
    for (size_t i = 0; i < axis->levels.count; i++) {
        char *unit = NULL;
        if (strtod(axis->levels.items[i].label.text, &unit) != 0 || axis->unit.text[0] == '\0') {
            axis->unit = wr_label_of("%s", unit + strspn(unit, " "));
        }
    }
    for (wr_dimension dimension = WR_PLAIN; dimension <= WR_SHARE && !axis->is_numeric;
         dimension++) {
        axis->is_numeric = measure_in(axis, dimension);
    }
}

/* The scenario gets its lines back, if this release can read it. */
static char *unfolded(const char *line)
{
    wr_scenario scenario;
    char *text = wr_scenario_from_log(&scenario, line, &(wr_error){0}) ? wr_scenario_text(&scenario)
                                                                       : strdup(line);
    wr_scenario_free(&scenario);
    return text;
}

static double number_in(const char *cell)
{
    char *end = NULL;
    const double number = strtod(cell, &end);
    return end != cell && *end == '\0' ? number : (double)NAN;
}

static bool add_row(wr_sweep_data *data, const char *text)
{
    char *copy = strdup(text);
    wr_csv_cells cells = {0};
    const wr_data_row blank = {.cells = calloc(data->header.count, sizeof(double))};
    if (copy == NULL || blank.cells == NULL || wr_csv_split_wide(copy, ',', &cells) == 0 ||
        !WR_PUSH(data->rows, blank)) {
        free(blank.cells);
        free(cells.items);
        free(copy);
        return false;
    }
    wr_data_row *row = &data->rows.items[data->rows.count - 1];
    bool has_memory = true;
    for (size_t i = 0; i < cells.count; i++) {
        row->cells[i] = number_in(cells.items[i]);
        if (i < data->axis_count) {
            row->levels[i] = level_of(&data->axes[i], cells.items[i]);
            has_memory &= !data->axes[i].levels.failed;
        }
    }
    if (data->scenario_text == NULL) {
        data->scenario_text = unfolded(cells.items[cells.count - 1]);
    }
    free(cells.items);
    free(copy);
    return has_memory && data->scenario_text != NULL;
}

bool wr_sweep_data_parse(wr_sweep_data *data, const wr_sweep_table *table, wr_error *error)
{
    /* The table was checked as it was read. */
    if ((data->header_text = strdup(table->header)) == NULL ||
        wr_csv_split_wide(data->header_text, ',', &data->header) == 0) {
        return wr_fail_memory(error);
    }
    for (; strcmp(data->header.items[data->axis_count], "format") != 0; data->axis_count++) {
        data->axes[data->axis_count].name = text_of(data->header.items[data->axis_count]);
    }
    for (size_t point = 0; point < table->points; point++) {
        if (table->rows[point] != NULL && !add_row(data, table->rows[point])) {
            return wr_fail_memory(error);
        }
    }
    for (size_t i = 0; i < data->axis_count; i++) {
        find_numbers(&data->axes[i]);
    }
    return (data->rows.count > 0 && data->axis_count > 0) ||
           wr_fail(error, WR_BAD_INPUT, "this sweep has no rows to plot");
}
