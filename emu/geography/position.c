#include "emu/geography/position.h"

#include <math.h>

#include "scenario/configure.h"
#include "scenario/geography.h"

enum { STREAM_FADING, STREAM_BEARING, STREAM_SHADOWING };

wr_position wr_position_of(const wr_scenario *scenario, uint32_t trial, uint32_t caller,
                           const wr_group_area *area)
{
    wr_rng rng = wr_rng_fork(wr_scenario_stream(scenario, trial, WR_STREAM_LINKS), caller);
    const double from_centre_m = wr_spread_m(scenario, area) * sqrt(wr_rng_uniform(&rng));
    const double power_error_db = wr_rng_within(&rng, scenario->channel.power_error_db);
    const double frequency_error_hz = wr_rng_within(&rng, scenario->channel.frequency_error_hz);
    wr_rng bearings = wr_rng_fork(rng, STREAM_BEARING);
    return (wr_position){
        .area = area,
        .from_centre_m = from_centre_m,
        .bearing_rad = wr_rng_within(&bearings, M_PI),
        .power_error_db = scenario->phy == WR_PHY_IDEAL ? 0 : power_error_db,
        .frequency_error_hz = frequency_error_hz,
        .fading = wr_rng_fork(rng, STREAM_FADING),
        .shadowing = wr_rng_fork(rng, STREAM_SHADOWING),
    };
}

double wr_distance_m(const wr_position *position, const wr_site *site)
{
    const double x_m = position->area->x_m - site->x_m;
    const double y_m = position->area->y_m - site->y_m;
    if (x_m == 0 && y_m == 0) {
        return position->from_centre_m;
    }
    return hypot(x_m + position->from_centre_m * cos(position->bearing_rad),
                 y_m + position->from_centre_m * sin(position->bearing_rad));
}

double wr_loss_db(const wr_scenario *scenario, const wr_position *position, const wr_site *site)
{
    const wr_channel_settings *channel = &scenario->channel;
    double loss_db = position->area->extra_loss_db;
    if (channel->path_loss == WR_PATH_LOSS_COST231) {
        loss_db += wr_cost231_loss_db(&channel->budget, channel->carrier_hz,
                                      wr_distance_m(position, site));
    }
    if (channel->shadowing_db > 0) {
        wr_rng rng = wr_rng_fork(position->shadowing, site->index);
        loss_db += channel->shadowing_db * wr_rng_normal(&rng);
    }
    return loss_db;
}
