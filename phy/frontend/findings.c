/* Follows interferers from block to block, so that a chance finding is not reported. */
#include "phy/frontend/findings.h"

#include <math.h>
#include <stddef.h>
#include <stdlib.h>

enum { CONFIRMING_BLOCKS = 3, MAX_TRACKS = 2 * WR_MAX_INTERFERERS, AVERAGED_BLOCKS = 16 };

/* Half a subcarrier, or the band that the excisor looks at. DC is told from a tone to within what a
 * short block resolves. */
static const double SAME_TONE_HZ = 5e3;
static const double SAME_WIDE_INTERFERER_HZ = 175e3;
static const double DC_HZ = 300;

/* A tone that is this far below the strongest may have been made by subtracting that one. */
static const double LEAST_REPORTED_SHARE = 1e-5;

static bool is_confirmed(const wr_interferer_track *track)
{
    return track->run_blocks >= CONFIRMING_BLOCKS;
}

static bool is_dc(double frequency_hz)
{
    return fabs(frequency_hz) < DC_HZ;
}

/* A full table gives up a chance finding if it has one, and otherwise the oldest. */
static bool is_less_useful(const wr_interferer_track *a, const wr_interferer_track *b)
{
    return is_confirmed(a) != is_confirmed(b) ? is_confirmed(b) : a->last_block < b->last_block;
}

static bool is_same(const wr_interferer *a, const wr_interferer *b)
{
    const bool are_wide = a->is_too_wide && b->is_too_wide;
    return is_dc(a->frequency_hz) == is_dc(b->frequency_hz) &&
           fabs(a->frequency_hz - b->frequency_hz) <
               (are_wide ? SAME_WIDE_INTERFERER_HZ : SAME_TONE_HZ);
}

static wr_interferer_track *track_for(wr_findings *findings, const wr_interferer *found)
{
    wr_interferer_track *spare = findings->tracks;
    for (uint32_t i = 0; i < findings->track_count; i++) {
        wr_interferer_track *track = &findings->tracks[i];
        if (is_same(&track->mean, found)) {
            return track;
        }
        spare = is_less_useful(track, spare) ? track : spare;
    }
    if (findings->track_count < MAX_TRACKS) {
        spare = &findings->tracks[findings->track_count++];
    }
    *spare = (wr_interferer_track){0};
    return spare;
}

void wr_findings_add_block(wr_findings *findings, const wr_interferer *found, uint32_t count)
{
    const uint64_t block = ++findings->blocks;
    for (uint32_t i = 0; i < count; i++) {
        wr_interferer_track *track = track_for(findings, &found[i]);
        if (track->last_block == block) {
            /* Another line of the same interferer. */
            track->mean.power += found[i].power / (double)track->blocks;
            continue;
        }
        if (!is_confirmed(track)) {
            track->run_blocks = track->last_block + 1 == block ? track->run_blocks + 1 : 1;
        }
        track->last_block = block;
        track->blocks++;
        track->wide_blocks += found[i].is_too_wide;
        track->mean.is_too_wide = 2 * track->wide_blocks > track->blocks;
        /* The frequency follows a drifting tone. */
        track->mean.frequency_hz += (found[i].frequency_hz - track->mean.frequency_hz) /
                                    fmin((double)track->blocks, AVERAGED_BLOCKS);
        track->mean.power += (found[i].power - track->mean.power) / (double)track->blocks;
    }
}

void wr_findings_merge(wr_findings *findings, const wr_findings *more)
{
    findings->has_swapped_iq |= more->has_swapped_iq;
    findings->slips += more->slips;
    for (uint32_t i = 0; i < more->track_count; i++) {
        const wr_interferer_track *other = &more->tracks[i];
        if (is_confirmed(other)) {
            wr_interferer_track *track = track_for(findings, &other->mean);
            *track = is_confirmed(track) && track->blocks > other->blocks ? *track : *other;
        }
    }
}

static int by_falling_power(const void *a, const void *b)
{
    const double first = ((const wr_interferer *)a)->power;
    const double second = ((const wr_interferer *)b)->power;
    return (first < second) - (first > second);
}

wr_flaws wr_findings_flaws(const wr_findings *findings, double offset_hz)
{
    const double sense = findings->has_swapped_iq ? -1 : 1;
    wr_interferer confirmed[MAX_TRACKS];
    size_t count = 0;
    for (uint32_t i = 0; i < findings->track_count; i++) {
        confirmed[count] = findings->tracks[i].mean;
        confirmed[count].frequency_hz = sense * (confirmed[count].frequency_hz + offset_hz);
        count += is_confirmed(&findings->tracks[i]);
    }
    qsort(confirmed, count, sizeof *confirmed, by_falling_power);
    wr_flaws flaws = {.has_swapped_iq = findings->has_swapped_iq, .slips = findings->slips};
    for (size_t i = 0; i < count && confirmed[i].power >= LEAST_REPORTED_SHARE * confirmed[0].power;
         i++) {
        if (is_dc(confirmed[i].frequency_hz)) {
            flaws.dc_power = fmax(flaws.dc_power, confirmed[i].power);
        } else if (flaws.tone_count < WR_MAX_INTERFERERS) {
            flaws.tones[flaws.tone_count++] = confirmed[i];
        }
    }
    return flaws;
}
