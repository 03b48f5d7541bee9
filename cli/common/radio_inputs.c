#include "cli/common/radio_inputs.h"

#include <signal.h>
#include <stdlib.h>

#include "cli/common/inputs.h"
#include "cli/common/terminal.h"
#include "scenario/configure.h"

static void say(const char *message)
{
    cli_say("%s", message);
}

bool cli_radio_use(const cli_arguments *arguments, wr_radio_use *use, wr_error *error)
{
    use->notify = say;
    const char *text = cli_value(arguments, CLI_RADIO);
    if (text == NULL) {
        return wr_fail(error, WR_BAD_INPUT,
                       "expected --radio, as in --radio uhd:type=b200 or --radio "
                       "zmq:ipc:///tmp/cell");
    }
    return wr_radio_address_parse(text, &use->address, error) || wr_fail_within(error, "--radio");
}

bool cli_load_radio_scenario(const cli_arguments *arguments, bool needs_stations,
                             wr_scenario *scenario, wr_error *error)
{
    return cli_load_changed_radio_scenario(arguments, NULL, needs_stations, scenario, error);
}

bool cli_load_changed_radio_scenario(const cli_arguments *arguments, const char *const *changes,
                                     bool needs_stations, wr_scenario *scenario, wr_error *error)
{
    cli_arguments changed = *arguments;
    cli_strings *sets = &changed.options[CLI_SET];
    *sets = (cli_strings){0};
    for (size_t i = 0; i < arguments->options[CLI_SET].count; i++) {
        WR_PUSH(*sets, arguments->options[CLI_SET].items[i]);
    }
    for (; changes != NULL && *changes != NULL; changes++) {
        WR_PUSH(*sets, *changes);
    }
    WR_PUSH(*sets, "phy=full");
    WR_PUSH(*sets, "trials=1");
    *scenario = (wr_scenario){0};
    wr_scenario_source source = {
        .path = arguments->operands.count > 0 ? arguments->operands.items[0] : NULL,
        .needs_no_stations = !needs_stations};
    bool is_loaded = (!sets->failed || wr_fail_memory(error)) &&
                     cli_load_scenario(&changed, source, scenario, error);
    /* A policy that tunes itself takes the mean call lengths from the stations' sections. */
    if (is_loaded && !needs_stations && wr_scenario_admission(scenario).tunes_itself) {
        wr_scenario_free(scenario);
        source.needs_no_stations = false;
        is_loaded = cli_load_scenario(&changed, source, scenario, error);
    }
    free(sets->items);
    return is_loaded;
}

bool cli_radio_job_options(const cli_arguments *arguments, wr_job_options *job_options,
                           wr_error *error)
{
    const bool are_valid = cli_job_options(arguments, job_options, error);
    struct sigaction stop;
    struct sigaction hang_up;
    if (sigaction(SIGTERM, NULL, &stop) == 0 && sigaction(SIGHUP, NULL, &hang_up) == 0 &&
        hang_up.sa_handler != SIG_IGN) {
        sigaction(SIGHUP, &stop, NULL);
    }
    return are_valid;
}

/* Half of the cores are left to the device's threads, to UHD's and to the disk's. */
uint32_t cli_detector_threads(const cli_arguments *arguments, const wr_scenario *scenario,
                              const wr_radio_use *use, const wr_job_options *job_options)
{
    const bool leaves_cores =
        wr_live_has_device_threads(scenario, use) && cli_value(arguments, CLI_JOBS) == NULL;
    return leaves_cores ? (job_options->jobs + 1) / 2 : job_options->jobs;
}
