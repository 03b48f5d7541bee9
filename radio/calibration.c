/* Time-delay estimation. A probe is one OFDM symbol with random phases, which fills the channel
 * as a frame does. A matched filter finds it to the sample, and the phase slope across the
 * subcarriers gives the fraction. The result is the median over the probes. */
#include "radio/calibration.h"

#include <liquid/liquid.h>
#include <stdlib.h>

#include "phy/frontend/level.h"
#include "phy/ofdm/complex_math.h"
#include "phy/ofdm/fft.h"
#include "phy/ofdm/uplink_tiles.h"
#include "util/error.h"
#include "util/rng.h"

enum {
    EDGE_TONE = 420,
    CYCLIC_EXTENSION = WR_PREFIX_SAMPLES, /* the probe repeats itself this far on both sides */
    PROBE_SAMPLES = WR_FFT_POINTS + 2 * CYCLIC_EXTENSION,
    EARLIEST_DELAY = -256,
    DELAYS = WR_MOST_RADIO_DELAY_SAMPLES - EARLIEST_DELAY + 1,
    WINDOW_SAMPLES = DELAYS + WR_FFT_POINTS,
    SLACK_SAMPLES = 1 << 17, /* of notice, beyond what the device needs */
};

/* Normalised and squared. Noise alone gives 1/1024 on average, and under 0.02 at its best delay. */
static const double LEAST_CORRELATION = 0.1;

typedef struct {
    wr_fft *forward;
    wr_fft *inverse;
    wr_rng rng;
    uint32_t notice_samples;
    wr_sample tones[WR_FFT_POINTS];
    wr_sample probe[PROBE_SAMPLES];
    wr_sample window[WINDOW_SAMPLES];
} calibrator;

typedef struct {
    double delay_samples;
    double gain_db;
    double snr_db;
} echo;

/* Each is new, so an earlier one cannot be taken for it. */
static void draw_probe(calibrator *self)
{
    for (int32_t tone = -EDGE_TONE; tone <= EDGE_TONE; tone++) {
        self->tones[wr_fft_bin(tone)] = tone == 0 ? 0 : wr_phasor(wr_rng_uniform(&self->rng));
    }
    const wr_sample *wave = wr_fft_execute(self->inverse, self->tones);
    for (int32_t i = 0; i < PROBE_SAMPLES; i++) {
        self->probe[i] = wave[wr_fft_bin(i - CYCLIC_EXTENSION)] * WR_FFT_UNITARY_GAIN;
    }
}

static bool send_and_receive(calibrator *self, wr_radio *radio, wr_error *error)
{
    const int64_t time = wr_radio_time(radio) + self->notice_samples;
    const int64_t first = time + CYCLIC_EXTENSION + EARLIEST_DELAY;
    if (!wr_radio_transmit(radio, (wr_span){self->probe, PROBE_SAMPLES, time}, error)) {
        return false;
    }
    wr_span_read((wr_span){0}, 0, WINDOW_SAMPLES, self->window);
    while (wr_radio_time(radio) < first + WINDOW_SAMPLES && !wr_radio_status_of(radio)->has_ended) {
        wr_span got;
        if (!wr_radio_receive(radio, first, first + WINDOW_SAMPLES, &got, error)) {
            return false;
        }
        if (got.count > 0) {
            wr_span_read(got, got.time, got.count, self->window + (got.time - first));
        }
    }
    return true;
}

static int32_t strongest_lag(calibrator *self)
{
    wr_sample matched[WR_FFT_POINTS];
    for (size_t i = 0; i < WR_FFT_POINTS; i++) {
        matched[i] = conjf(self->probe[CYCLIC_EXTENSION + i]);
    }
    dotprod_cccf correlator = dotprod_cccf_create(matched, WR_FFT_POINTS);
    int32_t strongest = 0;
    float most_power = 0;
    for (int32_t lag = 0; lag < DELAYS; lag++) {
        wr_sample sum;
        dotprod_cccf_execute(correlator, self->window + lag, &sum);
        if (wr_power(sum) > most_power) {
            most_power = wr_power(sum);
            strongest = lag;
        }
    }
    dotprod_cccf_destroy(correlator);
    return strongest;
}

static bool find_echo(calibrator *self, echo *found)
{
    const int32_t lag = strongest_lag(self);
    const wr_sample *spectrum = wr_fft_execute(self->forward, self->window + lag);
    wr_sample response[2 * EDGE_TONE + 1];
    for (int32_t tone = -EDGE_TONE; tone <= EDGE_TONE; tone++) {
        const uint32_t bin = wr_fft_bin(tone);
        response[tone + EDGE_TONE] =
            tone == 0 ? 0 : spectrum[bin] * conjf(self->tones[bin]) * WR_FFT_UNITARY_GAIN;
    }
    wr_sample phase_step = 0;
    for (size_t i = 0; i <= EDGE_TONE; i++) {
        phase_step += response[i] * conjf(response[i + EDGE_TONE]);
    }
    const double fraction = cargf(phase_step) / (2 * M_PI) * WR_FFT_POINTS / EDGE_TONE;
    wr_sample sum = 0;
    for (int32_t tone = -EDGE_TONE; tone <= EDGE_TONE; tone++) {
        sum += response[tone + EDGE_TONE] * wr_phasor(fraction * tone / WR_FFT_POINTS);
    }
    const double power = wr_power(sum / (2 * EDGE_TONE));
    const double total = wr_energy(response, 2 * EDGE_TONE + 1) / (2 * EDGE_TONE);
    *found = (echo){EARLIEST_DELAY + lag + fraction, 10 * log10(power),
                    10 * log10(power / fmax(total - power, 1e-6 * power))};
    return power > LEAST_CORRELATION * total;
}

static int by_delay(const void *a, const void *b)
{
    const double difference = ((const echo *)a)->delay_samples - ((const echo *)b)->delay_samples;
    return (difference > 0) - (difference < 0);
}

static bool fail_unheard(const wr_radio *radio, uint32_t heard, wr_error *error)
{
    const uint64_t *faults = wr_radio_status_of(radio)->faults;
    const bool were_lost =
        2 * (faults[WR_FAULT_LATE] + faults[WR_FAULT_OVERFLOW]) >= WR_CALIBRATION_PROBES - heard;
    return wr_fail(error, WR_FAILED, "the radio heard %u of its %d probes; %s", heard,
                   WR_CALIBRATION_PROBES,
                   were_lost ? "they were late or lost, so raise radio.lead or enlarge the buffers"
                             : "join its transmitter to its receiver through an attenuator, or "
                               "raise the gains");
}

static bool measure(calibrator *self, wr_radio *radio, wr_calibration *result, wr_error *error)
{
    echo echoes[WR_CALIBRATION_PROBES];
    uint32_t heard = 0;
    for (int i = 0; i < WR_CALIBRATION_PROBES; i++) {
        draw_probe(self);
        if (!send_and_receive(self, radio, error)) {
            return false;
        }
        heard += find_echo(self, &echoes[heard]);
    }
    if (heard <= WR_CALIBRATION_PROBES / 2) {
        return fail_unheard(radio, heard, error);
    }
    qsort(echoes, heard, sizeof *echoes, by_delay);
    const echo *median = &echoes[heard / 2];
    *result = (wr_calibration){median->delay_samples,
                               echoes[heard - 1].delay_samples - echoes[0].delay_samples,
                               median->gain_db, median->snr_db, heard};
    return result->spread_samples < 2 ||
           wr_fail(error, WR_FAILED, "the probes came back between %.1f and %.1f samples late",
                   echoes[0].delay_samples, echoes[heard - 1].delay_samples);
}

static uint32_t notice_samples(const wr_radio_config *config)
{
    return SLACK_SAMPLES + (uint32_t)(config->usrp.lead_s * config->sample_rate_hz);
}

uint32_t wr_calibration_horizon_samples(const wr_radio_config *config)
{
    return notice_samples(config) + SLACK_SAMPLES;
}

bool wr_calibrate(wr_radio *radio, const wr_radio_config *config, wr_calibration *result,
                  wr_error *error)
{
    calibrator *self = calloc(1, sizeof *self);
    if (self == NULL) {
        return wr_fail_memory(error);
    }
    self->notice_samples = notice_samples(config);
    self->forward = wr_fft_create(WR_FFT_FORWARD);
    self->inverse = wr_fft_create(WR_FFT_INVERSE);
    const bool has_measured = self->forward != NULL && self->inverse != NULL
                                  ? measure(self, radio, result, error)
                                  : wr_fail_memory(error);
    wr_fft_destroy(self->forward);
    wr_fft_destroy(self->inverse);
    free(self);
    return has_measured;
}
