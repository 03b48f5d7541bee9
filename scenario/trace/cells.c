#include "scenario/trace/cells.h"

#include <string.h>

#include "util/units.h"

enum { CELL_BYTES = 64 };

static const char DIGITS[] = "0123456789";

static wr_cell_kind parse_quantity(const char *cell, double unit_s, double *value_s)
{
    char text[CELL_BYTES];
    const size_t length = strnlen(cell, sizeof text);
    if (length == sizeof text || strspn(cell, "0123456789+-.,") == 0) {
        return WR_CELL_BAD;
    }
    memcpy(text, cell, length + 1);
    char *comma = strchr(text, ',');
    if (comma != NULL) {
        *comma = '.';
    }
    if (wr_quantity_parse(text, WR_PLAIN, value_s)) {
        *value_s *= unit_s;
        return WR_CELL_NUMBER;
    }
    return wr_quantity_parse(text, WR_SECONDS, value_s) ? WR_CELL_SPAN : WR_CELL_BAD;
}

wr_csv_cell wr_cell_parse(const char *text, double unit_s)
{
    wr_csv_cell cell = {.kind = WR_CELL_TIMESTAMP};
    const bool is_stamp = wr_timestamp_parse(text, &cell.stamp) &&
                          (!cell.stamp.is_compact || wr_timestamp_has_day(&cell.stamp));
    /* 202405011405 is a date and a time, unless its column has a unit that says otherwise. */
    if (is_stamp && (!cell.stamp.is_compact || (cell.stamp.has_clock && unit_s == 1))) {
        return cell;
    }
    cell.kind = parse_quantity(text, unit_s, &cell.value_s);
    if (cell.kind == WR_CELL_NUMBER && cell.value_s >= 1e9 && cell.value_s < 1e13) {
        const double unix_s = cell.value_s / (cell.value_s >= 1e12 ? 1e3 : 1);
        return (wr_csv_cell){WR_CELL_TIMESTAMP, .stamp = wr_timestamp_from_unix(unix_s)};
    }
    cell.stamp = is_stamp && !cell.stamp.has_clock ? cell.stamp : (wr_timestamp){0};
    return cell;
}

void wr_cell_style_note(wr_csv_cell_style *style, const char *cell, size_t line)
{
    const size_t before = strspn(cell, DIGITS);
    if (cell[before] == '.' || cell[before] == ',') {
        wr_mark_use *use = cell[before] == '.' ? &style->point : &style->comma;
        use->first_line = use->first_line != 0 ? use->first_line : line;
        use->is_decimal |=
            before == 0 || before > 3 || cell[0] == '0' || strspn(cell + before + 1, DIGITS) != 3;
    }
}

/* Files with semicolons come from where the comma is the decimal mark. */
bool wr_cell_style_is_clear(const wr_csv_cell_style *style, size_t *line, wr_error *error)
{
    const wr_mark_use *usual = style->delimiter == ';' ? &style->comma : &style->point;
    const wr_mark_use *other = style->delimiter == ';' ? &style->point : &style->comma;
    if (other->first_line == 0 || (other->is_decimal && usual->first_line == 0)) {
        return true;
    }
    *line = other->first_line;
    return wr_fail(error, WR_BAD_INPUT,
                   "the '%c' in this number could part thousands or decimals; expected one decimal "
                   "mark throughout, and no thousands marks",
                   other == &style->point ? '.' : ',');
}
