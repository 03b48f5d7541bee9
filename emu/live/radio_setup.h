/* Configures and opens the radio from a scenario's settings. */
#ifndef WR_EMU_LIVE_RADIO_SETUP_H
#define WR_EMU_LIVE_RADIO_SETUP_H

#include "scenario/scenario.h"

typedef struct {
    wr_radio_address address;
    bool is_base_station;
    uint32_t peers;                      /* that a base station waits for */
    void (*notify)(const char *message); /* while the radio opens; or NULL */
} wr_radio_use;

wr_radio_config wr_scenario_radio(const wr_scenario *scenario, const wr_radio_use *use);

/* Fails, before it touches the radio, if that could not keep the scenario's timing. */
wr_radio *wr_live_radio_open(const wr_scenario *scenario, const wr_radio_use *use, wr_error *error);

/* Before the radio is opened: gives a latency that is "auto" the number that suits it. */
bool wr_live_choose_latency(wr_scenario *scenario, const wr_radio_use *use, wr_error *error);

/* Fails if the latency leaves no time to give the radio a burst. */
bool wr_live_check_latency(const wr_scenario *scenario, const wr_radio_use *use, wr_error *error);

/* Whether the radio has a clock of its own, and threads that keep pace with it. */
bool wr_live_has_device_threads(const wr_scenario *scenario, const wr_radio_use *use);

#endif
