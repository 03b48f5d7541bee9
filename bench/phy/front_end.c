/* Prints the table of docs/front-end.md: what the excisor leaves of each kind of interference, what
 * the detector then hears, and what the excisor costs beside the FFT-per-code baseline. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "bench/measure.h"
#include "bench/phy/baseline.h"
#include "bench/phy/crowd.h"
#include "phy/frontend/excisor.h"
#include "phy/ofdm/complex_math.h"
#include "util/rng.h"

enum { FRAMES = 200, SENDERS = 2, COUNT = 18 * WR_SYMBOL_SAMPLES + 672 };
static const double RATE_HZ = 11.2e6;

typedef struct {
    const char *name;
    bool has_dc; /* at 0 dB */
    uint32_t tones;
    double level_db;
    double deviation_hz; /* of FM by a sine of 1 kHz */
} interference;

static void add(const interference *kind, wr_rng *rng, wr_sample samples[COUNT])
{
    const float amplitude = powf(10, (float)kind->level_db / 20);
    for (uint32_t n = 0; kind->has_dc && n < COUNT; n++) {
        samples[n] += 1;
    }
    for (uint32_t i = 0; i < kind->tones; i++) {
        const double frequency_hz = wr_rng_within(rng, 4.6e6);
        const double start_s = wr_rng_uniform(rng);
        for (uint32_t n = 0; n < COUNT; n++) {
            const double time_s = start_s + n / RATE_HZ;
            const double swing = kind->deviation_hz / (2e3 * M_PI) * sin(2e3 * M_PI * time_s);
            samples[n] += amplitude * wr_phasor(frequency_hz * time_s + swing);
        }
    }
}

typedef struct {
    crowd_score with;
    crowd_score without;
    double error_energy;
    double cpu_s;
} result;

static result measure(const interference *kind, wr_excisor *excisor)
{
    static wr_sample received[COUNT];
    crowd_config config = crowd_defaults(WR_CHANNEL_AWGN, SENDERS);
    config.channel.snr_db = 20;
    crowd *stations = crowd_create(&config);
    const wr_ranging_receiver_config receiver_config =
        crowd_receiver_config(&config, WR_DETECTOR_MULTIUSER);
    wr_ranging_receiver *receiver = crowd_receiver_create(&receiver_config);
    wr_rng rng = wr_rng_seeded(1);
    result sums = {0};
    for (uint32_t frame = 0; frame < FRAMES; frame++) {
        const wr_sample *wanted = crowd_mix(stations, frame);
        memcpy(received, wanted, sizeof received);
        add(kind, &rng, received);
        const double start_s = bench_cpu_s();
        const wr_sample *cleaned = wr_excisor_clean(excisor, received, COUNT);
        sums.cpu_s += bench_cpu_s() - start_s;
        for (uint32_t n = 0; n < COUNT; n++) {
            sums.error_energy += wr_power(cleaned[n] - wanted[n]);
        }
        for (int is_cleaned = 0; is_cleaned <= 1; is_cleaned++) {
            crowd_score_frame(stations,
                              wr_ranging_receiver_search(receiver, is_cleaned ? cleaned : received,
                                                         stations->searches, CROWD_OPPORTUNITIES),
                              is_cleaned ? &sums.with : &sums.without);
        }
    }
    wr_ranging_receiver_destroy(receiver);
    crowd_destroy(stations);
    return sums;
}

static void print_row(const interference *kind, baseline *reference)
{
    wr_findings findings = {0};
    wr_error error;
    wr_excisor *excisor = wr_excisor_create(RATE_HZ, &findings, &error);
    if (excisor == NULL) {
        fprintf(stderr, "%s\n", error.message);
        exit(EXIT_FAILURE);
    }
    const double before_s = baseline_cpu_s(reference, 400);
    const result sums = measure(kind, excisor);
    const double baseline_s = (before_s + baseline_cpu_s(reference, 400)) / 2;
    char left[16] = "Nothing";
    if (sums.error_energy > 0) {
        snprintf(left, sizeof left, "%.0f dB", 10 * log10(sums.error_energy / FRAMES / COUNT));
    }
    printf("| %s | %s | %.1f%% | %.1f%% | %.0f | %.0f | %.2f ms | %.2f |\n", kind->name, left,
           100 * sums.without.heard / sums.without.sent, 100 * sums.with.heard / sums.with.sent,
           sums.without.false_codes, sums.with.false_codes, 1e3 * sums.cpu_s / FRAMES,
           sums.cpu_s / FRAMES / CROWD_OPPORTUNITIES / baseline_s);
    fflush(stdout);
    wr_excisor_destroy(excisor);
}

int main(void)
{
    static const interference KINDS[] = {
        {"None", false, 0, 0, 0},
        {"DC at 0 dB", true, 0, 0, 0},
        {"A tone at -20 dB", false, 1, -20, 0},
        {"A tone at 5 dB", false, 1, 5, 0},
        {"A tone at 30 dB", false, 1, 30, 0},
        {"DC, and 3 tones at 5 dB", true, 3, 5, 0},
        {"DC, and 12 tones at 0 dB", true, 12, 0, 0},
        {"FM at 5 dB, ±2.5 kHz", false, 1, 5, 2.5e3},
        {"FM at 5 dB, ±20 kHz", false, 1, 5, 20e3},
        {"FM at 5 dB, ±75 kHz", false, 1, 5, 75e3},
    };
    baseline *reference = baseline_create();
    puts("| Interference | Error left | Detected, without | with | False alarms, without | with | "
         "Time per frame | Cost |");
    puts("|---|---|---|---|---|---|---|---|");
    for (size_t i = 0; i < sizeof KINDS / sizeof *KINDS; i++) {
        print_row(&KINDS[i], reference);
    }
    baseline_destroy(reference);
    return 0;
}
