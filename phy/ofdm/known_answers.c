/* Known-answer tests of liquid-dsp and FFTW. They hold their own inputs, and so depend on none
 * of the stages that they protect. */
#include "phy/ofdm/known_answers.h"

#include <complex.h>
#include <fftw3.h>
#include <liquid/liquid.h>
#include <pthread.h>
#include <stdalign.h>
#include <stdatomic.h>
#include <stdio.h>

#include "phy/ofdm/complex_math.h"
#include "phy/ofdm/numerology.h"
#include "phy/ofdm/prbs.h"
#include "util/aligned.h"
#include "util/error.h"

/* Long enough for a library's vector code, and odd so that its remainder loop runs too. */
enum { VECTOR_SAMPLES = 67, NUMBER_BYTES = 64 };

static const double TOLERANCE = 1e-4;

typedef struct {
    const char *name;
    const char *version;
} library;

static library liquid(void)
{
    return (library){"liquid-dsp ", liquid_libversion()};
}

static bool fail(wr_error *error, library source, const char *subject, const char *given,
                 const char *known)
{
    return wr_fail(error, WR_FAILED,
                   "%s%s gives %s for %s, where the known answer is %s; results would be wrong, "
                   "so install another version of it",
                   source.name, source.version, given, subject, known);
}

static const char *format_number(double complex value, char text[NUMBER_BYTES])
{
    snprintf(text, NUMBER_BYTES, cimag(value) == 0 ? "%g" : "%g%+gj", creal(value), cimag(value));
    return text;
}

static bool fail_number(wr_error *error, library source, const char *subject, double complex given,
                        double complex known)
{
    char texts[2][NUMBER_BYTES];
    return fail(error, source, subject, format_number(given, texts[0]),
                format_number(known, texts[1]));
}

bool wr_fail_liquid(wr_error *error, const char *subject, double complex given,
                    double complex known)
{
    return fail_number(error, liquid(), subject, given, known);
}

static bool is_near(double complex given, double complex known)
{
    return cabs(given - known) <= TOLERANCE * fmax(1, cabs(known));
}

static bool expect(const char *subject, double complex given, double complex known, wr_error *error)
{
    return is_near(given, known) || wr_fail_liquid(error, subject, given, known);
}

/* Compares the first 32 bits of symbols that have `symbol_bits` each. */
static bool expect_bits(const char *subject, const uint8_t *symbols, uint32_t symbol_bits,
                        uint32_t known, wr_error *error)
{
    uint32_t given = 0;
    for (uint32_t i = 0; i < 32 / symbol_bits; i++) {
        given = given << symbol_bits | symbols[i];
    }
    char texts[2][NUMBER_BYTES];
    snprintf(texts[0], NUMBER_BYTES, "0x%08X", given);
    snprintf(texts[1], NUMBER_BYTES, "0x%08X", known);
    return given == known || fail(error, liquid(), subject, texts[0], texts[1]);
}

/* The ranging codes for UL_PermBase 5, of which the last lies beyond the register's period of 32767
 * chips, the data randomiser, and the subcarriers' after a seed of all ones. */
static bool check_sequences(wr_error *error)
{
    const wr_prbs code_prbs = {.stages = 15, .polynomial = 0x8093, .seed = 0x15D0};
    const wr_prbs randomiser_prbs = {.stages = 15, .polynomial = 0xC001, .seed = 0x5476};
    const wr_prbs subcarrier_prbs = {.stages = 11, .polynomial = 0xA01, .seed = 0x7FF};
    static uint8_t chips[WR_CODE_COUNT][WR_CODE_CHIPS];
    uint8_t randomiser[sizeof(uint32_t)];
    uint8_t signs[32];
    wr_prbs_generate(subcarrier_prbs, 1, signs, sizeof signs);
    wr_prbs_generate(code_prbs, 1, (uint8_t *)chips, sizeof chips);
    wr_prbs_generate(randomiser_prbs, 8, randomiser, sizeof randomiser);
    return expect_bits("the start of ranging code 0", chips[0], 1, 0xF978F7B9, error) &&
           expect_bits("the start of ranging code 255", chips[255], 1, 0xE16AD38C, error) &&
           expect_bits("the start of the randomiser", randomiser, 8, 0xF93616B4, error) &&
           expect_bits("the start of the subcarrier randomiser", signs, 1, 0x00603C19, error);
}

/* The channel estimator's weights come from these. */
static bool check_matrices(wr_error *error)
{
    float inverse[] = {1, 2, 3, 4};
    float column[] = {5, 6};
    float solution[2] = {0};
    matrixf_inv(inverse, 2, 2);
    matrixf_mul(inverse, 2, 2, column, 2, 1, solution, 2, 1);
    return expect("an element of a matrix's inverse", inverse[2], 1.5, error) &&
           expect("an element of a product of matrices", solution[0], -4, error) &&
           expect("an element of a product of matrices", solution[1], 4.5, error) &&
           expect("sinc(0)", sincf(0), 1, error) &&
           expect("sinc(0.5)", sincf(0.5F), 2 / M_PI, error);
}

/* Sums of bursts and the calibration's correlator come from these, which work in place. */
static bool check_vectors(wr_error *error)
{
    const double sum_of_squares =
        VECTOR_SAMPLES * (VECTOR_SAMPLES + 1) * (2 * VECTOR_SAMPLES + 1) / 6.0;
    wr_sample ramp[VECTOR_SAMPLES];
    wr_sample sum[VECTOR_SAMPLES];
    for (uint32_t i = 0; i < VECTOR_SAMPLES; i++) {
        ramp[i] = sum[i] = wr_complex((float)(i + 1), 2 * (float)(i + 1));
    }
    wr_sample product = 0;
    dotprod_cccf correlator = dotprod_cccf_create(ramp, VECTOR_SAMPLES);
    dotprod_cccf_execute(correlator, ramp, &product);
    dotprod_cccf_destroy(correlator);
    if (!expect("a dot product", product, wr_complex(-3, 4) * sum_of_squares, error)) {
        return false;
    }
    liquid_vectorf_add((float *)sum, (float *)ramp, 2 * VECTOR_SAMPLES, (float *)sum);
    for (uint32_t i = 0; i < VECTOR_SAMPLES; i++) {
        if (!expect("a sum of signals", sum[i], 2 * ramp[i], error)) {
            return false;
        }
    }
    return true;
}

/* The emulated receivers' phase noise and converters come from these. */
static bool check_impairments(wr_error *error)
{
    float ramp[] = {1, 2, 3, 4, 5};
    float product = 0;
    dotprod_rrrf_run4(ramp, ramp, 5, &product);
    return expect("a real dot product", product, 55, error) &&
           expect("-0.3 quantised to 3 bits", quantize_dac(quantize_adc(-0.3F, 3), 3), -0.375,
                  error) &&
           expect("1 quantised to 3 bits", quantize_dac(quantize_adc(1, 3), 3), 0.875, error);
}

/* The mapper's tables come from these. `levels` are an axis's, for each value of its bits. */
static bool check_points(modulation_scheme scheme, const double *levels, wr_error *error)
{
    modemcf source = modemcf_create(scheme);
    const uint32_t axis_bits = modemcf_get_bps(source) / 2;
    bool is_right = true;
    for (uint32_t symbol = 0; is_right && symbol < 1U << 2 * axis_bits; symbol++) {
        const double high = levels[symbol >> axis_bits];
        const double low = levels[symbol % (1U << axis_bits)];
        wr_sample point = 0;
        modemcf_modulate(source, symbol, &point);
        is_right = expect("a constellation point", point,
                          scheme == LIQUID_MODEM_QPSK ? low + high * I : high + low * I, error);
    }
    modemcf_destroy(source);
    return is_right;
}

/* The soft bits of a point just above the I axis, with zeros after the last. */
static bool check_soft_bits(modulation_scheme scheme, float point, uint32_t known, wr_error *error)
{
    modemcf source = modemcf_create(scheme);
    unsigned symbol = 0;
    uint8_t soft_bits[sizeof known] = {0};
    modemcf_demodulate_soft(source, wr_complex(point, 0.01F), &symbol, soft_bits);
    modemcf_destroy(source);
    return expect_bits("a point's soft bits", soft_bits, 8, known, error);
}

static bool check_modem(wr_error *error)
{
    const double step = 1 / sqrt(10);
    return check_points(LIQUID_MODEM_QPSK, (double[]){M_SQRT1_2, -M_SQRT1_2}, error) &&
           check_points(LIQUID_MODEM_QAM16, (double[]){-3 * step, -step, 3 * step, step}, error) &&
           check_soft_bits(LIQUID_MODEM_QPSK, 0.25F, 0x7D500000, error) &&
           check_soft_bits(LIQUID_MODEM_QAM16, -0.24F, 0x21FF82FF, error) &&
           check_soft_bits(LIQUID_MODEM_QAM16, 0.88F, 0xFF1E82FF, error);
}

/* A delayed impulse becomes a tone, which shows the sign, the scale and the order of the bins. */
static bool check_fft(int fftw_direction, double sign, wr_error *error)
{
    enum { DELAY_SAMPLES = 3 };
    alignas(WR_CACHE_LINE_BYTES) wr_sample impulse[WR_FFT_POINTS] = {[DELAY_SAMPLES] = 1};
    alignas(WR_CACHE_LINE_BYTES) wr_sample tone[WR_FFT_POINTS] = {0};
    fftwf_make_planner_thread_safe();
    fftwf_plan plan =
        fftwf_plan_dft_1d(WR_FFT_POINTS, impulse, tone, fftw_direction, FFTW_ESTIMATE);
    if (plan == NULL) {
        return wr_fail(error, WR_FAILED, "%s cannot plan a transform", fftwf_version);
    }
    fftwf_execute(plan);
    fftwf_destroy_plan(plan);
    for (uint32_t bin = 0; bin < WR_FFT_POINTS; bin++) {
        const wr_sample known = wr_phasor(sign * DELAY_SAMPLES * bin / WR_FFT_POINTS);
        if (!is_near(tone[bin], known)) {
            return fail_number(error, (library){"", fftwf_version},
                               "a bin of an impulse's transform", tone[bin], known);
        }
    }
    return true;
}

/* The search for tones needs the periodogram's order of bins, and that it forgets a window. */
static bool check_periodogram(wr_error *error)
{
    enum { BINS = 64, FIRST_TONE = 20, SECOND_TONE = -5 };
    wr_sample tones[2][BINS];
    for (int32_t n = 0; n < BINS; n++) {
        tones[0][n] = 2 * wr_phasor((double)FIRST_TONE * n / BINS);
        tones[1][n] = wr_phasor((double)SECOND_TONE * n / BINS);
    }
    float spectrum[BINS] = {0};
    spgramcf periodogram = spgramcf_create(BINS, LIQUID_WINDOW_HANN, BINS, BINS);
    spgramcf_write(periodogram, tones[0], BINS);
    spgramcf_clear(periodogram);
    spgramcf_write(periodogram, tones[1], BINS);
    spgramcf_get_psd_mag(periodogram, spectrum);
    spgramcf_destroy(periodogram);
    int32_t peak = 0;
    for (int32_t bin = 0; bin < BINS; bin++) {
        peak = spectrum[bin] > spectrum[peak] ? bin : peak;
    }
    return expect("the peak of a tone's periodogram", peak - BINS / 2.0, SECOND_TONE, error);
}

static wr_error cause;
static atomic_bool has_failed;

static void check_all(void)
{
    has_failed =
        !(check_sequences(&cause) && check_matrices(&cause) && check_vectors(&cause) &&
          check_impairments(&cause) && check_modem(&cause) && check_fft(FFTW_FORWARD, -1, &cause) &&
          check_fft(FFTW_BACKWARD, 1, &cause) && check_periodogram(&cause));
}

bool wr_check_known_answers(wr_error *error)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, check_all);
    wr_get_known_answer_failure(error);
    return !has_failed;
}

void wr_get_known_answer_failure(wr_error *error)
{
    if (has_failed) {
        *error = cause;
    }
}
