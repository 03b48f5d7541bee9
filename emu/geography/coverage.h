/* What a caller's losses leave of its downlink and of its transmit power. */
#ifndef WR_EMU_GEOGRAPHY_COVERAGE_H
#define WR_EMU_GEOGRAPHY_COVERAGE_H

#include "emu/geography/position.h"

typedef struct {
    const wr_scenario *scenario; /* NULL if no loss applies */
    uint32_t trial;
    wr_link_snrs lossless;        /* from which a caller's loss is taken */
    double least_downlink_snr_db; /* below which it is out of coverage */
} wr_coverage_model;

/* The scenario must outlive it. */
wr_coverage_model wr_coverage_model_of(const wr_scenario *scenario, uint32_t trial);

wr_ms_coverage wr_coverage_from(const wr_coverage_model *model, const wr_position *position,
                                const wr_site *site);

static inline wr_ms_coverage wr_coverage_of(const wr_coverage_model *model, uint32_t caller,
                                            const wr_group_area *area)
{
    if (model->scenario == NULL) {
        return (wr_ms_coverage){0};
    }
    const wr_position position = wr_position_of(model->scenario, model->trial, caller, area);
    return wr_coverage_from(model, &position, &WR_ONLY_SITE);
}

/* For phy = ideal: the weakest that is heard, relative to the nominal level. */
typedef struct {
    double code_db;
    double burst_db;
} wr_uplink_sensitivity;

wr_uplink_sensitivity wr_uplink_sensitivity_of(const wr_scenario *scenario);

#endif
