/* What `detect` says on standard error about the layout that it searched by. */
#ifndef WR_CLI_COMMON_LAYOUT_REPORT_H
#define WR_CLI_COMMON_LAYOUT_REPORT_H

#include "cli/common/command.h"
#include "emu/offline/detector.h"

void cli_report_layout(const cli_arguments *arguments, const wr_recording *recording,
                       const wr_scenario *scenario, const wr_layout_report *report);

#endif
