/* Removes DC and narrowband interference from blocks of samples, ahead of any correction of the
 * carrier frequency offset. It goes through these stages:
 *
 *   power_profile.c   where the signal pauses
 *   tone_search.c     frequencies that stand out even there
 *   tone_mixer.c      the narrow band about each of them
 *   tone_frequency.c  whether that band holds an interferer, and its exact frequency
 *   envelope_fit.c    the interferer's amplitude and phase against time, which are subtracted
 *
 * DC is the tone at 0 Hz. Every block is treated alone, so blocks may overlap or have gaps. */
#ifndef WR_PHY_FRONTEND_EXCISOR_H
#define WR_PHY_FRONTEND_EXCISOR_H

#include "phy/frontend/findings.h"
#include "phy/frontend/power_profile.h"
#include "wirange/error.h"

typedef struct wr_excisor wr_excisor;

/* It adds what it finds to `findings`, which must outlive it. */
wr_excisor *wr_excisor_create(double sample_rate_hz, wr_findings *findings, wr_error *error);
void wr_excisor_destroy(wr_excisor *excisor);

/* Returns `samples` themselves if they are clean, and otherwise a cleaned copy that is valid until
 * the next call. `count` is at most WR_MAX_BLOCK_SAMPLES. */
const wr_sample *wr_excisor_clean(wr_excisor *excisor, const wr_sample *samples, size_t count);

/* Undoes swapped I and Q, up to a phase, by conjugating. `samples` may be the result of either
 * function, and the result takes its place. */
const wr_sample *wr_excisor_mirror(wr_excisor *excisor, const wr_sample *samples, size_t count);

/* Of the last block that was cleaned. */
const wr_power_profile *wr_excisor_profile(const wr_excisor *excisor);

#endif
