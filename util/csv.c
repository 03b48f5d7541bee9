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

size_t wr_csv_split(char **text, char delimiter, wr_csv_row *row)
{
    size_t lines = 1;
    row->count = 0;
    for (size_t index = 0; index < WR_CSV_MAX_CELLS; index++) {
        char *cell = *text;
        char *out = cell;
        char *end = unquote_cell(cell, delimiter, &out, &lines);
        if (end == NULL) {
            return 0;
        }
        const char ending = *end;
        *out = '\0';
        *text = end + (ending != '\0');
        row->cells[index] = wr_text_trim(cell);
        row->count = row->cells[index][0] != '\0' ? index + 1 : row->count;
        if (ending == '\0' || ending == '\n') {
            return lines;
        }
    }
    return 0;
}
