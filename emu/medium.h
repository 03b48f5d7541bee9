/* What carries signals between the stations and the base station. Only a medium knows who sent
 * what. */
#ifndef WR_EMU_MEDIUM_H
#define WR_EMU_MEDIUM_H

#include "bs/base_station.h"
#include "emu/trial.h"

typedef struct wr_medium wr_medium;

/* Each kind of medium starts with this. */
struct wr_medium {
    /* `heard` comes empty. Frames come in order, and those in which nothing is sent are skipped. */
    bool (*carry)(wr_medium *medium, const wr_sent_uplink *sent, wr_heard_uplink *heard,
                  wr_error *error);
    /* No more will be sent before this frame. NULL in a medium that does not care. */
    bool (*idle_until)(wr_medium *medium, int64_t frame, wr_error *error);
    void (*destroy)(wr_medium *medium);
    /* Gives what the stations make of a downlink, or NULL; `heard` is NULL if they do not listen.
     * NULL in a medium whose downlink never fails. */
    bool (*broadcast)(wr_medium *medium, const wr_downlink *sent, const wr_downlink **heard,
                      wr_error *error);
};

/* Codes travel as (opportunity, code) pairs, and a pair that is picked twice is lost. */
wr_medium *wr_ideal_medium_create(wr_error *error);

/* Codes travel as samples, through each station's link and the detector. */
wr_medium *wr_ranging_medium_create(const wr_trial_spec *spec, const wr_bs *bs, wr_error *error);

/* Messages travel as structs in both. Two in one grant destroy each other. */
void wr_carry_messages(const wr_sent_uplink *sent, wr_heard_uplink *heard);

/* Everything travels as samples. A recording or a capture needs every frame to be broadcast. */
wr_medium *wr_full_medium_create(const wr_trial_spec *spec, const wr_bs *bs, wr_error *error);

#endif
