#include "emu/geography/station_link.h"

#include <math.h>

#include "scenario/configure.h"

wr_link wr_station_link(const wr_scenario *scenario, uint32_t trial, const wr_sender *sender)
{
    wr_rng rng = wr_rng_fork(wr_scenario_stream(scenario, trial, WR_STREAM_LINKS), sender->caller);
    const double distance_m = scenario->cell.radius_m * sqrt(wr_rng_uniform(&rng));
    const double power_db = wr_rng_within(&rng, scenario->channel.power_error_db);
    const double frequency_hz = wr_rng_within(&rng, scenario->channel.frequency_error_hz);
    const double delay_samples =
        wr_round_trip_samples(wr_numerology_of(scenario->cell.bandwidth), distance_m);
    return (wr_link){
        .delay_samples = delay_samples + sender->correction.timing_samples,
        .power_db = power_db + sender->correction.power_quarter_db / 4.0,
        .frequency_hz = frequency_hz + sender->correction.frequency_hz,
        .fading = wr_rng_fork(rng, 0),
    };
}
