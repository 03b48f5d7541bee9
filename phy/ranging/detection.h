/* What the ranging receiver reports to the MAC. */
#ifndef WR_PHY_RANGING_DETECTION_H
#define WR_PHY_RANGING_DETECTION_H

#include <stddef.h>
#include <stdint.h>

/* One detected code. */
typedef struct {
    uint8_t opportunity; /* index into the searches that were asked for */
    uint8_t code;
    float delay_samples;      /* of the first path, after the start of the opportunity */
    float power_db;           /* per subcarrier, all paths together; 0 dB is the nominal level */
    float snr_db;             /* that power over the estimated noise in one FFT window */
    float frequency_hz;       /* the CFO; 0 where the method cannot show it */
    float frequency_sigma_hz; /* the standard error of that estimate */
} wr_detection;

/* The signal in an opportunity that is neither noise nor a detected code. */
typedef struct {
    uint8_t opportunity;
    float power; /* 1 is that of a station at the nominal level */
} wr_residual;

/* What a receiver found in one uplink, in the order of the opportunities. */
typedef struct {
    const wr_detection *items;
    size_t count;
    const wr_residual *residuals;
    size_t residual_count;
    size_t shed_count; /* of opportunities that a deadline left unsearched; all is residual there */
} wr_detections;

#endif
