/* --trace-station: prints one station's state transitions on standard error. */
#ifndef WR_CLI_COMMON_TRACE_H
#define WR_CLI_COMMON_TRACE_H

#include "cli/common/command.h"
#include "mac/fsm.h"
#include "scenario/scenario.h"

typedef struct {
    wr_fsm_observer observer;
    const char *station; /* as the user wrote it; NULL without the option */
    uint64_t address;
    bool has_printed;
} cli_trace;

/* Sets `observer` to the trace, which must then outlive the run, or to NULL without the option. */
bool cli_trace_open(cli_trace *trace, const cli_arguments *arguments, const wr_scenario *scenario,
                    wr_fsm_observer **observer, wr_error *error);

/* After the run: warns if the station was never seen. */
void cli_trace_finish(const cli_trace *trace);

#endif
