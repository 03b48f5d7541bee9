/* `wirange probe`: checks a radio and this host before a trial, without transmitting. */
#include <math.h>
#include <sys/mman.h>

#include "cli/common/front_end_report.h"
#include "cli/common/probe_checks.h"
#include "cli/common/radio_inputs.h"
#include "cli/common/terminal.h"
#include "scenario/value.h"
#include "util/realtime.h"
#include "util/text.h"

static const double DEFAULT_DURATION_S = 2;
static const double DEFAULT_FREQUENCY_HZ = 2.5e9;

static const char *const VERDICT_NAMES[] = {"skipped", "ok", "warning", "failed"};

typedef struct {
    const cli_arguments *arguments;
    wr_scenario scenario;
    wr_radio_use use;
    wr_job_options job_options;
    double duration_s;
    cli_probe_facts facts;
    cli_probe_check checks[CLI_PROBE_CHECKS];
    cli_verdict verdict;
} probe_run;

/* A scenario without stations, or none at all, gets one caller a frame. */
static bool load_scenario(probe_run *self, wr_error *error)
{
    if (!cli_load_radio_scenario(self->arguments, false, &self->scenario, error)) {
        return false;
    }
    self->facts.has_own_stations = self->scenario.groups.count > 0;
    char stop[64];
    snprintf(stop, sizeof stop, "stations.reference.stop=%.3fs", self->duration_s);
    const char *const reference[] = {"stations.reference.class=public",
                                     "stations.reference.rate=200/s", stop, NULL};
    wr_scenario_free(&self->scenario);
    return cli_load_changed_radio_scenario(self->arguments,
                                           self->facts.has_own_stations ? NULL : reference, true,
                                           &self->scenario, error);
}

static bool read_inputs(probe_run *self, wr_error *error)
{
    static const wr_key DURATION = {.name = "--duration",
                                    .kind = WR_KEY_QUANTITY,
                                    .dimension = WR_SECONDS,
                                    .min = 0.1,
                                    .max = 3600};
    const char *duration = cli_value(self->arguments, CLI_DURATION);
    self->duration_s = DEFAULT_DURATION_S;
    return cli_radio_use(self->arguments, &self->use, error) &&
           (duration == NULL ||
            wr_key_parse(&DURATION, duration, (unsigned char *)&self->duration_s, error)) &&
           load_scenario(self, error) &&
           wr_live_choose_latency(&self->scenario, &self->use, error) &&
           cli_radio_job_options(self->arguments, &self->job_options, error);
}

/* While the radio is open, since its library and buffers are most of the memory. */
static void try_permissions(cli_probe_facts *facts)
{
    facts->may_have_priority = wr_set_thread_priority(WR_THREAD_DEVICE);
    wr_set_thread_priority(WR_THREAD_ORDINARY);
    facts->may_lock_memory = wr_lock_memory();
    munlockall();
}

/* A radio that is missing fails a check. A setting that it refuses is bad input, as for bs. */
static bool listen_to_radio(probe_run *self, wr_error *error)
{
    cli_probe_facts *facts = &self->facts;
    wr_scenario quiet = self->scenario;
    wr_usrp_config *usrp = &quiet.radio.usrp;
    facts->has_own_frequency = usrp->frequency_hz > 0;
    usrp->frequency_hz = facts->has_own_frequency ? usrp->frequency_hz : DEFAULT_FREQUENCY_HZ;
    usrp->only_receives = true;
    facts->heard = (wr_listening){.speed = NAN, .noise_db = NAN, .snr_db = NAN};
    wr_radio *radio = wr_live_radio_open(&quiet, &self->use, &facts->heard.failure);
    facts->is_open = radio != NULL;
    try_permissions(facts);
    const bool is_ok = radio == NULL || wr_listen(radio, &quiet, self->duration_s,
                                                  self->job_options.stop, &facts->heard, error);
    wr_radio_close(radio);
    if (facts->heard.failure.status == WR_BAD_INPUT) {
        *error = facts->heard.failure;
        return false;
    }
    return is_ok;
}

static void rehearse(probe_run *self)
{
    cli_probe_facts *facts = &self->facts;
    const double cell_hz = wr_numerology_of(self->scenario.cell.bandwidth)->sample_rate_hz;
    const double rate_hz = facts->is_open ? facts->heard.status.device_rate_hz : cell_hz;
    const wr_rehearsal_spec spec = {
        .scenario = &self->scenario,
        .duration_s = self->duration_s,
        .device_rate_hz = wr_radio_has(&self->use.address, WR_RADIO_IS_HARDWARE) ? rate_hz : 0,
        .threads =
            cli_detector_threads(self->arguments, &self->scenario, &self->use, &self->job_options),
        .stop = self->job_options.stop,
    };
    if (!wr_rehearse(&spec, &facts->rehearsal, &facts->rehearsal_failure)) {
        facts->rehearsal.bs = facts->rehearsal.ms = (wr_frame_times){NAN, NAN, NAN};
    }
}

static void render_rounded(wr_json *json, const char *prefix, const char *name, double value)
{
    char path[WR_JSON_PATH_BYTES];
    snprintf(path, sizeof path, "%s.%s", prefix, name);
    wr_json_number(json, path, round(1e4 * value) / 1e4);
}

static void render_times(wr_json *json, const char *prefix, wr_frame_times times)
{
    render_rounded(json, prefix, "mean", times.mean_ms);
    render_rounded(json, prefix, "p99", times.p99_ms);
    render_rounded(json, prefix, "worst", times.worst_ms);
}

static void render_measurements(const cli_probe_facts *facts, wr_json *json)
{
    const wr_listening *heard = &facts->heard;
    const wr_radio_status *radio = &heard->status;
    wr_json_string(json, "radio.description", radio->description);
    wr_json_string(json, "radio.added_arguments", radio->added_arguments);
    wr_json_number(json, "radio.sample_rate_hz",
                   facts->is_open ? radio->device_rate_hz : (double)NAN);
    render_rounded(json, "radio", "level_db", wr_radio_level_db(&(wr_radio_status){0}, radio));
    render_rounded(json, "stream", "received_s", heard->received_s);
    render_rounded(json, "stream", "lost_s", heard->lost_s);
    render_rounded(json, "stream", "speed", heard->speed);
    wr_json_count(json, "stream.overflows", radio->faults[WR_FAULT_OVERFLOW]);
    wr_json_count(json, "stream.timeouts", radio->faults[WR_FAULT_TIMEOUT]);
    wr_json_count(json, "stream.clipped", radio->faults[WR_FAULT_RX_CLIPPING]);
    render_rounded(json, "stream", "noise_db", heard->noise_db);
    cli_front_end_json(json, CLI_IN_RECORDING, &heard->flaws);
    wr_json_number(json, "cell.preamble", heard->has_cell ? heard->preamble : (double)NAN);
    render_rounded(json, "cell", "snr_db", heard->snr_db);
    wr_json_count(json, "host.latency_frames", facts->scenario->cell.latency_frames);
    wr_json_count(json, "host.frames", facts->rehearsal.frames);
    wr_json_count(json, "host.arrivals", facts->rehearsal.arrivals);
    wr_json_count(json, "host.entries", facts->rehearsal.entries);
    render_times(json, "host.bs_frame_ms", facts->rehearsal.bs);
    render_times(json, "host.ms_frame_ms", facts->rehearsal.ms);
}

static bool print_json(const probe_run *self, wr_error *error)
{
    wr_json json = wr_json_begin(WR_JSON_INDENTED);
    wr_json_count(&json, "format", 1);
    wr_json_string(&json, "verdict", VERDICT_NAMES[self->verdict]);
    for (const cli_probe_check *check = self->checks; check < self->checks + CLI_PROBE_CHECKS;
         check++) {
        const char *const members[][2] = {{"verdict", VERDICT_NAMES[check->verdict]},
                                          {"finding", check->finding},
                                          {"advice", check->advice}};
        for (size_t i = 0; i < WR_COUNT_OF(members); i++) {
            char path[WR_JSON_PATH_BYTES];
            snprintf(path, sizeof path, "checks.%s.%s", check->name, members[i][0]);
            wr_json_string(&json, path, members[i][1]);
        }
    }
    render_measurements(&self->facts, &json);
    return cli_print_json(&json, error);
}

static void print_table(const probe_run *self)
{
    for (const cli_probe_check *check = self->checks; check < self->checks + CLI_PROBE_CHECKS;
         check++) {
        printf("%-13s%-9s%s\n", check->name, VERDICT_NAMES[check->verdict], check->finding);
        if (check->advice[0] != '\0') {
            printf("%22s-> %s\n", "", check->advice);
        }
    }
}

static bool report(probe_run *self, wr_error *error)
{
    char failed[256] = "";
    self->facts.scenario = &self->scenario;
    self->facts.address = self->use.address;
    cli_probe_judge(&self->facts, self->checks);
    for (const cli_probe_check *check = self->checks; check < self->checks + CLI_PROBE_CHECKS;
         check++) {
        self->verdict = check->verdict > self->verdict ? check->verdict : self->verdict;
        if (check->verdict == CLI_FAILED) {
            wr_text_append(failed, sizeof failed, "%s%s", failed[0] != '\0' ? ", " : "",
                           check->name);
        }
    }
    if (cli_value(self->arguments, CLI_JSON) == NULL) {
        print_table(self);
    } else if (!print_json(self, error)) {
        return false;
    }
    return cli_flush_output(error) &&
           (failed[0] == '\0' || wr_fail(error, WR_FAILED, "these checks failed: %s", failed));
}

static bool probe(const cli_arguments *arguments, wr_error *error)
{
    probe_run self = {.arguments = arguments};
    bool is_ok = read_inputs(&self, error) && listen_to_radio(&self, error);
    if (is_ok) {
        rehearse(&self);
        is_ok = cli_ran_to_end("there are no verdicts", error) && report(&self, error);
    }
    wr_scenario_free(&self.scenario);
    return is_ok;
}

const cli_command cli_probe = {
    .name = "probe",
    .operands = "[SCENARIO]",
    .most_operands = 1,
    .summary = "check a radio and this host before a trial, without transmitting",
    .details =
        "Listens with the scenario's radio settings, and then times both ends on the start of\n"
        "the scenario. Each check gets a verdict and advice. The exit status is 1 if any\n"
        "has failed. On ZeroMQ it joins as a silent peer, which a bs with --peers counts.",
    .options = {CLI_RADIO, CLI_DURATION, CLI_SET, CLI_SEED, CLI_JOBS, CLI_JSON},
    .run = probe,
};
