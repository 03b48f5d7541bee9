/* Weighted least squares: a straight line, or the Whittaker smoother, which penalises second
 * differences. Unlike a notch filter's, their estimates have no transient at the ends of a block,
 * where the ranging opportunities are, and they bridge missing samples. */
#include "phy/frontend/envelope_fit.h"

#include "phy/ofdm/complex_math.h"

/* Rounding makes a smaller difference of two powers meaningless. */
static const float MIN_OUTSIDE_SHARE = 1e-4F;

/* However little noise there is, this much of an interferer counts as background. */
static const float NEGLIGIBLE_SHARE = 1e-3F;

void wr_band_weigh(wr_band *band, const wr_power_profile *profile, float floor_share)
{
    double sum = 0;
    band->steps = profile->steps;
    for (uint32_t step = 0; step < band->steps; step++) {
        const float power = profile->is_valid[step] ? profile->power[step] : 0;
        const float outside = power - wr_power(band->envelope.at[step]);
        const float least = MIN_OUTSIDE_SHARE * power;
        band->outside_power[step] = outside > least ? outside : least;
        sum += band->outside_power[step];
    }
    const double mean = sum / band->steps;
    sum = 0;
    for (uint32_t step = 0; step < band->steps; step++) {
        const float power = band->outside_power[step];
        band->weights[step] = power > 0 ? (float)(1 / (power / mean + floor_share)) : 0;
        sum += band->weights[step];
    }
    const float scale = sum > 0 ? (float)(band->steps / sum) : 0;
    for (uint32_t step = 0; step < band->steps; step++) {
        band->weights[step] *= scale;
    }
}

double wr_fit_line(const wr_band *band, wr_envelope *fit)
{
    double centre = 0;
    double complex mean = 0;
    for (uint32_t step = 0; step < band->steps; step++) {
        centre += (double)band->weights[step] * step;
        mean += (double)band->weights[step] * band->envelope.at[step];
    }
    centre /= band->steps;
    mean /= band->steps;
    double spread = 1e-9; /* for a band with one valid step */
    double complex slope = 0;
    for (uint32_t step = 0; step < band->steps; step++) {
        const double lever = band->weights[step] * (step - centre);
        spread += lever * (step - centre);
        slope += lever * (band->envelope.at[step] - mean);
    }
    slope /= spread;
    for (uint32_t step = 0; step < band->steps; step++) {
        fit->at[step] = (wr_sample)(mean + slope * (step - centre));
    }
    return mean != 0 ? cimag(slope / mean) / (2 * M_PI) : 0;
}

/* Row `row` of the Cholesky factor L D L^T of a matrix with five diagonals, and of L^-1 b. */
typedef struct {
    double pivot;
    double below[2]; /* in the next two rows */
    double complex solved;
} factor_row;

/* Solves (W + width^4 D^T D) fit = W envelope, where D takes second differences. */
void wr_fit_curve(const wr_band *band, double width_steps, wr_envelope *fit)
{
    const double penalty = pow(width_steps, 4);
    const uint32_t steps = band->steps;
    factor_row rows[WR_MAX_STEPS + 2] = {0};
    for (uint32_t step = 0; step < steps; step++) {
        /* Which differences hold this step as their first, middle and last term. */
        const double first = step + 2 < steps;
        const double middle = step >= 1 && step + 1 < steps;
        const double last = step >= 2;
        const factor_row *one = &rows[step + 1];
        const factor_row *two = &rows[step];
        factor_row *row = &rows[step + 2];
        row->pivot = band->weights[step] + penalty * (first + 4 * middle + last) -
                     one->below[0] * one->below[0] * one->pivot -
                     two->below[1] * two->below[1] * two->pivot;
        row->below[0] =
            (-2 * penalty * (first + middle) - one->below[0] * one->below[1] * one->pivot) /
            row->pivot;
        row->below[1] = penalty * first / row->pivot;
        row->solved = (double)band->weights[step] * band->envelope.at[step] -
                      one->below[0] * one->solved - two->below[1] * two->solved;
    }
    double complex later[2] = {0};
    for (uint32_t step = steps; step-- > 0;) {
        const factor_row *row = &rows[step + 2];
        const double complex value =
            row->solved / row->pivot - row->below[0] * later[0] - row->below[1] * later[1];
        later[1] = later[0];
        later[0] = value;
        fit->at[step] = (wr_sample)value;
    }
}

float wr_band_share(const wr_band *band, const wr_envelope *fit, uint32_t window_steps)
{
    float shares = 0;
    uint32_t windows = 0;
    for (uint32_t first = 0; first + window_steps <= band->steps; first += window_steps) {
        wr_sample sum = 0;
        float energy = 0;
        for (uint32_t step = first; step < first + window_steps; step++) {
            if (band->weights[step] > 0) {
                const wr_sample taken = fit != NULL ? fit->at[step] : 0;
                const wr_sample left = band->envelope.at[step] - taken;
                sum += left;
                energy +=
                    band->outside_power[step] + wr_power(left) + NEGLIGIBLE_SHARE * wr_power(taken);
            }
        }
        if (energy > 0) {
            shares += wr_power(sum) / (energy * (float)window_steps);
            windows++;
        }
    }
    return windows > 0 ? shares / (float)windows : 0;
}
