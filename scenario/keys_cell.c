/* The keys of the run as a whole, the cell, ranging and priority. */
#include "bs/controller.h"
#include "scenario/enum_names.h"
#include "scenario/key_tables.h"

/* clang-format off */
static const char *const BANDWIDTHS[] = {"7MHz", "8.75MHz", "10MHz", NULL};
static const char *const MODULATIONS[] = {"qpsk-1/2", "qpsk-3/4", "16qam-1/2", "16qam-3/4", NULL};
static const char *const REPETITIONS[] = {"1", "2", "4", "6", NULL};
static const char *const ENTRY_FORMS[] = {"2", "4", NULL};
static const char *const REQUEST_FORMS[] = {"1", "3", NULL};
static const char *const FOLLOW_UPS[] = {"initial", "periodic", NULL};
static const char *const DETECTORS[] = {"multiuser", "correlator", NULL};
static const char *const FRAME_CAPACITIES[] = {"real", "unlimited", NULL};
static const char *const IDEAL_DETECTIONS[] = {"certain", "ramp", NULL};
static const char *const SCOPES[] = {"entry", "all", NULL};

static const wr_key TOP_KEYS[] = {
    {"phy", AT(phy), "ranging", "How much of the air interface is emulated", CHOICE(wr_phy_names)},
    {"seed", AT(seed), "1", "The seed of every random draw", .kind = WR_KEY_SEED},
    {"trials", AT(trials), "1", "The number of independent trials, which are pooled in the summary", COUNT(1, 1e9)},
    {"warmup", AT(warmup_s), "0s", "The time at the start of each trial that is left out of the statistics", TIME_FROM(0)},
    {"duration", AT(duration_s), "none", "The length of a trial. With none, it runs until every station has finished",
     TIME_FROM(WR_FRAME_S), OR("none", INFINITY)},
};

const wr_section wr_top_section = {
    "root", WR_SECTION_TOP, NULL, "The settings of the run as a whole.", KEYS(TOP_KEYS)};

static const wr_key CELL_KEYS[] = {
    {"bandwidth", AT(cell.bandwidth), "10MHz", "The channel bandwidth. Each uses the 1024-point FFT", CHOICE(BANDWIDTHS)},
    {"preamble", AT(cell.preamble), "0", "The index of the downlink preamble", COUNT(0, 113)},
    {"perm_base", AT(cell.perm_base), "0", "UL_PermBase, which selects the ranging codes and the uplink tiles", COUNT(0, 127)},
    {"radius", AT(cell.radius_m), "2km",
     "The distance up to which the detector searches for codes. Stations are spread uniformly within it, unless their group has its own place",
     QUANTITY(WR_METRES, 0, 12000)},
    {"responses_per_frame", AT(cell.responses_per_frame), "auto",
     "The most codes answered in one frame. The frame's capacity also limits them, unless this is unlimited",
     COUNT(1, 1e6), .words = {{"auto", WR_ANSWERS_THAT_FIT}, {"unlimited", WR_ANSWERS_UNLIMITED}}},
    {"frame_capacity", AT(cell.has_unlimited_frames), "real",
     "With unlimited, a frame holds any number of messages and grants, and only responses_per_frame limits the answers", FLAG(FRAME_CAPACITIES)},
    {"latency", AT(cell.latency_frames), "auto",
     "The number of frames from receiving something to acting on it; auto is 2, or 3 on a USRP, and ms takes the base station's",
     COUNT(1, WR_MAX_LATENCY_FRAMES), OR("auto", WR_COUNT_AUTO)},
    {"max_stations", AT(cell.max_stations), "auto",
     "The most stations that hold CIDs at once; auto is 16000, or 320 with phy = full",
     COUNT(1, WR_MAX_STATIONS), OR("auto", WR_COUNT_AUTO)},
    {"downlink_modulation", AT(cell.downlink.modulation), "qpsk-1/2",
     "The modulation and code rate of the UL-MAP and the downlink messages",
     CHOICE(MODULATIONS)},
    {"downlink_repetition", AT(cell.downlink.repetition_code), "1",
     "The repetition coding of the downlink; QPSK only",
     CHOICE(REPETITIONS)},
    {"uplink_modulation", AT(cell.uplink.modulation), "qpsk-1/2",
     "The modulation and code rate of the stations' messages",
     CHOICE(MODULATIONS)},
    {"uplink_repetition", AT(cell.uplink.repetition_code), "1",
     "The repetition coding of the uplink; QPSK only",
     CHOICE(REPETITIONS)},
};

const wr_section wr_cell_section = {
    "cell", WR_SECTION_TOP, NULL, "The base station's frame and the size of its cell.", KEYS(CELL_KEYS)};

static const wr_key RANGING_KEYS[] = {
    {"opportunities", AT(ranging.opportunities), "16",
     "The number of opportunities for initial and handover ranging in each frame",
     COUNT(1, 40)},
    {"symbols", AT(ranging.entry_form), "2", "The length of such an opportunity, in OFDMA symbols", CHOICE(ENTRY_FORMS)},
    {"request_symbols", AT(ranging.request_form), "1",
     "The length of an opportunity for periodic ranging and bandwidth requests", CHOICE(REQUEST_FORMS)},
    {"first_code", AT(ranging.first_code), "0", "The index of the cell's first code among the 256", COUNT(0, 255)},
    {"codes", AT(ranging.codes[WR_FOR_INITIAL]), "128",
     "The number of initial ranging codes, including any reserved for emergency stations",
     COUNT(1, 256)},
    {"handover_codes", AT(ranging.codes[WR_FOR_HANDOVER]), "8",
     "The number of handover ranging codes. With 0, handoff stations use the initial codes",
     COUNT(0, 255)},
    {"periodic_codes", AT(ranging.codes[WR_FOR_PERIODIC]), "8", "The number of periodic ranging codes", COUNT(0, 255)},
    {"request_codes", AT(ranging.codes[WR_FOR_REQUEST]), "8",
     "The number of bandwidth request codes. With 0, a station waits for its next poll to hang up", COUNT(0, 255)},
    {"backoff_start", AT(ranging.backoff.start), "16", "The initial backoff window for entry, in opportunities", WINDOW},
    {"backoff_end", AT(ranging.backoff.end), "1024", "The largest backoff window for entry", WINDOW},
    {"request_backoff_start", AT(ranging.request_backoff.start), "4",
     "The initial backoff window for periodic ranging, bandwidth requests, and follow-up codes in the periodic region",
     WINDOW},
    {"request_backoff_end", AT(ranging.request_backoff.end), "256",
     "The largest backoff window for periodic ranging and bandwidth requests",
     WINDOW},
    {"follow_up", AT(ranging.follow_up), "periodic",
     "The ranging region in which an entering station sends its next code after an RNG-RSP continue",
     CHOICE(FOLLOW_UPS)},
    {"t3", AT(ranging.t3_s), "60ms", "Timer T3: how long a station waits for an RNG-RSP. It is rounded up to whole frames",
     QUANTITY(WR_SECONDS, WR_FRAME_S, 1)},
    {"retries", AT(ranging.retries), "16", "The number of retries before a station gives up", COUNT(0, 10000)},
    {"power_step", AT(ranging.power_step_db), "2dB",
     "The power that a station adds after each unanswered code",
     QUANTITY(WR_DECIBELS, 0, 20)},
    {"power_headroom", AT(ranging.power_headroom_db), "10dB",
     "The most power that those steps may add in all",
     QUANTITY(WR_DECIBELS, 0, 45)},
    {"power_shortfall", AT(ranging.power_shortfall_db), "auto",
     "How far below the nominal level a code may arrive and still be told success; auto is 6dB, or unlimited if the scenario has path loss, shadowing or extra_loss",
     QUANTITY(WR_DECIBELS, 0, 100), .words = {{"auto", WR_REAL_AUTO}, {"unlimited", INFINITY}}},
    {"period", AT(ranging.period_s), "none",
     "The interval between a station's periodic rangings",
     TIME_FROM(WR_FRAME_S), OR("none", 0)},
    {"detector", AT(ranging.detector), "multiuser",
     "The method by which the base station detects codes in the samples",
     CHOICE(DETECTORS)},
    {"false_alarm_rate", AT(ranging.false_alarm_rate), "0.05%",
     "The CFAR setting: the share of empty opportunities in which the detector may report a code", QUANTITY(WR_SHARE, 1e-9, 0.1)},
    {"ideal_detection", AT(ranging.ideal_detection), "certain",
     "ideal: with ramp, a code that does not collide is heard on a station's try i with probability 1 - exp(-i)", CHOICE(IDEAL_DETECTIONS)},
};

const wr_section wr_ranging_section = {
    "ranging", WR_SECTION_TOP, NULL, "Codes, opportunities and how stations contend for them.", KEYS(RANGING_KEYS)};

static const wr_key PRIORITY_KEYS[] = {
    {"zone", AT(priority.strategy.zoning), "none",
     "How opportunities are reserved for emergency stations",
     CHOICE(wr_zoning_names)},
    {"zone_share", AT(priority.strategy.zone_share), "50%",
     "The reserved share of each frame's opportunities, rounded to whole ones. With zone = frames, the share of the frames", SHARE},
    {"code_share", AT(priority.strategy.code_share), "0%",
     "The share of the initial ranging codes that is reserved for emergency stations",
     SHARE},
    {"public_delay", AT(priority.public_delay_s), "0ms",
     "The delay of the RNG-RSP to an entry code that is not known to be from an emergency station. It is rounded up to whole frames",
     QUANTITY(WR_SECONDS, 0, 1)},
    {"order", AT(priority.strategy.order), "heard", "The order in which responses and grants are sent", CHOICE(wr_order_names)},
    {"applies_to", AT(priority.strategy.scope), "entry",
     "With all, periodic ranging and bandwidth requests also get reserved codes and priority", CHOICE(SCOPES)},
    {"control", AT(priority.control), "fixed", 
     "With fixed, the settings above always apply. With threshold, they apply under emergency load. With adaptive, the base station chooses its own", CHOICE(wr_controller_names)},
    {"trigger_rate", AT(priority.trigger.rate_per_s), "5/s",
     "threshold: priority goes on when emergency stations arrive faster than this",
     QUANTITY(WR_PER_SECOND, 1e-6, 1e7), OR("none", INFINITY)},
    {"trigger_window", AT(priority.trigger.window_s), "1s",
     "threshold: the time constant of the moving average that measures that rate",
     TIME_FROM(0.02)},
    {"trigger_connected", AT(priority.trigger.connected), "10",
     "threshold: priority goes on when more emergency stations than this hold CIDs",
     COUNT(0, WR_MAX_STATIONS), OR("none", WR_NO_LIMIT)},
    {"release_share", AT(priority.trigger.release_share), "50%",
     "threshold: priority goes off when both measures have fallen to this share of their limits",
     QUANTITY(WR_SHARE, 0.01, 1)},
    {"idle_codes", AT(priority.trigger.idle_codes), "16",
     "threshold: the codes reserved while priority is off, so that emergency arrivals can be counted",
     COUNT(1, 255)},
};

const wr_section wr_priority_section = {
    "priority", WR_SECTION_TOP, NULL, "What the base station does for emergency stations.", KEYS(PRIORITY_KEYS)};
/* clang-format on */
