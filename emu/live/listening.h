/* Listens to a radio without transmitting, and measures its stream and what is in it. */
#ifndef WR_EMU_LIVE_LISTENING_H
#define WR_EMU_LIVE_LISTENING_H

#include <stdatomic.h>

#include "phy/frontend/findings.h"
#include "scenario/scenario.h"

/* Levels are against that of a fully loaded symbol, as the modems see it. */
typedef struct {
    wr_radio_status status; /* at the end */
    wr_error failure;       /* of the radio, which ended the listening; WR_OK if there was none */
    double received_s;      /* of signal, with what was lost */
    double lost_s;
    double speed; /* of the stream against real time; NAN if too little came */

    /* From the first whole frames. The levels are NAN if there were none. */
    wr_flaws flaws;
    double noise_db; /* of the quietest stretches, without DC and tones */
    double mean_db;  /* also without them */
    bool has_cell;   /* a preamble was found */
    bool has_maps;
    uint32_t preamble;
    double snr_db;
} wr_listening;

/* Ends after `duration_s` of signal, when the radio ends or fails, at a stop, or when samples take
 * more than radio.timeout longer than they should. */
bool wr_listen(wr_radio *radio, const wr_scenario *scenario, double duration_s,
               const atomic_bool *stop, wr_listening *heard, wr_error *error);

#endif
