#include "emu/scenario/rules.h"

#include <math.h>
#include <stdarg.h>
#include <string.h>

#include "bs/control.h"
#include "emu/scenario/configure.h"
#include "mac/capacity.h"
#include "util/error.h"

/* Stations are numbered in 32 bits, and each takes 330 bytes while it waits. */
static const double MAX_STATIONS_PER_TRIAL = 4e9;
static const double MAX_WAITING_STATIONS = 5e6;

typedef struct {
    const wr_scenario *scenario;
    const wr_settings *settings;
    wr_bs_config bs;
    wr_section_id section; /* the block that is being checked */
    const char *title;
    wr_error *error;
} inspection;

/* A key of the block that is being checked, or SECTION.KEY. */
static const wr_setting *setting_named(const inspection *at, char *name)
{
    wr_section_id section = at->section;
    char *dot = strchr(name, '.');
    if (dot != NULL) {
        *dot = '\0';
        wr_section_find(WR_SECTION_TOP, name, &section);
        name = dot + 1;
    }
    return wr_settings_find(at->settings, section, at->title, wr_key_find(section, name));
}

/* Of the keys named, the one that was set last; else their section. */
static const wr_setting *to_blame(const inspection *at, const char *keys)
{
    const wr_setting *blamed = NULL;
    for (char name[32]; *keys != '\0'; keys += strspn(keys, " ")) {
        const size_t length = strcspn(keys, " ");
        snprintf(name, sizeof name, "%.*s", (int)length, keys);
        keys += length;
        const wr_setting *setting = setting_named(at, name);
        blamed = setting != NULL && (blamed == NULL || setting > blamed) ? setting : blamed;
    }
    return blamed != NULL ? blamed : wr_settings_find(at->settings, at->section, at->title, NULL);
}

/* `keys` are those that could be to blame, with spaces between them. */
WR_PRINTF(4)
static bool rule(const inspection *at, bool holds, const char *keys, const char *format, ...)
{
    if (holds) {
        return true;
    }
    char message[WR_ERROR_MESSAGE_BYTES];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    wr_fail(at->error, WR_BAD_INPUT, "%s", message);
    if (at->title != NULL) {
        wr_fail_within(at->error, "%s %s", wr_section_of(at->section)->name, at->title);
    }
    return wr_fail_at_setting(at->error, at->settings, to_blame(at, keys));
}

static wr_ranging_grid grid_of(const wr_bs_config *bs)
{
    return wr_ranging_grid_of(bs->numerology, bs->opportunities, bs->entry_method,
                              bs->request_method);
}

static bool check_top(inspection at, bool needs_stations)
{
    const wr_scenario *scenario = at.scenario;
    at.section = WR_SECTION_TOP;
    return rule(&at, scenario->warmup_s < scenario->duration_s, "warmup duration",
                "warmup must be shorter than duration, or nothing is measured") &&
           rule(&at, !needs_stations || scenario->groups.count > 0, "",
                "expected at least one group, such as: "
                "stations crowd { per_frame = 10  frames = 5 }") &&
           rule(&at,
                !needs_stations || scenario->phy != WR_PHY_NONE || scenario->admission.is_present,
                "phy",
                "with phy = none calls go straight to admission, so add an admission section");
}

static bool check_ranging(inspection at)
{
    const wr_ranging_settings *ranging = &at.scenario->ranging;
    const wr_ranging_grid grid = grid_of(&at.bs);
    const uint32_t *codes = ranging->codes;
    const uint32_t all_codes = codes[0] + codes[1] + codes[2] + codes[3];
    const uint32_t round_trip_ms = 2 * at.bs.latency_frames * WR_FRAME_US / 1000;
    at.section = WR_SECTION_RANGING;
    return rule(&at, grid.channels <= WR_MAX_RANGING_CHANNELS,
                "opportunities symbols request_symbols",
                "this uplink holds at most %u opportunities",
                grid.entry.per_channel * WR_MAX_RANGING_CHANNELS) &&
           rule(&at, all_codes <= WR_CODE_COUNT,
                "codes handover_codes periodic_codes request_codes",
                "codes, handover_codes, periodic_codes and request_codes add up to %u, and there "
                "are only 256",
                all_codes) &&
           rule(&at, at.scenario->phy != WR_PHY_FULL || codes[WR_FOR_INITIAL] < WR_CODE_COUNT,
                "codes",
                "with phy = full there are at most 255 codes: a UCD counts them in a byte") &&
           rule(&at, ranging->backoff.start <= ranging->backoff.end, "backoff_start backoff_end",
                "backoff_start (%u) must not be above backoff_end (%u)", ranging->backoff.start,
                ranging->backoff.end) &&
           rule(&at, ranging->request_backoff.start <= ranging->request_backoff.end,
                "request_backoff_start request_backoff_end",
                "request_backoff_start must not be above request_backoff_end") &&
           rule(&at, at.bs.t3_frames >= 2 * at.bs.latency_frames, "t3 cell.latency",
                "t3 must be at least %ums: an answer takes twice cell.latency to be acted on",
                round_trip_ms) &&
           rule(&at, ranging->period_s == 0 || codes[WR_FOR_PERIODIC] > 0, "period periodic_codes",
                "periodic ranging needs periodic_codes above 0");
}

static bool may_repeat(wr_burst_format format)
{
    return format.repetition == 1 || format.profile <= WR_QPSK_3_4;
}

static bool map_fits(const wr_bs_config *bs)
{
    wr_strategy strategy;
    wr_strategy_build(&strategy, bs, &bs->priority);
    const wr_downlink downlink = {.has_ucd = true, .map.regions = strategy.usual.regions};
    return wr_capacity_of(bs->numerology, &bs->formats, strategy.grid.channels, &downlink)
               .downlink_bits >= 0;
}

static bool check_cell(inspection at)
{
    const wr_cell_formats *formats = &at.bs.formats;
    const uint32_t slots = wr_uplink_data_slots(at.bs.numerology, grid_of(&at.bs).channels);
    const uint32_t longest = wr_grant_air_slots(formats->uplink, wr_reply_slots(WR_DSA_REQ));
    at.section = WR_SECTION_CELL;
    return rule(&at,
                at.scenario->phy != WR_PHY_FULL || at.bs.answers_per_frame != WR_ANSWERS_UNLIMITED,
                "responses_per_frame",
                "responses_per_frame cannot be unlimited with phy = full, where every answer has "
                "to fit a real frame; use auto or a number") &&
           rule(&at, may_repeat(formats->downlink), "downlink_modulation downlink_repetition",
                "downlink_repetition above 1 needs a QPSK downlink_modulation") &&
           rule(&at, may_repeat(formats->uplink), "uplink_modulation uplink_repetition",
                "uplink_repetition above 1 needs a QPSK uplink_modulation") &&
           rule(
               &at, map_fits(&at.bs), "downlink_repetition",
               "with this downlink_repetition the UL-MAP and the descriptors do not fit a frame") &&
           rule(&at, longest <= slots, "uplink_repetition",
                "with this uplink_repetition a call request takes %u slots, and ranging leaves "
                "only %u",
                longest, slots);
}

static bool leaves_both_sides_some(double share, uint32_t count)
{
    return wr_share_of(share, count) > 0 && wr_share_of(share, count) < count;
}

static bool leaves_public_codes(const wr_bs_config *bs)
{
    bool leaves = true;
    for (wr_purpose purpose = WR_FOR_PERIODIC; purpose <= WR_FOR_REQUEST; purpose++) {
        const uint32_t count = bs->code_counts[purpose];
        leaves &= count == 0 || wr_share_of(bs->priority.code_share, count) < count;
    }
    return leaves;
}

static bool check_shares(const inspection *at)
{
    const wr_priority *priority = &at->bs.priority;
    const wr_ranging_grid grid = grid_of(&at->bs);
    const bool divides =
        priority->zoning == WR_ZONING_SPLIT || priority->zoning == WR_ZONING_OVERLAP;
    const uint32_t codes = at->bs.code_counts[WR_FOR_INITIAL];
    return rule(at, !divides || leaves_both_sides_some(priority->zone_share, grid.entry.count),
                "zone zone_share",
                "zone_share must leave some of the %u opportunities inside the zone "
                "and some outside; for none or all, use zone = none or exclusive",
                grid.entry.count) &&
           rule(at,
                !divides || priority->scope != WR_SCOPE_ALL ||
                    leaves_both_sides_some(priority->zone_share, grid.request.count),
                "applies_to zone_share",
                "with applies_to = all, zone_share must also divide the %u request opportunities",
                grid.request.count) &&
           rule(
               at, priority->scope != WR_SCOPE_ALL || leaves_public_codes(&at->bs),
               "applies_to code_share",
               "with applies_to = all, code_share must leave the public some periodic and request codes") &&
           rule(at, priority->zoning != WR_ZONING_FRAMES || priority->zone_share > 0,
                "zone zone_share", "zone = frames needs a zone_share above 0") &&
           rule(at,
                priority->code_share == 0 || leaves_both_sides_some(priority->code_share, codes),
                "code_share", "code_share must be 0, or leave some of the %u codes to each side",
                codes);
}

/* The longer forms need runs of codes, which a small group may not hold. */
static bool check_code_runs(inspection at, wr_priority priority)
{
    wr_strategy strategy;
    wr_strategy_build(&strategy, &at.bs, &priority);
    at.section = WR_SECTION_RANGING;
    for (int i = 0; i < 2 * WR_PURPOSE_COUNT; i++) {
        const wr_purpose purpose = (wr_purpose)(i / 2);
        const wr_code_group group = wr_ucd_group(&strategy.ucd, purpose, i % 2);
        const wr_ranging_method method =
            wr_purpose_is_entry(purpose) ? at.bs.entry_method : at.bs.request_method;
        if (!rule(&at, group.count == 0 || wr_code_group_choices(group, method) > 0,
                  "symbols request_symbols",
                  "the group of %u codes from %u is too small for the %u-symbol form", group.count,
                  group.first, wr_ranging_symbols(method))) {
            return false;
        }
    }
    return true;
}

static bool check_trigger(const inspection *at, bool tells_classes_apart)
{
    const wr_trigger_config *trigger = &at->bs.trigger;
    return rule(at, tells_classes_apart, "control",
                "control = threshold needs a strategy to switch on; set a zone or a code_share") &&
           rule(at, isfinite(trigger->rate_per_s) || trigger->connected != WR_NO_LIMIT,
                "trigger_rate trigger_connected",
                "control = threshold needs trigger_rate or trigger_connected") &&
           rule(at, trigger->idle_codes < at->bs.code_counts[WR_FOR_INITIAL], "control idle_codes",
                "idle_codes (%u) must leave some of the %u codes to the public",
                trigger->idle_codes, at->bs.code_counts[WR_FOR_INITIAL]);
}

static bool check_adaptive(const inspection *at)
{
    return rule(at, at->bs.opportunities >= 4 && at->bs.code_counts[WR_FOR_INITIAL] >= 8, "control",
                "control = adaptive needs at least 4 opportunities and 8 codes to divide") &&
           rule(at, at->bs.priority.scope == WR_SCOPE_ENTRY, "control applies_to",
                "control = adaptive steers entry alone; leave applies_to at entry");
}

static bool check_priority(inspection at)
{
    const wr_priority *priority = &at.bs.priority;
    const bool tells_classes_apart = priority->zoning != WR_ZONING_NONE || priority->code_share > 0;
    const uint32_t longest_delay = at.bs.t3_frames - at.bs.latency_frames;
    at.section = WR_SECTION_PRIORITY;
    if (at.bs.control == WR_CONTROL_ADAPTIVE) {
        return check_adaptive(&at);
    }
    return check_shares(&at) &&
           (at.bs.control != WR_CONTROL_THRESHOLD || check_trigger(&at, tells_classes_apart)) &&
           rule(&at, priority->public_delay_frames <= longest_delay,
                "public_delay ranging.t3 cell.latency",
                "public_delay must be at most %ums, or every delayed answer comes after t3",
                longest_delay * WR_FRAME_US / 1000) &&
           rule(&at, tells_classes_apart || priority->public_delay_frames == 0, "public_delay",
                "public_delay needs a zone or a code_share, or the base station cannot tell the "
                "classes apart") &&
           rule(&at, tells_classes_apart || priority->order == WR_ORDER_HEARD, "order",
                "order = emergency_first needs a zone or a code_share, or the base station cannot "
                "tell the classes apart");
}

/* Of the groups so far. */
typedef struct {
    double arriving;
    double waiting; /* at once, if none of them is ever answered */
} head_count;

static void count_heads(const inspection *at, const wr_group *group, head_count *heads)
{
    const bool is_burst = group->per_frame != WR_COUNT_NONE;
    const double per_s = is_burst ? group->per_frame / WR_FRAME_S : fmax(0, group->rate_per_s);
    const double end_s = fmin(group->stop_s, at->scenario->duration_s);
    const double span_s =
        fmin(fmax(0, end_s - group->start_s), is_burst ? group->frames * WR_FRAME_S : INFINITY);
    const double try_frames =
        at->bs.t3_frames + at->bs.entry_backoff.end / 2.0 / at->bs.opportunities;
    if (at->scenario->phy != WR_PHY_NONE && per_s > 0) {
        heads->arriving += per_s * span_s;
        heads->waiting +=
            per_s * fmin(span_s, (at->scenario->ranging.retries + 1) * try_frames * WR_FRAME_S);
    }
}

static bool check_arrivals(const inspection *at, const wr_group *group, head_count *heads)
{
    const bool is_burst = group->per_frame != WR_COUNT_NONE;
    const bool is_poisson = group->rate_per_s != WR_REAL_NONE;
    const double end_s = fmin(group->stop_s, at->scenario->duration_s);
    count_heads(at, group, heads);
    return rule(at, is_burst + is_poisson + (group->trace_path != NULL) == 1,
                "per_frame rate trace",
                "expected exactly one of per_frame, rate and trace; set the others to none") &&
           rule(at, is_burst || group->frames == 1, "frames",
                "frames goes with per_frame; to end other arrivals, use stop") &&
           rule(at, group->stop_s > group->start_s, "start stop", "stop must come after start") &&
           rule(at, group->rate_per_s <= 0 || isfinite(end_s), "rate",
                "these arrivals never end; give them a stop, or the scenario a duration") &&
           rule(at, round(heads->waiting) <= MAX_WAITING_STATIONS, "per_frame frames rate",
                "%.0f stations could be waiting at once, and the limit is %.0f", heads->waiting,
                MAX_WAITING_STATIONS) &&
           rule(at, heads->arriving <= MAX_STATIONS_PER_TRIAL, "per_frame frames rate",
                "a trial holds at most %.0f stations; shorten it, and run more trials",
                MAX_STATIONS_PER_TRIAL);
}

static bool check_calls(const inspection *at, const wr_ms_profile *profile)
{
    const uint32_t channels = at->scenario->admission.core.channels;
    wr_error why;
    return rule(at, profile->hold_s.mean > 0, "hold",
                "expected hold, the mean call length, since there is an admission section") &&
           rule(at, profile->call.min_units <= profile->call.units, "units min_units",
                "min_units must not be above units") &&
           rule(at,
                (profile->call.min_units > 0 ? profile->call.min_units : profile->call.units) <=
                    channels,
                "units min_units", "a call needs more than the cell's %u channels", channels) &&
           (wr_admission_check_request(&profile->call, &why) ||
            rule(at, false, "network arp", "%s", why.message));
}

static bool check_groups(inspection at)
{
    head_count heads = {0};
    at.section = WR_SECTION_STATIONS;
    for (size_t i = 0; i < at.scenario->groups.count; i++) {
        const wr_group *group = &at.scenario->groups.items[i];
        at.title = group->name.text;
        if (!check_arrivals(&at, group, &heads) ||
            (at.scenario->admission.is_present && !check_calls(&at, &group->profile))) {
            return false;
        }
    }
    return true;
}

static bool check_admission(inspection at)
{
    const wr_admission_config *core = &at.bs.calls.admission;
    const bool shares = core->policy == WR_POLICY_CLASSICAL || core->policy == WR_POLICY_COURTEOUS;
    const uint32_t groups = core->sharing.grouping == WR_GROUP_BY_NETWORK ? 2 : 4;
    wr_error why;
    at.section = WR_SECTION_ADMISSION;
    return rule(&at,
                core->policy != WR_POLICY_THRESHOLD || core->threshold == WR_NO_LIMIT ||
                    core->threshold <= core->channels,
                "threshold channels", "threshold (%u) must not be above channels (%u)",
                core->threshold, core->channels) &&
           rule(&at,
                !shares || core->sharing.grouping == WR_GROUP_BY_COEFFICIENT ||
                    core->sharing.group_count == 0 || core->sharing.group_count == groups,
                "grouping",
                "this grouping has %u groups: "
                "give a group section for each, from the least urgent up",
                groups) &&
           (wr_admission_check(core, &why) || rule(&at, false, "", "%s", why.message));
}

bool wr_scenario_obeys_rules(const wr_scenario *scenario, const wr_settings *settings,
                             bool needs_stations, wr_error *error)
{
    const inspection at = {
        .scenario = scenario, .settings = settings, .bs = wr_scenario_bs(scenario), .error = error};
    return check_top(at, needs_stations) && check_ranging(at) && check_cell(at) &&
           check_priority(at) && check_code_runs(at, at.bs.priority) &&
           check_code_runs(at, wr_initial_priority(&at.bs)) &&
           (!needs_stations || check_groups(at)) &&
           (!scenario->admission.is_present || check_admission(at));
}
