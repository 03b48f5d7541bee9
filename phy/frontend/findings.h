/* What a receiver's front end has found and removed, over a whole run. */
#ifndef WR_PHY_FRONTEND_FINDINGS_H
#define WR_PHY_FRONTEND_FINDINGS_H

#include <stdbool.h>
#include <stdint.h>

enum { WR_MAX_INTERFERERS = 16 }; /* at one time, with DC */

/* An interferer in one block. */
typedef struct {
    double frequency_hz;
    double power;     /* 1 is that of a sample of magnitude 1 */
    bool is_too_wide; /* to be removed entirely */
} wr_interferer;

typedef struct {
    wr_interferer mean;
    uint64_t blocks;      /* in which it was found */
    uint64_t wide_blocks; /* of those */
    uint32_t run_blocks;  /* in a row, up to the last block; no longer counted once confirmed */
    uint64_t last_block;
} wr_interferer_track;

typedef struct {
    uint64_t blocks;
    uint32_t track_count;
    wr_interferer_track tracks[2 * WR_MAX_INTERFERERS];
    bool has_swapped_iq;
    uint64_t slips;
} wr_findings;

void wr_findings_add_block(wr_findings *findings, const wr_interferer *found, uint32_t count);

/* For a receiver with two front ends. */
void wr_findings_merge(wr_findings *findings, const wr_findings *more);

/* What is worth reporting. An interferer must have been found in several blocks in a row. */
typedef struct {
    double dc_power; /* 0 if there was none */
    uint32_t tone_count;
    wr_interferer tones[WR_MAX_INTERFERERS]; /* strongest first */
    bool has_swapped_iq;
    uint64_t slips;
} wr_flaws;

/* Frequencies are as on the air, from the receiver's centre. The samples' own centre lies
 * `offset_hz` above that. */
wr_flaws wr_findings_flaws(const wr_findings *findings, double offset_hz);

static inline bool wr_has_flaws(const wr_flaws *flaws)
{
    return flaws->dc_power > 0 || flaws->tone_count > 0 || flaws->has_swapped_iq ||
           flaws->slips > 0;
}

#endif
