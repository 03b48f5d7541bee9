/* An FFTW transform of one OFDMA symbol. Any number of threads may create and destroy these at
 * once; each transform then serves one thread at a time. */
#ifndef WR_PHY_OFDM_FFT_H
#define WR_PHY_OFDM_FFT_H

#include "phy/ofdm/numerology.h"
#include "phy/ofdm/sample.h"

typedef enum { WR_FFT_FORWARD, WR_FFT_INVERSE } wr_fft_direction;

/* Transforms are not scaled. This factor, 1 / sqrt(WR_FFT_POINTS), makes them unitary. */
#define WR_FFT_UNITARY_GAIN (1.0F / 32)

typedef struct wr_fft wr_fft;

/* NULL when memory runs out, or when a library fails its known-answer test.
 * wr_get_known_answer_failure() tells which. */
wr_fft *wr_fft_create(wr_fft_direction direction);
void wr_fft_destroy(wr_fft *fft);

/* Transforms WR_FFT_POINTS values of any alignment. The result is valid until the next call. */
const wr_sample *wr_fft_execute(wr_fft *fft, const wr_sample *input);

#endif
