#include "emu/live/link_monitor.h"

enum { WINDOW_FRAMES = 100 };

static const struct {
    const char *name;
    const char *advice;
} OBSTACLES[] = {
    [WR_OBSTACLE_NONE] = {"none", "nothing is in their way"},
    [WR_OBSTACLE_NO_PREAMBLE] = {"no_preamble",
                                 "no preamble; is the base station on, with the same frequency and "
                                 "bandwidth, and strong enough?"},
    [WR_OBSTACLE_NO_MAP] = {"no_map", "no map: there is a preamble, but what follows does not "
                                      "decode; the downlink is too weak, or clipped"},
    [WR_OBSTACLE_NO_COVERAGE] = {"no_coverage",
                                 "the scenario's losses put them out of the downlink's reach"},
    [WR_OBSTACLE_NO_REGION] = {"no_region", "no turn: the maps offer no opportunity that they may "
                                            "use, or they are in a long backoff"},
    [WR_OBSTACLE_NO_ANSWER] = {"no_answer", "no answer to their codes; check the uplink's gains, "
                                            "radio.delay_samples at both ends, and cell.radius"},
    [WR_OBSTACLE_NOT_RANGED] =
        {"not_ranged",
         "they are told to correct themselves again and again; compare cell.radius "
         "and ranging.t3 at both ends, and on USRPs set the gains so that the base station "
         "shows codes near 0 dB"},
    [WR_OBSTACLE_NO_CIDS] =
        {"no_cids", "their codes are accepted, but their RNG-REQs are not "
                    "answered; the uplink is too noisy for data, or ranging.t3 is shorter than the "
                    "base station's"},
    [WR_OBSTACLE_ABORTED] = {"aborted",
                             "aborted: the base station has no CIDs left; see cell.max_stations"},
};

const char *wr_obstacle_name(wr_obstacle obstacle)
{
    return OBSTACLES[obstacle].name;
}

const char *wr_obstacle_advice(wr_obstacle obstacle)
{
    return OBSTACLES[obstacle].advice;
}

static void count_answer(wr_link_monitor *monitor, const wr_rng_rsp *answer, uint32_t stations)
{
    const bool is_ours =
        answer->address != 0
            ? answer->address - monitor->first_address < stations
            : wr_code_set_has(&monitor->sent[answer->code.frame_lsb], answer->code.code);
    monitor->current.answers += is_ours;
    monitor->current.successes += is_ours && answer->status == WR_RANGING_SUCCESS;
    monitor->current.aborts += is_ours && answer->status == WR_RANGING_ABORT;
}

void wr_link_monitor_downlink(wr_link_monitor *monitor, const wr_reception *reception,
                              uint32_t stations)
{
    if (monitor->current.frames == WINDOW_FRAMES) {
        monitor->previous = monitor->current;
        monitor->current = (wr_link_counters){0};
    }
    monitor->current.frames++;
    monitor->uncovered_frames -= monitor->uncovered_frames > 0;
    monitor->current.preambles += reception->status != WR_RECEPTION_NO_PREAMBLE;
    monitor->current.maps += reception->status == WR_RECEPTION_GOOD;
    const wr_downlink *downlink = reception->downlink;
    for (size_t i = 0; downlink != NULL && i < downlink->messages.count; i++) {
        if (downlink->messages.items[i].type == WR_RNG_RSP) {
            count_answer(monitor, &downlink->messages.items[i].rng_rsp, stations);
        }
    }
}

void wr_link_monitor_uplink(wr_link_monitor *monitor, const wr_sent_uplink *sent)
{
    wr_code_set *codes = &monitor->sent[(uint8_t)sent->frame];
    *codes = (wr_code_set){0};
    for (size_t i = 0; i < sent->codes.count; i++) {
        if (sent->codes.items[i].is_entry) {
            wr_code_set_add(codes, sent->codes.items[i].code);
            monitor->current.codes++;
        }
    }
}

void wr_link_monitor_entry(wr_link_monitor *monitor)
{
    monitor->current.entries++;
}

static wr_link_counters sum_of(const wr_link_counters *a, const wr_link_counters *b)
{
    return (wr_link_counters){
        .frames = a->frames + b->frames,
        .preambles = a->preambles + b->preambles,
        .maps = a->maps + b->maps,
        .codes = a->codes + b->codes,
        .answers = a->answers + b->answers,
        .successes = a->successes + b->successes,
        .aborts = a->aborts + b->aborts,
        .entries = a->entries + b->entries,
    };
}

wr_obstacle wr_link_monitor_obstacle(const wr_link_monitor *monitor)
{
    const wr_link_counters total = sum_of(&monitor->previous, &monitor->current);
    if (2 * total.preambles <= total.frames) {
        return WR_OBSTACLE_NO_PREAMBLE;
    }
    if (2 * total.maps <= total.frames) {
        return WR_OBSTACLE_NO_MAP;
    }
    if (total.aborts > 0) {
        return WR_OBSTACLE_ABORTED;
    }
    if (total.entries + total.codes == 0 && monitor->uncovered_frames > 0) {
        return WR_OBSTACLE_NO_COVERAGE;
    }
    return total.entries > 0     ? WR_OBSTACLE_NONE
           : total.successes > 0 ? WR_OBSTACLE_NO_CIDS
           : total.answers > 0   ? WR_OBSTACLE_NOT_RANGED
           : total.codes > 0     ? WR_OBSTACLE_NO_ANSWER
                                 : WR_OBSTACLE_NO_REGION;
}
