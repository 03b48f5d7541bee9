/* What the media with samples share: the noise, and so the false alarms, of idle frames. */
#include "emu/medium.h"

#include "scenario/configure.h"

bool wr_medium_open_idle_noise(wr_medium *medium, const wr_trial_spec *spec,
                               wr_ranging_receiver *receiver, wr_error *error)
{
    const wr_bs_config cell = wr_scenario_bs(spec->scenario);
    const wr_ranging_grid grid = wr_ranging_grid_of(cell.numerology, cell.opportunities,
                                                    cell.entry_method, cell.request_method);
    const wr_idle_noise_config config = {
        .receiver = receiver,
        .opportunities = grid.entry.count + grid.request.count,
        .snr_db = spec->scenario->channel.snr_db,
        .stream = wr_scenario_stream(spec->scenario, spec->index, WR_STREAM_IDLE_NOISE),
    };
    medium->idle_noise = wr_idle_noise_create(&config, error);
    if (medium->idle_noise != NULL) {
        medium->next_noisy_frame = wr_idle_noise_next_frame(medium->idle_noise, 0);
    }
    return medium->idle_noise != NULL;
}

const wr_sample *wr_medium_quiet_uplink(wr_medium *medium, const wr_bs *bs, int64_t frame)
{
    wr_ranging_search searches[WR_MAX_OPPORTUNITIES];
    const size_t count = wr_bs_searches(bs, frame, searches);
    return wr_idle_noise_quiet(medium->idle_noise, frame, searches, count);
}
