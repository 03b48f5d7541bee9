/* Frames are only kept while the stream runs, and examined afterwards, so that the examination
 * cannot cause the overflows that are counted. */
#include "emu/live/listening.h"

#include <math.h>
#include <stdlib.h>

#include "emu/modem/ms_modem.h"
#include "phy/frontend/excisor.h"
#include "radio/device.h"
#include "util/error.h"

enum { KEPT_FRAMES = 20, MOST_WINDOWS = KEPT_FRAMES * WR_MAX_STEPS / WR_WINDOW_STEPS };

/* The floor is this quantile of the windows' powers, so a cell that pauses does not hide it. White
 * noise has that quantile 1.645 standard deviations below its mean. */
static const double FLOOR_QUANTILE = 0.05;
static const double FLOOR_DEVIATIONS = 1.645;

/* The speed of a shorter stream is mostly that of its buffers. */
static const double LEAST_TIMED_S = 0.2;

typedef struct {
    size_t frame_samples;
    size_t whole_count;
    wr_span frames[KEPT_FRAMES]; /* after the whole ones, the one that is filling */
    float window_powers[MOST_WINDOWS];
    wr_sample samples[];
} kept_frames;

/* A frame with a gap is begun anew. */
static void keep(kept_frames *kept, wr_span span)
{
    while (span.count > 0 && kept->whole_count < KEPT_FRAMES) {
        wr_sample *room = kept->samples + kept->whole_count * kept->frame_samples;
        wr_span *frame = &kept->frames[kept->whole_count];
        if (frame->count == 0 || wr_span_end(*frame) != span.time) {
            *frame = (wr_span){room, 0, span.time};
        }
        const wr_span part =
            wr_span_cut(span, span.time, frame->time + (int64_t)kept->frame_samples);
        wr_span_read(part, part.time, part.count, room + frame->count);
        frame->count += part.count;
        kept->whole_count += frame->count == kept->frame_samples;
        span = wr_span_cut(span, wr_span_end(part), INT64_MAX);
    }
}

static void stream(wr_radio *radio, const wr_scenario *scenario, double duration_s,
                   const atomic_bool *stop, kept_frames *kept, wr_listening *heard)
{
    const double rate_hz = wr_numerology_of(scenario->cell.bandwidth)->sample_rate_hz;
    const int64_t wanted = llround(duration_s * rate_hz);
    double start_s = wr_host_time_s();
    double passed_s = 0;
    int64_t first = 0;
    int64_t timed_from = 0;
    int64_t end = 0;
    int64_t count = 0;
    wr_span span;
    while (end - first < wanted && !*stop && !wr_radio_status_of(radio)->has_ended &&
           wr_host_time_s() - start_s < (count > 0 ? duration_s : 0) + scenario->radio.timeout_s &&
           wr_radio_receive(radio, wr_radio_time(radio), count > 0 ? first + wanted : INT64_MAX / 2,
                            &span, &heard->failure)) {
        if (span.count == 0) {
            continue;
        }
        if (count == 0) {
            first = span.time;
            timed_from = wr_span_end(span);
            start_s = wr_host_time_s();
        }
        passed_s = wr_host_time_s() - start_s;
        end = wr_span_end(span);
        count += (int64_t)span.count;
        keep(kept, span);
    }
    heard->status = *wr_radio_status_of(radio);
    heard->received_s = (double)(end - first) / rate_hz;
    heard->lost_s = (double)(end - first - count) / rate_hz;
    const double timed_s = (double)(end - timed_from) / rate_hz;
    heard->speed = fmax(timed_s, passed_s) >= LEAST_TIMED_S ? timed_s / passed_s : (double)NAN;
}

static int compare_powers(const void *a, const void *b)
{
    return (*(const float *)a > *(const float *)b) - (*(const float *)a < *(const float *)b);
}

static bool measure_levels(kept_frames *kept, double rate_hz, wr_listening *heard, wr_error *error)
{
    wr_findings findings = {0};
    wr_excisor *excisor = wr_excisor_create(rate_hz, &findings, error);
    if (excisor == NULL) {
        return false;
    }
    size_t count = 0;
    double sum = 0;
    for (size_t i = 0; i < kept->whole_count; i++) {
        const wr_sample *clean =
            wr_excisor_clean(excisor, kept->frames[i].samples, kept->frame_samples);
        wr_power_profile profile;
        wr_power_profile_measure(&profile, clean, kept->frame_samples);
        for (uint32_t step = 0; step + WR_WINDOW_STEPS <= profile.steps; step += WR_WINDOW_STEPS) {
            const float power = wr_window_power(&profile, step);
            kept->window_powers[count] = power;
            count += power > 0;
            sum += (double)power;
        }
    }
    wr_excisor_destroy(excisor);
    heard->flaws = wr_findings_flaws(&findings, 0);
    if (count > 0) {
        qsort(kept->window_powers, count, sizeof(float), compare_powers);
        const double low = kept->window_powers[(size_t)(FLOOR_QUANTILE * (double)count)];
        heard->noise_db = 10 * log10(low / (1 - FLOOR_DEVIATIONS / sqrt(WR_WINDOW_SAMPLES)));
        heard->mean_db = 10 * log10(sum / (double)count);
    }
    return true;
}

static bool search_for_cell(const kept_frames *kept, const wr_scenario *scenario,
                            wr_listening *heard, wr_error *error)
{
    wr_ms_modem *modem = wr_ms_modem_create(scenario, 0, NULL, error);
    bool is_ok = modem != NULL;
    for (size_t i = 0; is_ok && i < kept->whole_count; i++) {
        wr_span input = kept->frames[i];
        wr_reception got;
        while ((is_ok = wr_ms_modem_receive(modem, &input, &got, error)) &&
               got.status != WR_RECEPTION_PENDING) {
            if (got.status != WR_RECEPTION_NO_PREAMBLE) {
                heard->has_cell = true;
                heard->has_maps |= got.status != WR_RECEPTION_NO_MAP;
                heard->preamble = got.preamble;
                heard->snr_db = got.snr_db;
            }
        }
    }
    if (is_ok) {
        heard->flaws.has_swapped_iq = wr_ms_modem_findings(modem)->has_swapped_iq;
        heard->flaws.slips = wr_ms_modem_findings(modem)->slips;
    }
    wr_ms_modem_destroy(modem);
    return is_ok;
}

bool wr_listen(wr_radio *radio, const wr_scenario *scenario, double duration_s,
               const atomic_bool *stop, wr_listening *heard, wr_error *error)
{
    const wr_numerology *numerology = wr_numerology_of(scenario->cell.bandwidth);
    kept_frames *kept =
        calloc(1, sizeof *kept + sizeof(wr_sample) * KEPT_FRAMES * numerology->frame_samples);
    if (kept == NULL) {
        return wr_fail_memory(error);
    }
    kept->frame_samples = numerology->frame_samples;
    *heard = (wr_listening){.noise_db = NAN, .mean_db = NAN, .snr_db = NAN};
    stream(radio, scenario, duration_s, stop, kept, heard);
    const bool is_ok = measure_levels(kept, numerology->sample_rate_hz, heard, error) &&
                       search_for_cell(kept, scenario, heard, error);
    free(kept);
    return is_ok;
}
