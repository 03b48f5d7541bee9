/* The boundary between the program and wirange-uhd.so, the only file that links libuhd. */
#ifndef WR_RADIO_UHD_MODULE_H
#define WR_RADIO_UHD_MODULE_H

#include "radio/device.h"

/* All that the module exports, under the name WR_UHD_MODULE_SYMBOL. */
typedef struct {
    const char *version;
    wr_device *(*open)(const wr_radio_config *config, wr_error *error);
} wr_uhd_module;
#define WR_UHD_MODULE_SYMBOL "WR_UHD_MODULE"

#endif
