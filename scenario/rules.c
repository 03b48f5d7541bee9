#include "scenario/rules.h"

#include <math.h>

#include "admission/policy.h"
#include "scenario/configure.h"
#include "scenario/rule_context.h"

static bool check_top(wr_rule_context at, bool needs_stations)
{
    const wr_scenario *scenario = at.scenario;
    at.section = WR_SECTION_TOP;
    return wr_rule(&at, scenario->warmup_s < scenario->duration_s, "warmup duration",
                   "warmup must be shorter than duration, or nothing is measured") &&
           wr_rule(&at, !needs_stations || scenario->groups.count > 0, "",
                   "expected at least one group, such as: "
                   "stations crowd { per_frame = 10  frames = 5 }") &&
           wr_rule(&at,
                   !needs_stations || scenario->phy != WR_PHY_NONE ||
                       scenario->admission.is_present,
                   "phy",
                   "with phy = none calls go straight to admission, so add an admission section");
}

static bool check_tones(wr_rule_context at)
{
    const wr_channel_settings *channel = &at.scenario->channel;
    const double edge_hz = at.bs.numerology->sample_rate_hz / 2.0;
    at.section = WR_SECTION_TONE;
    for (uint32_t i = 0; i < channel->tone_count; i++) {
        at.title = channel->tone_names[i].text;
        if (!wr_rule(&at, fabs(channel->tones[i].frequency_hz) <= edge_hz, "frequency level",
                     "expected a frequency from -%gMHz to %gMHz, which is half the sample rate",
                     edge_hz / 1e6, edge_hz / 1e6)) {
            return false;
        }
    }
    return true;
}

static bool check_impairments(wr_rule_context at)
{
    const wr_channel_settings *channel = &at.scenario->channel;
    at.section = WR_SECTION_CHANNEL;
    return check_tones(at) &&
           wr_rule(&at, channel->converter_bits == 0 || isfinite(channel->full_scale_db),
                   "converter_bits full_scale",
                   "converter_bits needs a full_scale, such as 15dB, to set the size of a step") &&
           wr_rule(
               &at, at.scenario->phy == WR_PHY_FULL || !wr_scenario_has_impairments(at.scenario),
               "dc_offset iq_gain_error iq_phase_error iq_swap phase_noise full_scale tone.frequency",
               "the receivers' impairments are emulated only with phy = full");
}

static bool check_admission(wr_rule_context at)
{
    const wr_admission_config *core = &at.bs.calls.admission;
    const bool shares = wr_policy_rules_of(core->policy)->shares_bands;
    const uint32_t groups = core->sharing.grouping == WR_GROUP_BY_NETWORK ? 2 : 4;
    wr_error why;
    at.section = WR_SECTION_ADMISSION;
    return wr_rule(&at,
                   core->policy != WR_POLICY_THRESHOLD || core->threshold == WR_NO_LIMIT ||
                       core->threshold <= core->channels,
                   "threshold channels", "threshold (%u) must not be above channels (%u)",
                   core->threshold, core->channels) &&
           wr_rule(&at,
                   !shares || core->sharing.grouping == WR_GROUP_BY_COEFFICIENT ||
                       core->sharing.group_count == 0 || core->sharing.group_count == groups,
                   "grouping",
                   "this grouping has %u groups: "
                   "give a group section for each, from the least urgent up",
                   groups) &&
           (wr_admission_check(core, &why) || wr_rule(&at, false, "", "%s", why.message));
}

bool wr_scenario_validate(const wr_scenario *scenario, const wr_settings *settings,
                          bool needs_stations, wr_error *error)
{
    const wr_rule_context at = {
        .scenario = scenario, .settings = settings, .bs = wr_scenario_bs(scenario), .error = error};
    return check_top(at, needs_stations) && wr_validate_cell(at) && check_impairments(at) &&
           wr_validate_geography(at) && (!needs_stations || wr_validate_stations(at)) &&
           (!scenario->admission.is_present || check_admission(at));
}
