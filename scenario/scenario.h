/* A scenario with every default filled in, in base units. keys_*.c describe each field. */
#ifndef WR_SCENARIO_SCENARIO_H
#define WR_SCENARIO_SCENARIO_H

#include <stdio.h>

#include "bs/config.h"
#include "ms/station.h"
#include "phy/channel/channel.h"
#include "phy/channel/impairments.h"
#include "phy/channel/path_loss.h"
#include "phy/ranging/detector/receiver.h"
#include "scenario/radio.h"
#include "scenario/rate_profile.h"
#include "scenario/trace/trace.h"

enum { WR_NAME_BYTES = 128, WR_MAX_GROUPS = 1000, WR_MAX_SCENARIO_BYTES = 4 << 20 };

/* What the words "none" and "auto" store, where 0 or infinity would not do. */
#define WR_COUNT_NONE UINT32_MAX
#define WR_COUNT_AUTO (UINT32_MAX - 1)
#define WR_REAL_NONE  (-1.0)
#define WR_REAL_AUTO  (-2.0)

typedef enum { WR_PHY_NONE, WR_PHY_IDEAL, WR_PHY_RANGING, WR_PHY_FULL } wr_phy;
typedef enum { WR_SHORT_FORM, WR_LONG_FORM } wr_code_form;
typedef enum { WR_ARRIVALS_UNIFORM, WR_ARRIVALS_BETA } wr_arrival_law;
typedef enum { WR_DETECTION_CERTAIN, WR_DETECTION_RAMP } wr_ideal_detection;

typedef struct {
    char text[WR_NAME_BYTES];
} wr_name;

/* The disc over which a group's stations are spread, and what they are behind. */
typedef struct {
    double x_m;
    double y_m;
    double spread_m; /* or WR_REAL_AUTO */
    double extra_loss_db;
} wr_group_area;

typedef struct {
    double share;
    double after_s;
    uint32_t limit;
} wr_redial_settings;

typedef struct {
    wr_name name;
    wr_ms_profile profile;
    wr_group_area area;
    double start_s;
    double stop_s;
    /* One of four ways to arrive. */
    uint32_t per_frame;
    uint32_t frames;
    double rate_per_s;
    wr_rate_profile rate_profile;
    uint32_t count;
    wr_arrival_law arrival_law;
    double beta_a;
    double beta_b;
    char *trace_path;
    wr_trace_layout trace_layout;
    wr_trace trace;
    wr_redial_settings redial;
} wr_group;

typedef struct {
    wr_burst_profile modulation;
    uint32_t repetition_code; /* as in the maps: 0 to 3 stand for 1, 2, 4 and 6 copies */
} wr_burst_settings;

typedef struct {
    wr_bandwidth bandwidth;
    uint32_t preamble;
    uint32_t perm_base;
    double radius_m;
    uint32_t responses_per_frame;
    bool has_unlimited_frames;
    uint32_t latency_frames; /* always a number once the scenario is loaded */
    bool is_latency_auto;    /* so a radio may still change it */
    uint32_t max_stations;
    wr_burst_settings downlink;
    wr_burst_settings uplink;
} wr_cell_settings;

typedef struct {
    uint32_t opportunities;
    wr_code_form entry_form;
    wr_code_form request_form;
    uint32_t first_code;
    uint32_t codes[WR_PURPOSE_COUNT];
    wr_backoff backoff;
    wr_backoff request_backoff;
    wr_follow_up follow_up;
    double t3_s;
    uint32_t retries;
    double power_step_db;
    double power_headroom_db;
    double power_shortfall_db; /* or WR_REAL_AUTO */
    double period_s;
    wr_detector_kind detector;
    double false_alarm_rate;
    wr_ideal_detection ideal_detection;
} wr_ranging_settings;

typedef struct {
    wr_priority strategy; /* but for its delay, which is in frames */
    double public_delay_s;
    wr_control control;
    wr_threshold_control_config trigger;
} wr_priority_settings;

typedef struct {
    double frequency_hz;
    double level_db;
} wr_tone_settings;

typedef struct {
    wr_channel_model model;
    double snr_db;
    double power_error_db;
    double frequency_error_hz;
    double speed_m_per_s;
    double carrier_hz;
    double carrier_offset_hz;
    double clock_drift_ppm;
    double start_time_s;
    wr_path_loss_model path_loss;
    double shadowing_db;
    wr_link_budget budget;
    /* The receivers' impairments. */
    double dc_offset_db;
    double iq_gain_error_db;
    double iq_phase_error_deg;
    bool swaps_iq;
    double phase_noise_deg;
    double phase_noise_bandwidth_hz;
    double full_scale_db;
    uint32_t converter_bits;
    uint32_t tone_count;
    wr_name tone_names[WR_MAX_INTERFERING_TONES];
    wr_tone_settings tones[WR_MAX_INTERFERING_TONES];
} wr_channel_settings;

typedef struct {
    bool is_present;
    wr_admission_config core; /* `threshold` and `emergency_share` may be "auto" */
    wr_autotuner_config tuning;
    wr_name group_names[WR_MAX_BEARER_GROUPS];
    wr_name small_cell_names[WR_MAX_SMALL_CELLS];
} wr_admission_settings;

typedef struct {
    wr_phy phy;
    uint64_t seed;
    uint32_t trials;
    double warmup_s;
    double duration_s; /* INFINITY: until every station is done */
    wr_cell_settings cell;
    wr_ranging_settings ranging;
    wr_priority_settings priority;
    wr_channel_settings channel;
    wr_radio_settings radio;
    WR_ARRAY(wr_group) groups;
    wr_admission_settings admission;
} wr_scenario;

/* Where a scenario comes from: a file, a text or else the defaults; then KEY=VALUE changes. */
typedef struct {
    const char *path; /* with a text, it only names it in messages */
    const char *text;
    const char *const *changes;
    size_t change_count;
    bool needs_no_stations; /* only its cell is of interest */
    bool is_stored;         /* the text is what a log or a recording carries */
} wr_scenario_source;

/* Reads, resolves and checks a scenario and its traces. Free it even after a failure. */
bool wr_scenario_load(wr_scenario *scenario, const wr_scenario_source *source, wr_error *error);

/* Resolves the text that a log carries. It was checked when it ran, and no trace is opened. */
bool wr_scenario_from_log(wr_scenario *scenario, const char *text, wr_error *error);
void wr_scenario_free(wr_scenario *scenario);

/* Gives a latency that was "auto" another number, unless the other settings do not allow that. */
bool wr_scenario_set_latency(wr_scenario *scenario, uint32_t frames, wr_error *error);

/* Every key, as a scenario file that the caller frees. NULL when memory runs out. */
char *wr_scenario_text(const wr_scenario *scenario);

#endif
