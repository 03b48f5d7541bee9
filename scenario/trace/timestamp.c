#include "scenario/trace/timestamp.h"

#include <ctype.h>
#include <math.h>
#include <string.h>
#include <strings.h>
#include <time.h>

#include "util/array.h"

enum { DAYS_BEFORE_1970 = 719162, FIRST_YEAR = 1899, DATE_FIELDS = 3, MOST_HOUR_DIGITS = 6 };

const char *const wr_date_order_names[] = {"auto", "dmy", "mdy", "ymd", NULL};

static const char DIGITS[] = "0123456789";

/* A number, or with no digits a month's name. */
typedef struct {
    int value;
    size_t digits;
} field;

/* Where each order has the year, the month and the day. */
static const struct {
    size_t year, month, day;
} PLACES[WR_DATE_ORDERS] = {
    [WR_DATES_DMY] = {2, 1, 0}, [WR_DATES_MDY] = {2, 0, 1}, [WR_DATES_YMD] = {0, 1, 2}};

static field take_digits(const char **text, size_t most)
{
    field number = {0};
    for (; number.digits < most && isdigit((unsigned char)**text); number.digits++) {
        number.value = 10 * number.value + (*(*text)++ - '0');
    }
    return number;
}

static bool take_word(const char **text, const char *word)
{
    const size_t length = strlen(word);
    const bool is_there =
        strncasecmp(*text, word, length) == 0 && !isalpha((unsigned char)(*text)[length]);
    *text += is_there ? length : 0;
    return is_there;
}

/* Many programs put a no-break space, wide or narrow, before AM and PM. */
static const char *after_spaces(const char *text)
{
    text += strspn(text, " ");
    return text + (strncmp(text, "\u00A0", 2) == 0 ? 2 : strncmp(text, "\u202F", 3) == 0 ? 3 : 0);
}

/* Years of two digits run from 1969 to 2068, as in POSIX. */
static int32_t day_number(const field fields[DATE_FIELDS], wr_date_order order)
{
    static const int DAYS_BEFORE[] = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365};
    const field written = fields[PLACES[order].year];
    const field month = fields[PLACES[order].month];
    const field day = fields[PLACES[order].day];
    const int year = written.value + (written.digits != 2 ? 0 : written.value < 69 ? 2000 : 1900);
    if (year < FIRST_YEAR || month.digits > 2 || month.value < 1 || month.value > 12 ||
        day.digits == 0 || day.digits > 2 || day.value < 1) {
        return WR_NO_DAY;
    }
    const bool is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    const int of_year = DAYS_BEFORE[month.value - 1] + (is_leap && month.value > 2) + day.value;
    const int years = year - 1;
    return of_year > DAYS_BEFORE[month.value] + (is_leap && month.value >= 2)
               ? WR_NO_DAY
               : 365 * years + years / 4 - years / 100 + years / 400 + of_year - 1 -
                     DAYS_BEFORE_1970;
}

static void set_all_days(wr_timestamp *stamp, int32_t days)
{
    for (size_t order = 0; order < WR_DATE_ORDERS; order++) {
        stamp->days[order] = days;
    }
}

static bool take_field(const char **text, field *taken)
{
    struct tm date = {0};
    const char *end = isalpha((unsigned char)**text) ? strptime(*text, "%b", &date) : NULL;
    *taken = end != NULL ? (field){date.tm_mon + 1, 0} : take_digits(text, 4);
    *text = end != NULL ? end : *text;
    return end != NULL || (taken->digits > 0 && !isdigit((unsigned char)**text));
}

static void read_fields(const field fields[DATE_FIELDS], wr_timestamp *stamp)
{
    if (fields[0].digits == 4) {
        set_all_days(stamp, day_number(fields, WR_DATES_YMD));
    } else if (fields[0].digits == 0 || fields[1].digits == 0) {
        set_all_days(stamp,
                     day_number(fields, fields[0].digits == 0 ? WR_DATES_MDY : WR_DATES_DMY));
        if (fields[0].digits == 2 && fields[2].digits == 2) {
            stamp->days[WR_DATES_YMD] = day_number(fields, WR_DATES_YMD);
        }
    } else {
        stamp->days[WR_DATES_AUTO] = WR_NO_DAY;
        for (wr_date_order order = WR_DATES_DMY; order <= WR_DATES_YMD; order++) {
            stamp->days[order] = day_number(fields, order);
        }
    }
}

/* Three numbers with the same mark between them, or two and a month's name with any marks. */
static const char *take_parted_date(const char *text, wr_timestamp *stamp)
{
    field fields[DATE_FIELDS];
    char marks[DATE_FIELDS] = "";
    for (size_t i = 0; i < DATE_FIELDS; i++) {
        marks[i] = *text;
        text += i > 0 ? strspn(text, "-/., ") : 0;
        if (!take_field(&text, &fields[i])) {
            return NULL;
        }
    }
    const bool names_month = fields[0].digits == 0 || fields[1].digits == 0;
    if (!names_month && (marks[1] != marks[2] || strchr("-/.", marks[1]) == NULL)) {
        return NULL;
    }
    stamp->is_dotted = marks[1] == '.';
    read_fields(fields, stamp);
    return text;
}

/* 990301 or 20240501, or the first eight digits of 202405011405 or 20240501140530. */
static const char *take_compact_date(const char *text, wr_timestamp *stamp)
{
    const size_t run = strspn(text, DIGITS);
    if (run != 6 && run != 8 && run != 12 && run != 14) {
        return NULL;
    }
    const size_t year_digits = run == 6 ? 2 : 4;
    stamp->is_compact = true;
    stamp->days[WR_DATES_AUTO] = WR_NO_DAY;
    for (wr_date_order order = WR_DATES_DMY; order <= WR_DATES_YMD; order++) {
        field fields[DATE_FIELDS];
        const char *rest = text;
        for (size_t i = 0; i < DATE_FIELDS; i++) {
            fields[i] = take_digits(&rest, i == PLACES[order].year ? year_digits : 2);
        }
        /* Or most numbers would pass for dates. */
        const bool is_recent = fields[PLACES[order].year].value < 2100;
        stamp->days[order] = is_recent ? day_number(fields, order) : WR_NO_DAY;
    }
    if (run > 6 && stamp->days[WR_DATES_YMD] != WR_NO_DAY) {
        set_all_days(stamp, stamp->days[WR_DATES_YMD]);
    }
    return text + 4 + year_digits;
}

static const char *take_date(const char *text, wr_timestamp *stamp)
{
    struct tm unused;
    const char *after_weekday =
        isalpha((unsigned char)*text) ? strptime(text, "%a", &unused) : NULL;
    text = after_weekday != NULL ? after_weekday + strspn(after_weekday, "., ") : text;
    const char *end = take_parted_date(text, stamp);
    return end != NULL ? end : take_compact_date(text, stamp);
}

static bool take_meridiem(const char **text, int *hours, wr_timestamp *stamp)
{
    const bool is_am = take_word(text, "am") || take_word(text, "a.m.");
    const bool is_pm = !is_am && (take_word(text, "pm") || take_word(text, "p.m."));
    stamp->has_meridiem = is_am || is_pm;
    const bool is_sound = !stamp->has_meridiem || *hours <= (is_am ? 12 : 23);
    *hours = stamp->has_meridiem ? *hours % 12 + (is_pm ? 12 : 0) : *hours;
    return is_sound;
}

/* H:MM, H:MM:SS, or after a compact date HHMM and HHMMSS. */
static const char *take_clock(const char *text, wr_timestamp *stamp)
{
    const size_t run = strspn(text, DIGITS);
    const bool is_compact = stamp->is_compact && (run == 4 || run == 6);
    field hours = take_digits(&text, is_compact ? 2 : MOST_HOUR_DIGITS);
    if (hours.digits == 0 || (!is_compact && *text++ != ':')) {
        return NULL;
    }
    const field minutes = take_digits(&text, 2);
    double seconds = 0;
    stamp->has_seconds = is_compact ? run == 6 : *text == ':';
    if (stamp->has_seconds) {
        text += !is_compact;
        const field whole = take_digits(&text, 2);
        const bool has_fraction = *text == '.' || *text == ',';
        const size_t places = has_fraction ? strspn(++text, DIGITS) : 0;
        const char *fraction = text;
        const field parts = take_digits(&fraction, places < 9 ? places : 9);
        seconds = whole.digits > 0 ? whole.value + parts.value / pow(10, (double)parts.digits) : 61;
        text += places;
    }
    text = after_spaces(text);
    if (minutes.digits == 0 || minutes.value >= 60 || seconds >= 61 ||
        !take_meridiem(&text, &hours.value, stamp)) {
        return NULL;
    }
    stamp->clock_s = 3600.0 * hours.value + 60.0 * minutes.value + seconds;
    return after_spaces(text);
}

/* The zones of RFC 822, and those of Europe. Other abbreviations have several meanings. */
static bool take_zone_name(const char **text, double *zone_s)
{
    static const struct {
        const char *name;
        int hours;
    } ZONES[] = {{"Z", 0},    {"UT", 0},   {"UTC", 0},  {"GMT", 0},  {"EST", -5}, {"EDT", -4},
                 {"CST", -6}, {"CDT", -5}, {"MST", -7}, {"MDT", -6}, {"PST", -8}, {"PDT", -7},
                 {"WET", 0},  {"WEST", 1}, {"CET", 1},  {"CEST", 2}, {"EET", 2},  {"EEST", 3}};
    for (size_t i = 0; i < WR_COUNT_OF(ZONES); i++) {
        if (take_word(text, ZONES[i].name)) {
            *zone_s = 3600.0 * ZONES[i].hours;
            return true;
        }
    }
    return false;
}

/* +2, +02, +0200 or +02:00. */
static bool take_offset(const char **text, double *zone_s)
{
    const char sign = **text;
    if (sign != '+' && sign != '-') {
        return false;
    }
    const char *rest = *text + 1;
    const field hours = take_digits(&rest, strspn(rest, DIGITS) == 3 ? 1 : 2);
    const bool has_colon = *rest == ':';
    rest += has_colon;
    const field minutes = take_digits(&rest, 2);
    if (hours.digits == 0 || hours.value > 14 || minutes.value >= 60 ||
        (minutes.digits != 2 && (has_colon || minutes.digits != 0))) {
        return false;
    }
    *zone_s = (sign == '-' ? -1 : 1) * (3600.0 * hours.value + 60.0 * minutes.value);
    *text = rest;
    return true;
}

static bool is_word(const char *text)
{
    while (isalpha((unsigned char)*text) || *text == '/' || *text == '_') {
        text++;
    }
    return *text == '\0';
}

/* A name, an offset, UTC+2, or an offset with any name after it. */
static bool parse_zone(const char *text, wr_timestamp *stamp)
{
    const bool has_name = take_zone_name(&text, &stamp->zone_s);
    const bool has_offset = stamp->zone_s == 0 && take_offset(&text, &stamp->zone_s);
    stamp->has_zone = has_name || has_offset;
    text = after_spaces(text);
    stamp->unknown_zone = *text != '\0' && !has_offset ? text : NULL;
    return is_word(text);
}

bool wr_timestamp_parse(const char *text, wr_timestamp *stamp)
{
    *stamp = (wr_timestamp){0};
    const char *after_date = take_date(text, stamp);
    stamp->has_date = after_date != NULL;
    if (stamp->has_date && *after_date == '\0') {
        return true;
    }
    text = stamp->has_date ? after_spaces(after_date + strspn(after_date, " Tt,@_")) : text;
    const char *after_clock = take_clock(text, stamp);
    stamp->has_clock = after_clock != NULL;
    return stamp->has_clock && parse_zone(after_clock, stamp);
}

bool wr_timestamp_has_day(const wr_timestamp *stamp)
{
    return stamp->has_date &&
           (stamp->days[WR_DATES_DMY] != WR_NO_DAY || stamp->days[WR_DATES_MDY] != WR_NO_DAY ||
            stamp->days[WR_DATES_YMD] != WR_NO_DAY);
}

wr_timestamp wr_timestamp_from_unix(double time_s)
{
    wr_timestamp stamp = {.has_date = true,
                          .has_clock = true,
                          .has_seconds = true,
                          .has_zone = true,
                          .clock_s = fmod(time_s, WR_DAY_S)};
    set_all_days(&stamp, (int32_t)floor(time_s / WR_DAY_S));
    return stamp;
}
