/* Prints the speed table of docs/detector.md. Each row records frames as SigMF, then times reading
 * them back and searching them as the emulator does, in turns with the baseline. */
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "bench/measure.h"
#include "bench/phy/baseline.h"
#include "bench/phy/crowd.h"
#include "recording/reader.h"
#include "recording/sigmf.h"
#include "recording/sigmf_writer.h"
#include "util/array.h"

enum {
    FRAMES = 200,
    HANDOVER_CODES = 8,
    SHORT_CODES = 16, /* periodic and request codes */
    SEARCHES = CROWD_OPPORTUNITIES + 4,
    BASELINES_PER_FRAME = 8,
};

typedef struct {
    const char *name;
    wr_channel_model model;
    uint32_t senders;
    wr_detector_kind detector;
    wr_simd simd;
    double radius_m;
} row;

static const row ROWS[] = {
    {"AWGN", WR_CHANNEL_AWGN, 0, WR_DETECTOR_MULTIUSER, WR_SIMD_BEST, 2000},
    {"AWGN", WR_CHANNEL_AWGN, 1, WR_DETECTOR_MULTIUSER, WR_SIMD_BEST, 2000},
    {"AWGN", WR_CHANNEL_AWGN, 10, WR_DETECTOR_MULTIUSER, WR_SIMD_BEST, 2000},
    {"AWGN", WR_CHANNEL_AWGN, 25, WR_DETECTOR_MULTIUSER, WR_SIMD_BEST, 2000},
    {"AWGN", WR_CHANNEL_AWGN, 100, WR_DETECTOR_MULTIUSER, WR_SIMD_BEST, 2000},
    {"AWGN, 10 km cell", WR_CHANNEL_AWGN, 10, WR_DETECTOR_MULTIUSER, WR_SIMD_BEST, 10000},
    {"Ped-A", WR_CHANNEL_PED_A, 10, WR_DETECTOR_MULTIUSER, WR_SIMD_BEST, 2000},
    {"Veh-A", WR_CHANNEL_VEH_A, 10, WR_DETECTOR_MULTIUSER, WR_SIMD_BEST, 2000},
    {"AWGN, portable path", WR_CHANNEL_AWGN, 0, WR_DETECTOR_MULTIUSER, WR_SIMD_PORTABLE, 2000},
    {"AWGN, portable path", WR_CHANNEL_AWGN, 10, WR_DETECTOR_MULTIUSER, WR_SIMD_PORTABLE, 2000},
    {"AWGN, correlator", WR_CHANNEL_AWGN, 10, WR_DETECTOR_CORRELATOR, WR_SIMD_BEST, 2000},
};

/* CPU time over all the frames. */
typedef struct {
    double mixing_s;
    double detecting_s;
    double baseline_s; /* for as many opportunities */
} timing;

static void require(bool succeeded, const wr_error *error)
{
    if (!succeeded) {
        fprintf(stderr, "%s\n", error->message);
        exit(1);
    }
}

/* The default scenario's: handover codes beside the initial ones, and four short opportunities. */
static void plan_searches(wr_ranging_search searches[SEARCHES], const crowd *stations)
{
    for (uint32_t i = 0; i < CROWD_OPPORTUNITIES; i++) {
        searches[i] = stations->searches[i];
        for (uint32_t code = 0; code < HANDOVER_CODES; code++) {
            wr_code_set_add(&searches[i].codes, (uint8_t)(CROWD_CODES + SHORT_CODES + code));
        }
    }
    for (uint32_t i = 0; i < SEARCHES - CROWD_OPPORTUNITIES; i++) {
        wr_ranging_search *search = &searches[CROWD_OPPORTUNITIES + i];
        *search = (wr_ranging_search){.place = {(uint8_t)(16 + i % 2),
                                                (uint8_t)(i / 2 * WR_RANGING_SUBCHANNELS),
                                                WR_RANGING_ONE_SYMBOL}};
        for (uint32_t code = 0; code < SHORT_CODES; code++) {
            wr_code_set_add(&search->codes, (uint8_t)(CROWD_CODES + code));
        }
    }
}

static void record(const char *name, crowd *stations, const wr_numerology *numerology,
                   timing *spent)
{
    const uint32_t downlink_samples = wr_uplink_start_samples(numerology);
    const wr_sigmf_header header = {.sample_rate_hz = numerology->sample_rate_hz};
    wr_error error;
    wr_sigmf_writer *writer = wr_sigmf_writer_open(name, &header, &error);
    require(writer != NULL, &error);
    for (uint32_t frame = 0; frame < FRAMES; frame++) {
        const double start_s = bench_cpu_s();
        const wr_sample *uplink = crowd_mix(stations, frame);
        spent->mixing_s += bench_cpu_s() - start_s;
        wr_sigmf_write_silence(writer, downlink_samples, &error);
        wr_sigmf_write(writer, uplink, numerology->frame_samples - downlink_samples, &error);
    }
    require(wr_sigmf_writer_close(writer, &error), &error);
}

static void detect(const char *name, const wr_ranging_receiver_config *config,
                   const wr_ranging_search searches[SEARCHES], baseline *reference, timing *spent)
{
    const size_t frame_samples = config->numerology->frame_samples;
    wr_error error = {WR_NO_MEMORY, "out of memory"};
    double start_s = bench_cpu_s();
    wr_sample *frame = malloc(frame_samples * sizeof *frame);
    wr_recording *recording = wr_recording_open(name, &(wr_recording_options){0}, &error);
    require(frame != NULL && recording != NULL, &error);
    wr_ranging_receiver *receiver = crowd_receiver_create(config);
    for (uint32_t i = 0; i < FRAMES; i++) {
        size_t count = 0;
        require(wr_recording_read(recording, frame, frame_samples, &count, &error), &error);
        wr_ranging_receiver_search(receiver, frame + wr_uplink_start_samples(config->numerology),
                                   searches, SEARCHES);
        spent->detecting_s += bench_cpu_s() - start_s;
        spent->baseline_s += CROWD_OPPORTUNITIES * baseline_cpu_s(reference, BASELINES_PER_FRAME);
        start_s = bench_cpu_s();
    }
    wr_ranging_receiver_destroy(receiver);
    wr_recording_close(recording);
    free(frame);
}

static void print_row(const row *setting, const char *name, baseline *reference)
{
    crowd_config config = crowd_defaults(setting->model, setting->senders);
    config.radius_m = setting->radius_m;
    wr_ranging_receiver_config receiver = crowd_receiver_config(&config, setting->detector);
    receiver.simd = setting->simd;
    crowd *stations = crowd_create(&config);
    wr_ranging_search searches[SEARCHES];
    plan_searches(searches, stations);

    timing spent = {0};
    record(name, stations, receiver.numerology, &spent);
    detect(name, &receiver, searches, reference, &spent);
    printf("| %s | %u | %.2f | %.2f ms | %.2f ms | %.0f us |\n", setting->name, setting->senders,
           spent.detecting_s / spent.baseline_s, 1e3 * spent.detecting_s / FRAMES,
           1e3 * spent.mixing_s / FRAMES, 1e6 * spent.baseline_s / FRAMES / CROWD_OPPORTUNITIES);
    crowd_destroy(stations);
}

static void print_creation(void)
{
    enum { REPEATS = 50 };
    const crowd_config config = crowd_defaults(WR_CHANNEL_AWGN, 0);
    const wr_ranging_receiver_config receiver =
        crowd_receiver_config(&config, WR_DETECTOR_MULTIUSER);
    const double start_s = bench_cpu_s();
    for (uint32_t i = 0; i < REPEATS; i++) {
        crowd_destroy(crowd_create(&config));
        wr_ranging_receiver_destroy(crowd_receiver_create(&receiver));
    }
    printf("\nCreating a transmitter and a receiver takes %.2f ms.\n",
           1e3 * (bench_cpu_s() - start_s) / REPEATS);
}

int main(void)
{
    char name[] = P_tmpdir "/wirange-speed-XXXXXX";
    wr_error error = {WR_IO_FAILED, "cannot create a file in " P_tmpdir};
    const int reservation = mkstemp(name);
    wr_sigmf_paths paths;
    require(reservation >= 0 && wr_sigmf_paths_of(name, &paths, &error), &error);

    baseline *reference = baseline_create();
    puts(
        "| Channel | Codes sent | Cost | Detection per frame | Generation per frame | Reference |");
    puts("|---|---|---|---|---|---|");
    for (size_t i = 0; i < WR_COUNT_OF(ROWS); i++) {
        print_row(&ROWS[i], name, reference);
    }
    print_creation();
    baseline_destroy(reference);

    unlink(paths.data);
    unlink(paths.meta);
    unlink(name);
    close(reservation);
    return 0;
}
