#include <math.h>

#include "bs/controller.h"
#include "bs/strategy.h"
#include "mac/codec/capacity.h"
#include "scenario/rule_context.h"

static bool check_ranging(wr_rule_context at)
{
    const wr_ranging_settings *ranging = &at.scenario->ranging;
    const wr_ranging_grid grid = wr_bs_grid(&at.bs);
    const uint32_t *codes = ranging->codes;
    const uint32_t all_codes = codes[0] + codes[1] + codes[2] + codes[3];
    const uint32_t round_trip_ms = 2 * at.bs.latency_frames * WR_FRAME_US / 1000;
    at.section = WR_SECTION_RANGING;
    return wr_rule(&at, grid.channels <= WR_MAX_RANGING_CHANNELS,
                   "opportunities symbols request_symbols",
                   "this uplink holds at most %u opportunities",
                   grid.entry.per_channel * WR_MAX_RANGING_CHANNELS) &&
           wr_rule(
               &at, all_codes <= WR_CODE_COUNT, "codes handover_codes periodic_codes request_codes",
               "codes, handover_codes, periodic_codes and request_codes add up to %u, and there "
               "are only 256",
               all_codes) &&
           wr_rule(&at, at.scenario->phy != WR_PHY_FULL || codes[WR_FOR_INITIAL] < WR_CODE_COUNT,
                   "codes",
                   "with phy = full there are at most 255 codes: a UCD counts them in a byte") &&
           wr_rule(&at, ranging->backoff.start <= ranging->backoff.end, "backoff_start backoff_end",
                   "backoff_start (%u) must not be above backoff_end (%u)", ranging->backoff.start,
                   ranging->backoff.end) &&
           wr_rule(&at, ranging->request_backoff.start <= ranging->request_backoff.end,
                   "request_backoff_start request_backoff_end",
                   "request_backoff_start must not be above request_backoff_end") &&
           wr_rule(&at, at.bs.t3_frames >= 2 * at.bs.latency_frames, "t3 cell.latency",
                   "t3 must be at least %ums: an answer takes twice cell.latency to be acted on",
                   round_trip_ms) &&
           wr_rule(&at, ranging->period_s == 0 || codes[WR_FOR_PERIODIC] > 0,
                   "period periodic_codes", "periodic ranging needs periodic_codes above 0");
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

static bool check_formats(wr_rule_context at)
{
    const wr_cell_formats *formats = &at.bs.formats;
    const uint32_t slots = wr_uplink_data_slots(at.bs.numerology, wr_bs_grid(&at.bs).channels);
    const uint32_t longest = wr_grant_air_slots(formats->uplink, wr_reply_slots(WR_DSA_REQ));
    at.section = WR_SECTION_CELL;
    return wr_rule(
               &at,
               at.scenario->phy != WR_PHY_FULL || at.bs.answers_per_frame != WR_ANSWERS_UNLIMITED,
               "responses_per_frame",
               "responses_per_frame cannot be unlimited with phy = full, where every answer has "
               "to fit a real frame; use auto or a number") &&
           wr_rule(
               &at, at.scenario->phy != WR_PHY_FULL || !at.bs.has_unlimited_frames,
               "frame_capacity",
               "frame_capacity cannot be unlimited with phy = full, where every message has to fit a real frame") &&
           wr_rule(&at, may_repeat(formats->downlink), "downlink_modulation downlink_repetition",
                   "downlink_repetition above 1 needs a QPSK downlink_modulation") &&
           wr_rule(&at, may_repeat(formats->uplink), "uplink_modulation uplink_repetition",
                   "uplink_repetition above 1 needs a QPSK uplink_modulation") &&
           wr_rule(
               &at, map_fits(&at.bs), "downlink_repetition",
               "with this downlink_repetition the UL-MAP and the descriptors do not fit a frame") &&
           wr_rule(&at, longest <= slots, "uplink_repetition",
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

static bool check_shares(const wr_rule_context *at)
{
    const wr_priority *priority = &at->bs.priority;
    const wr_ranging_grid grid = wr_bs_grid(&at->bs);
    const bool divides =
        priority->zoning == WR_ZONING_SPLIT || priority->zoning == WR_ZONING_OVERLAP;
    const uint32_t codes = at->bs.code_counts[WR_FOR_INITIAL];
    return wr_rule(at, !divides || leaves_both_sides_some(priority->zone_share, grid.entry.count),
                   "zone zone_share",
                   "zone_share must leave some of the %u opportunities inside the zone "
                   "and some outside; for none or all, use zone = none or exclusive",
                   grid.entry.count) &&
           wr_rule(
               at,
               !divides || priority->scope != WR_SCOPE_ALL ||
                   leaves_both_sides_some(priority->zone_share, grid.request.count),
               "applies_to zone_share",
               "with applies_to = all, zone_share must also divide the %u request opportunities",
               grid.request.count) &&
           wr_rule(at, priority->scope != WR_SCOPE_ALL || leaves_public_codes(&at->bs),
                   "applies_to code_share",
                   "with applies_to = all, code_share must leave the public "
                   "some periodic and request codes") &&
           wr_rule(at, priority->zoning != WR_ZONING_FRAMES || priority->zone_share > 0,
                   "zone zone_share", "zone = frames needs a zone_share above 0") &&
           wr_rule(at,
                   priority->code_share == 0 || leaves_both_sides_some(priority->code_share, codes),
                   "code_share", "code_share must be 0, or leave some of the %u codes to each side",
                   codes);
}

/* The longer forms need runs of codes, which a small group may not hold. */
static bool check_code_runs(wr_rule_context at, wr_priority priority)
{
    wr_strategy strategy;
    wr_strategy_build(&strategy, &at.bs, &priority);
    at.section = WR_SECTION_RANGING;
    for (int i = 0; i < 2 * WR_PURPOSE_COUNT; i++) {
        const wr_purpose purpose = (wr_purpose)(i / 2);
        const wr_code_group group = wr_ucd_group(&strategy.ucd, purpose, i % 2);
        const wr_ranging_method method =
            wr_purpose_is_entry(purpose) ? at.bs.entry_method : at.bs.request_method;
        if (!wr_rule(&at, group.count == 0 || wr_code_group_choices(group, method) > 0,
                     "symbols request_symbols",
                     "the group of %u codes from %u is too small for the %u-symbol form",
                     group.count, group.first, wr_ranging_symbols(method))) {
            return false;
        }
    }
    return true;
}

static bool check_controller(const wr_rule_context *at, const wr_controller_ops *controller)
{
    const char *keys = "control";
    wr_error problem;
    return controller->check == NULL || controller->check(&at->bs, &keys, &problem) ||
           wr_rule(at, false, keys, "%s", problem.message);
}

static bool check_priority(wr_rule_context at)
{
    const wr_priority *priority = &at.bs.priority;
    const bool tells_classes_apart = priority->zoning != WR_ZONING_NONE || priority->code_share > 0;
    const uint32_t longest_delay = at.bs.t3_frames - at.bs.latency_frames;
    const wr_controller_ops *controller = wr_controller_ops_of(at.bs.control);
    at.section = WR_SECTION_PRIORITY;
    if (controller->ignores_configured_priority) {
        return check_controller(&at, controller);
    }
    return check_shares(&at) && check_controller(&at, controller) &&
           wr_rule(&at, priority->public_delay_frames <= longest_delay,
                   "public_delay ranging.t3 cell.latency",
                   "public_delay must be at most %ums, or every delayed answer comes after t3",
                   longest_delay * WR_FRAME_US / 1000) &&
           wr_rule(&at, tells_classes_apart || priority->public_delay_frames == 0, "public_delay",
                   "public_delay needs a zone or a code_share, or the base station cannot tell the "
                   "classes apart") &&
           wr_rule(
               &at, tells_classes_apart || priority->order == WR_ORDER_HEARD, "order",
               "order = emergency_first needs a zone or a code_share, or the base station cannot "
               "tell the classes apart");
}

bool wr_validate_cell(wr_rule_context at)
{
    return check_ranging(at) && check_formats(at) && check_priority(at) &&
           check_code_runs(at, at.bs.priority) &&
           check_code_runs(at, wr_controller_ops_of(at.bs.control)->initial_priority(&at.bs));
}
