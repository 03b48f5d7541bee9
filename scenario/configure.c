#include "scenario/configure.h"

#include <math.h>

#include "mac/codec/capacity.h"
#include "phy/frontend/level.h"
#include "scenario/arrivals.h"
#include "scenario/geography.h"
#include <string.h>

enum {
    DEFAULT_MAX_STATIONS = 16000,
    /* Wireshark decodes management messages on CIDs up to 640, and each station has two. */
    CAPTURED_MAX_STATIONS = 320,
};

int64_t wr_frames_in(double time_s)
{
    return isinf(time_s) ? WR_NEVER : (wr_microseconds(time_s) + WR_FRAME_US - 1) / WR_FRAME_US;
}

static wr_burst_format format_of(wr_burst_settings settings)
{
    return (wr_burst_format){.profile = settings.modulation,
                             .repetition = wr_repetition_of(settings.repetition_code)};
}

static uint32_t max_stations_of(const wr_scenario *scenario)
{
    if (scenario->cell.max_stations != WR_COUNT_AUTO) {
        return scenario->cell.max_stations;
    }
    return scenario->phy == WR_PHY_FULL ? CAPTURED_MAX_STATIONS : DEFAULT_MAX_STATIONS;
}

/* The detectors' limits are those of the accuracy table in docs/detector.md. Without a detector,
 * collisions set the limit: most get through with one sender for each code. */
static double codes_per_opportunity(const wr_scenario *scenario)
{
    const double by_collisions = scenario->ranging.codes[WR_FOR_INITIAL] / 2.0;
    const double by_detector = scenario->ranging.detector == WR_DETECTOR_CORRELATOR ? 3 : 10;
    return scenario->phy == WR_PHY_IDEAL ? by_collisions : fmin(by_collisions, by_detector);
}

/* A station at its power limit cannot raise its code, and would be told to continue for ever. Its
 * bursts take fewer subchannels, and may still get through. */
static float power_shortfall_db(const wr_scenario *scenario)
{
    if (scenario->ranging.power_shortfall_db != WR_REAL_AUTO) {
        return (float)scenario->ranging.power_shortfall_db;
    }
    return wr_scenario_has_losses(scenario) ? INFINITY : WR_POWER_TOLERANCE_DB;
}

wr_bs_config wr_scenario_bs(const wr_scenario *scenario)
{
    const wr_cell_settings *cell = &scenario->cell;
    const wr_ranging_settings *ranging = &scenario->ranging;
    wr_bs_config config = {
        .numerology = wr_numerology_of(cell->bandwidth),
        .formats = {format_of(cell->downlink), format_of(cell->uplink)},
        .perm_base = cell->perm_base,
        .latency_frames = cell->latency_frames,
        .t3_frames = (uint32_t)wr_frames_in(ranging->t3_s),
        .answers_per_frame = cell->responses_per_frame,
        .has_unlimited_frames = cell->has_unlimited_frames,
        .max_stations = max_stations_of(scenario),
        .power_shortfall_db = power_shortfall_db(scenario),
        .opportunities = ranging->opportunities,
        .entry_method =
            ranging->entry_form == WR_LONG_FORM ? WR_RANGING_FOUR_SYMBOLS : WR_RANGING_TWO_SYMBOLS,
        .request_method = ranging->request_form == WR_LONG_FORM ? WR_RANGING_THREE_SYMBOLS
                                                                : WR_RANGING_ONE_SYMBOL,
        .first_code = ranging->first_code,
        .entry_backoff = ranging->backoff,
        .request_backoff = ranging->request_backoff,
        .follow_up = ranging->follow_up,
        .priority = scenario->priority.strategy,
        .control = scenario->priority.control,
        .trigger = scenario->priority.trigger,
        .codes_per_opportunity = codes_per_opportunity(scenario),
        .admits_calls = scenario->admission.is_present,
        .calls = wr_scenario_admission(scenario),
    };
    memcpy(config.code_counts, ranging->codes, sizeof config.code_counts);
    config.priority.public_delay_frames = (uint32_t)wr_frames_in(scenario->priority.public_delay_s);
    return config;
}

/* Locally administered and unicast. The seed picks the other bits, so that the stations of two
 * processes differ; the highest of them stays clear, so that counting up cannot carry out. */
static uint64_t first_address(uint64_t seed)
{
    wr_rng rng = wr_rng_seeded(seed);
    const uint64_t bits = wr_rng_bits(&rng);
    return UINT64_C(0x020000000000) | (bits & UINT64_C(0xFC7FFFFFFFFF));
}

/* Those of the RNG-REQ, whose slots follow each other in time first. A real station at its power
 * limit would fragment any longer message, so that none needs more. */
static uint32_t burst_subchannels(const wr_scenario *scenario)
{
    const uint32_t slots =
        wr_grant_air_slots(format_of(scenario->cell.uplink), wr_entry_request_slots(false));
    const uint32_t per_subchannel =
        wr_numerology_of(scenario->cell.bandwidth)->uplink_symbols / WR_UPLINK_SLOT_SYMBOLS;
    return (slots + per_subchannel - 1) / per_subchannel;
}

wr_ms_config wr_scenario_ms(const wr_scenario *scenario)
{
    const wr_ranging_settings *ranging = &scenario->ranging;
    return (wr_ms_config){
        .latency_frames = scenario->cell.latency_frames,
        .t3_frames = (uint32_t)wr_frames_in(ranging->t3_s),
        .retries = ranging->retries,
        .follow_up = ranging->follow_up,
        .power_step_quarter_db = (int32_t)lround(4 * ranging->power_step_db),
        .power_headroom_quarter_db = (int32_t)lround(4 * ranging->power_headroom_db),
        .burst_subchannels = burst_subchannels(scenario),
        .period_frames = wr_frames_in(ranging->period_s),
        .first_address = first_address(scenario->seed),
        .reports_callers = wr_scenario_has_redials(scenario),
    };
}

static double mean_hold_s(const wr_scenario *scenario, wr_class call_class)
{
    double weights = 0;
    double weighted_s = 0;
    for (size_t i = 0; i < scenario->groups.count; i++) {
        const wr_group *group = &scenario->groups.items[i];
        if (group->profile.call.call_class == call_class) {
            const double callers = wr_group_arrivals(group, scenario->duration_s).callers;
            weights += callers;
            weighted_s += callers * group->profile.hold_s.mean;
        }
    }
    return weights > 0 && isfinite(weights) ? weighted_s / weights : 0;
}

wr_admission_adapter_config wr_scenario_admission(const wr_scenario *scenario)
{
    wr_admission_adapter_config config = {.admission = scenario->admission.core,
                                          .tuning = scenario->admission.tuning};
    wr_admission_config *core = &config.admission;
    /* Until the load has been measured, emergency calls have the benefit of the doubt. */
    if (core->threshold == WR_COUNT_AUTO) {
        config.tunes_itself |= core->policy == WR_POLICY_THRESHOLD;
        core->threshold = core->channels;
    }
    if (core->emergency_share == WR_REAL_AUTO) {
        config.tunes_itself |= core->policy == WR_POLICY_PROBABILISTIC;
        core->emergency_share = 1;
    }
    for (wr_class call_class = 0; config.tunes_itself && (int)call_class < WR_CLASS_COUNT;
         call_class++) {
        config.tuning.hold_s[call_class] = mean_hold_s(scenario, call_class);
    }
    return config;
}

wr_channel_config wr_scenario_channel(const wr_scenario *scenario)
{
    const wr_channel_settings *channel = &scenario->channel;
    const double usual_m_per_s = (channel->model == WR_CHANNEL_VEH_A ? 60 : 3) / 3.6;
    const double speed_m_per_s =
        channel->speed_m_per_s == WR_REAL_AUTO ? usual_m_per_s : channel->speed_m_per_s;
    return (wr_channel_config){
        .model = channel->model,
        .snr_db = channel->snr_db,
        .doppler_hz = speed_m_per_s * channel->carrier_hz / WR_LIGHT_M_PER_S,
    };
}

wr_impairments wr_scenario_impairments(const wr_scenario *scenario, uint32_t trial,
                                       bool is_base_station)
{
    const wr_channel_settings *channel = &scenario->channel;
    wr_impairments impairments = {
        .sample_rate_hz = wr_numerology_of(scenario->cell.bandwidth)->sample_rate_hz,
        .stream = wr_rng_fork(wr_scenario_stream(scenario, trial, WR_STREAM_IMPAIRMENTS),
                              is_base_station),
        .phase_noise_deg = channel->phase_noise_deg,
        .phase_noise_bandwidth_hz = channel->phase_noise_bandwidth_hz,
        .iq_gain_error_db = channel->iq_gain_error_db,
        .iq_phase_error_deg = channel->iq_phase_error_deg,
        .dc_amplitude = wr_amplitude_of(channel->dc_offset_db),
        .full_scale = isinf(channel->full_scale_db) ? 0 : wr_amplitude_of(channel->full_scale_db),
        .converter_bits = channel->converter_bits,
        .swaps_iq = channel->swaps_iq,
    };
    for (uint32_t i = 0; i < channel->tone_count; i++) {
        const wr_tone_settings *tone = &channel->tones[i];
        if (isfinite(tone->level_db)) {
            impairments.tones[impairments.tone_count++] =
                (wr_interfering_tone){tone->frequency_hz, wr_amplitude_of(tone->level_db)};
        }
    }
    return impairments;
}

bool wr_scenario_has_impairments(const wr_scenario *scenario)
{
    const wr_impairments impairments = wr_scenario_impairments(scenario, 0, true);
    return wr_has_impairments(&impairments);
}

wr_ranging_receiver_config wr_scenario_receiver(const wr_scenario *scenario, uint32_t threads)
{
    const wr_numerology *numerology = wr_numerology_of(scenario->cell.bandwidth);
    return (wr_ranging_receiver_config){
        .numerology = numerology,
        .perm_base = scenario->cell.perm_base,
        .detector = scenario->ranging.detector,
        .max_delay_samples = wr_round_trip_samples(numerology, scenario->cell.radius_m),
        .false_alarm_rate = scenario->ranging.false_alarm_rate,
        .threads = threads,
    };
}

wr_rng wr_scenario_stream(const wr_scenario *scenario, uint32_t trial, wr_stream stream)
{
    return wr_rng_fork(wr_rng_fork(wr_rng_seeded(scenario->seed), trial), stream);
}
