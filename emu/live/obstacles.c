#include "emu/live/obstacles.h"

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

static void watch_answer(wr_obstacle_watch *watch, const wr_rng_rsp *answer, uint32_t stations)
{
    const bool is_ours =
        answer->address != 0
            ? answer->address - watch->first_address < stations
            : wr_code_set_has(&watch->sent[answer->code.frame_lsb], answer->code.code);
    watch->lately.answers += is_ours;
    watch->lately.successes += is_ours && answer->status == WR_RANGING_SUCCESS;
    watch->lately.aborts += is_ours && answer->status == WR_RANGING_ABORT;
}

void wr_watch_downlink(wr_obstacle_watch *watch, const wr_reception *reception, uint32_t stations)
{
    if (watch->lately.frames == WINDOW_FRAMES) {
        watch->earlier = watch->lately;
        watch->lately = (wr_sightings){0};
    }
    watch->lately.frames++;
    watch->lately.preambles += reception->status != WR_RECEPTION_NO_PREAMBLE;
    watch->lately.maps += reception->status == WR_RECEPTION_GOOD;
    const wr_downlink *downlink = reception->downlink;
    for (size_t i = 0; downlink != NULL && i < downlink->messages.count; i++) {
        if (downlink->messages.items[i].type == WR_RNG_RSP) {
            watch_answer(watch, &downlink->messages.items[i].rng_rsp, stations);
        }
    }
}

void wr_watch_uplink(wr_obstacle_watch *watch, const wr_sent_uplink *sent)
{
    wr_code_set *codes = &watch->sent[(uint8_t)sent->frame];
    *codes = (wr_code_set){0};
    for (size_t i = 0; i < sent->codes.count; i++) {
        if (wr_method_is_entry(sent->codes.items[i].place.method)) {
            wr_code_set_add(codes, sent->codes.items[i].code);
            watch->lately.codes++;
        }
    }
}

void wr_watch_entry(wr_obstacle_watch *watch)
{
    watch->lately.entries++;
}

wr_obstacle wr_obstacle_seen(const wr_obstacle_watch *watch)
{
#define SEEN(what) (watch->earlier.what + watch->lately.what)
    if (2 * SEEN(preambles) <= SEEN(frames)) {
        return WR_OBSTACLE_NO_PREAMBLE;
    }
    if (2 * SEEN(maps) <= SEEN(frames)) {
        return WR_OBSTACLE_NO_MAP;
    }
    if (SEEN(aborts) > 0) {
        return WR_OBSTACLE_ABORTED;
    }
    return SEEN(entries) > 0     ? WR_OBSTACLE_NONE
           : SEEN(successes) > 0 ? WR_OBSTACLE_NO_CIDS
           : SEEN(answers) > 0   ? WR_OBSTACLE_NOT_RANGED
           : SEEN(codes) > 0     ? WR_OBSTACLE_NO_ANSWER
                                 : WR_OBSTACLE_NO_REGION;
#undef SEEN
}
