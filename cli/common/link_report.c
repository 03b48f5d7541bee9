#include "cli/common/link_report.h"

#include <inttypes.h>
#include <math.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "analysis/stats/render.h"
#include "cli/common/terminal.h"
#include "radio/device.h"
#include "scenario/enum_names.h"
#include "util/text.h"

static const double TERMINAL_PERIOD_S = 0.25;
static const double FILE_PERIOD_S = 10;

/* Without maps or samples for this long, the stations are said to have lost the cell. */
static const double LOST_S = 0.5;

/* In one advance. If more time has passed, it was this process that stood still. */
static const double LONGEST_WAIT_S = 0.1;

static const char *const FAULT_ADVICE[WR_FAULT_COUNT] = {
    [WR_FAULT_LATE] = "a burst was late; if many are, raise cell.latency, or stop other programs",
    [WR_FAULT_UNDERFLOW] = "a burst ran dry; if many do, enlarge the transport's send buffers",
    [WR_FAULT_OVERFLOW] = "received samples were lost; if many are, enlarge the receive buffers",
    [WR_FAULT_TIMEOUT] = "the radio or a peer was silent for too long",
    [WR_FAULT_TX_CLIPPING] = "a burst would have clipped, and was turned down; raise radio.backoff",
    [WR_FAULT_RX_CLIPPING] = "the receiver clips; lower radio.rx_gain, or add attenuation",
    [WR_FAULT_SHED_OPPORTUNITIES] =
        "the detector is short of time, and leaves some opportunities unsearched; give it more cores with --jobs",
    [WR_FAULT_SHED_CODES] =
        "the stations are short of time, and leave some codes unsent; share them among more ms processes, on more hosts",
    [WR_FAULT_SKIPPED_FRAMES] = "this process fell behind, and skipped frames to catch up",
    [WR_FAULT_UNRECORDED_SAMPLES] =
        "the disk is too slow, so the recording has gaps; use a faster one, or 16-bit samples",
    [WR_FAULT_UNCAPTURED_PACKETS] = "the disk is too slow, so the capture lacks packets",
};

static const wr_radio_status *radio_of(const cli_link_report *report)
{
    return &report->state.radio;
}

static bool is_base_station(const cli_link_report *report)
{
    return report->spec->use.is_base_station;
}

static cli_receiver receiver_of(const cli_link_report *report)
{
    return is_base_station(report) ? CLI_AT_BS : CLI_AT_MS;
}

cli_link_report cli_link_report_begin(const wr_live *live)
{
    const cli_link_report report = {
        .spec = &live->spec,
        .state = wr_live_state_of(live),
        .is_on_terminal = isatty(STDERR_FILENO),
        .shown_s = wr_host_time_s(),
        .busy_clock_s = wr_host_time_s(),
        .updated_s = wr_host_time_s(),
    };
    const uint32_t peers = report.spec->use.peers;
    cli_say("radio: %s", radio_of(&report)->description);
    if (peers > 0) {
        cli_say("waiting for %u %s to connect, with no time limit", peers,
                peers == 1 ? "peer" : "peers");
    }
    return report;
}

static void describe_signal(const cli_link_report *report, char *line, size_t size)
{
    const wr_live_progress *progress = &report->state.progress;
    const double level_db = wr_radio_level_db(&report->shown, radio_of(report));
    if (isfinite(level_db)) {
        wr_text_append(line, size, "  level %.0f dB", level_db);
    }
    if (!isnan(progress->code_power_db)) {
        wr_text_append(line, size, " (codes %+.0f)", progress->code_power_db);
    }
    if (!isnan(progress->snr_db)) {
        wr_text_append(line, size, " (snr %.0f, %+.0f Hz)", progress->snr_db,
                       progress->carrier_offset_hz);
    }
}

/* Replaces the line while there is a wait, with what is awaited and for how long. */
static void describe_wait(const cli_link_report *report, char *line, size_t size)
{
    const wr_live_state *state = &report->state;
    const wr_radio_status *radio = radio_of(report);
    const wr_radio_settings *limits = &report->spec->scenario->radio;
    const bool has_peers = wr_radio_has(&report->spec->use.address, WR_RADIO_HAS_PEERS);
    if (is_base_station(report)) {
        if (!radio->has_begun && report->spec->use.peers > 0) {
            snprintf(line, size, "waiting for peers: %u of %u after %.0f s, with no time limit",
                     radio->peers, report->spec->use.peers, report->silent_s);
        }
    } else if (has_peers && !radio->has_begun) {
        snprintf(line, size, "waiting for the base station to start: %.0f s, with no time limit",
                 report->silent_s);
    } else if (has_peers && report->silent_s >= LOST_S) {
        snprintf(line, size, "waiting for the base station to return: %.0f of %g s (radio.search)",
                 report->silent_s, fmax(limits->search_s, limits->timeout_s));
    } else if (state->frame < 0 || report->is_cell_lost) {
        snprintf(line, size, "searching for the cell: %.0f of %g s (radio.search)",
                 state->progress.searched_s, limits->search_s);
        describe_signal(report, line, size);
    }
}

static void show_status(cli_link_report *report, bool is_last)
{
    const wr_live_progress *progress = &report->state.progress;
    const wr_radio_status *radio = radio_of(report);
    const uint64_t *faults = radio->faults;
    char line[256] = "";
    wr_text_append(line, sizeof line, "frames %" PRIu64 "  codes %" PRIu64 "  entries %" PRIu64,
                   progress->frames, progress->codes, progress->entries);
    if (is_base_station(report) && wr_radio_has(&report->spec->use.address, WR_RADIO_HAS_PEERS)) {
        wr_text_append(line, sizeof line, "  peers %u", radio->peers);
    }
    describe_signal(report, line, sizeof line);
    const uint64_t shed = faults[WR_FAULT_SHED_OPPORTUNITIES] + faults[WR_FAULT_SHED_CODES];
    if (shed > 0) {
        wr_text_append(line, sizeof line, "  shed %" PRIu64, shed);
    }
    wr_text_append(line, sizeof line,
                   "  clipped %" PRIu64 "/%" PRIu64 "  faults L%" PRIu64 " U%" PRIu64 " O%" PRIu64
                   " T%" PRIu64,
                   faults[WR_FAULT_TX_CLIPPING], faults[WR_FAULT_RX_CLIPPING],
                   faults[WR_FAULT_LATE], faults[WR_FAULT_UNDERFLOW], faults[WR_FAULT_OVERFLOW],
                   faults[WR_FAULT_TIMEOUT]);
    if (!is_last || !radio->has_begun) {
        describe_wait(report, line, sizeof line);
    }
    cli_end_progress();
    struct winsize window = {0};
    if (report->is_on_terminal && !is_last) {
        /* A line that wrapped could not be drawn over. */
        const bool has_width = ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col > 0;
        fprintf(stderr, "%.*s", has_width ? window.ws_col - 1 : (int)sizeof line, line);
    } else {
        cli_say("%s", line);
    }
    report->shown = *radio;
}

/* One warning for each kind of fault. The status line and the log have the counts. */
static void warn_of_radio(cli_link_report *report)
{
    const wr_radio_status *radio = radio_of(report);
    for (int fault = 0; fault < WR_FAULT_COUNT; fault++) {
        if (radio->faults[fault] > 0 && report->warned.faults[fault] == 0) {
            report->warned.faults[fault] = radio->faults[fault];
            cli_end_progress();
            cli_say("warning: %s", FAULT_ADVICE[fault]);
        }
    }
    if (radio->has_duplicate_peer && !report->warned.has_duplicate_peer) {
        report->warned.has_duplicate_peer = true;
        cli_end_progress();
        cli_say("warning: two peers have the same seed, and so the same stations; give each ms its "
                "own --seed");
    }
}

static void follow_cell(cli_link_report *report)
{
    const wr_live_state *state = &report->state;
    const bool is_silent =
        wr_radio_has(&report->spec->use.address, WR_RADIO_HAS_PEERS) && report->silent_s >= LOST_S;
    const bool is_lost = is_silent || state->progress.searched_s >= LOST_S ||
                         (report->is_cell_lost && state->progress.searched_s > 0);
    if (state->frame >= 0 && is_lost != report->is_cell_lost) {
        report->is_cell_lost = is_lost;
        cli_end_progress();
        is_lost ? cli_say("warning: lost the cell; searching for up to %g s (radio.search)",
                          report->spec->scenario->radio.search_s)
                : cli_say("found the cell again");
    }
    if (state->progress.restarts != report->restarts) {
        report->restarts = state->progress.restarts;
        cli_end_progress();
        cli_say("warning: the base station has restarted; the stations carry on, and their log "
                "can no longer be joined with others");
    }
}

static void warn_of_stations(cli_link_report *report, const wr_events *events)
{
    const wr_obstacle obstacle = report->state.progress.obstacle;
    if (obstacle != WR_OBSTACLE_NONE && !report->warned_obstacles[obstacle]) {
        report->warned_obstacles[obstacle] = true;
        cli_end_progress();
        cli_say("stations cannot enter: %s", wr_obstacle_advice(obstacle));
    }
    for (const wr_event *event = events->items; event != events->items + events->count; event++) {
        if (event->kind == WR_EVENT_GAVE_UP && !report->warned_reasons[event->station.reason]) {
            report->warned_reasons[event->station.reason] = true;
            cli_end_progress();
            cli_say("station %u gave up: %s", event->station.station,
                    wr_reason_names[event->station.reason]);
        }
    }
}

void cli_link_report_update(cli_link_report *report, const wr_live_state *state,
                            const wr_events *events)
{
    report->state = *state;
    const double now_s = state->host_time_s;
    const uint64_t frames = report->state.progress.frames;
    report->silent_s = frames != report->timed_frames
                           ? 0
                           : report->silent_s + fmin(now_s - report->updated_s, LONGEST_WAIT_S);
    report->updated_s = now_s;
    if (frames != report->timed_frames || frames == 0) {
        const double busy_clock_s = now_s - radio_of(report)->waited_s;
        if (frames > 0) {
            const double frame_us = 1e6 * (busy_clock_s - report->busy_clock_s);
            wr_histogram_count(&report->frame_us, (uint32_t)fmin(fmax(frame_us, 0), UINT32_MAX));
        }
        report->busy_clock_s = busy_clock_s;
        report->timed_frames = frames;
    }
    warn_of_radio(report);
    cli_front_end_advise(receiver_of(report), &state->flaws, &report->advised);
    if (!is_base_station(report)) {
        follow_cell(report);
    }
    warn_of_stations(report, events);
    if (now_s - report->shown_s >= (report->is_on_terminal ? TERMINAL_PERIOD_S : FILE_PERIOD_S)) {
        report->shown_s = now_s;
        show_status(report, false);
    }
}

void cli_link_report_end(cli_link_report *report)
{
    const wr_live_progress *progress = &report->state.progress;
    report->shown = (wr_radio_status){0};
    show_status(report, true);
    if (progress->waiting > 0) {
        cli_say("%" PRIu64 " still outside at the end: %s", progress->waiting,
                progress->obstacle != WR_OBSTACLE_NONE ? wr_obstacle_advice(progress->obstacle)
                                                       : "they were still contending");
    }
}

static double frame_ms(const cli_link_report *report, double share)
{
    return wr_histogram_quantile(&report->frame_us, share) / 1e3;
}

static double hundredths(double value)
{
    return round(100 * value) / 100;
}

static void render_json(const cli_link_report *report, wr_json *json)
{
    const wr_live_progress *progress = &report->state.progress;
    const wr_radio_status *radio = radio_of(report);
    wr_json_string(json, "link.role", is_base_station(report) ? "bs" : "ms");
    wr_json_count(json, "link.frames", progress->frames);
    wr_json_number(json, "link.frames_lost",
                   is_base_station(report) ? NAN : (double)progress->frames_lost);
    wr_json_number(json, "link.pdus_damaged",
                   is_base_station(report) ? NAN : (double)progress->pdus_damaged);
    wr_json_number(json, "link.restarts",
                   is_base_station(report) ? NAN : (double)progress->restarts);
    wr_json_count(json, "link.latency_frames", report->spec->scenario->cell.latency_frames);
    wr_json_count(json, "link.codes", progress->codes);
    wr_json_count(json, "link.entries", progress->entries);
    wr_json_string(json, "link.obstacle", wr_obstacle_name(progress->obstacle));
    wr_json_number(json, "link.code_power_db", hundredths(progress->code_power_db));
    wr_json_number(json, "link.snr_db", hundredths(progress->snr_db));
    wr_json_number(json, "link.carrier_offset_hz", hundredths(progress->carrier_offset_hz));
    wr_json_number(json, "link.clock_error_ppm", hundredths(progress->clock_error_ppm));
    wr_json_number(json, "link.frame_time_ms.p50", frame_ms(report, 0.5));
    wr_json_number(json, "link.frame_time_ms.p99", frame_ms(report, 0.99));
    wr_json_number(json, "link.frame_time_ms.worst", frame_ms(report, 1));
    wr_json_bool(json, "link.rt_priority", report->has_priority);
    wr_json_bool(json, "link.memory_locked", report->has_locked_memory);
    wr_json_string(json, "radio.description", radio->description);
    wr_json_string(json, "radio.added_arguments", radio->added_arguments);
    wr_json_number(json, "radio.sample_rate_hz", radio->device_rate_hz);
    wr_json_count(json, "radio.bursts", radio->bursts);
    wr_json_number(json, "radio.level_db",
                   hundredths(wr_radio_level_db(&(wr_radio_status){0}, radio)));
    for (int fault = 0; fault < WR_FAULT_COUNT; fault++) {
        char path[64];
        snprintf(path, sizeof path, "radio.faults.%s", WR_FAULT_NAMES[fault]);
        wr_json_count(json, path, radio->faults[fault]);
    }
}

bool cli_link_report_print(const cli_link_report *report, const cli_arguments *arguments,
                           const wr_summary *summary, wr_error *error)
{
    if (report->frame_us.bins.failed) {
        return wr_fail_memory(error);
    }
    if (cli_value(arguments, CLI_JSON) != NULL) {
        wr_json json = wr_json_begin(WR_JSON_INDENTED);
        wr_render_json(&json, summary);
        render_json(report, &json);
        cli_front_end_json(&json, receiver_of(report), &report->state.flaws);
        return cli_print_json(&json, error);
    }
    wr_render_table(stdout, summary);
    if (report->frame_us.total > 0) {
        printf("\nFrame time: p50 %.2f ms, p99 %.2f ms, worst %.2f ms", frame_ms(report, 0.5),
               frame_ms(report, 0.99), frame_ms(report, 1));
    }
    fputs("\nRadio faults:", stdout);
    for (int fault = 0; fault < WR_FAULT_COUNT; fault++) {
        const uint64_t count = radio_of(report)->faults[fault];
        if (fault <= WR_FAULT_RX_CLIPPING || count > 0) {
            printf("%s %s %" PRIu64, fault > 0 ? "," : "", WR_FAULT_NAMES[fault], count);
        }
    }
    putchar('\n');
    cli_front_end_line(receiver_of(report), &report->state.flaws);
    return true;
}
