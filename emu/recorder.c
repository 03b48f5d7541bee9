#include "emu/recorder.h"

#include <inttypes.h>
#include <stdlib.h>

#include "emu/links.h"
#include "util/error.h"

wr_sigmf_writer *wr_scenario_recording_open(const char *base, const wr_scenario *scenario,
                                            wr_sigmf_header header, wr_error *error)
{
    char *text = wr_scenario_text(scenario);
    if (text == NULL) {
        wr_fail_memory(error);
        return NULL;
    }
    const wr_sigmf_field field = {WR_RECORDED_SCENARIO_FIELD, text};
    header.sample_rate_hz = wr_numerology_of(scenario->cell.bandwidth)->sample_rate_hz;
    header.fields = &field;
    header.field_count = 1;
    wr_sigmf_writer *writer = wr_sigmf_writer_open(base, &header, error);
    free(text);
    return writer;
}

bool wr_recorder_open(wr_recorder *recorder, const char *base, const wr_scenario *scenario,
                      wr_error *error)
{
    const wr_sigmf_header header = {
        .description = "IEEE 802.16e frames at the base station, emulated by wirange"};
    *recorder =
        (wr_recorder){scenario, wr_scenario_recording_open(base, scenario, header, error), 0};
    return recorder->writer != NULL;
}

bool wr_recorder_close(wr_recorder *recorder, wr_error *error)
{
    wr_sigmf_writer *writer = recorder->writer;
    recorder->writer = NULL;
    return wr_sigmf_writer_close(writer, error);
}

static bool annotate(wr_recorder *recorder, uint64_t uplink_start, const wr_sent_code *code,
                     wr_error *error)
{
    const wr_link link = wr_link_of(recorder->scenario, 0, &code->sender);
    char label[16];
    char comment[160];
    snprintf(label, sizeof label, "code %u", code->code);
    snprintf(
        comment, sizeof comment,
        "frame=%" PRId64
        " symbol=%u subchannel=%u code=%u station=%u delay=%.2f power_db=%.2f frequency_hz=%.0f",
        recorder->frames, code->place.symbol, code->place.subchannel, code->code,
        code->sender.station, link.delay_samples, link.power_db, link.frequency_hz);
    const wr_sigmf_annotation annotation = {
        .first_sample = uplink_start + (uint64_t)code->place.symbol * WR_SYMBOL_SAMPLES,
        .sample_count = (uint64_t)wr_ranging_symbols(code->place.method) * WR_SYMBOL_SAMPLES,
        .label = label,
        .comment = comment,
    };
    return wr_sigmf_annotate(recorder->writer, &annotation, error);
}

bool wr_recorder_add_frame(wr_recorder *recorder, const wr_sample *downlink,
                           const wr_sample *uplink, const wr_sent_uplink *sent, wr_error *error)
{
    const wr_numerology *numerology = wr_numerology_of(recorder->scenario->cell.bandwidth);
    const uint32_t downlink_samples = wr_uplink_start_samples(numerology);
    const uint64_t uplink_start =
        (uint64_t)recorder->frames * numerology->frame_samples + downlink_samples;
    for (uint32_t symbol = 0; symbol < numerology->uplink_symbols; symbol++) {
        for (size_t i = 0; i < sent->codes.count; i++) {
            const wr_sent_code *code = &sent->codes.items[i];
            if (code->place.symbol == symbol && !annotate(recorder, uplink_start, code, error)) {
                return false;
            }
        }
    }
    recorder->frames++;
    return (downlink != NULL ? wr_sigmf_write(recorder->writer, downlink, downlink_samples, error)
                             : wr_sigmf_write_silence(recorder->writer, downlink_samples, error)) &&
           wr_sigmf_write(recorder->writer, uplink, numerology->frame_samples - downlink_samples,
                          error);
}
