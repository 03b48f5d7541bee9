/* The argument of --radio, SCHEME:TARGET, and what callers may know of the kind of radio that it
 * names. The kinds are the lines of device_table.h. */
#ifndef WR_RADIO_ADDRESS_H
#define WR_RADIO_ADDRESS_H

#include <stdbool.h>
#include <stdint.h>

#include "wirange/error.h"

typedef enum {
    /* It has converters and a carrier, to which wr_usrp_config applies. Bursts are backed off,
     * padded and sent early; clipping is counted; the delay can be calibrated. */
    WR_RADIO_IS_HARDWARE = 1 << 0,
    /* Station processes connect to the base station's radio, which counts and can await them. */
    WR_RADIO_HAS_PEERS = 1 << 1,
    /* Nothing on the way adds noise, so the scenario's noise and impairments are applied. */
    WR_RADIO_IS_NOISELESS = 1 << 2,
    /* The target is a recording, which starts with frame 0 and must not be overwritten. */
    WR_RADIO_PLAYS_RECORDING = 1 << 3,
    /* The target may be empty. */
    WR_RADIO_HAS_DEFAULT_TARGET = 1 << 4,
} wr_radio_property;

typedef struct wr_radio_driver wr_radio_driver;

typedef struct {
    const wr_radio_driver *driver;
    const char *target; /* such as device arguments, an endpoint or a file */
} wr_radio_address;

/* The address points into the text. */
bool wr_radio_address_parse(const char *text, wr_radio_address *address, wr_error *error);

bool wr_radio_has(const wr_radio_address *address, wr_radio_property property);

/* For a message, as in "a USRP". */
const char *wr_radio_noun(const wr_radio_address *address);

typedef enum {
    WR_LIST_RADIO_NOUNS,    /* a USRP */
    WR_LIST_RADIO_SYNTAX,   /* uhd:ARGS */
    WR_LIST_RADIO_EXAMPLES, /* uhd:type=b200 */
} wr_radio_list_form;

typedef struct {
    char text[384];
} wr_radio_list;

/* For help and messages: "A, B or C", of the kinds that have all these wr_radio_property bits. */
wr_radio_list wr_list_radios(wr_radio_list_form form, uint32_t properties);

#endif
