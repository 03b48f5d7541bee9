/* `wirange detect`: lists the ranging codes in a recording. */
#include <inttypes.h>
#include <math.h>

#include "cli/common/front_end_report.h"
#include "cli/common/inputs.h"
#include "cli/common/layout_report.h"
#include "cli/common/terminal.h"
#include "emu/offline/detector.h"
#include "util/units.h"

static bool parse_hertz(const char *text, double *hertz)
{
    return wr_quantity_parse(text, WR_HERTZ, hertz) || wr_quantity_parse(text, WR_PLAIN, hertz);
}

static bool read_options(const cli_arguments *arguments, wr_recording_options *options,
                         wr_error *error)
{
    const char *format = cli_value(arguments, CLI_FORMAT);
    const char *rate = cli_value(arguments, CLI_RATE);
    const char *offset = cli_value(arguments, CLI_OFFSET);
    if (rate != NULL &&
        !(parse_hertz(rate, &options->sample_rate_hz) && options->sample_rate_hz > 0)) {
        return wr_fail(error, WR_BAD_INPUT,
                       "--rate: expected samples per second, as in 11.2MHz or 12.5e6, not '%s'",
                       rate);
    }
    if (offset != NULL && !parse_hertz(offset, &options->offset_hz)) {
        return wr_fail(error, WR_BAD_INPUT,
                       "--offset: expected a frequency, as in 5MHz or -250kHz, not '%s'", offset);
    }
    return cli_count(arguments, CLI_CHANNEL, 0, WR_MAX_RECORDING_CHANNELS - 1, &options->channel,
                     error) &&
           (format == NULL || wr_sample_format_parse(format, &options->format, error));
}

static void report_recording(const cli_arguments *arguments, const wr_recording *recording)
{
    const wr_recording_info info = wr_recording_describe(recording);
    if (wr_recording_is_unfinished(recording)) {
        cli_say("warning: this recording was cut short, or does not state its length; it is read "
                "to the end of the file");
    }
    if (info.channels > 1 && cli_value(arguments, CLI_CHANNEL) == NULL) {
        cli_say("note: channel 0 of %u was read; --channel chooses another", info.channels);
    }
    if (info.joins.breaks > 0) {
        cli_say(
            "note: gaps or retunings between captures: %zu; codes that they cut off are missing",
            info.joins.breaks);
    }
    if (info.joins.unmeasured_breaks > 0) {
        cli_say("warning: no core:global_index gives the length of %zu of them, so after those "
                "`frame` is an estimate; `frame_number` is exact",
                info.joins.unmeasured_breaks);
    }
    if (info.joins.assumed_joins > 0) {
        cli_say(
            "note: captures taken to follow on without a gap, as their metadata shows none: %zu",
            info.joins.assumed_joins);
    }
    if (info.skipped_stretches > 0) {
        cli_say("warning: parts of the recording that are tuned away from the cell, and were "
                "skipped: %zu; --offset counts from the first capture's core:frequency",
                info.skipped_stretches);
    }
}

static bool load_scenario(const cli_arguments *arguments, const wr_recording *recording,
                          wr_scenario *scenario, wr_error *error)
{
    const char *stored = wr_recording_scenario_text(recording);
    wr_scenario_source source = {.path = cli_value(arguments, CLI_SCENARIO),
                                 .needs_no_stations = true};
    if (cli_value(arguments, CLI_RECORDED_SCENARIO) != NULL) {
        if (stored == NULL || source.path != NULL) {
            return wr_fail(
                error, WR_BAD_INPUT,
                "--recorded-scenario needs a recording that wirange made, and no --scenario");
        }
        source.path = "the recorded scenario";
        source.text = stored;
        source.is_stored = true;
    }
    return cli_load_scenario(arguments, source, scenario, error);
}

static void print_frame(const wr_heard_frame *heard, bool as_json)
{
    for (size_t i = 0; i < heard->detections.count; i++) {
        const wr_detection *found = &heard->detections.items[i];
        const wr_ranging_place place = heard->searches[found->opportunity].place;
        /* A recording without any noise has no finite ratio, and JSON has no infinity. */
        const double snr_db = fmin(found->snr_db, 200);
        printf(as_json ? "{\"frame\":%" PRId64
                         ",\"symbol\":%u,\"subchannel\":%u,\"code\":%u,\"delay\":%.2f,"
                         "\"snr_db\":%.2f,\"power_db\":%.2f,\"frequency_hz\":%.0f"
                       : "%7" PRId64 "%8u%12u%6u%9.2f%8.1f%10.1f%14.0f",
               heard->frame.index, place.symbol, place.subchannel, found->code,
               found->delay_samples - heard->frame.late_samples, snr_db, found->power_db,
               found->frequency_hz);
        if (heard->frame.broadcast.has_number) {
            printf(as_json ? ",\"frame_number\":%u" : "%14u", heard->frame.broadcast.number);
        }
        puts(as_json ? "}" : "");
    }
}

static bool list_codes(wr_offline_detector *detector, bool as_json, size_t *codes, wr_error *error)
{
    for (wr_heard_frame heard = {0}; !heard.is_past_end && !ferror(stdout);) {
        if (!wr_offline_detector_next(detector, &heard, error) ||
            !cli_ran_to_end("the codes so far are listed", error)) {
            return false;
        }
        if (!as_json && *codes == 0 && heard.detections.count > 0) {
            printf("  frame  symbol  subchannel  code    delay  snr_db  power_db  frequency_hz%s\n",
                   heard.frame.broadcast.has_number ? "  frame_number" : "");
        }
        print_frame(&heard, as_json);
        *codes += heard.detections.count;
    }
    return true;
}

static bool detect_in(wr_recording *recording, const cli_arguments *arguments,
                      const wr_offline_config *config, double offset_hz, wr_error *error)
{
    wr_offline_detector *detector = wr_offline_detector_create(recording, config, error);
    if (detector == NULL) {
        return false;
    }
    const bool as_json = cli_value(arguments, CLI_JSON) != NULL;
    size_t codes = 0;
    bool has_listed = list_codes(detector, as_json, &codes, error);
    const wr_layout_report layout = wr_offline_detector_layout(detector);
    const wr_findings findings = wr_offline_detector_findings(detector);
    const wr_flaws flaws = wr_findings_flaws(&findings, offset_hz);
    if (layout.frames > 0) {
        if (has_listed && !as_json) {
            printf("%zu codes in %" PRId64 " frames\n", codes, layout.frames);
            cli_front_end_line(CLI_IN_RECORDING, &flaws);
        }
        has_listed = has_listed && cli_flush_output(error);
        report_recording(arguments, recording);
        cli_report_layout(arguments, recording, config->scenario, &layout);
        cli_front_end_advise(CLI_IN_RECORDING, &flaws, &(cli_advised){0});
    }
    wr_offline_detector_destroy(detector);
    return has_listed &&
           (layout.frames > 0 ||
            wr_fail(error, WR_BAD_INPUT, "%s: too short: it ends before the first frame's uplink",
                    arguments->operands.items[0]));
}

static bool detect(const cli_arguments *arguments, wr_error *error)
{
    wr_recording_options options = {0};
    wr_job_options job_options;
    wr_scenario scenario = {0};
    wr_recording *recording = NULL;
    const bool ignores_maps = cli_value(arguments, CLI_IGNORE_MAPS) != NULL;
    const bool has_run =
        read_options(arguments, &options, error) &&
        cli_job_options(arguments, &job_options, error) &&
        (recording = wr_recording_open(arguments->operands.items[0], &options, error)) != NULL &&
        load_scenario(arguments, recording, &scenario, error) &&
        detect_in(recording, arguments,
                  &(wr_offline_config){&scenario, ignores_maps, job_options.jobs},
                  options.offset_hz, error);
    wr_recording_close(recording);
    wr_scenario_free(&scenario);
    return has_run;
}

const cli_command cli_detect = {
    .name = "detect",
    .operands = "RECORDING",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "find the ranging codes in a recording",
    .details = "Lists the codes in a SigMF recording or archive, a stereo WAV file or a raw file\n"
               "of samples, resampled if need be. It may start anywhere: its frames are found by\n"
               "their preambles, and the first is frame 0. One with no preamble is taken to\n"
               "start at the first sample of a frame. The ranging layout comes from the cell's\n"
               "UCD and UL-MAP where they can be decoded, and otherwise from the scenario.",
    .options = {CLI_SCENARIO, CLI_RECORDED_SCENARIO, CLI_IGNORE_MAPS, CLI_SET, CLI_SEED, CLI_FORMAT,
                CLI_RATE, CLI_CHANNEL, CLI_OFFSET, CLI_JOBS, CLI_JSON},
    .run = detect,
};
