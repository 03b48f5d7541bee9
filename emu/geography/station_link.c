#include "emu/geography/station_link.h"

#include "emu/geography/position.h"

wr_link wr_station_link(const wr_scenario *scenario, uint32_t trial, const wr_sender *sender)
{
    static const wr_group_area WHOLE_CELL = {.spread_m = WR_REAL_AUTO};
    const wr_group_area *area =
        scenario->groups.count > 0 ? &scenario->groups.items[sender->group].area : &WHOLE_CELL;
    const wr_position position = wr_position_of(scenario, trial, sender->caller, area);
    const double delay_samples = wr_round_trip_samples(wr_numerology_of(scenario->cell.bandwidth),
                                                       wr_distance_m(&position, &WR_ONLY_SITE));
    return (wr_link){
        .delay_samples = delay_samples + sender->correction.timing_samples,
        .power_db = position.power_error_db + sender->correction.power_quarter_db / 4.0,
        .frequency_hz = position.frequency_error_hz + sender->correction.frequency_hz,
        .fading = position.fading,
    };
}
