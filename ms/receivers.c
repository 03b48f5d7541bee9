/* Lazy evaluation of each station's downlink losses: which UCDs and UL-MAPs it decoded, and so how
 * many ranging opportunities its backoff failed to count. */
#include "ms/receivers.h"

#include <math.h>

/* The losses in a longer backoff are estimated from this many of its frames, evenly spread. */
enum { MOST_SAMPLED_FRAMES = 8 };

static bool has_present_ucd(wr_ms_receiver_view view)
{
    wr_ms_reception *reception = view.reception;
    const int64_t unchecked = view.context->frame - reception->checked_frame;
    reception->checked_frame = view.context->frame;
    if (reception->has_ucd && reception->ucd_frame == view.ucd_frame) {
        return true;
    }
    if (!view.receivers->decodes_ucd(view.receivers, reception->receiver, unchecked)) {
        return false;
    }
    reception->has_ucd = true;
    reception->ucd_frame = view.ucd_frame;
    return true;
}

static bool decodes_map(wr_ms_receiver_view view, int64_t frames_ago)
{
    return view.receivers->decodes_map(view.receivers, view.reception->receiver, frames_ago);
}

static wr_ms_context context_seen_by(wr_ms_receiver_view view)
{
    wr_ms_context own = *view.context;
    own.has_ucd = own.has_ucd && (view.reception->has_ucd || has_present_ucd(view));
    return own;
}

void wr_ms_arrive_with_receiver(wr_ms_receiver_view view, wr_station *station,
                                const wr_arrival *arrival)
{
    *view.reception =
        (wr_ms_reception){.receiver = {arrival->caller, arrival->coverage.downlink_db},
                          .checked_frame = view.context->frame - WR_T12_FRAMES};
    const wr_ms_context own = context_seen_by(view);
    wr_station_arrive(station, &own, arrival);
}

/* The latest frame whose map it could use, looking back no further than T2. */
static int64_t last_usable_frame(wr_ms_receiver_view view)
{
    const int64_t frame = view.context->frame;
    int64_t frames_ago = has_present_ucd(view) ? 0 : frame - view.ucd_frame;
    while (frames_ago < WR_T2_FRAMES && !decodes_map(view, frames_ago)) {
        frames_ago++;
    }
    return frame - frames_ago;
}

void wr_ms_run_timers_with_receiver(wr_ms_receiver_view view, wr_station *station)
{
    wr_ms_context own = context_seen_by(view);
    const wr_contention *contention = &station->contention;
    if (contention->state == WR_CONTENTION_BACKOFF) {
        int64_t *offered = &own.last_opportunity_frame[contention->set];
        *offered = wr_earlier(*offered, last_usable_frame(view));
    }
    wr_station_run_timers(station, &own);
}

void wr_ms_start_counting(wr_ms_receiver_view view, wr_opportunity_set set)
{
    view.reception->counted_frame = view.context->frame;
    view.reception->counted_opportunities = view.context->opportunities_passed[set];
}

/* Of the maps in the `frames` before this one. */
static double missed_share(wr_ms_receiver_view view, int64_t frames)
{
    const int64_t samples = wr_earlier(frames, MOST_SAMPLED_FRAMES);
    double share = 0;
    for (int64_t i = 0; i < samples; i++) {
        share += !decodes_map(view, 1 + i * frames / samples) / (double)samples;
    }
    return share;
}

int64_t wr_ms_count_missed(wr_ms_receiver_view view, wr_opportunity_set set, uint32_t offered)
{
    wr_ms_reception *reception = view.reception;
    const wr_ms_context *context = view.context;
    const int64_t earlier = context->opportunities_passed[set] - reception->counted_opportunities;
    const double share = missed_share(view, context->frame - reception->counted_frame);
    const bool is_usable = has_present_ucd(view) && decodes_map(view, 0);
    reception->counted_frame = context->frame + 1;
    reception->counted_opportunities = context->opportunities_passed[set] + offered;
    return llrint(share * (double)earlier) + (is_usable ? 0 : offered);
}
