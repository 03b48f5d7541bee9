/* A medium carries codes and messages between the stations and the base station of loopback.c.
 * There is one for each value of the scenario key `phy`:
 *
 *   phy       file               a code travels as         a message travels as
 *   ideal     medium_ideal.c     (opportunity, code)       a struct
 *   ranging   medium_ranging.c   samples, to the detector  a struct, lost by link_model.c
 *   full      medium_full.c      samples, through modem/   samples, through modem/
 *
 * With phy = none there are no codes and no medium: see call_trial.c. On a radio, live/ joins
 * the same modems to the radio instead. Only a medium knows who sent what. */
#ifndef WR_EMU_MEDIUM_H
#define WR_EMU_MEDIUM_H

#include "bs/base_station.h"
#include "emu/trial.h"
#include "ms/receivers.h"
#include "phy/ranging/detector/idle_noise.h"

typedef struct wr_medium wr_medium;

/* The first member of each kind of medium's own struct. */
struct wr_medium {
    /* Carries one uplink to the base station. `heard` comes empty. Frames come in order. One in
     * which nothing is sent is skipped, unless it is `next_noisy_frame`. */
    bool (*carry)(wr_medium *medium, const wr_sent_uplink *sent, wr_heard_uplink *heard,
                  wr_error *error);
    /* No more will be sent before this frame. NULL in a medium that does not care. */
    bool (*idle_until)(wr_medium *medium, int64_t frame, wr_error *error);
    void (*destroy)(wr_medium *medium);
    /* Carries one downlink. `*heard` becomes what the stations decode of it, or NULL; `heard` is
     * NULL if they do not listen. NULL in a medium whose downlink never fails. */
    bool (*broadcast)(wr_medium *medium, const wr_downlink *sent, const wr_downlink **heard,
                      wr_error *error);

    const wr_ms_receivers *receivers; /* NULL unless each station has its own */
    wr_idle_noise *idle_noise;        /* NULL in a medium without noise, or that skips no frame */
    int64_t next_noisy_frame;         /* in which noise alone may be heard, or WR_NEVER */
};

/* Sets the last two fields. `receiver` is the base station's. */
bool wr_medium_open_idle_noise(wr_medium *medium, const wr_trial_spec *spec,
                               wr_ranging_receiver *receiver, wr_error *error);

/* For a recording, the uplink of a frame that was skipped. */
const wr_sample *wr_medium_quiet_uplink(wr_medium *medium, const wr_bs *bs, int64_t frame);

/* Codes travel as (opportunity, code) pairs, and a pair that is picked twice is lost. Messages
 * travel as structs, and two in one grant destroy each other. What is sent from out of reach
 * does not arrive. */
wr_medium *wr_ideal_medium_create(const wr_scenario *scenario, uint32_t trial, wr_error *error);

/* Codes travel as samples, through each station's link and the detector. Messages travel as
 * structs, and are lost as link_model.h decides. */
wr_medium *wr_ranging_medium_create(const wr_trial_spec *spec, const wr_bs *bs, wr_error *error);

/* Everything travels as samples. A recording or a capture needs every frame to be broadcast. */
wr_medium *wr_full_medium_create(const wr_trial_spec *spec, const wr_bs *bs, wr_error *error);

#endif
