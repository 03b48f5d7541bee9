/* Chooses the sample rate. A USRP's rate is its master clock divided by a whole number, and only
 * a B2xx can choose that clock freely. */
#include <math.h>

#include "radio/uhd/usrp.h"
#include "util/error.h"

/* The lowest rate with an even divisor that is not under the cell's. An odd divisor bypasses the
 * half-band filters, and the band's edges then droop. */
static double rate_from(double clock_hz, double cell_hz)
{
    return clock_hz / fmax(1, 2 * floor(clock_hz / cell_hz / 2 * (1 + WR_SAME_RATE)));
}

typedef struct {
    double rx_hz;
    double tx_hz;
    double clock_hz;
} rates;

/* From twice the cell's rate, the cell lies where the CIC filter alone is nearly flat. */
static bool droops(const rates *given, double cell_hz)
{
    const long divisor = lround(given->clock_hz / given->rx_hz);
    return divisor > 1 && divisor % 2 == 1 && given->rx_hz < 2 * cell_hz;
}

/* On a B2xx either rate may change the master clock, so all are read after both are set. */
static bool try_rate(uhd_usrp_handle usrp, size_t channel, double rate_hz, rates *given,
                     wr_error *error)
{
    return wr_uhd_check(uhd_usrp_set_rx_rate(usrp, rate_hz, channel), "set the receive rate",
                        error) &&
           wr_uhd_check(uhd_usrp_set_tx_rate(usrp, rate_hz, channel), "set the transmit rate",
                        error) &&
           wr_uhd_check(uhd_usrp_get_rx_rate(usrp, channel, &given->rx_hz), "read the rate",
                        error) &&
           wr_uhd_check(uhd_usrp_get_tx_rate(usrp, channel, &given->tx_hz), "read the rate",
                        error) &&
           wr_uhd_check(uhd_usrp_get_master_clock_rate(usrp, 0, &given->clock_hz),
                        "read the master clock", error);
}

static bool set_master_clock(uhd_usrp_handle usrp, double clock_hz, wr_error *error)
{
    double given_hz = 0;
    if (!wr_uhd_check(uhd_usrp_set_master_clock_rate(usrp, clock_hz, 0), "set the master clock",
                      error) ||
        !wr_uhd_check(uhd_usrp_get_master_clock_rate(usrp, 0, &given_hz), "read the master clock",
                      error)) {
        return false;
    }
    return wr_is_same_rate(given_hz, clock_hz) ||
           wr_fail(error, WR_BAD_INPUT,
                   "radio.master_clock: asked for %.9g MHz, and the device gave %.9g MHz; leave it "
                   "out, or put master_clock_rate= in the device's arguments",
                   clock_hz / 1e6, given_hz / 1e6);
}

bool wr_usrp_set_rate(uhd_usrp_handle usrp, const wr_radio_config *config, double *rate_hz,
                      wr_error *error)
{
    const double cell_hz = config->sample_rate_hz;
    const double clock_hz = config->usrp.master_clock_hz;
    const bool is_stated = config->usrp.device_rate_hz > 0;
    double asked_hz = is_stated ? config->usrp.device_rate_hz : cell_hz;
    rates given;
    if ((clock_hz > 0 && !set_master_clock(usrp, clock_hz, error)) ||
        !try_rate(usrp, config->usrp.channel, asked_hz, &given, error)) {
        return false;
    }
    const double possible_hz = rate_from(given.clock_hz, cell_hz);
    if (!is_stated && (!wr_is_same_rate(given.rx_hz, asked_hz) || droops(&given, cell_hz)) &&
        !try_rate(usrp, config->usrp.channel, asked_hz = possible_hz, &given, error)) {
        return false;
    }
    *rate_hz = given.rx_hz;
    if (!wr_is_same_rate(given.rx_hz, asked_hz) || !wr_is_same_rate(given.tx_hz, asked_hz)) {
        return wr_fail(error, WR_BAD_INPUT,
                       "asked for %.9g MS/s, and the device gave %.9g to receive and %.9g to send; "
                       "its master clock of %.9g MHz suits radio.sample_rate = %.9gMHz",
                       asked_hz / 1e6, given.rx_hz / 1e6, given.tx_hz / 1e6, given.clock_hz / 1e6,
                       possible_hz / 1e6);
    }
    if (droops(&given, cell_hz)) {
        return wr_fail(
            error, WR_BAD_INPUT,
            "%.9g MS/s is the master clock of %.9g MHz over an odd number, so the band's "
            "edges would droop; use radio.sample_rate = %.9gMHz",
            given.rx_hz / 1e6, given.clock_hz / 1e6, possible_hz / 1e6);
    }
    return given.rx_hz > cell_hz || wr_is_same_rate(given.rx_hz, cell_hz) ||
           wr_fail(error, WR_BAD_INPUT,
                   "the device runs at %.9g MS/s, from a master clock of %.9g MHz, and this "
                   "bandwidth needs at least %.9g MS/s",
                   given.rx_hz / 1e6, given.clock_hz / 1e6, cell_hz / 1e6);
}
