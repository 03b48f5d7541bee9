/* The figures of Boone, Barbeau and Kranakis on prioritised ranging, and what the paper says of
 * them. */
#include "analysis/papers/paper.h"

/* The paper's equation (1), summed, for the opportunities that both classes use. */
static double collided_by_formula(const wr_point_result *result, const char *path)
{
    (void)path;
    const wr_scenario *scenario = &result->scenario;
    const wr_priority *priority = &scenario->priority.strategy;
    const double shared = priority->zoning == WR_ZONING_NONE ? 1 : 1 - priority->zone_share;
    const double pairs =
        shared * scenario->ranging.opportunities * scenario->ranging.codes[WR_FOR_INITIAL];
    const double stations =
        shared * scenario->groups.items[0].per_frame + scenario->groups.items[1].per_frame;
    return stations * (1 - pow(1 - 1 / pairs, stations - 1));
}

static double collided_per_trial(const wr_point_result *result, const char *path)
{
    (void)path;
    const wr_summary *summary = &result->summary;
    return (wr_summary_value(summary, "ranging.emergency.collided") +
            wr_summary_value(summary, "ranging.public.collided")) /
           summary->trials;
}

/* clang-format off */
#define LOADS {"Emergency/public arrivals per frame", \
    "stations.responders.per_frame=# stations.crowd.per_frame=#", "10/25 25/50 50/75 50/100"}
#define CODE_SHARES {"Emergency share of the codes (%)", "priority.code_share=#%", "0 25 50 75"}
#define ONE_FRAME "stations.responders.frames=1 stations.crowd.frames=1"
#define SPLIT(share)   "priority.zone=split priority.zone_share=" share
#define OVERLAP(share) "priority.zone=overlap priority.zone_share=" share
#define FIRST_HALF  WR_BY_SIMULATION, "ranging.emergency.first_half"
#define CROSS_CLASS WR_BY_SIMULATION, "ranging.emergency.collided_cross_class_share"
#define COLLIDED(class) WR_BY_SIMULATION, "ranging." class ".collided_share"
#define ZONES(measured, zone)                                                      \
    {"no zone", measured, "", NULL},                                               \
    {"25% zone", measured, zone("25%"), NULL},                                     \
    {"50% zone", measured, zone("50%"), NULL},                                     \
    {"75% zone", measured, zone("75%"), NULL}
#define ZONES_HELP                                                                 \
    {"25% zone less no zone", WR_GAP(1, 0), WR_SAYS_AT_MOST(0)},                   \
    {"50% zone less no zone", WR_GAP(2, 0), WR_SAYS_AT_MOST(0)},                   \
    {"75% zone less no zone", WR_GAP(3, 0), WR_SAYS_AT_MOST(0)}
#define IN_FIRST_HALF "Emergency stations in the first half", "%"

static const wr_exhibit EXHIBITS[] = {
    {"Figure 4", "Stations that collide in the shared opportunities of one frame",
     "Collided stations", "", LOADS, ONE_FRAME " ranging.retries=0",
     .curves = {
         {"no zone", WR_BY_FORMULA, NULL, "", collided_by_formula},
         {"25% zone", WR_BY_FORMULA, NULL, OVERLAP("25%"), collided_by_formula},
         {"50% zone", WR_BY_FORMULA, NULL, OVERLAP("50%"), collided_by_formula},
         {"75% zone", WR_BY_FORMULA, NULL, OVERLAP("75%"), collided_by_formula},
         {"no zone, simulated", WR_BY_SIMULATION, NULL, "", collided_per_trial},
     },
     .claims = {{"simulated over equation (1), no zone", WR_RATIO(4, 0), WR_SAYS_ABOUT(1)}},
     .note = "The text does not say how many stations it puts in the shared opportunities. We take "
             "all the public ones, and the emergency ones in proportion."},

    {"Figure 5, Table 2", "A split zone", IN_FIRST_HALF, LOADS, "",
     .curves = {ZONES(FIRST_HALF, SPLIT)},
     .claims = {
         {"no zone", .curve = 0, WR_SAYS_RANGE(49.44, 49.61)},
         {"25% zone", .curve = 1, WR_SAYS_RANGE(40.05, 41.98)},
         {"50% zone", .curve = 2, WR_SAYS_RANGE(57.60, 62.65)},
         {"75% zone", .curve = 3, WR_SAYS_RANGE(71.24, 75.84)},
     },
     .note = "The paper does not say how backoff counts opportunities, nor how answers are ordered "
             "within a frame. Ours counts those that the class may use, and answers by opportunity, "
             "the zone's first. Nothing is fitted to the paper's values."},

    {"Figure 6, Table 3", "An overlapping zone", IN_FIRST_HALF, LOADS, "",
     .curves = {ZONES(FIRST_HALF, OVERLAP)},
     .claims = {
         {"25% zone", .curve = 1, WR_SAYS_RANGE(53.12, 54.28)},
         {"50% zone", .curve = 2, WR_SAYS_RANGE(60.06, 64.58)},
         {"75% zone", .curve = 3, WR_SAYS_RANGE(73.72, 77.80)},
     },
     .note = "The same details are open as for Table 2."},

    {"Figure 7, upper", "Collisions across classes beside an overlapping zone, one frame of arrivals",
     "Emergency codes that met a public one", "%", LOADS, ONE_FRAME,
     .curves = {ZONES(CROSS_CLASS, OVERLAP)},
     .claims = {ZONES_HELP}},

    {"Figure 7, lower", "The same with five frames of arrivals",
     "Emergency codes that met a public one", "%", LOADS, "",
     .curves = {ZONES(CROSS_CLASS, OVERLAP)},
     .claims = {ZONES_HELP},
     .note = "The paper gives the trend, but no values. A zone takes emergency codes out of the "
             "shared opportunities, but it also concentrates the public in them, so it gains "
             "little under a sustained load."},

    {"Section 5.2, order", "Emergency codes, at 50/100 arrivals", IN_FIRST_HALF, CODE_SHARES, "",
     .curves = {
         {"50% overlapping zone", FIRST_HALF, OVERLAP("50%"), NULL},
         {"75% overlapping zone", FIRST_HALF, OVERLAP("75%"), NULL},
     },
     .claims = {{"change with the share of codes, 50% zone", .is_of_spread = true, WR_SAYS_ABOUT(0)}},
     .note = "The paper finds little effect except at extreme partitions. In our runs the class "
             "with fewer codes collides more, and so is answered later, at moderate partitions "
             "too."},

    {"Section 5.2, collisions", "Emergency codes beside a 75% overlapping zone, at 50/100 arrivals",
     "Codes that collided", "%", CODE_SHARES, OVERLAP("75%"),
     .curves = {
         {"emergency", COLLIDED("emergency"), "", NULL},
         {"public", COLLIDED("public"), "", NULL},
     },
     .claims = {{"public, with 75% of the codes for emergencies", "75", .curve = 1, WR_SAYS_AT_LEAST(30)}}},

    {"Figure 8", "A 50% split zone, and public answers delayed", IN_FIRST_HALF, LOADS, SPLIT("50%"),
     .curves = {
         {"no delay", FIRST_HALF, "", NULL},
         {"10 ms", FIRST_HALF, "priority.public_delay=10ms", NULL},
         {"20 ms", FIRST_HALF, "priority.public_delay=20ms", NULL},
         {"30 ms", FIRST_HALF, "priority.public_delay=30ms", NULL},
     },
     .claims = {
         {"10 ms", .curve = 1, WR_SAYS_ABOUT(84)},
         {"20 ms", .curve = 2, WR_SAYS_RANGE(93.70, 98.91)},
     },
     .note = "The value for 10 ms is the paper's gain of 70% over no zone."},
};

const wr_paper wr_ranging_paper = {
    "ranging",
    "Boone, Barbeau and Kranakis: Prioritized Access for Emergency Stations in Next Generation "
    "Broadband Wireless Networks",
    "phy = ideal  trials = 1000\n"
    "cell { responses_per_frame = unlimited }\n"
    "stations responders { class = emergency  per_frame = 50   frames = 5 }\n"
    "stations crowd      { class = public     per_frame = 100  frames = 5 }\n",
    EXHIBITS, WR_COUNT_OF(EXHIBITS),
};
/* clang-format on */
