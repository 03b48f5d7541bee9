/* A detector's list of paths, each a code with a delay and a complex gain, and the residual that
 * is left after cancelling them. */
#ifndef WR_PHY_RANGING_DETECTOR_PATHS_H
#define WR_PHY_RANGING_DETECTOR_PATHS_H

#include "phy/ranging/detector/observation.h"

enum { WR_MAX_PATHS = 128 };

typedef struct wr_path {
    wr_tones signature; /* of the code at this delay, with unit power on each tone */
    wr_sample gain;     /* how much of the signature has been cancelled */
    float delay_samples;
    float score;
    float posterior;          /* the probability that the path is real */
    float posterior_alone;    /* the same, without the prior that it is an echo */
    float degrees_of_freedom; /* the noise that fitting it absorbs, in tones */
    uint8_t code;
    struct wr_path *next_of_code; /* the next path of the same code */
} wr_path;

typedef struct {
    wr_tones residual;
    wr_path storage[WR_MAX_PATHS];
    wr_path *items[WR_MAX_PATHS]; /* those in use, oldest first, and then the spare ones */
    uint32_t count;
    wr_path *of_code[WR_CODE_COUNT];
    const wr_observation *observation;
} wr_paths;

typedef struct {
    wr_sample gain;
    float delay_error_samples; /* add it to the path's delay */
} wr_path_fit;

void wr_paths_reset(wr_paths *paths, const wr_observation *observation);

/* A path with no gain yet. NULL when there is no room, or its code has a path there already. */
wr_path *wr_paths_add(wr_paths *paths, uint8_t code, float delay_samples);

/* Removes `items[index]`, and adds its signal back to the residual. */
void wr_paths_remove(wr_paths *paths, uint32_t index);

/* The gain and delay that would best explain the residual, were this path put back into it. */
wr_path_fit wr_paths_fit(const wr_paths *paths, const wr_path *path);
void wr_paths_set_gain(wr_paths *paths, wr_path *path, wr_sample gain);

/* Leaves the path with no gain. Refuses to bring it too near another path of its code. */
bool wr_paths_move(wr_paths *paths, wr_path *path, float delay_samples);

/* The noise that all the paths absorb, in tones. */
float wr_paths_degrees_of_freedom(const wr_paths *paths);

#endif
