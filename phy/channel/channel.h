/* The parameters of the radio channel, and of one station's link through it. */
#ifndef WR_PHY_CHANNEL_CHANNEL_H
#define WR_PHY_CHANNEL_CHANNEL_H

#include "wirange/rng.h"

typedef enum {
    WR_CHANNEL_AWGN,
    WR_CHANNEL_PED_A,
    WR_CHANNEL_PED_B,
    WR_CHANNEL_VEH_A,
} wr_channel_model;

typedef struct {
    wr_channel_model model;
    double snr_db;     /* per subcarrier, for one station at the nominal level, in one FFT window */
    double doppler_hz; /* the largest shift: speed over wavelength */
} wr_channel_config;

/* One station's timing offset, power error and carrier frequency offset (CFO) at the base
 * station, after the station's own corrections. */
typedef struct {
    double delay_samples; /* negative when it is early */
    double power_db;
    double frequency_hz;
    wr_rng fading; /* the same stream gives the same fading process in every frame */
} wr_link;

#endif
