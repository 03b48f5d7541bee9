/* The figures of Zhou and Beard (2005) on weighted earliest deadline scheduling. */
#include "analysis/papers/paper.h"

/* The paper's waits are of calls that queued. Public calls have no queue, so their loss is the
 * chance that an arrival finds the cell full. */
static double wait_if_queued(const wr_point_result *result, const char *class_name)
{
    char path[64];
    snprintf(path, sizeof path, "admission.%s.loss", class_name);
    const double loss = wr_summary_value(&result->summary, path);
    const double full = wr_summary_value(&result->summary, "admission.public.loss");
    snprintf(path, sizeof path, "admission.%s.wait_s", class_name);
    return wr_summary_value(&result->summary, path) * (1 - loss) / (full - loss);
}

/* clang-format off */
#define BALANCES {"Balance", "admission.balance=#", "0 0.25 0.5 1 2 4 8"}
#define PUBLIC_RATES {"Public calls per second", "stations.crowd.rate=#/s", "0.1 0.2 0.4 0.6 0.8 1"}
#define IMPATIENT_HANDOFF "admission.queue.handoff.patience=5s"
#define EXAMPLE "stations.responders.rate=0.2/s stations.crowd.rate=0.4/s"
#define LOSS(class) {class, WR_BY_CHAIN, "admission." class ".loss", "", NULL}
#define RULE(class) {class ", rule simulated", WR_BY_SIMULATION, "admission." class ".loss", "", NULL}
#define WAITS {"emergency", WR_BY_CHAIN, "emergency", "", wait_if_queued}, \
              {"handoff", WR_BY_CHAIN, "handoff", "", wait_if_queued}
#define LOST "Calls never served", "%"
#define WAITED "Wait of served calls that queued", "s"

static const wr_exhibit EXHIBITS[] = {
    {"Figure 4", "Loss against the balance", LOST, BALANCES, "",
     .curves = {
         LOSS("emergency"), LOSS("handoff"), LOSS("public"), RULE("emergency"), RULE("handoff"),
         {"no queues", WR_BY_CHAIN, "admission.emergency.loss",
          "admission.policy=loss admission.queue.emergency.length=0 admission.queue.handoff.length=0", NULL},
     },
     .claims = {
         {"emergency less handoff, at balance 1", "1", WR_GAP(0, 1), WR_SAYS(0)},
         {"change of public loss with the balance", .curve = 2, .is_of_spread = true, WR_SAYS_ABOUT(0)},
         {"loss without queues", .curve = 5, WR_SAYS(30.12)},
         {"the rule less its chain, emergency, balance 1", "1", WR_GAP(3, 0), WR_SAYS(0)},
     },
     .note = "The paper's chain assigns each freed channel at random. The scheduling rule that "
             "it models serves the call that is about to expire, and so loses fewer calls."},

    {"Figure 5", "Wait against the balance", WAITED, BALANCES, "",
     .curves = {WAITS},
     .claims = {
         {"emergency less handoff, below balance 1", "0 0.25 0.5", WR_GAP(0, 1), WR_SAYS_AT_MOST(0)},
         {"emergency less handoff, above balance 1", "2 4 8", WR_GAP(0, 1), WR_SAYS_AT_LEAST(0)},
     }},

    {"Figure 6", "Loss against the public load", LOST, PUBLIC_RATES, IMPATIENT_HANDOFF,
     .curves = {LOSS("emergency"), LOSS("handoff"), LOSS("public")},
     .claims = {
         {"change of emergency over public loss", WR_RATIO(0, 2), .is_of_spread = true, WR_SAYS(0)},
         {"change of handoff over public loss", WR_RATIO(1, 2), .is_of_spread = true, WR_SAYS(0)},
     }},

    {"Section 4", "Wait against the public load", WAITED, PUBLIC_RATES, IMPATIENT_HANDOFF,
     .curves = {WAITS},
     .claims = {{"change of the emergency wait", .is_of_spread = true, WR_SAYS(0)}}},

    {"Figure 7", "Wait against the emergency load, with 60 channels", WAITED,
     {"Emergency calls per second", "stations.responders.rate=#/s", "0.2 0.4 0.6 0.8 1 1.5 2 3"},
     "admission.channels=60",
     .curves = {WAITS},
     .claims = {{"emergency, at 3 calls a second", "3", WR_SAYS_AT_LEAST(10)}},
     .note = "The text does not give the range of loads. Our waits are exact; the paper's (17) "
             "approximates them."},

    {"Section 5, losses", "The worked example", LOST,
     {"Balance", "admission.balance=#", "0 0.1 0.1875 0.3 0.5 1"}, EXAMPLE,
     .curves = {LOSS("emergency"), LOSS("handoff"), RULE("emergency"), RULE("handoff")},
     .claims = {
         {"emergency, at balance 0.1875", "0.1875", .curve = 0, WR_SAYS(4.97)},
         {"handoff, at balance 0.1875", "0.1875", .curve = 1, WR_SAYS(8.63)},
     }},

    {"Section 5, balance", "The balance that loses 5% of emergency calls", "Balance", "",
     {"Channels", "admission.channels=#", "100"}, EXAMPLE, .emergency_loss = 0.05,
     .curves = {{"tuned", WR_BY_TUNED_CHAIN, NULL, "", wr_measure_tuned_value}},
     .claims = {{"balance", WR_SAYS(0.1875)}},
     .note = "The paper's 0.1875 is the result of four steps of bisection. Our search continues "
             "until it converges."},
};

const wr_paper wr_deadline_paper = {
    "deadline",
    "Zhou and Beard, 2005: Weighted Earliest Deadline Scheduling and Its Analytical Solution for "
    "Admission Control in a Wireless Emergency Network",
    "phy = none  duration = 200h  warmup = 1h\n"
    "stations responders { class = emergency  rate = 0.6/s  hold = 100s }\n"
    "stations travellers { class = handoff    rate = 0.6/s  hold = 100s }\n"
    "stations crowd      { class = public     rate = 0.2/s  hold = 100s }\n"
    "admission {\n"
    "  policy = deadline  channels = 100  balance = 1\n"
    "  queue emergency { length = 10  patience = 10s }\n"
    "  queue handoff   { length = 10  patience = 10s }\n"
    "}\n",
    EXHIBITS, WR_COUNT_OF(EXHIBITS),
};
/* clang-format on */
