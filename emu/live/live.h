/* The base station or the stations on a radio, as a trial whose other side is another process.
 * Each advance does at most one frame, and returns soon even when no samples come. */
#ifndef WR_EMU_LIVE_LIVE_H
#define WR_EMU_LIVE_LIVE_H

#include "emu/live/frame_budget.h"
#include "emu/live/link_monitor.h"
#include "emu/live/radio_setup.h"
#include "emu/trial.h"
#include "mac/codec/capture.h"
#include "phy/frontend/findings.h"

/* All of it must outlive the trial. */
typedef struct {
    wr_scenario *scenario; /* stations whose latency is "auto" store the cell's in it */
    wr_radio_use use;
    wr_radio *radio;
    uint32_t threads;          /* that the detector may use */
    wr_capture *capture;       /* or NULL */
    wr_recorder *recorder;     /* or NULL; gets all that is received */
    wr_fsm_observer *observer; /* or NULL */
} wr_live_spec;

typedef struct {
    uint64_t frames;
    uint64_t codes;   /* heard, or sent */
    uint64_t entries; /* at a base station, the RNG-RSPs that carried CIDs */
    /* At a base station: of the last codes, against the level that stations are steered to. */
    double code_power_db;
    /* At the stations, from the last preamble; NAN before the first. */
    double snr_db;
    double carrier_offset_hz;
    double clock_error_ppm;
    uint64_t frames_lost;  /* since the cell was found, those whose map did not come */
    uint64_t pdus_damaged; /* parts of a downlink burst that failed their checksum */
    uint64_t waiting;      /* stations that are trying to enter */
    wr_obstacle obstacle;
    double searched_s; /* of signal in which no usable map has come; 0 while they have the cell */
    uint32_t restarts; /* of the base station, with other frame numbers */
} wr_live_progress;

/* The first member of each side's own struct. Advance and destroy it as a trial. */
typedef struct {
    wr_trial trial;
    wr_live_spec spec;
    wr_live_progress progress;
    const wr_findings *findings; /* of its modem's front end */
    wr_frame_budget budget;
    int64_t frame; /* the last in which it has sent */
    uint64_t logged_faults[WR_FAULT_COUNT];
} wr_live;

/* A copy of all that changes, for another thread to report. */
typedef struct {
    double host_time_s;
    int64_t frame;
    wr_live_progress progress;
    wr_radio_status radio;
    wr_flaws flaws;
} wr_live_state;

wr_live_state wr_live_state_of(const wr_live *live);

/* Whether the scenario's latency is unknown until the cell has been found. */
static inline bool wr_live_awaits_latency(const wr_live_spec *spec)
{
    return !spec->use.is_base_station && spec->scenario->cell.is_latency_auto;
}

/* It runs for the scenario's duration. Without one, it runs until the peers that it waited for have
 * left, or until it is stopped. */
wr_live *wr_live_bs_create(const wr_live_spec *spec, wr_error *error);

/* Their time starts when they have found the cell, and ends with the scenario's duration, when all
 * are done, or when the radio ends. To search for longer than radio.search, at the start or after
 * losing the cell, is a failure. */
wr_live *wr_live_ms_create(const wr_live_spec *spec, wr_error *error);

/* Shared by base_station.c and stations.c. */
wr_live wr_live_from(const wr_live_spec *spec);
bool wr_live_receive(wr_live *live, int64_t first, int64_t end, wr_span *received, wr_error *error);
void wr_live_log_faults(wr_live *live, int64_t frame);

#endif
