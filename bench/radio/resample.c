/* What resampling adds to a base station's frame, on a device at 12.5 MS/s. */
#include <stdio.h>
#include <stdlib.h>

#include "bench/measure.h"
#include "phy/channel/noise.h"
#include "phy/frontend/resampler.h"
#include "phy/ofdm/numerology.h"

enum { ROOM = 1 << 16, FRAMES = 400 };

static const double DEVICE_HZ = 12.5e6;

static void report(const char *name, wr_resampler *resampler, size_t count)
{
    static wr_sample input[ROOM];
    static wr_sample output[ROOM];
    if (resampler == NULL) {
        exit(EXIT_FAILURE);
    }
    wr_noise_add(input, count, 1, &(wr_rng){1});
    const double start_s = bench_cpu_s();
    for (int64_t frame = 0; frame < FRAMES; frame++) {
        wr_resampler_seek(resampler, frame * ROOM);
        wr_resample(resampler, input, count, output, ROOM);
    }
    const double frame_s = (bench_cpu_s() - start_s) / FRAMES;
    printf("%s: %.2f ms, %.2f of a frame\n", name, 1e3 * frame_s, frame_s / WR_FRAME_S);
    wr_resampler_destroy(resampler);
}

int main(void)
{
    const wr_numerology *numerology = wr_numerology_of(WR_BANDWIDTH_10MHZ);
    const double cell_hz = numerology->sample_rate_hz;
    const uint32_t downlink = wr_uplink_start_samples(numerology);
    wr_error error;
    report("An uplink, received", wr_resampler_create(DEVICE_HZ, cell_hz, &error),
           (size_t)((numerology->frame_samples - downlink) * DEVICE_HZ / cell_hz));
    report("A full downlink, sent", wr_resampler_create_reverse(cell_hz, DEVICE_HZ, &error),
           downlink);
    return EXIT_SUCCESS;
}
