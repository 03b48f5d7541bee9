#include "recording/recorder.h"

#include <inttypes.h>
#include <stdio.h>

#include "recording/packed_span.h"
#include "recording/sigmf.h"

enum { SPOOL_BYTES = 64 << 20 }; /* 0.75 s at 11.2 MS/s */

bool wr_recorder_open(wr_recorder *recorder, const char *name, const wr_recorder_config *config,
                      wr_error *error)
{
    const wr_sigmf_field scenario = {WR_SIGMF_SCENARIO_FIELD, config->scenario_text};
    const wr_sigmf_header header = {
        .sample_rate_hz = config->numerology->sample_rate_hz,
        .centre_hz = config->centre_hz,
        .description = config->description,
        .fields = &scenario,
        .field_count = 1,
        .is_ci16 = config->is_ci16,
        .full_scale_db = config->full_scale_db,
    };
    *recorder = (wr_recorder){
        .numerology = config->numerology,
        .writer = wr_sigmf_writer_open(name, &header, error),
        .next_time = -1,
    };
    return recorder->writer != NULL;
}

bool wr_recorder_close(wr_recorder *recorder, wr_error *error)
{
    wr_sigmf_writer *writer = recorder->writer;
    const bool was_written = wr_spool_close(recorder->spool, error);
    recorder->spool = NULL;
    recorder->writer = NULL;
    if (writer != NULL) {
        recorder->fit = wr_sigmf_writer_fit(writer);
    }
    return wr_sigmf_writer_close(writer, was_written ? error : &(wr_error){0}) && was_written;
}

static bool annotate(wr_recorder *recorder, uint64_t uplink_start, const wr_code_annotation *code,
                     wr_error *error)
{
    char label[16];
    char comment[160];
    snprintf(label, sizeof label, "code %u", code->code);
    snprintf(
        comment, sizeof comment,
        "frame=%" PRId64
        " symbol=%u subchannel=%u code=%u station=%u delay=%.2f power_db=%.2f frequency_hz=%.0f",
        recorder->frames, code->place.symbol, code->place.subchannel, code->code, code->station,
        code->delay_samples, code->power_db, code->frequency_hz);
    const wr_sigmf_annotation annotation = {
        .first_sample = uplink_start + (uint64_t)code->place.symbol * WR_SYMBOL_SAMPLES,
        .sample_count = (uint64_t)wr_ranging_symbols(code->place.method) * WR_SYMBOL_SAMPLES,
        .label = label,
        .comment = comment,
    };
    return wr_sigmf_annotate(recorder->writer, &annotation, error);
}

bool wr_recorder_add_frame(wr_recorder *recorder, const wr_annotated_frame *frame, wr_error *error)
{
    const wr_numerology *numerology = recorder->numerology;
    const uint32_t downlink_samples = wr_uplink_start_samples(numerology);
    const uint64_t uplink_start =
        (uint64_t)recorder->frames * numerology->frame_samples + downlink_samples;
    /* Symbol by symbol, since SigMF wants annotations in order of time. */
    for (uint32_t symbol = 0; symbol < numerology->uplink_symbols; symbol++) {
        for (size_t i = 0; i < frame->code_count; i++) {
            const wr_code_annotation *code = &frame->codes[i];
            if (code->place.symbol == symbol && !annotate(recorder, uplink_start, code, error)) {
                return false;
            }
        }
    }
    recorder->frames++;
    wr_sigmf_writer *writer = recorder->writer;
    return (frame->downlink != NULL
                ? wr_sigmf_write(writer, frame->downlink, downlink_samples, error)
                : wr_sigmf_write_silence(writer, downlink_samples, error)) &&
           wr_sigmf_write(writer, frame->uplink, numerology->frame_samples - downlink_samples,
                          error);
}

void wr_recorder_start_at(wr_recorder *recorder, int64_t time)
{
    recorder->next_time = time;
}

static bool write_span(wr_recorder *recorder, wr_span span, wr_error *error)
{
    const int64_t gap = recorder->next_time < 0 ? 0 : span.time - recorder->next_time;
    recorder->next_time = wr_span_end(span);
    return wr_sigmf_write_silence(recorder->writer, (uint64_t)gap, error) &&
           wr_sigmf_write(recorder->writer, span.samples, span.count, error);
}

static bool write_spooled(wr_spool_sink *sink, const void *record, wr_error *error)
{
    return write_span((wr_recorder *)sink, wr_packed_span_view(record), error);
}

bool wr_recorder_spool(wr_recorder *recorder, const bool *may_wait, wr_error *error)
{
    recorder->sink.write = write_spooled;
    return (recorder->spool = wr_spool_create(&recorder->sink, SPOOL_BYTES, may_wait, error)) !=
           NULL;
}

bool wr_recorder_add_span(wr_recorder *recorder, wr_span span, wr_error *error)
{
    if (span.count == 0) {
        return true;
    }
    if (recorder->spool == NULL) {
        return write_span(recorder, span, error);
    }
    if (wr_spool_span(recorder->spool, span)) {
        return true;
    }
    const bool is_writing = wr_spool_check(recorder->spool, error);
    recorder->dropped_samples += is_writing ? span.count : 0;
    return is_writing;
}
