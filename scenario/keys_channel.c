/* The keys of the emulated channel. */
#include "scenario/key_tables.h"

/* clang-format off */
static const char *const MODELS[] = {"awgn", "ped-a", "ped-b", "veh-a", NULL};

static const wr_key CHANNEL_KEYS[] = {
    {"model", AT(channel.model), "awgn", "White noise alone, or with an ITU-R M.1225 fading profile", CHOICE(MODELS)},
    {"snr", AT(channel.snr_db), "10dB",
     "The SNR per subcarrier of one station, in one FFT window",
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
     "The carrier frequency, for the Doppler spread",
     QUANTITY(WR_HERTZ, 1e6, 11e9)},
    {"carrier_offset", AT(channel.carrier_offset_hz), "0Hz",
     "full: the base station's CFO, as the stations see it", QUANTITY(WR_HERTZ, -80e3, 80e3)},
    {"clock_drift", AT(channel.clock_drift_ppm), "0ppm", "full: how much faster the stations' sample clock runs",
     QUANTITY(WR_PARTS_PER_MILLION, -50, 50)},
    {"start_time", AT(channel.start_time_s), "0s", "full: how far into a frame the stations start to receive",
     QUANTITY(WR_SECONDS, 0, WR_FRAME_S), OR("random", WR_REAL_AUTO)},
};

const wr_section wr_channel_section = {
    "channel", WR_SECTION_TOP, NULL, "The radio channel, with phy = ranging or full.", KEYS(CHANNEL_KEYS)};
/* clang-format on */
