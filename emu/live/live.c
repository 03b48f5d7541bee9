#include "emu/live/live.h"

#include <math.h>

#include "radio/device.h"

wr_live wr_live_from(const wr_live_spec *spec)
{
    return (wr_live){
        .spec = *spec,
        .budget = wr_frame_budget_for(
            spec->radio, wr_numerology_of(spec->scenario->cell.bandwidth)->frame_samples,
            spec->scenario->radio.pace != WR_PACE_FREE),
        .progress = {.code_power_db = NAN,
                     .snr_db = NAN,
                     .carrier_offset_hz = NAN,
                     .clock_error_ppm = NAN},
    };
}

wr_live_state wr_live_state_of(const wr_live *live)
{
    return (wr_live_state){wr_host_time_s(), live->frame, live->progress,
                           *wr_radio_status_of(live->spec.radio),
                           wr_findings_flaws(live->findings, 0)};
}

bool wr_live_receive(wr_live *live, int64_t first, int64_t end, wr_span *received, wr_error *error)
{
    wr_recorder *recorder = live->spec.recorder;
    return wr_radio_receive(live->spec.radio, first, end, received, error) &&
           (recorder == NULL || wr_recorder_add_span(recorder, *received, error));
}

/* At most one event a frame for each kind, however many reports the radio had. */
void wr_live_log_faults(wr_live *live, int64_t frame)
{
    wr_radio *radio = live->spec.radio;
    if (live->spec.capture != NULL) {
        wr_radio_count(radio, WR_FAULT_UNCAPTURED_PACKETS,
                       wr_capture_take_dropped(live->spec.capture));
    }
    if (live->spec.recorder != NULL) {
        wr_radio_count(radio, WR_FAULT_UNRECORDED_SAMPLES, live->spec.recorder->dropped_samples);
        live->spec.recorder->dropped_samples = 0;
    }
    const uint64_t *faults = wr_radio_status_of(radio)->faults;
    for (uint32_t fault = 0; fault < WR_FAULT_COUNT; fault++) {
        const int64_t count = (int64_t)(faults[fault] - live->logged_faults[fault]);
        if (count > 0) {
            WR_PUSH(live->trial.events,
                    (wr_event){WR_EVENT_RADIO_FAULT, frame, .fault = {fault, count}});
        }
        live->logged_faults[fault] = faults[fault];
    }
}
