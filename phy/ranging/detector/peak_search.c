/* Runs the matched filter bank one block of delays at a time, keeps the local maxima with the
 * widest margins, and refines their delays by parabolic interpolation. */
#include "phy/ranging/detector/peak_search.h"

/* What is scanned in one block of delays. */
typedef struct {
    wr_scan_target targets[WR_CODE_COUNT];
    uint8_t codes[WR_CODE_COUNT];
    uint32_t count;
} target_list;

static uint8_t block_of(float delay_samples)
{
    const float block = (delay_samples - WR_FIRST_DELAY_SAMPLES) / WR_SCAN_BLOCK_SAMPLES;
    return block > 0 ? (uint8_t)block : 0;
}

void wr_peak_query_add_path(wr_peak_query *query, uint8_t code, float delay_samples)
{
    const uint8_t first = block_of(delay_samples - WR_DELAY_SPREAD_SAMPLES / 2.0F);
    const uint8_t end = (uint8_t)(block_of(delay_samples + WR_DELAY_SPREAD_SAMPLES) + 1);
    if (query->echo_blocks[code].end == 0 || first < query->echo_blocks[code].first) {
        query->echo_blocks[code].first = first;
    }
    if (end > query->echo_blocks[code].end) {
        query->echo_blocks[code].end = end;
    }
}

/* The largest scale at which no code can overflow either half of the scan. */
static float scale_for_bytes(const wr_tones *signal)
{
    float first = 0;
    float second = 0;
    for (uint32_t i = 0; i < WR_SCAN_HALF_TONES; i++) {
        first += sqrtf(wr_power(wr_tone(signal, i)));
        second += sqrtf(wr_power(wr_tone(signal, WR_SCAN_HALF_TONES + i)));
    }
    return WR_SCAN_HALF_RANGE / (first > second ? first : second);
}

static uint16_t fixed_point_threshold(float score, float energy)
{
    const float power = score * energy / 4;
    return power < INT16_MAX ? (uint16_t)power : INT16_MAX;
}

static void list_targets(target_list *list, const wr_observation *observation,
                         const wr_peak_query *query, uint32_t block, float energy)
{
    const bool all_codes = block < observation->blocks;
    const uint16_t threshold = fixed_point_threshold(query->threshold, energy);
    const uint16_t echo_threshold = fixed_point_threshold(query->echo_threshold, energy);
    uint32_t count = 0;
    for (uint32_t i = 0; i < observation->code_count; i++) {
        const uint8_t code = observation->codes[i];
        const bool echo =
            (block >= query->echo_blocks[code].first) & (block < query->echo_blocks[code].end);
        list->codes[count] = code;
        list->targets[count] = (wr_scan_target){&observation->code_basis->scan_codes[code],
                                                echo ? echo_threshold : threshold};
        count += all_codes | echo;
    }
    list->count = count;
}

static void keep_if_among_best(wr_peaks *peaks, wr_peak peak)
{
    if (peaks->count == WR_MAX_PEAKS && peak.margin <= peaks->items[WR_MAX_PEAKS - 1].margin) {
        return;
    }
    peaks->count += peaks->count < WR_MAX_PEAKS;
    uint32_t place = peaks->count - 1;
    for (; place > 0 && peaks->items[place - 1].margin < peak.margin; place--) {
        peaks->items[place] = peaks->items[place - 1];
    }
    peaks->items[place] = peak;
}

/* Where between its neighbours a maximum lies, in steps, by a parabola through the magnitudes. */
static float interpolate(uint16_t before, uint16_t at, uint16_t after)
{
    if (before == 0 || after == 0) {
        return 0;
    }
    const float rise = sqrtf(at) - sqrtf(before);
    const float fall = sqrtf(at) - sqrtf(after);
    return 0.5F * (rise - fall) / (rise + fall);
}

static void keep_maxima(wr_peaks *peaks, const wr_scan_hit *hit, const target_list *list,
                        uint32_t block)
{
    for (uint32_t maxima = hit->maxima; maxima != 0; maxima &= maxima - 1) {
        const uint32_t step = (uint32_t)__builtin_ctz(maxima);
        const uint16_t *around = hit->powers + step;
        const float steps =
            (float)(block * WR_SCAN_DELAYS + step) + interpolate(around[0], around[1], around[2]);
        keep_if_among_best(
            peaks, (wr_peak){
                       .delay_samples = WR_FIRST_DELAY_SAMPLES + steps * WR_SCAN_STEP_SAMPLES,
                       .margin = (uint16_t)(around[1] - list->targets[hit->target].threshold),
                       .code = list->codes[hit->target],
                   });
    }
}

static uint32_t blocks_to_scan(const wr_observation *observation, const wr_peak_query *query)
{
    uint32_t end = observation->blocks;
    for (uint32_t code = 0; code < WR_CODE_COUNT; code++) {
        end = query->echo_blocks[code].end > end ? query->echo_blocks[code].end : end;
    }
    const uint32_t limit =
        observation->blocks + 1 + block_of(WR_FIRST_DELAY_SAMPLES + WR_DELAY_SPREAD_SAMPLES);
    return end < limit ? end : limit;
}

void wr_peaks_find(wr_peaks *peaks, const wr_observation *observation, const wr_tones *signal,
                   const wr_peak_query *query)
{
    const wr_ranging_kernels *kernels = observation->kernels;
    peaks->count = 0;
    const float scale = scale_for_bytes(signal);
    if (!isfinite(scale)) {
        return;
    }
    wr_tones shifted = {0};
    kernels->add_scaled(&shifted, signal, scale);
    kernels->multiply(&shifted, &observation->channel->first_block);
    const float energy = kernels->energy(&shifted);

    const uint32_t blocks = blocks_to_scan(observation, query);
    for (uint32_t block = 0; block < blocks; block++) {
        target_list list;
        list_targets(&list, observation, query, block, energy);
        const uint32_t hits =
            list.count == 0 ? 0
                            : kernels->scan_block(&peaks->scratch, &observation->channel->twiddles,
                                                  &shifted, list.targets, list.count);
        for (uint32_t hit = 0; hit < hits; hit++) {
            keep_maxima(peaks, &peaks->scratch.hits[hit], &list, block);
        }
        kernels->multiply(&shifted, &observation->channel->next_block);
    }
}
