#include "emu/live/radio_setup.h"

#include <math.h>

#include "scenario/configure.h"
#include "scenario/enum_names.h"
#include "util/error.h"
#include "util/rng.h"

static const char *unless_auto(const char *const *names, uint32_t index)
{
    return index > 0 ? names[index] : NULL;
}

wr_radio_config wr_scenario_radio(const wr_scenario *scenario, const wr_radio_use *use)
{
    const wr_radio_settings *settings = &scenario->radio;
    const wr_numerology *numerology = wr_numerology_of(scenario->cell.bandwidth);
    const uint32_t latency_samples = scenario->cell.latency_frames * numerology->frame_samples;
    wr_radio_config config = {
        .address = use->address,
        .sample_rate_hz = numerology->sample_rate_hz,
        .horizon_samples = latency_samples + 2 * numerology->frame_samples,
        .timeout_s = settings->timeout_s,
        .noise_power = pow(10, -scenario->channel.snr_db / 10),
        .noise =
            wr_rng_fork(wr_scenario_stream(scenario, 0, WR_STREAM_NOISE), use->is_base_station),
        .impairments = wr_scenario_impairments(scenario, 0, use->is_base_station),
        .usrp = settings->usrp,
        .zmq =
            {
                .is_server = use->is_base_station,
                .awaited_peers = use->peers,
                .is_paced = settings->pace == WR_PACE_AUTO ? use->peers == 0
                                                           : settings->pace == WR_PACE_REAL_TIME,
                .lookahead_samples = latency_samples,
                .identity = (uint32_t)wr_mix64(scenario->seed),
            },
    };
    config.usrp.tx_antenna = unless_auto(wr_antenna_names, settings->tx_antenna);
    config.usrp.rx_antenna = unless_auto(wr_antenna_names, settings->rx_antenna);
    config.usrp.clock_source = unless_auto(wr_reference_names, settings->clock_source);
    config.usrp.time_source = unless_auto(wr_reference_names, settings->time_source);
    return config;
}

wr_radio *wr_live_radio_open(const wr_scenario *scenario, const wr_radio_use *use, wr_error *error)
{
    const wr_radio_config config = wr_scenario_radio(scenario, use);
    /* The base station has the least time: from the end of one frame to the start of another. */
    const double needed_s = config.usrp.lead_s + config.usrp.padding_s +
                            config.usrp.delay_samples / config.sample_rate_hz;
    const uint32_t least_latency = 2 + (uint32_t)(needed_s / WR_FRAME_S);
    if (wr_radio_has(&use->address, WR_RADIO_IS_HARDWARE) &&
        scenario->cell.latency_frames < least_latency) {
        wr_fail(error, WR_BAD_INPUT,
                "with %s and this radio.lead, cell.latency must be at least %u at both ends",
                wr_radio_noun(&use->address), least_latency);
        return NULL;
    }
    if (!wr_radio_has(&use->address, WR_RADIO_HAS_PEERS) && use->peers > 0) {
        wr_fail(error, WR_BAD_INPUT, "only %s has peers to wait for",
                wr_list_radios(WR_LIST_RADIO_NOUNS, WR_RADIO_HAS_PEERS).text);
        return NULL;
    }
    return wr_radio_open(&config, error);
}
