#include "emu/scenario_recorder.h"

#include <stdlib.h>

#include "emu/geography/station_link.h"
#include "util/error.h"

bool wr_scenario_recorder_open(wr_recorder *recorder, const char *name, const wr_scenario *scenario,
                               wr_recorder_config config, wr_error *error)
{
    char *text = wr_scenario_text(scenario);
    if (text == NULL) {
        return wr_fail_memory(error);
    }
    config.numerology = wr_numerology_of(scenario->cell.bandwidth);
    config.scenario_text = text;
    const bool is_open = wr_recorder_open(recorder, name, &config, error);
    free(text);
    return is_open;
}

bool wr_trial_recorder_open(wr_recorder *recorder, const char *name, const wr_scenario *scenario,
                            bool is_ci16, wr_error *error)
{
    const wr_recorder_config config = {
        .description = "IEEE 802.16e frames at the base station, emulated by wirange",
        .is_ci16 = is_ci16,
        .full_scale_db = WR_EMULATED_FULL_SCALE_DB,
    };
    return wr_scenario_recorder_open(recorder, name, scenario, config, error);
}

static wr_code_annotation annotation_of(const wr_scenario *scenario, const wr_sent_code *code)
{
    /* A run that is recorded has only trial 0. */
    const wr_link link = wr_station_link(scenario, 0, &code->sender);
    return (wr_code_annotation){
        .place = code->place,
        .code = code->code,
        .station = code->sender.station,
        .delay_samples = link.delay_samples,
        .power_db = link.power_db,
        .frequency_hz = link.frequency_hz,
    };
}

bool wr_trial_recorder_add(wr_recorder *recorder, const wr_scenario *scenario,
                           const wr_sample *downlink, const wr_sample *uplink,
                           const wr_sent_uplink *sent, wr_error *error)
{
    WR_ARRAY(wr_code_annotation) codes = {0};
    for (size_t i = 0; i < sent->codes.count; i++) {
        WR_PUSH(codes, annotation_of(scenario, &sent->codes.items[i]));
    }
    const wr_annotated_frame frame = {downlink, uplink, codes.items, codes.count};
    const bool was_added =
        codes.failed ? wr_fail_memory(error) : wr_recorder_add_frame(recorder, &frame, error);
    free(codes.items);
    return was_added;
}
