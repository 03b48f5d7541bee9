#include "analysis/sweep/table.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/sweep/grid.h"
#include "util/csv.h"
#include "util/error.h"

enum { LAST_COLUMNS = 4 };

typedef struct {
    size_t axes;
    size_t count;
} columns;

void wr_sweep_table_free(wr_sweep_table *table)
{
    for (size_t i = 0; i < table->points; i++) {
        free(table->rows[i]);
    }
    free(table->rows);
    free(table->header);
    free(table->groups.items);
    *table = (wr_sweep_table){0};
}

bool wr_sweep_table_size(wr_sweep_table *table, size_t points, wr_error *error)
{
    table->rows = calloc(points, sizeof(char *));
    table->points = table->rows != NULL ? points : 0;
    return table->rows != NULL || wr_fail_memory(error);
}

/* Takes over the row. */
static bool put_row(wr_sweep_table *table, size_t point, char *row, wr_error *error)
{
    if (table->rows[point] == NULL) {
        table->rows[point] = row;
        table->row_count++;
        return true;
    }
    const bool is_same = strcmp(table->rows[point], row) == 0;
    free(row);
    return is_same || wr_fail(error, WR_BAD_INPUT, "point %zu has two results that differ", point);
}

bool wr_is_sweep_header(const char *line)
{
    /* Some programs save every name in quotes. */
    return strstr(line, "," WR_SWEEP_LAST_COLUMNS) != NULL ||
           strstr(line, ",\"sweep\",\"point\",\"points\",\"scenario\"") != NULL;
}

static bool check_header(const wr_csv_cells *cells, const char *text, columns *layout,
                         wr_error *error)
{
    *layout = (columns){.count = cells->count};
    while (layout->axes < cells->count && strcmp(cells->items[layout->axes], "format") != 0) {
        layout->axes++;
    }
    return (wr_is_sweep_header(text) && layout->axes <= WR_MAX_AXES &&
            layout->axes + LAST_COLUMNS < cells->count) ||
           wr_fail(error, WR_BAD_INPUT,
                   "expected the first line of a sweep's CSV, with the columns format "
                   "and " WR_SWEEP_LAST_COLUMNS);
}

static bool is_count_below(const char *text, size_t limit, size_t *count)
{
    char *end = NULL;
    *count = strtoul(text, &end, 10);
    return end != text && *end == '\0' && *count < limit;
}

static bool check_figures(const wr_csv_cells *cells, columns layout, wr_error *error)
{
    if (cells->count != layout.count) {
        return wr_fail(error, WR_BAD_INPUT, "expected %zu cells", layout.count);
    }
    for (size_t i = layout.axes; i < layout.count - LAST_COLUMNS; i++) {
        char *end = NULL;
        const double number = strtod(cells->items[i], &end);
        if (*end != '\0') {
            return wr_fail(error, WR_BAD_INPUT, "expected a number in column %zu", i + 1);
        }
        if (i == layout.axes && number > WR_SUMMARY_FORMAT) {
            return wr_fail(
                error, WR_BAD_INPUT,
                "this result has format %g, and wirange %s reads up to %d; use a later release",
                number, WR_VERSION, WR_SUMMARY_FORMAT);
        }
    }
    return true;
}

static bool find_point(wr_sweep_table *table, const wr_csv_cells *cells, size_t *point,
                       wr_error *error)
{
    char *const *last = cells->items + cells->count - LAST_COLUMNS;
    size_t points = 0;
    if (strlen(last[0]) != WR_SWEEP_ID_BYTES - 1 ||
        !is_count_below(last[2], WR_MAX_POINTS + 1, &points) ||
        !is_count_below(last[1], points, point)) {
        return wr_fail(error, WR_BAD_INPUT,
                       "expected a sweep's id, a point, and the number of points");
    }
    if (table->points == 0) {
        memcpy(table->id, last[0], WR_SWEEP_ID_BYTES);
        return wr_sweep_table_size(table, points, error);
    }
    return (points == table->points && strcmp(table->id, last[0]) == 0) ||
           wr_fail(error, WR_BAD_INPUT, "this row is of another sweep than those above it");
}

/* Takes over `text`, which was cut into these cells. */
static bool take_text(wr_sweep_table *table, char *text, const wr_csv_cells *cells, columns *layout,
                      wr_error *error)
{
    if (table->header == NULL) {
        table->header = text;
        return check_header(cells, text, layout, error);
    }
    size_t point = 0;
    if (check_figures(cells, *layout, error) && find_point(table, cells, &point, error)) {
        return put_row(table, point, text, error);
    }
    free(text);
    return false;
}

static bool take_line(wr_sweep_table *table, const char *line, columns *layout, wr_error *error)
{
    line += strncmp(line, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;
    const size_t length = strcspn(line, "\r");
    /* Shards that were put together with cat repeat the header. */
    if (table->header != NULL && (length == 0 || (length == strlen(table->header) &&
                                                  memcmp(line, table->header, length) == 0))) {
        return true;
    }
    char *text = strndup(line, length);
    char *scratch = strndup(line, length);
    wr_csv_cells cells = {0};
    if (scratch != NULL && wr_csv_split_wide(scratch, ',', &cells) == 0) {
        cells.count = 0;
    }
    const bool has_memory = text != NULL && scratch != NULL && !cells.failed;
    const bool was_taken =
        has_memory ? take_text(table, text, &cells, layout, error) : wr_fail_memory(error);
    free(cells.items);
    free(has_memory ? NULL : text);
    free(scratch);
    return was_taken;
}

bool wr_sweep_table_adopt(wr_sweep_table *table, const char *path, wr_line_reader *lines,
                          const wr_text_line *first, wr_error *error)
{
    columns layout = {0};
    wr_text_line line = *first;
    bool is_sound = true;
    do {
        if ((table->header == NULL || line.is_whole) &&
            !take_line(table, line.text != NULL ? line.text : "", &layout, error)) {
            is_sound = wr_fail_within(error, "%s:%" PRIu64, path, line.number);
        }
        is_sound = is_sound && wr_line_reader_next(lines, &line, error);
    } while (is_sound && line.text != NULL);
    wr_line_reader_close(lines);
    return is_sound;
}

bool wr_sweep_table_read(wr_sweep_table *table, const char *path, wr_error *error)
{
    wr_text_line first;
    wr_line_reader *lines = wr_line_reader_open(path, error);
    if (lines != NULL && wr_line_reader_next(lines, &first, error)) {
        return wr_sweep_table_adopt(table, path, lines, &first, error);
    }
    wr_line_reader_close(lines);
    return false;
}

bool wr_sweep_tables_match(const wr_sweep_table *a, const wr_sweep_table *b)
{
    return a->header != NULL && b->header != NULL && strcmp(a->header, b->header) == 0 &&
           (a->points == 0 || b->points == 0 ||
            (a->points == b->points && strcmp(a->id, b->id) == 0));
}

bool wr_sweep_table_absorb(wr_sweep_table *table, wr_sweep_table *more, wr_error *error)
{
    if (table->header != NULL && !wr_sweep_tables_match(table, more)) {
        return wr_fail(error, WR_BAD_INPUT,
                       "is of another sweep: its scenario, grid, seed or release differs");
    }
    if (table->points == 0) {
        const wr_sweep_table emptier = *table;
        *table = *more;
        *more = emptier;
        return true;
    }
    for (size_t point = 0; point < more->points; point++) {
        char *row = more->rows[point];
        more->rows[point] = NULL;
        if (row != NULL && !put_row(table, point, row, error)) {
            return false;
        }
    }
    return true;
}

bool wr_sweep_table_add_file(wr_sweep_table *table, const char *path, wr_error *error)
{
    wr_sweep_table more = {0};
    const bool was_added =
        wr_sweep_table_read(&more, path, error) &&
        (wr_sweep_table_absorb(table, &more, error) || wr_fail_within(error, "%s", path));
    wr_sweep_table_free(&more);
    return was_added;
}

void wr_sweep_table_write(FILE *out, const wr_sweep_table *table)
{
    fprintf(out, "%s\n", table->header);
    for (size_t point = 0; point < table->points; point++) {
        if (table->rows[point] != NULL) {
            fprintf(out, "%s\n", table->rows[point]);
        }
    }
}

/* The text is copied into `scratch`, which the caller frees. */
static bool split_copy(const char *text, char **scratch, wr_csv_cells *cells)
{
    free(*scratch);
    *scratch = strdup(text);
    return *scratch != NULL && wr_csv_split_wide(*scratch, ',', cells) > 0;
}

bool wr_sweep_table_count_warnings(const wr_sweep_table *table, size_t counts[WR_WARNING_KINDS],
                                   wr_error *error)
{
    char *scratch = NULL;
    wr_csv_cells cells = {0};
    size_t columns_of[WR_WARNING_KINDS] = {0};
    bool has_memory = split_copy(table->header, &scratch, &cells);
    for (wr_warning_kind kind = 0; (int)kind < WR_WARNING_KINDS; kind++) {
        counts[kind] = 0;
        for (size_t i = 0; has_memory && i < cells.count; i++) {
            columns_of[kind] = wr_is_warning_column(cells.items[i], kind) ? i : columns_of[kind];
        }
    }
    for (size_t point = 0; has_memory && point < table->points; point++) {
        const char *row = table->rows[point];
        has_memory = row == NULL || split_copy(row, &scratch, &cells);
        for (size_t kind = 0; has_memory && row != NULL && kind < WR_WARNING_KINDS; kind++) {
            counts[kind] += columns_of[kind] > 0 && strtod(cells.items[columns_of[kind]], NULL) > 0;
        }
    }
    free(scratch);
    free(cells.items);
    return has_memory || wr_fail_memory(error);
}
