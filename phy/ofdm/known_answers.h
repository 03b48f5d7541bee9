/* Known-answer tests of what the PHY takes from liquid-dsp and FFTW. A library can change its
 * results and keep its soname, so these run on the libraries that are loaded. */
#ifndef WR_PHY_OFDM_KNOWN_ANSWERS_H
#define WR_PHY_OFDM_KNOWN_ANSWERS_H

#include <stdbool.h>

#include "wirange/error.h"

/* Runs the tests on the first call in the process, from any thread, and repeats that verdict
 * afterwards. wr_fft_create() calls it, so no transmitter or receiver exists unless they pass. */
bool wr_check_known_answers(wr_error *error);

/* If the tests have run and one has failed, puts its cause in `error`. It never runs them. */
void wr_get_known_answer_failure(wr_error *error);

/* Says that the loaded liquid-dsp gives something else than is known. Returns false. */
bool wr_fail_liquid(wr_error *error, const char *subject, double _Complex given,
                    double _Complex known);

#endif
