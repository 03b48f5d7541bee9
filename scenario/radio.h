/* The radio section, which only bs, ms, calibrate and probe read. keys_radio.c describes each
 * field. */
#ifndef WR_SCENARIO_RADIO_H
#define WR_SCENARIO_RADIO_H

#include "radio/radio.h"

typedef enum { WR_PACE_AUTO, WR_PACE_FREE, WR_PACE_REAL_TIME } wr_pace;

typedef struct {
    wr_usrp_config
        usrp; /* but for its names, which are these five places in scenario/enum_names.h */
    uint32_t subdevice;
    uint32_t tx_antenna;
    uint32_t rx_antenna;
    uint32_t clock_source;
    uint32_t time_source;
    wr_pace pace;
    bool wants_priority;
    bool locks_memory;
    double timeout_s;
    double search_s;
} wr_radio_settings;

#endif
