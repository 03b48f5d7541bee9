/* The status line, warnings and final figures that `bs` and `ms` print about their radio link. */
#ifndef WR_CLI_COMMON_LINK_REPORT_H
#define WR_CLI_COMMON_LINK_REPORT_H

#include "analysis/stats/histogram.h"
#include "analysis/stats/summary.h"
#include "cli/common/command.h"
#include "cli/common/front_end_report.h"
#include "emu/live/live.h"

typedef struct {
    const wr_live_spec *spec;
    wr_live_state state; /* the last that it was given */
    bool is_on_terminal;

    /* A frame's time is all that passed since the frame before, less the waiting for samples. */
    wr_histogram frame_us;
    uint64_t timed_frames;
    double busy_clock_s;

    double updated_s;
    double silent_s; /* since the last frame */
    bool is_cell_lost;
    uint32_t restarts;

    bool has_priority;
    bool has_locked_memory;

    double shown_s;
    wr_radio_status shown;  /* when the status line was last drawn */
    wr_radio_status warned; /* what has been warned of */
    cli_advised advised;
    bool warned_obstacles[WR_OBSTACLE_COUNT];
    bool warned_reasons[WR_REASON_COUNT];
} cli_link_report;

cli_link_report cli_link_report_begin(const wr_live *live);

/* After each advance: times the frame, warns of what is new, and redraws the status line. */
void cli_link_report_update(cli_link_report *report, const wr_live_state *state,
                            const wr_events *events);

/* Leaves the last status line, and says why any stations have still not entered. */
void cli_link_report_end(cli_link_report *report);

bool cli_link_report_print(const cli_link_report *report, const cli_arguments *arguments,
                           const wr_summary *summary, wr_error *error);

#endif
