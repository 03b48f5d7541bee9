#include "emu/offline/bandwidth_search.h"

#include "phy/downlink/synchroniser.h"
#include "phy/frontend/resampler.h"

enum { BANDWIDTHS = WR_BANDWIDTH_10MHZ + 1, SEARCHED_FRAMES = 4, BLOCK_SAMPLES = 4096 };

/* wirange records at the cell's own rate. */
static bool may_hold(const wr_recording *recording, wr_bandwidth bandwidth)
{
    const double cell_rate_hz = wr_numerology_of(bandwidth)->sample_rate_hz;
    return wr_recording_scenario_text(recording) != NULL
               ? cell_rate_hz == wr_recording_describe(recording).sample_rate_hz
               : wr_recording_holds(recording, cell_rate_hz);
}

static bool finds_frame(wr_synchroniser *sync, wr_resampler *resampler, wr_span head)
{
    if (resampler == NULL) {
        return wr_synchroniser_next(sync, &head) != NULL;
    }
    wr_sample block[BLOCK_SAMPLES];
    for (int64_t time = 0; head.count > 0;) {
        const wr_resampled done =
            wr_resample(resampler, head.samples, head.count, block, BLOCK_SAMPLES);
        if (wr_synchroniser_next(sync, &(wr_span){block, done.produced, time}) != NULL) {
            return true;
        }
        head = wr_span_cut(head, head.time + (int64_t)done.consumed, INT64_MAX);
        time += (int64_t)done.produced;
    }
    return false;
}

static bool search(wr_recording *recording, wr_bandwidth bandwidth, bool *has_preamble,
                   wr_error *error)
{
    const wr_numerology *numerology = wr_numerology_of(bandwidth);
    const double rate_hz = wr_recording_describe(recording).sample_rate_hz;
    wr_span head;
    wr_resampler *resampler = NULL;
    wr_synchroniser *sync = NULL;
    const bool is_ready =
        wr_recording_select_cell(recording, numerology->sample_rate_hz, error) &&
        wr_recording_peek(recording, (size_t)(SEARCHED_FRAMES * WR_FRAME_S * rate_hz), &head,
                          error) &&
        (rate_hz == numerology->sample_rate_hz ||
         (resampler = wr_resampler_create_coarse(rate_hz, numerology->sample_rate_hz, error)) !=
             NULL) &&
        (sync = wr_synchroniser_create(numerology, numerology->frame_samples / 2, error)) != NULL;
    *has_preamble = is_ready && finds_frame(sync, resampler, head);
    wr_synchroniser_destroy(sync);
    wr_resampler_destroy(resampler);
    return is_ready;
}

bool wr_search_bandwidth(wr_recording *recording, wr_bandwidth *bandwidth, wr_error *error)
{
    wr_bandwidth candidates[BANDWIDTHS];
    uint32_t count = 0;
    for (uint32_t i = 0; i < BANDWIDTHS; i++) {
        candidates[count] = (wr_bandwidth)((*bandwidth + i) % BANDWIDTHS);
        count += may_hold(recording, candidates[count]);
    }
    bool is_settled = count == 1 && candidates[0] == *bandwidth;
    for (uint32_t i = 0; i < count && !is_settled; i++) {
        if (!search(recording, candidates[i], &is_settled, error)) {
            return false;
        }
        *bandwidth = is_settled ? candidates[i] : *bandwidth;
    }
    return true;
}
