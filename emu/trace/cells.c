#include "emu/trace/cells.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "util/array.h"
#include "util/units.h"

enum { DAYS_BEFORE_1970 = 719162 };

static const char DIGITS[] = "0123456789";

/* H:MM:SS, with any fraction of a second. */
static bool parse_clock(const char *text, double *time_s)
{
    char *end = NULL;
    const long hours = strtol(text, &end, 10);
    if (!isdigit((unsigned char)text[0]) || *end != ':' || !isdigit((unsigned char)end[1])) {
        return false;
    }
    const long minutes = strtol(end + 1, &end, 10);
    double seconds = 0;
    if (*end != ':' || !wr_quantity_parse(end + 1, WR_PLAIN, &seconds)) {
        return false;
    }
    *time_s = 3600.0 * (double)hours + 60.0 * (double)minutes + seconds;
    return minutes < 60 && seconds >= 0 && seconds < 61;
}

/* Cuts a zone such as Z or +02:00 off a clock time, and returns how far ahead of UTC it is. */
static double cut_zone_s(char *clock)
{
    char *zone = clock + strcspn(clock, "Z+-");
    struct tm ahead = {0};
    const char *end = *zone == '+' || *zone == '-' ? strptime(zone + 1, "%H:%M", &ahead) : NULL;
    const double sign = *zone == '-' ? -1 : 1;
    if (strcmp(zone, "Z") == 0 || (end != NULL && *end == '\0')) {
        *zone = '\0';
    }
    return sign * (3600.0 * ahead.tm_hour + 60.0 * ahead.tm_min);
}

/* strptime() takes 31 days in any month. */
static bool is_in_calendar(const struct tm *date)
{
    static const int MONTH_DAYS[] = {31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    const bool is_leap_day = date->tm_mon == 1 && date->tm_mday == 29;
    return date->tm_year >= 0 && date->tm_mday <= MONTH_DAYS[date->tm_mon] &&
           (!is_leap_day || date->tm_year % 4 == 0);
}

/* 01/02/2024 is not among the forms, since it could be either month. */
static bool parse_date(char *text, double *time_s)
{
    static const char *const FORMS[] = {"%Y-%m-%d", "%Y/%m/%d", "%d.%m.%Y", "%d %b %Y", "%d-%b-%Y"};
    for (size_t i = 0; i < WR_COUNT_OF(FORMS); i++) {
        struct tm date = {0};
        char *clock = strptime(text, FORMS[i], &date);
        if (clock != NULL && is_in_calendar(&date) && (*clock == 'T' || *clock == ' ')) {
            const double zone_s = cut_zone_s(clock);
            if (!parse_clock(clock + 1, time_s)) {
                return false;
            }
            const int years = date.tm_year + 1899;
            const int days = 365 * years + years / 4 - years / 100 + years / 400 + date.tm_yday;
            *time_s += (double)(days - DAYS_BEFORE_1970) * WR_DAY_S - zone_s;
            return true;
        }
    }
    return false;
}

static void note_mark(wr_cell_style *style, const char *cell, size_t line)
{
    const size_t before = strspn(cell, DIGITS);
    if (cell[before] == '.' || cell[before] == ',') {
        wr_mark_use *use = cell[before] == '.' ? &style->point : &style->comma;
        use->first_line = use->first_line != 0 ? use->first_line : line;
        use->is_decimal |=
            before == 0 || before > 3 || cell[0] == '0' || strspn(cell + before + 1, DIGITS) != 3;
    }
}

wr_cell_kind wr_cell_parse(wr_cell_style *style, const char *cell, size_t line, double unit_s,
                           double *value_s)
{
    char text[WR_CELL_BYTES];
    if (snprintf(text, sizeof text, "%s", cell) >= WR_CELL_BYTES) {
        return WR_CELL_BAD;
    }
    char *comma = strchr(text, ',');
    if (comma != NULL) {
        *comma = '.';
    }
    if (wr_quantity_parse(text, WR_PLAIN, value_s)) {
        note_mark(style, cell, line);
        *value_s *= unit_s;
        return WR_CELL_NUMBER;
    }
    if (wr_quantity_parse(text, WR_SECONDS, value_s) || parse_clock(text, value_s)) {
        note_mark(style, cell, line);
        return WR_CELL_SPAN;
    }
    return parse_date(text, value_s) ? WR_CELL_DATE : WR_CELL_BAD;
}

/* Files with semicolons come from where the comma is the decimal mark. */
bool wr_cell_style_is_clear(const wr_cell_style *style, size_t *line, wr_error *error)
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
