/* The options and the scenario of the commands that open a radio. */
#ifndef WR_CLI_COMMON_RADIO_INPUTS_H
#define WR_CLI_COMMON_RADIO_INPUTS_H

#include "cli/common/command.h"
#include "emu/live/radio_setup.h"
#include "scenario/scenario.h"
#include "util/job.h"

/* Sets the address from --radio, and has the radio's messages shown. */
bool cli_radio_use(const cli_arguments *arguments, wr_radio_use *use, wr_error *error);

/* The first operand or else the defaults, as one trial with phy = full. Free the scenario even
 * after a failure. */
bool cli_load_radio_scenario(const cli_arguments *arguments, bool needs_stations,
                             wr_scenario *scenario, wr_error *error);

/* With more KEY=VALUE changes after those of --set. They end with NULL, and may be NULL. */
bool cli_load_changed_radio_scenario(const cli_arguments *arguments, const char *const *changes,
                                     bool needs_stations, wr_scenario *scenario, wr_error *error);

/* As cli_job_options(). A terminal that hangs up is a request to stop too, since a USRP that is cut
 * off while it streams may need its power cycled. */
bool cli_radio_job_options(const cli_arguments *arguments, wr_job_options *job_options,
                           wr_error *error);

uint32_t cli_detector_threads(const cli_arguments *arguments, const wr_scenario *scenario,
                              const wr_radio_use *use, const wr_job_options *job_options);

#endif
