/* Link-to-system mapping for phy = ranging: messages stay structs, and each is lost with the
 * probability that the modems' BLER curves give for its effective SINR, format and length.
 *
 * A station's codes and bursts meet one fading process. Its downlink meets another, as with
 * phy = full. Every draw is keyed by station, frame and part, so none depends on which others were
 * asked for. */
#ifndef WR_EMU_LINK_MODEL_H
#define WR_EMU_LINK_MODEL_H

#include "ms/pool.h"
#include "scenario/scenario.h"

typedef struct wr_link_model wr_link_model;

/* The scenario must outlive it. */
wr_link_model *wr_link_model_create(const wr_scenario *scenario, uint32_t trial, wr_error *error);
void wr_link_model_destroy(wr_link_model *model);

/* They answer for the downlink that was last broadcast. */
const wr_ms_receivers *wr_link_model_receivers(const wr_link_model *model);

/* Frames come in order, from the cell's first. Those that nobody needs may be left out. */
bool wr_link_model_broadcast(wr_link_model *model, const wr_downlink *downlink, wr_error *error);

/* Appends the messages that the base station decodes. */
void wr_link_model_carry(const wr_link_model *model, const wr_sent_uplink *sent,
                         wr_heard_uplink *heard);

#endif
