/* Signals whose every sample is known in closed form. */
#ifndef WR_TESTS_RADIO_SIGNALS_H
#define WR_TESTS_RADIO_SIGNALS_H

#include <criterion/criterion.h>

#include "radio/radio.h"

#define RATE_HZ 11.2e6
enum { FRAME = 56000, BURST = 4096 };

/* Two tones, one at the channel's edge, under a smooth envelope that starts at `start`. */
double complex burst_at(double start, int64_t time);

void send_burst(wr_radio *radio, int64_t start, float gain);

/* Receives the samples from `first` on. Those that were lost are left at zero. */
void hear(wr_radio *radio, int64_t first, size_t count, wr_sample *samples);

/* What is received at a burst's time, less `gain` times the burst, against the burst's power. */
double burst_error_db(wr_radio *radio, int64_t start, double delay_samples, double gain);

uint64_t faults_of(const wr_radio *radio, wr_radio_fault fault);

#endif
