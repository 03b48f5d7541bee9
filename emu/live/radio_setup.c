#include "emu/live/radio_setup.h"

#include <math.h>
#include <sys/stat.h>

#include "recording/container.h"
#include "recording/reader.h"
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
    const bool may_change = scenario->cell.is_latency_auto && !use->is_base_station;
    const uint32_t most_frames = may_change ? WR_MAX_LATENCY_FRAMES : scenario->cell.latency_frames;
    wr_radio_config config = {
        .address = use->address,
        .sample_rate_hz = numerology->sample_rate_hz,
        .horizon_samples = (most_frames + 2) * numerology->frame_samples,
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
                .search_s = settings->search_s,
            },
    };
    config.usrp.notify = use->notify;
    config.usrp.subdevice = unless_auto(wr_subdevice_names, settings->subdevice);
    config.usrp.tx_antenna = unless_auto(wr_antenna_names, settings->tx_antenna);
    config.usrp.rx_antenna = unless_auto(wr_antenna_names, settings->rx_antenna);
    config.usrp.clock_source = unless_auto(wr_reference_names, settings->clock_source);
    config.usrp.time_source = unless_auto(wr_reference_names, settings->time_source);
    return config;
}

/* The base station has the least time: from the end of one frame to the start of another. */
static uint32_t least_latency_frames(const wr_scenario *scenario, const wr_radio_use *use)
{
    const wr_usrp_config *usrp = &scenario->radio.usrp;
    const double needed_s =
        usrp->lead_s + usrp->padding_s +
        usrp->delay_samples / wr_numerology_of(scenario->cell.bandwidth)->sample_rate_hz;
    return wr_radio_has(&use->address, WR_RADIO_IS_HARDWARE) ? 2 + (uint32_t)(needed_s / WR_FRAME_S)
                                                             : 1;
}

bool wr_live_check_latency(const wr_scenario *scenario, const wr_radio_use *use, wr_error *error)
{
    const uint32_t least_frames = least_latency_frames(scenario, use);
    if (scenario->cell.latency_frames == 1 && use->is_base_station &&
        wr_radio_has(&use->address, WR_RADIO_HAS_PEERS) &&
        wr_scenario_radio(scenario, use).zmq.is_paced) {
        return wr_fail(error, WR_BAD_INPUT,
                       "in real time, a cell.latency of 1 would make every downlink late; raise "
                       "it, or run in lock step with --peers and radio.pace = free");
    }
    return scenario->cell.latency_frames >= least_frames ||
           wr_fail(error, WR_BAD_INPUT,
                   "with %s and this radio.lead, cell.latency must be at least %u at both ends",
                   wr_radio_noun(&use->address), least_frames);
}

/* Of the scenario that wirange stored beside the samples, or 0. What is wrong with a recording is
 * said when it is played, and a pipe cannot be opened twice. */
static uint32_t recorded_latency_frames(const char *name)
{
    wr_error ignored;
    wr_sigmf_paths files;
    struct stat data;
    if (!wr_container_files(name, &files, &ignored) || stat(files.data, &data) != 0 ||
        !S_ISREG(data.st_mode)) {
        return 0;
    }
    wr_recording *recording = wr_recording_open(name, &(wr_recording_options){0}, &ignored);
    const char *text = recording != NULL ? wr_recording_scenario_text(recording) : NULL;
    wr_scenario stored = {0};
    const uint32_t frames = text != NULL && wr_scenario_from_log(&stored, text, &ignored)
                                ? stored.cell.latency_frames
                                : 0;
    wr_scenario_free(&stored);
    wr_recording_close(recording);
    return frames;
}

/* At the least latency, the transport and the processing must share what the lead leaves of one
 * frame. One more is taken unless ranging.t3 is too short for it. */
bool wr_live_choose_latency(wr_scenario *scenario, const wr_radio_use *use, wr_error *error)
{
    /* The recorded bursts lie where the recorded base station granted them. */
    if (scenario->cell.is_latency_auto && use->is_base_station &&
        wr_radio_has(&use->address, WR_RADIO_PLAYS_RECORDING)) {
        const uint32_t frames = recorded_latency_frames(use->address.target);
        return frames == 0 || wr_scenario_set_latency(scenario, frames, error);
    }
    const uint32_t least_frames = least_latency_frames(scenario, use);
    if (!scenario->cell.is_latency_auto || !wr_radio_has(&use->address, WR_RADIO_IS_HARDWARE) ||
        least_frames > WR_MAX_LATENCY_FRAMES) {
        return true;
    }
    return (least_frames < WR_MAX_LATENCY_FRAMES &&
            wr_scenario_set_latency(scenario, least_frames + 1, &(wr_error){0})) ||
           wr_scenario_set_latency(scenario, least_frames, error);
}

bool wr_live_has_device_threads(const wr_scenario *scenario, const wr_radio_use *use)
{
    return wr_radio_has(&use->address, WR_RADIO_IS_HARDWARE) &&
           scenario->radio.pace != WR_PACE_FREE;
}

wr_radio *wr_live_radio_open(const wr_scenario *scenario, const wr_radio_use *use, wr_error *error)
{
    wr_radio_config config = wr_scenario_radio(scenario, use);
    config.has_threads = wr_live_has_device_threads(scenario, use);
    config.wants_priority = scenario->radio.wants_priority;
    if (!wr_live_check_latency(scenario, use, error)) {
        return NULL;
    }
    if (!wr_radio_has(&use->address, WR_RADIO_HAS_PEERS) && use->peers > 0) {
        wr_fail(error, WR_BAD_INPUT, "only %s has peers to wait for",
                wr_list_radios(WR_LIST_RADIO_NOUNS, WR_RADIO_HAS_PEERS).text);
        return NULL;
    }
    return wr_radio_open(&config, error);
}
