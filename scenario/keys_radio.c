/* The keys of the radio. */
#include "scenario/enum_names.h"
#include "scenario/key_tables.h"

/* clang-format off */
static const char *const PACES[] = {"auto", "free", "realtime", NULL};

static const wr_key RADIO_KEYS[] = {
    {"frequency", AT(radio.usrp.frequency_hz), "none", "USRP: the centre frequency. Nothing is transmitted unless it is set",
     QUANTITY(WR_HERTZ, 1e6, 11e9), OR("none", WR_REAL_NONE)},
    {"tx_gain", AT(radio.usrp.tx_gain_db), "none",
     "USRP: the transmit gain, on the device's own scale. Nothing is transmitted unless it is set",
     QUANTITY(WR_DECIBELS, 0, 100), OR("none", WR_REAL_NONE)},
    {"rx_gain", AT(radio.usrp.rx_gain_db), "auto",
     "USRP: the receive gain, on the device's own scale; auto is the middle of its range",
     QUANTITY(WR_DECIBELS, 0, 100), OR("auto", WR_REAL_AUTO)},
    {"subdevice", AT(radio.subdevice), "auto",
     "USRP: the daughterboard slot and its front end, such as A:B for a B210's side B; auto keeps all that the device has",
     CHOICE(wr_subdevice_names)},
    {"channel", AT(radio.usrp.channel), "0",
     "USRP: which of those to use, in both directions, in UHD's order", COUNT(0, 7)},
    {"tx_antenna", AT(radio.tx_antenna), "auto",
     "USRP: the transmit port; auto keeps the device's choice",
     CHOICE(wr_antenna_names)},
    {"rx_antenna", AT(radio.rx_antenna), "auto", "USRP: the receive port", CHOICE(wr_antenna_names)},
    {"clock_source", AT(radio.clock_source), "auto",
     "USRP: the frequency reference, which must lock",
     CHOICE(wr_reference_names)},
    {"time_source", AT(radio.time_source), "auto",
     "USRP: the source of the pulse per second. A link does not need one",
     CHOICE(wr_reference_names)},
    {"lo_offset", AT(radio.usrp.lo_offset_hz), "0Hz",
     "USRP: moves the local oscillators, and so their leakage, away from the centre frequency",
     QUANTITY(WR_HERTZ, -100e6, 100e6)},
    {"master_clock", AT(radio.usrp.master_clock_hz), "auto",
     "USRP: the master clock rate, for a device that can change it while it is open",
     QUANTITY(WR_HERTZ, 1e6, 1e9), OR("auto", WR_REAL_AUTO)},
    {"sample_rate", AT(radio.usrp.device_rate_hz), "auto",
     "USRP: the device's sample rate; auto is the cell's rate if possible, or else the next possible rate, with resampling",
     QUANTITY(WR_HERTZ, 8e6, 62.5e6), OR("auto", WR_REAL_AUTO)},
    {"lead", AT(radio.usrp.lead_s), "500us",
     "USRP: the notice that the device needs of a burst. A later burst is dropped, so cell.latency must allow for it",
     QUANTITY(WR_SECONDS, 0, 0.025)},
    {"padding", AT(radio.usrp.padding_s), "20us",
     "USRP: the silence at each end of a burst, in which amplifiers settle and filters empty",
     QUANTITY(WR_SECONDS, 0, 500e-6)},
    {"backoff", AT(radio.usrp.backoff_db), "15dB", "USRP: the level of a fully loaded symbol below full scale",
     QUANTITY(WR_DECIBELS, 0, 60)},
    {"rx_level", AT(radio.usrp.rx_level_db), "-25dB",
     "USRP: the level, relative to full scale, at which a fully loaded uplink should arrive. Power control aims at it",
     QUANTITY(WR_DECIBELS, -80, 0)},
    {"delay_samples", AT(radio.usrp.delay_samples), "0",
     "USRP: the delay from its transmitter to its receiver, as calibrate measures it",
     QUANTITY(WR_PLAIN, -256, 2048)},
    {"pace", AT(radio.pace), "auto",
     "ZeroMQ: whether the base station runs as fast as its peers or keeps to real time; auto is free with --peers. "
     "USRP: free uses one thread, for a virtual device that waits for its host", CHOICE(PACES)},
    {"rt_priority", AT(radio.wants_priority), "true", "USRP: whether to ask for real-time priority", FLAG(wr_false_true)},
    {"lock_memory", AT(radio.locks_memory), "true", "USRP: whether to lock the process's memory", FLAG(wr_false_true)},
    {"timeout", AT(radio.timeout_s), "5s",
     "How long to wait for a lock, or for a silent device or peer",
     QUANTITY(WR_SECONDS, 0.1, 3600)},
    {"search", AT(radio.search_s), "30s",
     "How long ms searches for a cell, at the start or after losing it, before it fails",
     TIME_FROM(WR_FRAME_S), OR("inf", INFINITY)},
};

const wr_section wr_radio_section = {
    "radio", WR_SECTION_TOP, NULL, "The radio that bs, ms, calibrate and probe use.", KEYS(RADIO_KEYS)};
/* clang-format on */
