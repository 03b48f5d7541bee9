/* What bs and ms say of their link, while they run and at the end. */
#ifndef WR_CLI_LINK_REPORT_H
#define WR_CLI_LINK_REPORT_H

#include "analysis/histogram.h"
#include "analysis/summary.h"
#include "cli/command.h"
#include "emu/live/live.h"

typedef struct {
    const wr_live *live;
    bool is_on_terminal;

    /* A frame's time is all that passed since the frame before, less the waiting for samples. */
    wr_histogram frame_us;
    uint64_t timed_frames;
    double busy_clock_s;

    double shown_s;
    wr_radio_status shown; /* when the status line was last drawn */
    wr_radio_status told;  /* what has been remarked on */
    bool told_obstacles[WR_OBSTACLE_COUNT];
    bool told_reasons[WR_REASON_COUNT];
} cli_link_report;

cli_link_report cli_link_report_begin(const wr_live *live);

/* After each advance: times the frame, remarks on what is new, and keeps the status line. */
void cli_link_report_update(cli_link_report *report);

/* Leaves the last status line, and says why any stations are still outside. */
void cli_link_report_end(cli_link_report *report);

bool cli_link_report_print(const cli_link_report *report, const cli_arguments *arguments,
                           const wr_summary *summary, wr_error *error);

#endif
