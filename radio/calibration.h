/* Measures a radio's loopback delay: how much later it receives its own bursts than it sends
 * them. The transmitter must reach the receiver, through an attenuator or by leakage. */
#ifndef WR_RADIO_CALIBRATION_H
#define WR_RADIO_CALIBRATION_H

#include "radio/radio.h"

enum {
    WR_CALIBRATION_PROBES = 16,
    WR_MOST_RADIO_DELAY_SAMPLES = 2048,
};

typedef struct {
    double delay_samples;  /* the median, beyond any delay that the radio already corrects */
    double spread_samples; /* from the least to the greatest */
    double gain_db;        /* from what is sent to what is received, at the modems' level */
    double snr_db;
    uint32_t heard; /* of the probes */
} wr_calibration;

/* The `horizon_samples` with which to open the radio. */
uint32_t wr_calibration_horizon_samples(const wr_radio_config *config);

/* Fails unless it hears most of the probes, and at one delay. */
bool wr_calibrate(wr_radio *radio, const wr_radio_config *config, wr_calibration *result,
                  wr_error *error);

#endif
