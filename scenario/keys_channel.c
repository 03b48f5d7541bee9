/* The keys of the emulated channel. */
#include "scenario/key_tables.h"

/* clang-format off */
static const char *const MODELS[] = {"awgn", "ped-a", "ped-b", "veh-a", NULL};
static const char *const PATH_LOSSES[] = {"none", "cost231", NULL};

static const wr_key CHANNEL_KEYS[] = {
    {"model", AT(channel.model), "awgn", "White noise alone, or with an ITU-R M.1225 fading profile", CHOICE(MODELS)},
    {"snr", AT(channel.snr_db), "10dB",
     "The SNR per subcarrier of one station, in one FFT window. It is the nominal level, at which stations aim",
     QUANTITY(WR_DECIBELS, -40, 100)},
    {"power_error", AT(channel.power_error_db), "3dB", "Each station's initial power error is uniform within this limit",
     QUANTITY(WR_DECIBELS, 0, 40)},
    {"frequency_error", AT(channel.frequency_error_hz), "200Hz",
     "Each station's initial carrier frequency offset (CFO) is uniform within this limit",
     QUANTITY(WR_HERTZ, 0, 3000)},
    {"speed", AT(channel.speed_m_per_s), "auto",
     "The stations' speed, for the Doppler spread; auto is 3km/h, or 60km/h with veh-a",
     QUANTITY(WR_METRES_PER_SECOND, 0, 100), OR("auto", WR_REAL_AUTO)},
    {"carrier", AT(channel.carrier_hz), "2500MHz",
     "The carrier frequency, for the Doppler spread and the path loss",
     QUANTITY(WR_HERTZ, 1e6, 11e9)},
    {"path_loss", AT(channel.path_loss), "none",
     "With cost231, a station's distance and the link budget decide its power limit and its downlink's SNR", CHOICE(PATH_LOSSES)},
    {"shadowing", AT(channel.shadowing_db), "0dB", "The standard deviation of a lognormal loss that is fixed for each caller",
     QUANTITY(WR_DECIBELS, 0, 20)},
    {"ms_power", AT(channel.budget.ms.power_dbm), "23dBm", "cost231: a station's transmit power limit", QUANTITY(WR_DBM, -40, 60)},
    {"ms_antenna_gain", AT(channel.budget.ms.antenna_gain_dbi), "0dBi", "cost231: the gain of a station's antenna", QUANTITY(WR_DBI, -20, 40)},
    {"ms_noise_figure", AT(channel.budget.ms.noise_figure_db), "7dB", "cost231: the noise figure of a station's receiver", QUANTITY(WR_DECIBELS, 0, 40)},
    {"ms_height", AT(channel.budget.ms.height_m), "1.5m", "cost231: the height of a station's antenna", QUANTITY(WR_METRES, 1, 10)},
    {"bs_power", AT(channel.budget.bs.power_dbm), "43dBm", "cost231: the base station's transmit power, over the whole channel", QUANTITY(WR_DBM, -40, 60)},
    {"bs_antenna_gain", AT(channel.budget.bs.antenna_gain_dbi), "16dBi", "cost231: the gain of the base station's antenna, in every direction", QUANTITY(WR_DBI, -20, 40)},
    {"bs_noise_figure", AT(channel.budget.bs.noise_figure_db), "5dB", "cost231: the noise figure of the base station's receiver", QUANTITY(WR_DECIBELS, 0, 40)},
    {"bs_height", AT(channel.budget.bs.height_m), "32m", "cost231: the height of the base station's antenna", QUANTITY(WR_METRES, 30, 200)},
    {"carrier_offset", AT(channel.carrier_offset_hz), "0Hz",
     "full: the base station's CFO, as the stations see it", QUANTITY(WR_HERTZ, -80e3, 80e3)},
    {"clock_drift", AT(channel.clock_drift_ppm), "0ppm", "full: how much faster the stations' sample clock runs",
     QUANTITY(WR_PARTS_PER_MILLION, -50, 50)},
    {"start_time", AT(channel.start_time_s), "0s", "full: how far into a frame the stations start to receive",
     QUANTITY(WR_SECONDS, 0, WR_FRAME_S), OR("random", WR_REAL_AUTO)},
    {"dc_offset", AT(channel.dc_offset_db), "none", "full: each receiver's DC offset, relative to a fully loaded symbol",
     QUANTITY(WR_DECIBELS, -100, 40), OR("none", -INFINITY)},
    {"iq_gain_error", AT(channel.iq_gain_error_db), "0dB", "full: the gain of each receiver's I branch over that of its Q branch",
     QUANTITY(WR_DECIBELS, -6, 6)},
    {"iq_phase_error", AT(channel.iq_phase_error_deg), "0deg", "full: how far those two branches are from quadrature",
     QUANTITY(WR_DEGREES, -45, 45)},
    {"iq_swap", AT(channel.swaps_iq), "false", "full: whether each receiver swaps I and Q, which mirrors the spectrum",
     FLAG(wr_false_true)},
    {"phase_noise", AT(channel.phase_noise_deg), "0deg", "full: the rms phase noise of each receiver's oscillator",
     QUANTITY(WR_DEGREES, 0, 45)},
    {"phase_noise_bandwidth", AT(channel.phase_noise_bandwidth_hz), "100kHz",
     "full: the offset at which the phase noise's spectrum is 3 dB down. Beyond it, it falls by 20 dB a decade",
     QUANTITY(WR_HERTZ, 10, 1e6)},
    {"full_scale", AT(channel.full_scale_db), "none",
     "full: the level at which each receiver clips I and Q, relative to a fully loaded symbol",
     QUANTITY(WR_DECIBELS, -40, 100), OR("none", INFINITY)},
    {"converter_bits", AT(channel.converter_bits), "none", "full: the resolution of each receiver's converters. It needs full_scale",
     COUNT(1, 24), OR("none", 0)},
};

const wr_section wr_channel_section = {
    "channel", WR_SECTION_TOP, NULL, "The radio channel, with phy = ranging or full. Its losses also apply with phy = ideal.", KEYS(CHANNEL_KEYS)};

static const wr_key TONE_KEYS[] = {
    {"frequency", offsetof(wr_tone_settings, frequency_hz), "none", "The tone's offset from the receiver's centre frequency. It is required",
     QUANTITY(WR_HERTZ, -5.6e6, 5.6e6), OR("none", INFINITY)},
    {"level", offsetof(wr_tone_settings, level_db), "0dB", "The tone's power, relative to a fully loaded symbol",
     QUANTITY(WR_DECIBELS, -100, 40), OR("none", -INFINITY)},
};

const wr_section wr_tone_section = {
    "tone", WR_SECTION_CHANNEL, "NAME", "An interfering tone at each receiver, with phy = full. There may be up to 8.", KEYS(TONE_KEYS)};
/* clang-format on */
