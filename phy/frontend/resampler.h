/* Changes the sample rate of an OFDMA signal by any ratio, with no delay and no drift: output n is
 * the input at time n / output rate. */
#ifndef WR_PHY_FRONTEND_RESAMPLER_H
#define WR_PHY_FRONTEND_RESAMPLER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "phy/ofdm/sample.h"
#include "wirange/error.h"

/* Of the band at a cell's sample rate, the share that its subcarriers fill. */
#define WR_OCCUPIED_SHARE (841.0 / 1024)

typedef struct wr_resampler wr_resampler;

typedef struct {
    size_t consumed;
    size_t produced;
} wr_resampled;

/* Whether wr_resampler_create() takes these rates. */
bool wr_resampler_takes(double input_hz, double output_hz);

/* Keeps the 82% of the output's band that the subcarriers fill, so the input must hold that. */
wr_resampler *wr_resampler_create(double input_hz, double output_hz, wr_error *error);

/* The same with 32 times fewer phases, whose filter is as much quicker to design. Its error is
 * 30 dB larger, which a search for a preamble can bear. */
wr_resampler *wr_resampler_create_coarse(double input_hz, double output_hz, wr_error *error);

/* The reverse, for a transmitter: the subcarriers fill 82% of the input's band. */
wr_resampler *wr_resampler_create_reverse(double input_hz, double output_hz, wr_error *error);
void wr_resampler_destroy(wr_resampler *resampler);

/* How many inputs on each side of its time an output depends on. */
uint32_t wr_resampler_half_length(const wr_resampler *resampler);

/* Makes the next input number `input_time`, with silence before it. Returns the number of the next
 * output. */
int64_t wr_resampler_seek(wr_resampler *resampler, int64_t input_time);

/* Stops when the input is used up or the output is full. An input of NULL is silence. */
wr_resampled wr_resample(wr_resampler *resampler, const wr_sample *input, size_t input_count,
                         wr_sample *output, size_t output_count);

/* After the last input, gives the outputs that are still due; returns how many fitted. */
size_t wr_resampler_drain(wr_resampler *resampler, wr_sample *output, size_t output_count);

#endif
