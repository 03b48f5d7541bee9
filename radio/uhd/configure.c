/* Sets a USRP's subdevice, references, frequency, gains and antennas, and reads each back. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "radio/uhd/usrp.h"
#include "util/error.h"
#include "util/text.h"

static const double FREQUENCY_TOLERANCE_HZ = 10;
static const double GAIN_TOLERANCE_DB = 1; /* the coarsest step that a board has */

/* A B2xx measures its DC offset anew only when it is tuned more than 100 MHz away. */
static const double FAR_AWAY_HZ = 200e6;

/* UHD's two sets of calls, which differ only in name. */
typedef struct {
    const char *prefix;
    uhd_error (*set_frequency)(uhd_usrp_handle, uhd_tune_request_t *, size_t, uhd_tune_result_t *);
    uhd_error (*get_frequency)(uhd_usrp_handle, size_t, double *);
    uhd_error (*set_bandwidth)(uhd_usrp_handle, double, size_t);
    uhd_error (*set_gain)(uhd_usrp_handle, double, size_t, const char *);
    uhd_error (*get_gain)(uhd_usrp_handle, size_t, const char *, double *);
    uhd_error (*get_gain_range)(uhd_usrp_handle, const char *, size_t, uhd_meta_range_handle);
    uhd_error (*set_subdevice)(uhd_usrp_handle, uhd_subdev_spec_handle, size_t);
    uhd_error (*count_channels)(uhd_usrp_handle, size_t *);
    wr_usrp_choice antenna;
    wr_lock_sensor oscillator;
} direction;

static const direction RX = {
    "rx",
    uhd_usrp_set_rx_freq,
    uhd_usrp_get_rx_freq,
    uhd_usrp_set_rx_bandwidth,
    uhd_usrp_set_rx_gain,
    uhd_usrp_get_rx_gain,
    uhd_usrp_get_rx_gain_range,
    uhd_usrp_set_rx_subdev_spec,
    uhd_usrp_get_rx_num_channels,
    {"radio.rx_antenna", uhd_usrp_get_rx_antennas, uhd_usrp_set_rx_antenna,
     uhd_usrp_get_rx_antenna},
    {"lo_locked", "the receiver's oscillator", uhd_usrp_get_rx_sensor_names,
     uhd_usrp_get_rx_sensor},
};

static const direction TX = {
    "tx",
    uhd_usrp_set_tx_freq,
    uhd_usrp_get_tx_freq,
    uhd_usrp_set_tx_bandwidth,
    uhd_usrp_set_tx_gain,
    uhd_usrp_get_tx_gain,
    uhd_usrp_get_tx_gain_range,
    uhd_usrp_set_tx_subdev_spec,
    uhd_usrp_get_tx_num_channels,
    {"radio.tx_antenna", uhd_usrp_get_tx_antennas, uhd_usrp_set_tx_antenna,
     uhd_usrp_get_tx_antenna},
    {"lo_locked", "the transmitter's oscillator", uhd_usrp_get_tx_sensor_names,
     uhd_usrp_get_tx_sensor},
};

static bool select_channel(uhd_usrp_handle usrp, const direction *chain,
                           const wr_usrp_config *settings, wr_error *error)
{
    if (wr_is_stated(settings->subdevice)) {
        uhd_subdev_spec_handle spec = NULL;
        const bool was_set =
            wr_uhd_check(uhd_subdev_spec_make(&spec, settings->subdevice), "read it", error) &&
            wr_uhd_check(chain->set_subdevice(usrp, spec, 0), "select it", error);
        if (spec != NULL) {
            uhd_subdev_spec_free(&spec);
        }
        if (!was_set) {
            error->status = WR_BAD_INPUT;
            return wr_fail_within(error, "radio.subdevice = %s", settings->subdevice);
        }
    }
    size_t count = 0;
    return wr_uhd_check(chain->count_channels(usrp, &count), "count the channels", error) &&
           (settings->channel < count ||
            wr_fail(error, WR_BAD_INPUT,
                    "radio.channel: %s has %zu %s %s, counted from 0, so not %u",
                    wr_is_stated(settings->subdevice) ? "a radio.subdevice" : "this device", count,
                    chain->prefix, count == 1 ? "channel" : "channels", settings->channel));
}

/* Through the API, since a B2xx ignores the device argument. */
static bool set_references(uhd_usrp_handle usrp, const wr_radio_config *config, wr_error *error)
{
    static const wr_usrp_choice CLOCK = {"radio.clock_source", uhd_usrp_get_clock_sources,
                                         uhd_usrp_set_clock_source, uhd_usrp_get_clock_source};
    static const wr_usrp_choice TIME = {"radio.time_source", uhd_usrp_get_time_sources,
                                        uhd_usrp_set_time_source, uhd_usrp_get_time_source};
    return wr_usrp_choose(usrp, &CLOCK, 0, config->usrp.clock_source, error) &&
           wr_usrp_choose(usrp, &TIME, 0, config->usrp.time_source, error);
}

/* The source is read back, since the device's arguments can choose it too. */
static bool await_reference(uhd_usrp_handle usrp, const wr_radio_config *config,
                            wr_radio_status *status, wr_error *error)
{
    static const wr_lock_sensor REFERENCE = {"ref_locked", "the reference of radio.clock_source",
                                             uhd_usrp_get_mboard_sensor_names,
                                             uhd_usrp_get_mboard_sensor};
    char source[32] = "";
    /* On its own reference a B2xx reports no lock. */
    if (uhd_usrp_get_clock_source(usrp, 0, source, sizeof source - 1) != UHD_ERROR_NONE ||
        strcmp(source, "internal") == 0) {
        return true;
    }
    wr_text_append(status->description, sizeof status->description, ", %s reference %s", source,
                   wr_usrp_has_sensor(usrp, &REFERENCE, 0) ? "locked"
                                                           : "unchecked (no lock sensor)");
    return wr_usrp_await_lock(usrp, &REFERENCE, 0, config->timeout_s, error);
}

static bool request_frequency(uhd_usrp_handle usrp, const direction *chain, size_t channel,
                              double frequency_hz, double lo_offset_hz, wr_error *error)
{
    uhd_tune_request_t request = {
        .target_freq = frequency_hz,
        .rf_freq_policy =
            lo_offset_hz != 0 ? UHD_TUNE_REQUEST_POLICY_MANUAL : UHD_TUNE_REQUEST_POLICY_AUTO,
        .rf_freq = frequency_hz + lo_offset_hz,
        .dsp_freq_policy = UHD_TUNE_REQUEST_POLICY_AUTO,
        .args = (char[]){""},
    };
    uhd_tune_result_t result;
    return wr_uhd_check(chain->set_frequency(usrp, &request, channel, &result), "tune", error);
}

static bool tune(uhd_usrp_handle usrp, const direction *chain, const wr_radio_config *config,
                 wr_error *error)
{
    const double asked_hz = config->usrp.frequency_hz;
    const double offset_hz = config->usrp.lo_offset_hz;
    const double width_hz = config->sample_rate_hz + 2 * fabs(offset_hz);
    const size_t channel = config->usrp.channel;
    double given_hz = 0;
    if ((offset_hz != 0 &&
         !wr_uhd_check(chain->set_bandwidth(usrp, width_hz, channel), "widen its filter", error)) ||
        !request_frequency(usrp, chain, channel, asked_hz, offset_hz, error) ||
        !wr_uhd_check(chain->get_frequency(usrp, channel, &given_hz), "read the frequency",
                      error)) {
        return false;
    }
    return fabs(given_hz - asked_hz) <= FREQUENCY_TOLERANCE_HZ ||
           wr_fail(error, WR_BAD_INPUT,
                   "radio.frequency: asked for %.10g MHz, and the device gave %.10g MHz%s",
                   asked_hz / 1e6, given_hz / 1e6,
                   offset_hz != 0 ? "; radio.lo_offset may be too large" : "");
}

/* Some boards' ranges depend on the frequency. */
static bool check_gain(uhd_usrp_handle usrp, const direction *chain, size_t channel, double gain_db,
                       wr_error *error)
{
    const char *action = "read the range of a gain";
    uhd_meta_range_handle range = NULL;
    double least_db = 0;
    double most_db = 0;
    if (gain_db < 0) {
        return true;
    }
    if (!wr_uhd_check(uhd_meta_range_make(&range), action, error)) {
        return false;
    }
    const bool was_read =
        wr_uhd_check(chain->get_gain_range(usrp, "", channel, range), action, error) &&
        wr_uhd_check(uhd_meta_range_start(range, &least_db), action, error) &&
        wr_uhd_check(uhd_meta_range_stop(range, &most_db), action, error);
    uhd_meta_range_free(&range);
    return was_read &&
           ((gain_db >= least_db - GAIN_TOLERANCE_DB && gain_db <= most_db + GAIN_TOLERANCE_DB) ||
            wr_fail(error, WR_BAD_INPUT, "radio.%s_gain: this device has %g to %g dB, not %g dB",
                    chain->prefix, least_db, most_db, gain_db));
}

/* A gain that is unstated is left as it is. */
static bool set_up(uhd_usrp_handle usrp, const direction *chain, const wr_radio_config *config,
                   wr_radio_status *status, wr_error *error)
{
    const wr_usrp_config *settings = &config->usrp;
    const double asked_db = chain == &RX ? settings->rx_gain_db : settings->tx_gain_db;
    const size_t channel = settings->channel;
    double given_db = 0;
    char antenna[32] = "";
    if (!tune(usrp, chain, config, error) || !check_gain(usrp, chain, channel, asked_db, error) ||
        (asked_db >= 0 &&
         !wr_uhd_check(chain->set_gain(usrp, asked_db, channel, ""), "set a gain", error)) ||
        !wr_uhd_check(chain->get_gain(usrp, channel, "", &given_db), "read a gain", error) ||
        !wr_usrp_choose(usrp, &chain->antenna, channel,
                        chain == &RX ? settings->rx_antenna : settings->tx_antenna, error) ||
        !wr_uhd_check(chain->antenna.get(usrp, channel, antenna, sizeof antenna - 1),
                      "read an antenna", error)) {
        return false;
    }
    wr_text_append(status->description, sizeof status->description, ", %s %g dB on %s",
                   chain->prefix, given_db, antenna);
    return asked_db < 0 || fabs(given_db - asked_db) <= GAIN_TOLERANCE_DB ||
           wr_fail(error, WR_BAD_INPUT, "radio.%s_gain: asked for %g dB, and the device gave %g dB",
                   chain->prefix, asked_db, given_db);
}

bool wr_usrp_configure(uhd_usrp_handle usrp, const wr_radio_config *config, wr_radio_status *status,
                       wr_error *error)
{
    const wr_usrp_config *settings = &config->usrp;
    char name[64] = "";
    if (!wr_uhd_check(uhd_usrp_get_mboard_name(usrp, 0, name, sizeof name - 1), "name the device",
                      error) ||
        !select_channel(usrp, &RX, settings, error) ||
        !select_channel(usrp, &TX, settings, error) || !set_references(usrp, config, error)) {
        return false;
    }
    snprintf(status->description, sizeof status->description, "%s at %.10g MHz", name,
             config->usrp.frequency_hz / 1e6);
    if (wr_is_stated(settings->subdevice)) {
        wr_text_append(status->description, sizeof status->description, ", subdevice %s",
                       settings->subdevice);
    } else if (settings->channel > 0) {
        wr_text_append(status->description, sizeof status->description, ", channel %u",
                       settings->channel);
    }
    if (!await_reference(usrp, config, status, error) ||
        !wr_usrp_set_rate(usrp, config, &status->device_rate_hz, error)) {
        return false;
    }
    wr_text_append(
        status->description, sizeof status->description, ", %.9g MS/s%s",
        status->device_rate_hz / 1e6,
        wr_is_same_rate(status->device_rate_hz, config->sample_rate_hz) ? "" : " (resampled)");
    return (config->usrp.rx_gain_db >= 0 ||
            wr_uhd_check(uhd_usrp_set_normalized_rx_gain(usrp, 0.5, settings->channel),
                         "set a gain", error)) &&
           (settings->only_receives
                ? check_gain(usrp, &TX, settings->channel, settings->tx_gain_db, error)
                : set_up(usrp, &TX, config, status, error)) &&
           set_up(usrp, &RX, config, status, error);
}

bool wr_usrp_retune_and_lock(uhd_usrp_handle usrp, const wr_radio_config *config, wr_error *error)
{
    /* Only the receiver leaves the frequency. A board that cannot go so far stops at its edge. */
    const double frequency_hz = config->usrp.frequency_hz;
    const double away_hz = frequency_hz + (frequency_hz > 1e9 ? -FAR_AWAY_HZ : FAR_AWAY_HZ);
    const size_t channel = config->usrp.channel;
    return request_frequency(usrp, &RX, channel, away_hz, 0, error) &&
           tune(usrp, &RX, config, error) &&
           wr_usrp_await_lock(usrp, &RX.oscillator, channel, config->timeout_s, error) &&
           (config->usrp.only_receives ||
            wr_usrp_await_lock(usrp, &TX.oscillator, channel, config->timeout_s, error));
}
