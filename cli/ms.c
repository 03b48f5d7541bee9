/* `wirange ms`: the mobile stations on a radio. */
#include "cli/common/live_run.h"

static bool run_ms(const cli_arguments *arguments, wr_error *error)
{
    return cli_run_live(arguments, false, error);
}

const cli_command cli_ms = {
    .name = "ms",
    .operands = "SCENARIO",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "run the stations on a radio",
    .details = "Finds the cell, and from then on runs all the scenario's stations through one\n"
               "radio. Give each process in a cell its own --seed, from which its MAC addresses\n"
               "follow. 'wirange stats' joins the logs of both ends.",
    .options = {CLI_RADIO, CLI_SET, CLI_SEED, CLI_JSON, CLI_LOG, CLI_PCAP, CLI_RECORD,
                CLI_RECORD_FORMAT, CLI_FORCE, CLI_TRACE_STATION},
    .run = run_ms,
};
