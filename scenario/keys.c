/* The table of scenario keys: name, field, default, help and range. keys.h describes a row. */
#include "scenario/keys.h"

#include <math.h>
#include <stddef.h>

#include "bs/controller.h"
#include "scenario/enum_names.h"
#include "util/csv.h"

/* clang-format off */
#define COUNT(least, most)          .kind = WR_KEY_COUNT, .min = (least), .max = (most)
#define QUANTITY(unit, least, most) .kind = WR_KEY_QUANTITY, .dimension = (unit), .min = (least), .max = (most)
#define CHOICE(names)               .kind = WR_KEY_CHOICE, .choices = (names)
#define FLAG(names)                 .kind = WR_KEY_FLAG, .choices = (names)
#define WINDOW                      .kind = WR_KEY_POWER_OF_TWO, .min = 1, .max = 32768
#define SHARE                       QUANTITY(WR_SHARE, 0, 1)
#define TIME_FROM(least)            QUANTITY(WR_SECONDS, least, WR_LONGEST_S)
#define CHANNELS_FROM(least)        COUNT(least, 1e6)
#define COLUMN                      .kind = WR_KEY_COLUMN, .min = 1, .max = WR_CSV_MAX_CELLS
#define AUTO_OR_NONE                .words = {{"auto", WR_COLUMN_AUTO}, {"none", WR_COLUMN_NONE}}
#define OR(word, value)             .words = {{word, value}}

static const char *const BANDWIDTHS[] = {"7MHz", "8.75MHz", "10MHz", NULL};
static const char *const MODULATIONS[] = {"qpsk-1/2", "qpsk-3/4", "16qam-1/2", "16qam-3/4", NULL};
static const char *const REPETITIONS[] = {"1", "2", "4", "6", NULL};
static const char *const ENTRY_FORMS[] = {"2", "4", NULL};
static const char *const REQUEST_FORMS[] = {"1", "3", NULL};
static const char *const FOLLOW_UPS[] = {"initial", "periodic", NULL};
static const char *const DETECTORS[] = {"multiuser", "correlator", NULL};
static const char *const SCOPES[] = {"entry", "all", NULL};
static const char *const MODELS[] = {"awgn", "ped-a", "ped-b", "veh-a", NULL};
static const char *const PACES[] = {"auto", "free", "realtime", NULL};
static const char *const HOLD_LAWS[] = {"exponential", "lognormal", "fixed", NULL};
static const char *const PATIENCE_LAWS[] = {"exponential", "fixed", NULL};
static const char *const DEADLINE_MODELS[] = {"remaining", "memoryless", NULL};
static const char *const GROUPINGS[] = {"network", "usage", "coefficient", NULL};
static const char *const USAGES[] = {"auto", "emergency", "routine", NULL};
static const char *const FALSE_TRUE[] = {"false", "true", NULL};
static const char *const TRUE_FALSE[] = {"true", "false", NULL}; /* for a field that says "never" */

#define AT(field) offsetof(wr_scenario, field)
static const wr_key TOP_KEYS[] = {
    {"phy", AT(phy), "ranging", "How much of the air interface is emulated", CHOICE(wr_phy_names)},
    {"seed", AT(seed), "1", "The seed of every random draw", .kind = WR_KEY_SEED},
    {"trials", AT(trials), "1", "The number of independent trials, which are pooled in the summary", COUNT(1, 1e9)},
    {"warmup", AT(warmup_s), "0s", "The time at the start of each trial that is left out of the statistics", TIME_FROM(0)},
    {"duration", AT(duration_s), "none", "The length of a trial. With none, it runs until every station has finished",
     TIME_FROM(WR_FRAME_S), OR("none", INFINITY)},
};

static const wr_key CELL_KEYS[] = {
    {"bandwidth", AT(cell.bandwidth), "10MHz", "The channel bandwidth. Each uses the 1024-point FFT", CHOICE(BANDWIDTHS)},
    {"preamble", AT(cell.preamble), "0", "The index of the downlink preamble", COUNT(0, 113)},
    {"perm_base", AT(cell.perm_base), "0", "UL_PermBase, which selects the ranging codes and the uplink tiles", COUNT(0, 127)},
    {"radius", AT(cell.radius_m), "2km",
     "The radius of the cell. Stations are spread uniformly over its area",
     QUANTITY(WR_METRES, 0, 12000)},
    {"responses_per_frame", AT(cell.responses_per_frame), "auto",
     "The most codes answered in one frame. The frame's capacity also limits them, unless this is unlimited",
     COUNT(1, 1e6), .words = {{"auto", WR_ANSWERS_THAT_FIT}, {"unlimited", WR_ANSWERS_UNLIMITED}}},
    {"latency", AT(cell.latency_frames), "2",
     "The number of frames from receiving something to acting on it",
     COUNT(1, WR_MAX_LATENCY_FRAMES)},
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
    {"follow_up", AT(ranging.follow_up), "initial",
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
    {"period", AT(ranging.period_s), "none",
     "The interval between a station's periodic rangings",
     TIME_FROM(WR_FRAME_S), OR("none", 0)},
    {"detector", AT(ranging.detector), "multiuser",
     "The method by which the base station detects codes in the samples",
     CHOICE(DETECTORS)},
    {"false_alarm_rate", AT(ranging.false_alarm_rate), "0.05%",
     "The CFAR setting: the share of empty opportunities in which the detector may report a code", QUANTITY(WR_SHARE, 1e-9, 0.1)},
};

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
     "With all, zones and reserved codes also cover periodic ranging and bandwidth requests", CHOICE(SCOPES)},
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

static const wr_key CHANNEL_KEYS[] = {
    {"model", AT(channel.model), "awgn", "White noise alone, or with an ITU-R M.1225 fading profile", CHOICE(MODELS)},
    {"snr", AT(channel.snr_db), "10dB",
     "The SNR per subcarrier of one station, in one FFT window",
     QUANTITY(WR_DECIBELS, -40, 100)},
    {"power_error", AT(channel.power_error_db), "3dB", "Each station's initial power error is uniform within this limit",
     QUANTITY(WR_DECIBELS, 0, 40)},
    {"frequency_error", AT(channel.frequency_error_hz), "200Hz",
     "Each station's initial carrier frequency offset (CFO) is uniform within this limit",
     QUANTITY(WR_HERTZ, 0, 3000)},
    {"speed", AT(channel.speed_m_per_s), "auto",
     "The stations' speed, for the Doppler spread; auto is 3km/h, or 60km/h with veh-a",
     QUANTITY(WR_METRES_PER_SECOND, 0, 100), OR("auto", WR_REAL_AUTO)},
    {"carrier", AT(channel.carrier_hz), "2500MHz",
     "The carrier frequency, for the Doppler spread",
     QUANTITY(WR_HERTZ, 1e6, 11e9)},
    {"carrier_offset", AT(channel.carrier_offset_hz), "0Hz",
     "full: the base station's CFO, as the stations see it", QUANTITY(WR_HERTZ, -80e3, 80e3)},
    {"clock_drift", AT(channel.clock_drift_ppm), "0ppm", "full: how much faster the stations' sample clock runs",
     QUANTITY(WR_PARTS_PER_MILLION, -50, 50)},
    {"start_time", AT(channel.start_time_s), "0s", "full: how far into a frame the stations start to receive",
     QUANTITY(WR_SECONDS, 0, WR_FRAME_S), OR("random", WR_REAL_AUTO)},
};

static const wr_key RADIO_KEYS[] = {
    {"frequency", AT(radio.usrp.frequency_hz), "none", "USRP: the centre frequency. Nothing is transmitted unless it is set",
     QUANTITY(WR_HERTZ, 1e6, 11e9), OR("none", WR_REAL_NONE)},
    {"tx_gain", AT(radio.usrp.tx_gain_db), "none",
     "USRP: the transmit gain, on the device's own scale. Nothing is transmitted unless it is set",
     QUANTITY(WR_DECIBELS, 0, 100), OR("none", WR_REAL_NONE)},
    {"rx_gain", AT(radio.usrp.rx_gain_db), "auto",
     "USRP: the receive gain, on the device's own scale; auto is the middle of its range",
     QUANTITY(WR_DECIBELS, 0, 100), OR("auto", WR_REAL_AUTO)},
    {"tx_antenna", AT(radio.tx_antenna), "auto",
     "USRP: the transmit port; auto keeps the device's choice",
     CHOICE(wr_antenna_names)},
    {"rx_antenna", AT(radio.rx_antenna), "auto", "USRP: the receive port", CHOICE(wr_antenna_names)},
    {"clock_source", AT(radio.clock_source), "auto",
     "USRP: the frequency reference, which must lock",
     CHOICE(wr_reference_names)},
    {"time_source", AT(radio.time_source), "auto",
     "USRP: the source of the pulse per second. A link does not need one",
     CHOICE(wr_reference_names)},
    {"lo_offset", AT(radio.usrp.lo_offset_hz), "0Hz",
     "USRP: moves the local oscillators, and so their leakage, away from the centre frequency",
     QUANTITY(WR_HERTZ, -100e6, 100e6)},
    {"master_clock", AT(radio.usrp.master_clock_hz), "auto",
     "USRP: the master clock rate, for a device that can change it while it is open",
     QUANTITY(WR_HERTZ, 1e6, 1e9), OR("auto", WR_REAL_AUTO)},
    {"sample_rate", AT(radio.usrp.device_rate_hz), "auto",
     "USRP: the device's sample rate; auto is the cell's rate if possible, or else the next possible rate, with resampling",
     QUANTITY(WR_HERTZ, 8e6, 62.5e6), OR("auto", WR_REAL_AUTO)},
    {"lead", AT(radio.usrp.lead_s), "500us",
     "USRP: the notice that the device needs of a burst. A later burst is dropped, so cell.latency must allow for it",
     QUANTITY(WR_SECONDS, 0, 0.025)},
    {"padding", AT(radio.usrp.padding_s), "20us",
     "USRP: the silence at each end of a burst, in which amplifiers settle and filters empty",
     QUANTITY(WR_SECONDS, 0, 500e-6)},
    {"backoff", AT(radio.usrp.backoff_db), "15dB", "USRP: the level of a fully loaded symbol below full scale",
     QUANTITY(WR_DECIBELS, 0, 60)},
    {"rx_level", AT(radio.usrp.rx_level_db), "-25dB",
     "USRP: the level, relative to full scale, at which a fully loaded uplink should arrive. Power control aims at it",
     QUANTITY(WR_DECIBELS, -80, 0)},
    {"delay_samples", AT(radio.usrp.delay_samples), "0",
     "USRP: the delay from its transmitter to its receiver, as calibrate measures it",
     QUANTITY(WR_PLAIN, -256, 2048)},
    {"pace", AT(radio.pace), "auto",
     "ZeroMQ: whether the base station runs as fast as its peers or keeps to real time; auto is free with --peers", CHOICE(PACES)},
    {"timeout", AT(radio.timeout_s), "5s",
     "How long to wait for a lock, or for a silent device or peer",
     QUANTITY(WR_SECONDS, 0.1, 3600)},
    {"search", AT(radio.search_s), "30s",
     "How much signal ms searches for a cell before it fails",
     TIME_FROM(WR_FRAME_S), OR("inf", INFINITY)},
};

static const wr_key ADMISSION_KEYS[] = {
    {"policy", AT(admission.core.policy), "loss", "What happens when no channel is free", CHOICE(wr_policy_names)},
    {"channels", AT(admission.core.channels), "50", "The number of channels in the cell", CHANNELS_FROM(1)},
    {"guard_channels", AT(admission.core.guard_channels), "0",
     "The number of last free channels that only handoff calls may take",
     CHANNELS_FROM(0)},
    {"public_limit", AT(admission.core.public_limit), "none",
     "The most public calls at once",
     CHANNELS_FROM(0), OR("none", WR_NO_LIMIT)},
    {"patience_law", AT(admission.core.patience_law), "exponential",
     "The distribution of the time after which a waiting call gives up",
     CHOICE(PATIENCE_LAWS)},
    {"threshold", AT(admission.core.threshold), "none",
     "threshold: emergency calls preempt while fewer than this many are active",
     CHANNELS_FROM(0), .words = {{"none", WR_NO_LIMIT}, {"auto", WR_COUNT_AUTO}}},
    {"emergency_share", AT(admission.core.emergency_share), "25%",
     "probabilistic: the probability that a freed channel goes to the emergency queue",
     SHARE, OR("auto", WR_REAL_AUTO)},
    {"public_occupancy", AT(admission.tuning.public_occupancy), "75%",
     "The share of the channels that an auto parameter keeps for public and handoff calls",
     QUANTITY(WR_SHARE, 0.01, 1)},
    {"tuning_period", AT(admission.tuning.period_s), "1min",
     "The interval at which an auto parameter checks the load",
     TIME_FROM(0.1)},
    {"period", AT(admission.core.period), "4",
     "round_robin: one freed channel in this many goes to the emergency queue",
     COUNT(1, 1e6)},
    {"super_count", AT(admission.core.super_count), "0",
     "round_robin: the most unused turns that the emergency queue may save",
     COUNT(0, 1e6)},
    {"balance", AT(admission.core.balance), "1",
     "deadline: the weight of emergency deadlines, from 0 (emergency first) to inf (handoff first)",
     QUANTITY(WR_PLAIN, 0, 1e12), OR("inf", INFINITY)},
    {"deadline_model", AT(admission.core.deadline_model), "remaining",
     "deadline: the scheduling rule itself, or the random choice that its Markov chain assumes", CHOICE(DEADLINE_MODELS)},
    {"grouping", AT(admission.core.sharing.grouping), "network",
     "classical, courteous: two groups (CAMF), four (RUS-CAMF) or any (G-CAMF)", CHOICE(GROUPINGS)},
    {"public_safety_channels", AT(admission.core.sharing.public_safety_channels), "0",
     "classical, courteous: the channels dedicated to the public safety network", CHANNELS_FROM(0)},
    {"commercial_channels", AT(admission.core.sharing.commercial_channels), "0",
     "classical, courteous: the channels dedicated to the commercial network", CHANNELS_FROM(0)},
    {"loss_window", AT(admission.core.sharing.loss_window_s), "30s",
     "courteous: the time constant of the moving average of each group's loss",
     TIME_FROM(1e-3)},
};
#undef AT

#define AT(field) offsetof(wr_group, field)
static const wr_key STATIONS_KEYS[] = {
    {"class", AT(profile.call.call_class), "public", "The class of the stations and of their calls", CHOICE(wr_class_names)},
    {"per_frame", AT(per_frame), "none",
     "For a burst of arrivals, the number that arrive in each frame",
     COUNT(0, 1e7), OR("none", WR_COUNT_NONE)},
    {"frames", AT(frames), "1", "The length of the burst, in frames", COUNT(0, 1e9)},
    {"rate", AT(rate_per_s), "none",
     "The rate of Poisson arrivals, in place of a burst",
     QUANTITY(WR_PER_SECOND, 0, 1e7), OR("none", WR_REAL_NONE)},
    {"trace", AT(trace_path), "none",
     "A CSV file of arrivals, in place of a burst. Its path is relative to the scenario",
     .kind = WR_KEY_PATH},
    {"time_column", AT(trace_layout.columns[WR_COLUMN_TIME]), "auto",
     "trace: the column of arrival times; auto finds it from the header",
     COLUMN, OR("auto", WR_COLUMN_AUTO)},
    {"date_column", AT(trace_layout.columns[WR_COLUMN_DATE]), "auto",
     "trace: the column of dates, if the times have none",
     COLUMN, AUTO_OR_NONE},
    {"length_column", AT(trace_layout.columns[WR_COLUMN_LENGTH]), "auto",
     "trace: the column of call lengths; with none, they are drawn as hold says",
     COLUMN, AUTO_OR_NONE},
    {"end_column", AT(trace_layout.columns[WR_COLUMN_END]), "auto",
     "trace: the column of end times, in place of lengths",
     COLUMN, AUTO_OR_NONE},
    {"date_order", AT(trace_layout.date_order), "auto",
     "trace: the order of day, month and year in a date such as 01/02/2024; auto needs a row that allows only one order", CHOICE(wr_date_order_names)},
    {"start", AT(start_s), "0s", "The time at which arrivals begin. A trace is shifted by it", TIME_FROM(0)},
    {"stop", AT(stop_s), "none", "The time at which arrivals end", TIME_FROM(0), OR("none", INFINITY)},
    {"legacy", AT(profile.is_legacy), "false", "Whether the stations ignore the emergency extensions", FLAG(FALSE_TRUE)},
    {"hold", AT(profile.hold_s.mean), "none",
     "The mean call length. It is required if there is an admission section",
     TIME_FROM(1e-6), OR("none", 0)},
    {"hold_law", AT(profile.hold_s.kind), "exponential", "The distribution of the call length", CHOICE(HOLD_LAWS)},
    {"hold_sigma", AT(profile.hold_s.sigma), "1",
     "lognormal: the standard deviation of the logarithm of the call length",
     QUANTITY(WR_PLAIN, 0, 3)},
    {"units", AT(profile.call.units), "1", "The number of channels that a call takes", COUNT(1, 50000)},
    {"min_units", AT(profile.call.min_units), "none",
     "Makes calls elastic: they shrink to this many channels before any call is preempted",
     COUNT(1, 50000), OR("none", 0)},
    {"resize_units", AT(profile.resize_units), "none",
     "Each call asks once to change to this many channels",
     COUNT(1, 50000), OR("none", 0)},
    {"resize_after", AT(profile.resize_after_s), "10s", "The time of unbroken service after which it asks", TIME_FROM(0)},
    {"network", AT(profile.call.bearer.network), "auto",
     "The bearer's network; auto follows the ARP, or else the class",
     CHOICE(wr_network_names)},
    {"usage", AT(profile.call.bearer.usage), "auto", "The bearer's usage; auto follows the class", CHOICE(USAGES)},
    {"arp", AT(profile.call.bearer.arp), "auto",
     "The allocation and retention priority: 1 to 8 for public safety, 9 to 15 for commercial; auto is 4 or 12",
     COUNT(1, 15), OR("auto", 0)},
    {"qci", AT(profile.call.bearer.qci), "1", "The bearer's QoS class identifier", COUNT(1, 9)},
    {"may_preempt", AT(profile.call.bearer.never_preempts), "true",
     "Whether these calls may preempt others, where the policy allows it",
     FLAG(TRUE_FALSE)},
    {"may_be_preempted", AT(profile.call.bearer.never_preempted), "true",
     "Whether these calls may be preempted",
     FLAG(TRUE_FALSE)},
};
#undef AT

static const wr_key QUEUE_KEYS[] = {
    {"length", offsetof(wr_queue_config, length), "0", "The most calls that may wait", COUNT(0, 1e6)},
    {"patience", offsetof(wr_queue_config, patience_s), "inf",
     "The mean time after which a waiting call gives up",
     TIME_FROM(1e-6), OR("inf", INFINITY)},
};

#define AT(field) offsetof(wr_bearer_group_config, field)
static const wr_key BEARER_GROUP_KEYS[] = {
    {"max_coefficient", AT(max_coefficient), "inf", "With grouping = coefficient, the largest coefficient in this group",
     QUANTITY(WR_PLAIN, 0, 1000), OR("inf", INFINITY)},
    {"limit", AT(limit), "none",
     "The most shared channels that this group and the more urgent ones may hold together",
     CHANNELS_FROM(0), OR("none", WR_NO_LIMIT)},
    {"loan_cap", AT(loan_cap), "none",
     "The most channels that it lends to the next less urgent group",
     CHANNELS_FROM(0), OR("none", WR_NO_LIMIT)},
    {"loss_tolerance", AT(loss_tolerance), "10%", "The group lends channels while its recent loss is below this", SHARE},
    {"loss_threshold", AT(loss_threshold), "5%", "The group borrows channels while its recent loss is at least this", SHARE},
};
#undef AT

static const wr_key SMALL_CELL_KEYS[] = {
    {"channels", offsetof(wr_small_cell_config, channels), "0",
     "The number of channels that the small cell has to spare",
     CHANNELS_FROM(0)},
    {"until", offsetof(wr_small_cell_config, until_s), "none",
     "The small cell takes only calls that are expected to end by this time",
     TIME_FROM(0), OR("none", INFINITY)},
};

#define KEYS(table) table, WR_COUNT_OF(table)
static const wr_section SECTIONS[WR_SECTION_COUNT] = {
    {"root", WR_SECTION_TOP, NULL, "The settings of the run as a whole.", KEYS(TOP_KEYS)},
    {"cell", WR_SECTION_TOP, NULL, "The base station's frame and the size of its cell.", KEYS(CELL_KEYS)},
    {"ranging", WR_SECTION_TOP, NULL, "Codes, opportunities and how stations contend for them.", KEYS(RANGING_KEYS)},
    {"priority", WR_SECTION_TOP, NULL, "What the base station does for emergency stations.", KEYS(PRIORITY_KEYS)},
    {"channel", WR_SECTION_TOP, NULL, "The radio channel, with phy = ranging or full.", KEYS(CHANNEL_KEYS)},
    {"radio", WR_SECTION_TOP, NULL, "The radio that bs, ms and calibrate use.", KEYS(RADIO_KEYS)},
    {"stations", WR_SECTION_TOP, "NAME", "A group of stations. There may be many.", KEYS(STATIONS_KEYS)},
    {"admission", WR_SECTION_TOP, NULL, "Call admission. Without this section, stations enter the cell and leave again.", KEYS(ADMISSION_KEYS)},
    {"queue", WR_SECTION_ADMISSION, "CLASS", "The queue for emergency, handoff or public calls.", KEYS(QUEUE_KEYS)},
    {"group", WR_SECTION_ADMISSION, "NAME",
     "A group of bearers for the classical and courteous policies. List them from the least urgent up.", KEYS(BEARER_GROUP_KEYS)},
    {"small_cell", WR_SECTION_ADMISSION, "NAME", "A small cell to which the courteous policy offloads.", KEYS(SMALL_CELL_KEYS)},
};
/* clang-format on */

const wr_section *wr_section_of(wr_section_id id)
{
    return &SECTIONS[id];
}
