#include "emu/scenario/keys.h"

#include <math.h>
#include <stddef.h>

#include "emu/names.h"

/* clang-format off */
#define COUNT(least, most)          .kind = WR_KEY_COUNT, .min = (least), .max = (most)
#define QUANTITY(unit, least, most) .kind = WR_KEY_QUANTITY, .dimension = (unit), .min = (least), .max = (most)
#define CHOICE(names)               .kind = WR_KEY_CHOICE, .choices = (names)
#define FLAG(names)                 .kind = WR_KEY_FLAG, .choices = (names)
#define WINDOW                      .kind = WR_KEY_POWER_OF_TWO, .min = 1, .max = 32768
#define SHARE                       QUANTITY(WR_SHARE, 0, 1)
#define TIME_FROM(least)            QUANTITY(WR_SECONDS, least, WR_LONGEST_S)
#define CHANNELS_FROM(least)        COUNT(least, 1e6)
#define OR(word, value)             .words = {{word, value}}

static const char *const BANDWIDTHS[] = {"7MHz", "8.75MHz", "10MHz", NULL};
static const char *const MODULATIONS[] = {"qpsk-1/2", "qpsk-3/4", "16qam-1/2", "16qam-3/4", NULL};
static const char *const REPETITIONS[] = {"1", "2", "4", "6", NULL};
static const char *const ENTRY_FORMS[] = {"2", "4", NULL};
static const char *const REQUEST_FORMS[] = {"1", "3", NULL};
static const char *const DETECTORS[] = {"multiuser", "correlator", NULL};
static const char *const SCOPES[] = {"entry", "all", NULL};
static const char *const CONTROLS[] = {"fixed", "threshold", "adaptive", NULL};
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
    {"seed", AT(seed), "1", "Every random draw follows from it", .kind = WR_KEY_SEED},
    {"trials", AT(trials), "1", "Independent runs, pooled in the summary", COUNT(1, 1e9)},
    {"warmup", AT(warmup_s), "0s", "Left out of the statistics", TIME_FROM(0)},
    {"duration", AT(duration_s), "none", "Of a trial; with none it runs until every station is done",
     TIME_FROM(WR_FRAME_S), OR("none", INFINITY)},
};

static const wr_key CELL_KEYS[] = {
    {"bandwidth", AT(cell.bandwidth), "10MHz", "All use the 1024-point FFT", CHOICE(BANDWIDTHS)},
    {"preamble", AT(cell.preamble), "0", "Index of the downlink preamble", COUNT(0, 113)},
    {"perm_base", AT(cell.perm_base), "0", "UL_PermBase: picks the codes and the tiles", COUNT(0, 127)},
    {"radius", AT(cell.radius_m), "2km", "Stations are spread evenly over the disc", QUANTITY(WR_METRES, 0, 12000)},
    {"responses_per_frame", AT(cell.responses_per_frame), "auto",
     "Most codes answered in a frame. The frame's real capacity binds too, unless this is unlimited",
     COUNT(1, 1e6), .words = {{"auto", WR_ANSWERS_THAT_FIT}, {"unlimited", WR_ANSWERS_UNLIMITED}}},
    {"latency", AT(cell.latency_frames), "2", "Frames from hearing something to acting on it", COUNT(1, WR_MAX_LATENCY_FRAMES)},
    {"max_stations", AT(cell.max_stations), "auto", "Holding CIDs at once; auto is 16000, or 320 with phy = full",
     COUNT(1, WR_MAX_STATIONS), OR("auto", WR_COUNT_AUTO)},
    {"downlink_modulation", AT(cell.downlink.modulation), "qpsk-1/2", "Of the UL-MAP and the messages, with the code rate",
     CHOICE(MODULATIONS)},
    {"downlink_repetition", AT(cell.downlink.repetition_code), "1", "Copies of each of their slots; for QPSK", CHOICE(REPETITIONS)},
    {"uplink_modulation", AT(cell.uplink.modulation), "qpsk-1/2", "Of the stations' messages, with the code rate", CHOICE(MODULATIONS)},
    {"uplink_repetition", AT(cell.uplink.repetition_code), "1", "Copies of each of their slots; for QPSK", CHOICE(REPETITIONS)},
};

static const wr_key RANGING_KEYS[] = {
    {"opportunities", AT(ranging.opportunities), "16", "For initial and handover ranging, per frame", COUNT(1, 40)},
    {"symbols", AT(ranging.entry_form), "2", "Length of such an opportunity", CHOICE(ENTRY_FORMS)},
    {"request_symbols", AT(ranging.request_form), "1",
     "Length of an opportunity for periodic ranging and bandwidth requests", CHOICE(REQUEST_FORMS)},
    {"first_code", AT(ranging.first_code), "0", "Where the cell's codes start among the 256", COUNT(0, 255)},
    {"codes", AT(ranging.codes[WR_FOR_INITIAL]), "128", "For initial ranging, with any emergency partition", COUNT(1, 256)},
    {"handover_codes", AT(ranging.codes[WR_FOR_HANDOVER]), "8", "With 0, handoff stations use initial codes", COUNT(0, 255)},
    {"periodic_codes", AT(ranging.codes[WR_FOR_PERIODIC]), "8", "For periodic ranging", COUNT(0, 255)},
    {"request_codes", AT(ranging.codes[WR_FOR_REQUEST]), "8",
     "For bandwidth requests. With 0, a station waits for its next poll to hang up", COUNT(0, 255)},
    {"backoff_start", AT(ranging.backoff.start), "16", "First window for entry, in opportunities", WINDOW},
    {"backoff_end", AT(ranging.backoff.end), "1024", "Largest window for entry", WINDOW},
    {"request_backoff_start", AT(ranging.request_backoff.start), "4", "First window for periodic and request codes", WINDOW},
    {"request_backoff_end", AT(ranging.request_backoff.end), "256", "Largest window for them", WINDOW},
    {"t3", AT(ranging.t3_s), "60ms", "How long a station waits for an answer; rounded up to whole frames",
     QUANTITY(WR_SECONDS, WR_FRAME_S, 1)},
    {"retries", AT(ranging.retries), "16", "After its first try, before a station gives up", COUNT(0, 10000)},
    {"power_step", AT(ranging.power_step_db), "2dB", "Added after each unanswered code", QUANTITY(WR_DECIBELS, 0, 20)},
    {"power_headroom", AT(ranging.power_headroom_db), "10dB", "The most that those steps add up to", QUANTITY(WR_DECIBELS, 0, 45)},
    {"period", AT(ranging.period_s), "none", "Between a station's periodic rangings", TIME_FROM(WR_FRAME_S), OR("none", 0)},
    {"detector", AT(ranging.detector), "multiuser", "How the base station finds codes in samples", CHOICE(DETECTORS)},
    {"false_alarm_rate", AT(ranging.false_alarm_rate), "0.05%",
     "Share of empty opportunities in which the detector may hear a code", QUANTITY(WR_SHARE, 1e-9, 0.1)},
};

static const wr_key PRIORITY_KEYS[] = {
    {"zone", AT(priority.strategy.zoning), "none", "Which opportunities are for emergency stations", CHOICE(wr_zoning_names)},
    {"zone_share", AT(priority.strategy.zone_share), "50%",
     "Of each frame's opportunities, to the nearest whole one; or of the frames", SHARE},
    {"code_share", AT(priority.strategy.code_share), "0%", "Of the initial codes, for emergency stations alone", SHARE},
    {"public_delay", AT(priority.public_delay_s), "0ms",
     "Holds the answer to an entry code not known to be an emergency one; rounded up to whole frames",
     QUANTITY(WR_SECONDS, 0, 1)},
    {"order", AT(priority.strategy.order), "heard", "In which answers and grants leave", CHOICE(wr_order_names)},
    {"applies_to", AT(priority.strategy.scope), "entry",
     "With all, zones and partitions cover periodic ranging and bandwidth requests too", CHOICE(SCOPES)},
    {"control", AT(priority.control), "fixed", 
     "The settings above hold always, or past a threshold; or the base station ignores them and picks its own", CHOICE(CONTROLS)},
    {"trigger_rate", AT(priority.trigger.rate_per_s), "5/s", "threshold: on when more emergency stations than this arrive",
     QUANTITY(WR_PER_SECOND, 1e-6, 1e7), OR("none", INFINITY)},
    {"trigger_window", AT(priority.trigger.window_s), "1s", "threshold: how fast that measured rate forgets", TIME_FROM(0.02)},
    {"trigger_connected", AT(priority.trigger.connected), "10", "threshold: on when more emergency stations than this hold CIDs",
     COUNT(0, WR_MAX_STATIONS), OR("none", WR_NO_LIMIT)},
    {"release_share", AT(priority.trigger.release_share), "50%", "threshold: off again when both are down to this share of their limit",
     QUANTITY(WR_SHARE, 0.01, 1)},
    {"idle_codes", AT(priority.trigger.idle_codes), "16", "threshold: emergency codes while it is off, by which arrivals are counted",
     COUNT(1, 255)},
};

static const wr_key CHANNEL_KEYS[] = {
    {"model", AT(channel.model), "awgn", "Noise alone, or an ITU-R M.1225 fading profile too", CHOICE(MODELS)},
    {"snr", AT(channel.snr_db), "10dB", "Per subcarrier, for one station, in one FFT window", QUANTITY(WR_DECIBELS, -40, 100)},
    {"power_error", AT(channel.power_error_db), "3dB", "Each station is off by up to this, evenly spread",
     QUANTITY(WR_DECIBELS, 0, 40)},
    {"frequency_error", AT(channel.frequency_error_hz), "200Hz", "Likewise", QUANTITY(WR_HERTZ, 0, 3000)},
    {"speed", AT(channel.speed_m_per_s), "auto", "Of the stations, for Doppler; auto is 3km/h, or 60km/h with veh-a",
     QUANTITY(WR_METRES_PER_SECOND, 0, 100), OR("auto", WR_REAL_AUTO)},
    {"carrier", AT(channel.carrier_hz), "2500MHz", "Turns that speed into a Doppler shift", QUANTITY(WR_HERTZ, 1e6, 11e9)},
    {"carrier_offset", AT(channel.carrier_offset_hz), "0Hz",
     "full: how far above their own frequency the stations find the base station's", QUANTITY(WR_HERTZ, -80e3, 80e3)},
    {"clock_drift", AT(channel.clock_drift_ppm), "0ppm", "full: how much faster the stations' sample clock runs",
     QUANTITY(WR_PARTS_PER_MILLION, -50, 50)},
    {"start_time", AT(channel.start_time_s), "0s", "full: how far into a frame the stations start to listen",
     QUANTITY(WR_SECONDS, 0, WR_FRAME_S), OR("random", WR_REAL_AUTO)},
};

static const wr_key RADIO_KEYS[] = {
    {"frequency", AT(radio.usrp.frequency_hz), "none", "USRP: the channel's centre. Without it nothing is sent",
     QUANTITY(WR_HERTZ, 1e6, 11e9), OR("none", WR_REAL_NONE)},
    {"tx_gain", AT(radio.usrp.tx_gain_db), "none", "USRP: on the device's own scale. Without it nothing is sent",
     QUANTITY(WR_DECIBELS, 0, 100), OR("none", WR_REAL_NONE)},
    {"rx_gain", AT(radio.usrp.rx_gain_db), "auto", "USRP: likewise; auto is the middle of its range",
     QUANTITY(WR_DECIBELS, 0, 100), OR("auto", WR_REAL_AUTO)},
    {"tx_antenna", AT(radio.tx_antenna), "auto", "USRP: the port that sends; auto leaves the device's choice", CHOICE(wr_antenna_names)},
    {"rx_antenna", AT(radio.rx_antenna), "auto", "USRP: the port that receives", CHOICE(wr_antenna_names)},
    {"clock_source", AT(radio.clock_source), "auto", "USRP: the frequency reference, which must lock", CHOICE(wr_reference_names)},
    {"time_source", AT(radio.time_source), "auto", "USRP: the pulse per second; a link needs none", CHOICE(wr_reference_names)},
    {"lo_offset", AT(radio.usrp.lo_offset_hz), "0Hz", "USRP: moves the oscillators, and their leakage, away from the centre",
     QUANTITY(WR_HERTZ, -100e6, 100e6)},
    {"master_clock", AT(radio.usrp.master_clock_hz), "auto", "USRP: for a device that can change it while it is open",
     QUANTITY(WR_HERTZ, 1e6, 1e9), OR("auto", WR_REAL_AUTO)},
    {"sample_rate", AT(radio.usrp.device_rate_hz), "auto",
     "USRP: auto is the cell's rate if the device can make it, or else the next that it can, with resampling",
     QUANTITY(WR_HERTZ, 8e6, 62.5e6), OR("auto", WR_REAL_AUTO)},
    {"lead", AT(radio.usrp.lead_s), "500us",
     "USRP: a burst that is ready with less notice than this is skipped as late. cell.latency makes room for it",
     QUANTITY(WR_SECONDS, 0, 0.025)},
    {"padding", AT(radio.usrp.padding_s), "20us", "USRP: silence at each end of a burst, for amplifiers to settle and filters to empty",
     QUANTITY(WR_SECONDS, 0, 500e-6)},
    {"backoff", AT(radio.usrp.backoff_db), "15dB", "USRP: how far under full scale a fully used symbol is sent",
     QUANTITY(WR_DECIBELS, 0, 60)},
    {"rx_level", AT(radio.usrp.rx_level_db), "-25dB",
     "USRP: where a fully used uplink should arrive, against full scale. The base station steers stations to it",
     QUANTITY(WR_DECIBELS, -80, 0)},
    {"delay_samples", AT(radio.usrp.delay_samples), "0", "USRP: from its transmitter to its receiver, as calibrate measures it",
     QUANTITY(WR_PLAIN, -256, 2048)},
    {"pace", AT(radio.pace), "auto",
     "ZeroMQ: whether the base station runs as fast as its peers or keeps to real time; auto is free with --peers", CHOICE(PACES)},
    {"timeout", AT(radio.timeout_s), "5s", "How long a lock may take, and a device or a process that has joined may be silent", QUANTITY(WR_SECONDS, 0.1, 3600)},
    {"search", AT(radio.search_s), "30s", "Of samples in which ms must find a cell", TIME_FROM(WR_FRAME_S), OR("inf", INFINITY)},
};

static const wr_key ADMISSION_KEYS[] = {
    {"policy", AT(admission.core.policy), "loss", "What happens when no channel is free", CHOICE(wr_policy_names)},
    {"channels", AT(admission.core.channels), "50", "In the cell", CHANNELS_FROM(1)},
    {"guard_channels", AT(admission.core.guard_channels), "0", "The last free ones are kept for handoff calls", CHANNELS_FROM(0)},
    {"public_limit", AT(admission.core.public_limit), "none", "Most public calls at once", CHANNELS_FROM(0), OR("none", WR_NO_LIMIT)},
    {"patience_law", AT(admission.core.patience_law), "exponential", "Of the time before a waiting call gives up", CHOICE(PATIENCE_LAWS)},
    {"threshold", AT(admission.core.threshold), "none",
     "threshold: emergency calls preempt while fewer than this many are active",
     CHANNELS_FROM(0), .words = {{"none", WR_NO_LIMIT}, {"auto", WR_COUNT_AUTO}}},
    {"emergency_share", AT(admission.core.emergency_share), "25%", "probabilistic: the emergency queue's odds",
     SHARE, OR("auto", WR_REAL_AUTO)},
    {"public_occupancy", AT(admission.tuning.public_occupancy), "75%", "What an auto parameter holds", QUANTITY(WR_SHARE, 0.01, 1)},
    {"tuning_period", AT(admission.tuning.period_s), "1min", "Between an auto parameter's looks at the load", TIME_FROM(0.1)},
    {"period", AT(admission.core.period), "4", "round_robin: one turn in this many is the emergency queue's", COUNT(1, 1e6)},
    {"super_count", AT(admission.core.super_count), "0", "round_robin: most unused turns that it saves", COUNT(0, 1e6)},
    {"balance", AT(admission.core.balance), "1", "deadline: from 0, emergency first, to inf, handoff first",
     QUANTITY(WR_PLAIN, 0, 1e12), OR("inf", INFINITY)},
    {"deadline_model", AT(admission.core.deadline_model), "remaining",
     "deadline: the rule itself, or the random split of its Markov chain", CHOICE(DEADLINE_MODELS)},
    {"grouping", AT(admission.core.sharing.grouping), "network",
     "classical, courteous: two groups (CAMF), four (RUS-CAMF) or any (G-CAMF)", CHOICE(GROUPINGS)},
    {"public_safety_channels", AT(admission.core.sharing.public_safety_channels), "0",
     "classical, courteous: that network's dedicated band", CHANNELS_FROM(0)},
    {"commercial_channels", AT(admission.core.sharing.commercial_channels), "0",
     "classical, courteous: that network's dedicated band", CHANNELS_FROM(0)},
    {"loss_window", AT(admission.core.sharing.loss_window_s), "30s", "courteous: how fast recent loss forgets", TIME_FROM(1e-3)},
};
#undef AT

#define AT(field) offsetof(wr_group, field)
static const wr_key STATIONS_KEYS[] = {
    {"class", AT(profile.call.call_class), "public", "Of the stations, and of their calls", CHOICE(wr_class_names)},
    {"per_frame", AT(per_frame), "none", "A burst: this many arrive in each frame", COUNT(0, 1e7), OR("none", WR_COUNT_NONE)},
    {"frames", AT(frames), "1", "Length of the burst", COUNT(0, 1e9)},
    {"rate", AT(rate_per_s), "none", "Or Poisson arrivals", QUANTITY(WR_PER_SECOND, 0, 1e7), OR("none", WR_REAL_NONE)},
    {"trace", AT(trace_path), "none", "Or arrivals from a CSV file, named relative to the scenario", .kind = WR_KEY_PATH},
    {"start", AT(start_s), "0s", "When arrivals begin; a trace is shifted by it", TIME_FROM(0)},
    {"stop", AT(stop_s), "none", "When they end", TIME_FROM(0), OR("none", INFINITY)},
    {"legacy", AT(profile.is_legacy), "false", "The stations ignore the emergency extensions", FLAG(FALSE_TRUE)},
    {"hold", AT(profile.hold_s.mean), "none", "Mean call length; needed with an admission section", TIME_FROM(1e-6), OR("none", 0)},
    {"hold_law", AT(profile.hold_s.kind), "exponential", "Of the call length", CHOICE(HOLD_LAWS)},
    {"hold_sigma", AT(profile.hold_s.sigma), "1", "lognormal: standard deviation of the logarithm", QUANTITY(WR_PLAIN, 0, 3)},
    {"units", AT(profile.call.units), "1", "Channels that a call takes", COUNT(1, 50000)},
    {"min_units", AT(profile.call.min_units), "none", "Makes a call elastic: it shrinks to this before any call is preempted",
     COUNT(1, 50000), OR("none", 0)},
    {"resize_units", AT(profile.resize_units), "none", "A call asks once to change to this many", COUNT(1, 50000), OR("none", 0)},
    {"resize_after", AT(profile.resize_after_s), "10s", "It asks after this much unbroken service", TIME_FROM(0)},
    {"network", AT(profile.call.bearer.network), "auto", "Of the bearer; auto follows the ARP, else the class", CHOICE(wr_network_names)},
    {"usage", AT(profile.call.bearer.usage), "auto", "Of the bearer; auto follows the class", CHOICE(USAGES)},
    {"arp", AT(profile.call.bearer.arp), "auto", "1 to 8 for public safety, 9 to 15 for commercial; auto is 4 or 12",
     COUNT(1, 15), OR("auto", 0)},
    {"qci", AT(profile.call.bearer.qci), "1", "QoS class of the bearer", COUNT(1, 9)},
    {"may_preempt", AT(profile.call.bearer.never_preempts), "true", "Where the policy lets it", FLAG(TRUE_FALSE)},
    {"may_be_preempted", AT(profile.call.bearer.never_preempted), "true", "Likewise", FLAG(TRUE_FALSE)},
};
#undef AT

static const wr_key QUEUE_KEYS[] = {
    {"length", offsetof(wr_queue_config, length), "0", "Most calls waiting", COUNT(0, 1e6)},
    {"patience", offsetof(wr_queue_config, patience_s), "inf", "Mean time before one gives up", TIME_FROM(1e-6), OR("inf", INFINITY)},
};

#define AT(field) offsetof(wr_bearer_group_config, field)
static const wr_key BEARER_GROUP_KEYS[] = {
    {"max_coefficient", AT(max_coefficient), "inf", "With grouping = coefficient: where its interval ends",
     QUANTITY(WR_PLAIN, 0, 1000), OR("inf", INFINITY)},
    {"limit", AT(limit), "none", "Shared channels that it and the groups above hold together", CHANNELS_FROM(0), OR("none", WR_NO_LIMIT)},
    {"loan_cap", AT(loan_cap), "none", "Most channels that it lends to the group below", CHANNELS_FROM(0), OR("none", WR_NO_LIMIT)},
    {"loss_tolerance", AT(loss_tolerance), "10%", "It lends while its recent loss is below this", SHARE},
    {"loss_threshold", AT(loss_threshold), "5%", "It borrows while its recent loss is at least this", SHARE},
};
#undef AT

static const wr_key SMALL_CELL_KEYS[] = {
    {"channels", offsetof(wr_small_cell_config, channels), "0", "That it has to spare", CHANNELS_FROM(0)},
    {"until", offsetof(wr_small_cell_config, until_s), "none", "It takes calls that are expected to end by then",
     TIME_FROM(0), OR("none", INFINITY)},
};

#define KEYS(table) table, WR_COUNT_OF(table)
static const wr_section SECTIONS[WR_SECTION_COUNT] = {
    {"root", WR_SECTION_TOP, NULL, "The run as a whole.", KEYS(TOP_KEYS)},
    {"cell", WR_SECTION_TOP, NULL, "The base station's frame and reach.", KEYS(CELL_KEYS)},
    {"ranging", WR_SECTION_TOP, NULL, "Codes, opportunities and how stations contend for them.", KEYS(RANGING_KEYS)},
    {"priority", WR_SECTION_TOP, NULL, "What the base station does for emergency stations.", KEYS(PRIORITY_KEYS)},
    {"channel", WR_SECTION_TOP, NULL, "The radio channel, where there are samples.", KEYS(CHANNEL_KEYS)},
    {"radio", WR_SECTION_TOP, NULL, "For bs, ms and calibrate.", KEYS(RADIO_KEYS)},
    {"stations", WR_SECTION_TOP, "NAME", "A group of stations. There may be many.", KEYS(STATIONS_KEYS)},
    {"admission", WR_SECTION_TOP, NULL, "Without this section stations enter, then leave.", KEYS(ADMISSION_KEYS)},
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
