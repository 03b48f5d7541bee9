/* The COST 231 extension of the Okumura-Hata model, for a medium city or a suburb, and thermal
 * noise. docs/geography.md works an example. */
#include "phy/channel/path_loss.h"

#include <math.h>

#include "phy/ofdm/uplink_tiles.h"

enum { DOWNLINK_TONES = 840 }; /* of PUSC, with the pilots */

/* The formula has no floor, and would give a gain at the foot of the mast. */
static const double NEAREST_M = 35;
static const double THERMAL_NOISE_DBM_PER_HZ = -174;

double wr_cost231_loss_db(const wr_link_budget *budget, double carrier_hz, double distance_m)
{
    const double log_carrier = log10(carrier_hz / 1e6);
    const double log_mast = log10(budget->bs.height_m);
    const double height_gain_db =
        (1.1 * log_carrier - 0.7) * budget->ms.height_m - (1.56 * log_carrier - 0.8);
    return 46.3 + 33.9 * log_carrier - 13.82 * log_mast - height_gain_db +
           (44.9 - 6.55 * log_mast) * log10(fmax(distance_m, NEAREST_M) / 1e3);
}

static double snr_db(const wr_link_end *from, const wr_link_end *to, double bandwidth_hz,
                     double loss_db)
{
    const double received_dbm =
        from->power_dbm + from->antenna_gain_dbi - loss_db + to->antenna_gain_dbi;
    return received_dbm -
           (THERMAL_NOISE_DBM_PER_HZ + 10 * log10(bandwidth_hz) + to->noise_figure_db);
}

wr_link_snrs wr_link_budget_snrs(const wr_link_budget *budget, const wr_numerology *numerology,
                                 double loss_db)
{
    const double spacing_hz = wr_subcarrier_spacing_hz(numerology);
    return (wr_link_snrs){
        .downlink_db = snr_db(&budget->bs, &budget->ms, DOWNLINK_TONES * spacing_hz, loss_db),
        .uplink_db = snr_db(&budget->ms, &budget->bs,
                            WR_SUBCHANNEL_TILES * WR_TILE_TONES * spacing_hz, loss_db),
    };
}
