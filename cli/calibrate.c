/* `wirange calibrate`: measures a radio's delay from transmitter to receiver. */
#include <math.h>

#include "cli/common/radio_inputs.h"
#include "cli/common/terminal.h"
#include "emu/live/radio_setup.h"
#include "radio/calibration.h"

static double hundredths(double value)
{
    return round(100 * value) / 100;
}

static bool print_result(const cli_arguments *arguments, const wr_calibration *found,
                         double sample_rate_hz, wr_error *error)
{
    const double delay_us = 1e6 * found->delay_samples / sample_rate_hz;
    if (cli_value(arguments, CLI_JSON) != NULL) {
        wr_json json = wr_json_begin(WR_JSON_INDENTED);
        wr_json_count(&json, "format", 1);
        wr_json_number(&json, "delay_samples", hundredths(found->delay_samples));
        wr_json_number(&json, "delay_us", hundredths(delay_us));
        wr_json_number(&json, "spread_samples", hundredths(found->spread_samples));
        wr_json_number(&json, "gain_db", hundredths(found->gain_db));
        wr_json_number(&json, "snr_db", hundredths(found->snr_db));
        wr_json_count(&json, "probes", WR_CALIBRATION_PROBES);
        wr_json_count(&json, "heard", found->heard);
        return cli_print_json(&json, error);
    }
    printf("delay   %.2f samples (%.2f us), with a spread of %.2f over %u of %d probes\n"
           "level   %+.1f dB against radio.rx_level, %.0f dB above noise and distortion\n\n"
           "For this radio, at these rates:\n"
           "radio { delay_samples = %ld }\n",
           found->delay_samples, delay_us, found->spread_samples, found->heard,
           WR_CALIBRATION_PROBES, found->gain_db, found->snr_db, lround(found->delay_samples));
    return true;
}

static bool measure(const cli_arguments *arguments, const wr_scenario *scenario, wr_error *error)
{
    wr_radio_use use = {0};
    wr_job_options job_options;
    /* It is over in a moment, so a signal only has to leave it time to close the radio. */
    if (!cli_radio_use(arguments, &use, error) ||
        !cli_radio_job_options(arguments, &job_options, error)) {
        return false;
    }
    if (!wr_radio_has(&use.address, WR_RADIO_IS_HARDWARE)) {
        return wr_fail(error, WR_BAD_INPUT, "only %s has a delay to measure; expected --radio %s",
                       wr_list_radios(WR_LIST_RADIO_NOUNS, WR_RADIO_IS_HARDWARE).text,
                       wr_list_radios(WR_LIST_RADIO_SYNTAX, WR_RADIO_IS_HARDWARE).text);
    }
    wr_radio_config config = wr_scenario_radio(scenario, &use);
    config.horizon_samples = wr_calibration_horizon_samples(&config);
    config.usrp.delay_samples = 0;
    wr_radio *radio = wr_radio_open(&config, error);
    if (radio == NULL) {
        return false;
    }
    cli_say("radio: %s", wr_radio_status_of(radio)->description);
    wr_calibration found;
    const bool has_measured = wr_calibrate(radio, &config, &found, error);
    if (wr_radio_status_of(radio)->faults[WR_FAULT_RX_CLIPPING] > 0) {
        cli_say("warning: the receiver clips; lower radio.rx_gain, or add attenuation");
    }
    wr_radio_close(radio);
    return has_measured && print_result(arguments, &found, config.sample_rate_hz, error);
}

static bool calibrate(const cli_arguments *arguments, wr_error *error)
{
    wr_scenario scenario;
    const bool has_run = cli_load_radio_scenario(arguments, false, &scenario, error) &&
                         measure(arguments, &scenario, error);
    wr_scenario_free(&scenario);
    return has_run;
}

const cli_command cli_calibrate = {
    .name = "calibrate",
    .operands = "SCENARIO",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "measure a USRP's delay from transmitter to receiver",
    .details = "Transmits short probes with the scenario's radio settings, and times them as the\n"
               "same radio hears them. Join its two ports through at least 30 dB of attenuation.\n"
               "The result is the value for radio.delay_samples.",
    .options = {CLI_RADIO, CLI_SET, CLI_SEED, CLI_JSON},
    .run = calibrate,
};
