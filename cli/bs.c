/* `wirange bs`: the base station on a radio. */
#include "cli/common/live_run.h"

static bool run_bs(const cli_arguments *arguments, wr_error *error)
{
    return cli_run_live(arguments, true, error);
}

const cli_command cli_bs = {
    .name = "bs",
    .operands = "SCENARIO",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "run the base station on a radio",
    .details = "Runs the scenario's cell with phy = full, for its duration or until Ctrl-C. On\n"
               "ZeroMQ it binds, and keeps to real time; with --peers it runs as fast as they\n"
               "do, and without a duration ends when they have left. 'wirange keys radio' lists\n"
               "the radio's settings.",
    .options = {CLI_RADIO, CLI_PEERS, CLI_SET, CLI_SEED, CLI_JOBS, CLI_JSON, CLI_LOG, CLI_PCAP,
                CLI_RECORD, CLI_RECORD_FORMAT, CLI_FORCE, CLI_TRACE_STATION},
    .run = run_bs,
};
