/* What the commands with a radio make of their arguments. */
#ifndef WR_CLI_RADIO_INPUTS_H
#define WR_CLI_RADIO_INPUTS_H

#include "cli/command.h"
#include "emu/scenario/scenario.h"
#include "util/crew.h"

bool cli_radio_address(const cli_arguments *arguments, wr_radio_address *address, wr_error *error);

/* The first operand, as one trial with phy = full. Free the scenario even after a failure. */
bool cli_load_radio_scenario(const cli_arguments *arguments, bool needs_stations,
                             wr_scenario *scenario, wr_error *error);

/* As cli_supervise(). A terminal that hangs up is a request to stop too, since a USRP that is cut
 * off while it streams may need its power cycled. */
bool cli_supervise_radio(const cli_arguments *arguments, wr_supervision *supervision,
                         wr_error *error);

#endif
