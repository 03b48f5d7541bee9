/* The preemption paper, and the chapter that compares its policy with two others in the
 * same cell. */
#include "analysis/papers/paper.h"

static double cut_off_share(const wr_point_result *result, const char *path)
{
    (void)path;
    return wr_summary_value(&result->summary, "admission.public.terminated") /
           (1 - wr_summary_value(&result->summary, "admission.public.loss"));
}

/* clang-format off */
static const char SCENARIO[] =
    "phy = none  duration = 200h  warmup = 1h\n"
    "stations responders { class = emergency  rate = 15/min  hold = 100s }\n"
    "stations travellers { class = handoff    rate = 6/min   hold = 100s }\n"
    "stations crowd      { class = public     rate = 60/min  hold = 100s }\n"
    "admission {\n"
    "  channels = 50\n"
    "  queue handoff { length = 5  patience = 5s }\n"
    "  queue public  { length = 5  patience = 5s }\n"
    "}\n";

#define PATIENT "admission.policy=threshold admission.queue.handoff.patience=10s admission.queue.public.patience=25s"
#define EMERGENCY_QUEUE " admission.queue.emergency.length=5 admission.queue.emergency.patience=28s"
#define TUNED  "admission.policy=threshold admission.threshold=auto"
#define PURE   "admission.policy=threshold admission.threshold=50 admission.queue.handoff.length=0 admission.queue.public.length=0"
#define SINGLE "admission.policy=single_preemption"
#define APS    "admission.policy=probabilistic admission.emergency_share=auto" EMERGENCY_QUEUE
#define PURQ   "admission.policy=round_robin admission.guard_channels=1" EMERGENCY_QUEUE
#define FIXED_PURQ PURQ " admission.patience_law=fixed"

#define THRESHOLDS {"Preemption threshold", "admission.threshold=#", "0 5 10 13 14 20 25 30 40 50"}
#define EMERGENCY_LOADS {"Emergency calls per minute (the cell carries 30)", "stations.responders.rate=#/min", "3 6 9 15 24 36 48"}
#define PUBLIC_LOADS {"Public calls per minute (the cell carries 30)", "stations.crowd.rate=#/min", "30 45 60 90 120 150"}
#define LIGHT "stations.responders.rate=9/min"
#define HEAVY "stations.responders.rate=48/min"

#define SOLVED(label, path, changes)    {label, WR_BY_CHAIN, "admission." path, changes, NULL}
#define SIMULATED(label, path, changes) {label, WR_BY_SIMULATION, "admission." path, changes, NULL}
#define OCCUPANCY "Public and handoff occupancy", "%"
#define FOUR_POLICIES                                           \
    SOLVED("threshold, tuned", "public_occupancy", TUNED),      \
    SIMULATED("PURQ-AC", "public_occupancy", FIXED_PURQ),       \
    SIMULATED("single preemption", "public_occupancy", SINGLE), \
    SOLVED("pure preemption", "public_occupancy", PURE)
#define THREE_POLICIES(path) \
    SOLVED("PTS", path, TUNED), SOLVED("APS", path, APS), SIMULATED("PURQ-AC", path, PURQ)

static const wr_exhibit PAPER[] = {
    {"Figure 6", "Gross service time of public calls", "Gross service time", "s",
     {"Preemption threshold", "admission.threshold=#", "5 10 13 14 20 25 30 40 50"}, PATIENT,
     .curves = {
         SOLVED("successful", "public.successful_service_s", ""),
         SOLVED("terminated", "public.terminated_service_s", ""),
         SIMULATED("successful, simulated", "public.successful_service_s", ""),
         SIMULATED("terminated, simulated", "public.terminated_service_s", ""),
     },
     .claims = {
         {"successful less terminated", WR_GAP(0, 1), WR_SAYS(0)},
         {"simulated less solved, successful", WR_GAP(2, 0), WR_SAYS_ABOUT(0)},
     },
     .note = "The paper's proof gives every call the same risk of preemption, but the risk depends "
             "on the state in which a call starts. We follow one call through the chain."},

    {"Figure 7", "Occupancy against the threshold", "Share of the channels", "%", THRESHOLDS, PATIENT,
     .curves = {
         SOLVED("public", "public_occupancy", ""),
         SOLVED("emergency", "emergency.occupancy", ""),
         SIMULATED("public, simulated", "public_occupancy", ""),
         SIMULATED("emergency, simulated", "emergency.occupancy", ""),
     },
     .claims = {
         {"public, at threshold 13", "13", WR_SAYS_AT_LEAST(75)},
         {"public, at threshold 14", "14", WR_SAYS_AT_MOST(75)},
         {"simulated less solved, public", WR_GAP(2, 0), WR_SAYS_ABOUT(0)},
     }},

    {"Figure 8", "The threshold that keeps 75% for the public", "Threshold", "", EMERGENCY_LOADS, PATIENT,
     .curves = {{"tuned", WR_BY_CHAIN, NULL, TUNED, wr_measure_tuned_value}},
     .claims = {
         {"up to 20% of capacity", "3 6", WR_SAYS(50)},
         {"at 30% of capacity", "9", WR_SAYS(15)},
         {"at heavier loads", "15 24 36 48", WR_SAYS_ABOUT(13)},
     }},

    {"Figure 9", "A tuned threshold, and a fixed one", OCCUPANCY, EMERGENCY_LOADS, PATIENT,
     .curves = {
         SOLVED("tuned", "public_occupancy", TUNED),
         SOLVED("fixed at 13", "public_occupancy", "admission.threshold=13"),
     },
     .claims = {{"fixed less tuned", WR_GAP(1, 0), WR_SAYS_ABOUT(0)}}},

    {"Figure 10", "Four policies, with emergency load at 30% of capacity", OCCUPANCY, PUBLIC_LOADS, LIGHT,
     .curves = {FOUR_POLICIES},
     .claims = {
         {"threshold", .curve = 0, WR_SAYS_AT_LEAST(75)},
         {"PURQ-AC", .curve = 1, WR_SAYS_AT_LEAST(75)},
         {"single preemption, at its best", "150", .curve = 2, WR_SAYS_ABOUT(70)},
         {"pure preemption, at its best", "150", .curve = 3, WR_SAYS_ABOUT(70)},
     },
     .note = "The text does not give the range of public loads; ours is one to five times capacity."},

    {"Figure 11", "Four policies, with emergency load at 160% of capacity", OCCUPANCY, PUBLIC_LOADS, HEAVY,
     .curves = {FOUR_POLICIES},
     .claims = {
         {"threshold", .curve = 0, WR_SAYS_AT_LEAST(75)},
         {"PURQ-AC, public load at capacity", "30", .curve = 1, WR_SAYS(58)},
         {"single preemption, public load at capacity", "30", .curve = 2, WR_SAYS_ABOUT(35)},
         {"pure preemption, public load at capacity", "30", .curve = 3, WR_SAYS_ABOUT(2)},
     },
     .note = "PURQ-AC has the fixed patience that this paper states. The chapter gives the same 58% "
             "for a mean patience, and exponential patience comes closer to it: see its Figure 8. "
             "At the lightest public load, no threshold leaves the public 75%."},

    {"Figure 12", "Success against the emergency load", "Calls that succeed", "%", EMERGENCY_LOADS, "",
     .curves = {
         SOLVED("threshold, emergency", "emergency.success", TUNED),
         SIMULATED("PURQ-AC, emergency", "emergency.success", FIXED_PURQ),
         SOLVED("threshold, handoff", "handoff.success", TUNED),
         SIMULATED("PURQ-AC, handoff", "handoff.success", FIXED_PURQ),
     },
     .claims = {
         {"threshold, emergency, up to 20% of capacity", "3 6", .curve = 0, WR_SAYS_ABOUT(100)},
         {"PURQ-AC, emergency, at 10% of capacity", "3", .curve = 1, WR_SAYS_ABOUT(90)},
         {"handoff, PURQ-AC less threshold", WR_GAP(3, 2), WR_SAYS_AT_LEAST(0)},
     },
     .note = "The distribution of patience matters here. The paper's value lies between our "
             "result for fixed patience, above, and our result for exponential patience in the "
             "chapter's Figure 9."},

    {"Figure 13", "Wait against the emergency load", "Wait of served calls", "s", EMERGENCY_LOADS, "",
     .curves = {
         SOLVED("threshold, handoff", "handoff.wait_s", TUNED),
         SOLVED("threshold, public", "public.wait_s", TUNED),
         SIMULATED("PURQ-AC, emergency", "emergency.wait_s", FIXED_PURQ),
         SIMULATED("PURQ-AC, public", "public.wait_s", FIXED_PURQ),
     },
     .claims = {
         {"threshold, handoff", .curve = 0, WR_SAYS_AT_MOST(2)},
         {"threshold, public", .curve = 1, WR_SAYS_ABOUT(3.5)},
         {"PURQ-AC, emergency, at its longest", "48", .curve = 2, WR_SAYS_ABOUT(15)},
         {"PURQ-AC, public, at its longest", "48", .curve = 3, WR_SAYS_ABOUT(5)},
     },
     .note = "The text does not give the range of loads, nor whether its waits count calls that "
             "gave up. Ours are of served calls, up to 160% of capacity."},
};

static const wr_exhibit CHAPTER[] = {
    {"Figure 7", "Three policies, with emergency load at 30% of capacity", OCCUPANCY, PUBLIC_LOADS, LIGHT,
     .curves = {THREE_POLICIES("public_occupancy")},
     .claims = {
         {"PTS, public load above capacity", "45 60 90 120 150", .curve = 0, WR_SAYS_AT_LEAST(75)},
         {"APS, public load above capacity", "45 60 90 120 150", .curve = 1, WR_SAYS_AT_LEAST(75)},
         {"PURQ-AC, public load above capacity", "45 60 90 120 150", .curve = 2, WR_SAYS_AT_LEAST(75)},
     }},

    {"Figure 8", "Three policies, with emergency load at 160% of capacity", OCCUPANCY, PUBLIC_LOADS, HEAVY,
     .curves = {THREE_POLICIES("public_occupancy")},
     .claims = {
         {"PTS", .curve = 0, WR_SAYS_AT_LEAST(75)},
         {"APS, from 1.5 times capacity", "45 60 90 120 150", .curve = 1, WR_SAYS_AT_LEAST(75)},
         {"APS less PURQ-AC, public load at capacity", "30", WR_GAP(1, 2), WR_SAYS_AT_LEAST(0)},
         {"PURQ-AC, public load at capacity", "30", .curve = 2, WR_SAYS(58)},
         {"PURQ-AC, below 5 times capacity", "30 45 60 90 120", .curve = 2, WR_SAYS_AT_MOST(75)},
     },
     .note = "The chapter gives no size for PURQ-AC's super count, and ours has none. Ours keeps "
             "one guard channel, as the preemption paper does."},

    {"Figure 9", "Success against the emergency load", "Calls that succeed", "%", EMERGENCY_LOADS, "",
     .curves = {
         THREE_POLICIES("emergency.success"),
         SOLVED("PTS, handoff", "handoff.success", TUNED),
         SOLVED("APS, handoff", "handoff.success", APS),
         SIMULATED("PURQ-AC, handoff", "handoff.success", PURQ),
     },
     .claims = {
         {"emergency, PTS less APS, up to 20% of capacity", "3 6", WR_GAP(0, 1), WR_SAYS_AT_LEAST(0)},
         {"emergency, APS less PURQ-AC, likewise", "3 6", WR_GAP(1, 2), WR_SAYS_AT_LEAST(0)},
     }},

    {"Figure 10", "Wait of emergency calls", "Wait of served calls", "s", EMERGENCY_LOADS, "",
     .curves = {THREE_POLICIES("emergency.wait_s")},
     .claims = {
         {"PTS", .curve = 0, WR_SAYS(0)},
         {"APS less PURQ-AC, at moderate load", "3 6 9", WR_GAP(1, 2), WR_SAYS_AT_MOST(0)},
     }},

    {"Figure 11", "Wait of public calls", "Wait of served calls", "s", EMERGENCY_LOADS, "",
     .curves = {THREE_POLICIES("public.wait_s")},
     .claims = {
         {"APS less PTS", WR_GAP(1, 0), WR_SAYS_ABOUT(0)},
         {"APS less PURQ-AC", WR_GAP(1, 2), WR_SAYS_AT_MOST(0)},
     }},

    {"Figure 12", "Public calls cut off", "Served public calls lost to preemption", "%", EMERGENCY_LOADS, "",
     .curves = {
         {"PTS", WR_BY_CHAIN, NULL, TUNED, cut_off_share},
         {"APS", WR_BY_CHAIN, NULL, APS, cut_off_share},
         {"PURQ-AC", WR_BY_SIMULATION, NULL, PURQ, cut_off_share},
     },
     .claims = {
         {"PTS, from 20% of capacity", "6 9 15 24 36 48", .curve = 0, WR_SAYS_ABOUT(10)},
         {"APS", .curve = 1, WR_SAYS(0)},
         {"PURQ-AC", .curve = 2, WR_SAYS(0)},
     }},
};

const wr_paper wr_preemption_paper = {
    "preemption",
    "Zhou and Beard, 2009: A Controlled Preemption Scheme for Emergency Applications in Cellular Networks",
    SCENARIO, PAPER, WR_COUNT_OF(PAPER),
};

const wr_paper wr_chapter_paper = {
    "chapter",
    "Zhou and Beard, 2011: Providing Emergency Services in Public Cellular Networks",
    SCENARIO, CHAPTER, WR_COUNT_OF(CHAPTER),
};
/* clang-format on */
