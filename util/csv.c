#include "util/csv.h"

#include "util/text.h"

char wr_csv_delimiter(const char *line)
{
    char found = '\0';
    bool is_quoted = false;
    for (; *line != '\0' && *line != '\n' && found != '\t'; line++) {
        is_quoted ^= *line == '"';
        if (!is_quoted && (*line == '\t' || *line == ';' || (*line == ',' && found == '\0'))) {
            found = *line;
        }
    }
    return found;
}

/* Returns where the cell ended in the input, or NULL if its quote never closes. */
static char *unquote_cell(char *in, char delimiter, char **out, size_t *lines)
{
    while (*in == ' ') {
        in++;
    }
    if (*in == '"') {
        for (in++; in[0] != '"' || in[1] == '"'; in++) {
            if (*in == '\0') {
                return NULL;
            }
            in += *in == '"';
            *lines += *in == '\n';
            *(*out)++ = *in;
        }
        in++;
    }
    while (*in != '\0' && *in != '\n' && *in != delimiter) {
        *(*out)++ = *in++;
    }
    return in;
}

static size_t split(char **text, char delimiter, char **cells, size_t capacity, size_t *count)
{
    size_t lines = 1;
    *count = 0;
    for (size_t index = 0; index < capacity; index++) {
        char *cell = *text;
        char *out = cell;
        char *end = unquote_cell(cell, delimiter, &out, &lines);
        if (end == NULL) {
            return 0;
        }
        const char ending = *end;
        *out = '\0';
        *text = end + (ending != '\0');
        cells[index] = wr_text_trim(cell);
        *count = cells[index][0] != '\0' ? index + 1 : *count;
        if (ending == '\0' || ending == '\n') {
            return lines;
        }
    }
    return 0;
}

size_t wr_csv_split(char **text, char delimiter, wr_csv_row *row)
{
    return split(text, delimiter, row->cells, WR_CSV_MAX_CELLS, &row->count);
}

size_t wr_csv_split_wide(char *text, char delimiter, wr_csv_cells *cells)
{
    size_t most = 1;
    for (const char *at = text; *at != '\0'; at++) {
        most += *at == delimiter;
    }
    cells->count = 0;
    return WR_RESERVE(*cells, most) ? split(&text, delimiter, cells->items, most, &cells->count)
                                    : 0;
}
