/* Open-loop power control, and the edge of coverage where no error curve is drawn from. */
#include "emu/geography/coverage.h"

#include <math.h>

#include "phy/abstraction/bler.h"
#include "scenario/configure.h"
#include "scenario/geography.h"

/* Retries make up for lesser losses. The curves are steep, so the choice matters little. */
static const double EDGE_BLER = 0.5;

/* With phy = ranging each station's own receiver decides, frame by frame. It need not be asked if
 * the downlink is this far below the edge, since Rayleigh fading never gains as much. */
static const double HIGHEST_FADING_GAIN_DB = 15;

static double edge_snr_db(wr_bler_kind kind, wr_burst_format format)
{
    return wr_bler_required_snr_db(wr_bler_curve_of(kind, format), EDGE_BLER);
}

/* Without path loss there is no budget. A station then stands where it does in a scenario without
 * losses: the downlink is at the nominal level, and its codes can be ramped by the headroom. */
static wr_link_snrs lossless_snrs(const wr_scenario *scenario)
{
    const wr_channel_settings *channel = &scenario->channel;
    if (channel->path_loss != WR_PATH_LOSS_NONE) {
        return wr_link_budget_snrs(&channel->budget, wr_numerology_of(scenario->cell.bandwidth), 0);
    }
    const double code_db = channel->snr_db + scenario->ranging.power_headroom_db;
    return (wr_link_snrs){.downlink_db = channel->snr_db,
                          .uplink_db = code_db + 10 * log10(WR_RANGING_SUBCHANNELS)};
}

wr_coverage_model wr_coverage_model_of(const wr_scenario *scenario, uint32_t trial)
{
    if (scenario->phy == WR_PHY_NONE || !wr_scenario_has_losses(scenario)) {
        return (wr_coverage_model){0};
    }
    const double least_db =
        edge_snr_db(WR_BLER_DOWNLINK, wr_scenario_bs(scenario).formats.downlink) -
        (scenario->phy == WR_PHY_RANGING ? HIGHEST_FADING_GAIN_DB : 0);
    return (wr_coverage_model){scenario, trial, lossless_snrs(scenario), least_db};
}

wr_ms_coverage wr_coverage_from(const wr_coverage_model *model, const wr_position *position,
                                const wr_site *site)
{
    const double nominal_db = model->scenario->channel.snr_db;
    const double loss_db = wr_loss_db(model->scenario, position, site);
    const double downlink_db = model->lossless.downlink_db - loss_db;
    const double aim_db = nominal_db + position->power_error_db;
    return (wr_ms_coverage){
        .downlink_db = (float)(downlink_db - nominal_db),
        .spare_db = (float)(model->lossless.uplink_db - loss_db - aim_db),
        .is_power_limited = true,
        .is_out_of_coverage = downlink_db < model->least_downlink_snr_db,
    };
}

/* A detector hears codes that are too weak for any message to follow. The ideal one draws the line
 * where the same power, in the subchannels of a burst, would be decoded. */
wr_uplink_sensitivity wr_uplink_sensitivity_of(const wr_scenario *scenario)
{
    const wr_burst_format format = wr_scenario_bs(scenario).formats.uplink;
    const double burst_db = edge_snr_db(WR_BLER_UPLINK, format) - scenario->channel.snr_db;
    const double subchannels = wr_scenario_ms(scenario).burst_subchannels;
    return (wr_uplink_sensitivity){
        .code_db = burst_db - 10 * log10(WR_RANGING_SUBCHANNELS / subchannels),
        .burst_db = burst_db,
    };
}
