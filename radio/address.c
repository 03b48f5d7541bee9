#include "radio/address.h"

#include <string.h>

#include "radio/device.h"
#include "util/array.h"
#include "util/text.h"

typedef struct {
    const char *scheme;
    const wr_radio_driver *driver;
} table_row;

static const table_row ROWS[] = {
#define WR_RADIO_DRIVER(scheme, driver, file) {scheme, &(driver)},
#include "radio/device_table.h"
#undef WR_RADIO_DRIVER
};

static bool has_all(const wr_radio_driver *driver, uint32_t properties)
{
    return (driver->properties & properties) == properties;
}

bool wr_radio_address_parse(const char *text, wr_radio_address *address, wr_error *error)
{
    for (const table_row *row = ROWS; row < ROWS + WR_COUNT_OF(ROWS); row++) {
        const size_t length = strlen(row->scheme);
        if (strncmp(text, row->scheme, length) == 0 && text[length] == ':' &&
            (text[length + 1] != '\0' || has_all(row->driver, WR_RADIO_HAS_DEFAULT_TARGET))) {
            *address = (wr_radio_address){row->driver, text + length + 1};
            return true;
        }
    }
    return wr_fail(error, WR_BAD_INPUT, "expected a radio such as %s, not '%s'",
                   wr_list_radios(WR_LIST_RADIO_EXAMPLES, 0).text, text);
}

bool wr_radio_has(const wr_radio_address *address, wr_radio_property property)
{
    return has_all(address->driver, property);
}

const char *wr_radio_noun(const wr_radio_address *address)
{
    return address->driver->noun;
}

static void append_radio(wr_radio_list *list, const char *separator, const table_row *row,
                         wr_radio_list_form form)
{
    const wr_radio_driver *driver = row->driver;
    if (form == WR_LIST_RADIO_NOUNS) {
        wr_text_append(list->text, sizeof list->text, "%s%s", separator, driver->noun);
    } else {
        wr_text_append(list->text, sizeof list->text, "%s%s:%s", separator, row->scheme,
                       form == WR_LIST_RADIO_SYNTAX ? driver->target_syntax
                                                    : driver->target_example);
    }
}

wr_radio_list wr_list_radios(wr_radio_list_form form, uint32_t properties)
{
    const table_row *listed[WR_COUNT_OF(ROWS)];
    size_t count = 0;
    for (size_t i = 0; i < WR_COUNT_OF(ROWS); i++) {
        if (has_all(ROWS[i].driver, properties)) {
            listed[count++] = &ROWS[i];
        }
    }
    /* A syntax may run on into a phrase, which a comma sets apart. */
    const char *before_last = form == WR_LIST_RADIO_SYNTAX && count > 2 ? ", or " : " or ";
    wr_radio_list list = {""};
    for (size_t i = 0; i < count; i++) {
        append_radio(&list, i == 0 ? "" : i + 1 < count ? ", " : before_last, listed[i], form);
    }
    return list;
}
