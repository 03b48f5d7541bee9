/* Preloaded, this stands in front of liquid-dsp and FFTW, and alters the one thing that $ALTERED
 * names. It leaves out their headers, whose prototypes differ between versions in what is const. */
#define _GNU_SOURCE /* NOLINT: for RTLD_NEXT */
#include <complex.h>
#include <dlfcn.h>
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#define REAL(function) ((__typeof__(&(function)))dlsym(RTLD_NEXT, #function))

int matrixf_trans(float *matrix, unsigned rows, unsigned columns);
void *dotprod_cccf_create_rev(float complex *taps, unsigned count);

static bool is_altered(const char *name)
{
    const char *altered = getenv("ALTERED");
    return altered != NULL && strcmp(altered, name) == 0;
}

/* "convention" makes 1.5 read a polynomial as later versions do, and those as 1.5 does. */
void *msequence_create(unsigned stages, unsigned polynomial, unsigned seed)
{
    if (is_altered("convention")) {
        const bool is_later = dlsym(RTLD_NEXT, "msequence_get_genpoly") != NULL;
        polynomial = is_later ? polynomial >> 1 : polynomial << 1;
    }
    const unsigned extra_tap = is_altered(stages == 11 ? "short" : "taps") ? 0x100 : 0;
    return REAL(msequence_create)(stages, polynomial ^ extra_tap, seed);
}

unsigned msequence_generate_symbol(void *sequence, unsigned bits)
{
    return REAL(msequence_generate_symbol)(sequence, bits) ^ is_altered("symbol");
}

int matrixf_inv(float *matrix, unsigned rows, unsigned columns)
{
    const int status = REAL(matrixf_inv)(matrix, rows, columns);
    return is_altered("inverse") ? matrixf_trans(matrix, rows, columns) : status;
}

float sincf(float x)
{
    return REAL(sincf)(is_altered("sinc") ? x / (float)M_PI : x);
}

void *dotprod_cccf_create(float complex *taps, unsigned count)
{
    return is_altered("order") ? dotprod_cccf_create_rev(taps, count)
                               : REAL(dotprod_cccf_create)(taps, count);
}

int dotprod_rrrf_run4(float *taps, float *input, unsigned count, float *output)
{
    return REAL(dotprod_rrrf_run4)(taps, input, count - is_altered("remainder"), output);
}

float quantize_dac(unsigned level, unsigned bits)
{
    return REAL(quantize_dac)(level ^ is_altered("level"), bits);
}

int modemcf_modulate(void *modem, unsigned symbol, float complex *point)
{
    return REAL(modemcf_modulate)(modem, symbol ^ is_altered("label"), point);
}

int modemcf_demodulate_soft(void *modem, float complex point, unsigned *symbol, unsigned char *bits)
{
    return REAL(modemcf_demodulate_soft)(modem, is_altered("soft") ? -point : point, symbol, bits);
}

int liquid_firdes_kaiser(unsigned count, float cutoff, float stop_db, float offset, float *taps)
{
    return REAL(liquid_firdes_kaiser)(count, is_altered("cutoff") ? cutoff / 2 : cutoff, stop_db,
                                      offset, taps);
}

int nco_crcf_set_frequency(void *oscillator, float radians)
{
    return REAL(nco_crcf_set_frequency)(oscillator, is_altered("oscillator") ? -radians : radians);
}

int spgramcf_clear(void *periodogram)
{
    return is_altered("clear") ? 0 : REAL(spgramcf_clear)(periodogram);
}

void *fftwf_plan_dft_1d(int points, float complex *input, float complex *output, int sign,
                        unsigned flags)
{
    return REAL(fftwf_plan_dft_1d)(points, input, output, is_altered("sign") ? -sign : sign, flags);
}
