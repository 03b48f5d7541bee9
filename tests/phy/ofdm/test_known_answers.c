#include <complex.h>
#include <fftw3.h>
#include <liquid/liquid.h>

#include "tests/support/shell.h"

/* ASan would refuse to start behind a preloaded library. */
#define ALTERED(what)                                                                              \
    "ASAN_OPTIONS=$ASAN_OPTIONS:verify_asan_link_order=0 ALTERED=" what                            \
    " LD_PRELOAD=" WR_BUILD_ROOT "/tests/phy/altered-libraries.so wirange "
#define TRIAL "run $ROOT/configs/trial.conf --json --set duration=50ms "

TestSuite(known_answers, .init = shell_enter, .fini = shell_leave);

static void expect_refusal(shell_result result, const char *version, const char *subject)
{
    cr_expect_eq(result.status, 1, "%s: %s", subject, result.err);
    cr_expect_str_empty(result.out);
    expect_contains(result.err, version);
    expect_contains(result.err, subject);
    expect_contains(result.err, "where the known answer is");
}

Test(known_answers, either_polynomial_convention_gives_the_256_codes)
{
    cr_expect_str_eq(shell("wirange codes | cut -d' ' -f2 | sort -u | wc -l"), "256\n");
    cr_expect_str_eq(shell(ALTERED("convention") "codes"), shell("wirange codes"));
}

Test(known_answers, each_altered_function_stops_a_run_with_its_cause)
{
    static const char *const CASES[][2] = {
        {"taps", "ranging code 0"},
        {"symbol", "randomiser"},
        {"inverse", "inverse"},
        {"sinc", "sinc(0.5)"},
        {"order", "dot product"},
        {"remainder", "real dot product"},
        {"level", "quantised"},
        {"label", "constellation point"},
        {"soft", "soft bits"},
        {"clear", "periodogram"},
        {"short", "subcarrier randomiser"},
    };
    for (size_t i = 0; i < sizeof CASES / sizeof CASES[0]; i++) {
        expect_refusal(shell_try(ALTERED("%s") TRIAL, CASES[i][0]), liquid_libversion(),
                       CASES[i][1]);
    }
    expect_refusal(shell_try(ALTERED("sign") TRIAL), fftwf_version, "transform");
}

Test(known_answers, every_command_that_uses_the_codes_stops)
{
    static const char *const COMMANDS[] = {
        "codes",
        TRIAL "--set phy=ranging --trials 4 --jobs 2",
        TRIAL "--set phy=full",
        "sweep $ROOT/configs/trial.conf --vary ranging.retries=1,2 -o sweep.csv",
        "detect air.sigmf-meta --recorded-scenario",
    };
    shell("wirange " TRIAL "--record air");
    for (size_t i = 0; i < sizeof COMMANDS / sizeof COMMANDS[0]; i++) {
        expect_refusal(shell_try(ALTERED("taps") "%s", COMMANDS[i]), liquid_libversion(),
                       "ranging code 0");
    }
}

Test(known_answers, an_altered_polyphase_filter_stops_resampling)
{
    shell("head -c 80000 /dev/zero >air.cf32");
    expect_refusal(shell_try(ALTERED("cutoff") "detect air.cf32 --format cf32 --rate 12.5MHz"),
                   liquid_libversion(), "resampled tone");
}

Test(known_answers, an_altered_oscillator_stops_a_frequency_shift)
{
    shell("head -c 80000 /dev/zero >air.cf32");
    expect_refusal(
        shell_try(ALTERED("oscillator") "detect air.cf32 --format cf32 --rate 25MHz --offset 5MHz"),
        liquid_libversion(), "oscillator");
}

Test(known_answers, a_run_without_waveforms_does_not_depend_on_them)
{
    cr_expect_str_eq(shell(ALTERED("taps") TRIAL "--set phy=ideal | jq .ranging"),
                     shell("wirange " TRIAL "--set phy=ideal | jq .ranging"));
}
