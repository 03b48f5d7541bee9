/* Prints the speed table of docs/air-interface.md: the CPU time that each side needs for a frame in
 * which five new stations arrive, enter and call. The channel between them is not counted. */
#include <stdlib.h>

#include "bench/emu/modem/pair.h"
#include "bench/phy/baseline.h"

enum { WARM_FRAMES = 100, FRAMES = 1000 };

static const char SCENARIO[] = "phy = full\n"
                               "channel { carrier_offset = 10kHz  clock_drift = 4ppm }\n"
                               "stations crowd { per_frame = 5  frames = 2000  hold = 1000s }\n"
                               "admission { channels = 100 }\n";

static const struct {
    const char *name;
    const char *changes[2];
} ROWS[] = {
    {"AWGN, 10 dB", {"channel.model=awgn", "channel.snr=10dB"}},
    {"AWGN, 20 dB", {"channel.model=awgn", "channel.snr=20dB"}},
    {"Veh-A, 20 dB", {"channel.model=veh-a", "channel.snr=20dB"}},
};

static int compare(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static void print_times(double times_s[FRAMES], double baseline_s)
{
    double mean_s = 0;
    for (size_t i = 0; i < FRAMES; i++) {
        mean_s += times_s[i] / FRAMES;
    }
    qsort(times_s, FRAMES, sizeof *times_s, compare);
    printf(" %.2f ms | %.2f ms | %.2f |", 1e3 * mean_s, 1e3 * times_s[FRAMES * 99 / 100],
           mean_s / baseline_s);
}

static void measure(const char *name, const wr_scenario *scenario, baseline *reference)
{
    modem_pair *pair = modem_pair_create((modem_pair_config){scenario, scenario, .gain = 1});
    double bs_s[FRAMES];
    double ms_s[FRAMES];
    double baseline_s = 0;
    double calls = 0;
    for (int i = -WARM_FRAMES; i < FRAMES; i++) {
        modem_pair_step(pair, DOWNLINK_INTACT);
        if (i < 0) {
            continue;
        }
        bs_s[i] = pair->bs_cpu_s;
        ms_s[i] = pair->ms_cpu_s;
        baseline_s += baseline_cpu_s(reference, 1) / FRAMES;
        for (size_t k = 0; k < pair->events.count; k++) {
            const wr_event *event = &pair->events.items[k];
            calls += event->kind == WR_EVENT_CALL && event->call.is_first;
        }
    }
    modem_pair_destroy(pair);
    printf("| %s | %.2f |", name, calls / FRAMES);
    print_times(bs_s, baseline_s);
    print_times(ms_s, baseline_s);
    putchar('\n');
}

int main(void)
{
    baseline *reference = baseline_create();
    puts("| Channel | Calls per frame | Base station, mean | p99 | Cost | Stations, mean | p99 "
         "| Cost |\n"
         "|---|---|---|---|---|---|---|---|");
    for (size_t i = 0; i < WR_COUNT_OF(ROWS); i++) {
        const wr_scenario_source source = {"bench", SCENARIO, ROWS[i].changes, 2,
                                           .is_stored = false};
        wr_scenario scenario;
        wr_error error;
        if (!wr_scenario_load(&scenario, &source, &error)) {
            fprintf(stderr, "%s\n", error.message);
            return 1;
        }
        measure(ROWS[i].name, &scenario, reference);
        wr_scenario_free(&scenario);
    }
    baseline_destroy(reference);
    return 0;
}
