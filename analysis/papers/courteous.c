/* The figures of Tata and Kadoch (2014) on courteous priority access.
 *
 * The summary is by class and by network, and the paper's figures are by network and usage. So
 * each network's emergency bearers have a class to themselves, which these policies ignore, and
 * its routine bearers are the rest of it. */
#include <string.h>

#include "analysis/papers/paper.h"

static double figure(const wr_point_result *result, const char *row, const char *name)
{
    char path[96];
    snprintf(path, sizeof path, "%s.%s", row, name);
    const double value = wr_summary_value(&result->summary, path);
    return isnan(value) ? 0 : value;
}

static double active_in(const wr_point_result *result, const char *row)
{
    return figure(result, row, "offered") * figure(result, row, "success") -
           figure(result, row, "completed");
}

static double blocked_in(const wr_point_result *result, const char *row)
{
    return figure(result, row, "offered") * figure(result, row, "loss");
}

static double preempted_in(const wr_point_result *result, const char *row)
{
    return figure(result, row, "preempted");
}

/* `bearers` is a row of the summary: a class for emergency bearers, a network for routine ones. */
static double per_trial(const wr_point_result *result, const char *bearers,
                        double (*count)(const wr_point_result *result, const char *row))
{
    const double urgent =
        strcmp(bearers, "networks.public_safety") == 0 ? count(result, "admission.emergency")
        : strcmp(bearers, "networks.commercial") == 0  ? count(result, "admission.handoff")
                                                       : 0;
    return round(count(result, bearers) - urgent) / result->summary.trials;
}

static double active(const wr_point_result *result, const char *bearers)
{
    return per_trial(result, bearers, active_in);
}

static double blocked(const wr_point_result *result, const char *bearers)
{
    return per_trial(result, bearers, blocked_in);
}

static double preempted(const wr_point_result *result, const char *bearers)
{
    return per_trial(result, bearers, preempted_in);
}

/* clang-format off */
#define SAFETY_URGENT      "admission.emergency"
#define SAFETY_ROUTINE     "networks.public_safety"
#define COMMERCIAL_URGENT  "admission.handoff"
#define COMMERCIAL_ROUTINE "networks.commercial"
#define CELL(name) " admission.small_cell." name ".channels=150"
#define GROUP(number, setting) " admission.group.fcg" #number "." setting
/* The paper's section 4.4: each public safety group lends to the commercial group below it. */
#define RUS_CAMF "admission.grouping=usage" GROUP(1, "loss_threshold=5%")           \
    GROUP(2, "limit=1260") GROUP(2, "loan_cap=100") GROUP(2, "loss_tolerance=50%")  \
    GROUP(3, "limit=950") GROUP(3, "loan_cap=0")                                   \
    GROUP(4, "limit=300") GROUP(4, "loan_cap=100") GROUP(4, "loss_tolerance=50%")
#define CAMF "admission.grouping=network" GROUP(1, "loss_threshold=5%")             \
    GROUP(2, "limit=700") GROUP(2, "loan_cap=200") GROUP(2, "loss_tolerance=30%")
#define CLASSICAL " admission.policy=classical"
#define TIMES {"Time (s)", "duration=#s", "125 150 175 200 250 300 400 500 600"}
#define POLICIES(bearers, measure) TIMES, "", .curves = {                           \
    {"classical", WR_BY_REPLICATION, bearers, RUS_CAMF CLASSICAL, measure},         \
    {"CPA", WR_BY_REPLICATION, bearers, RUS_CAMF, measure},                         \
    {"CPAwO", WR_BY_REPLICATION, bearers, RUS_CAMF CELL("a") CELL("b") CELL("c") CELL("d"), measure}, \
    {"classical on CAMF", WR_BY_REPLICATION, bearers, CAMF CLASSICAL, measure},     \
    {"CPA on CAMF", WR_BY_REPLICATION, bearers, CAMF, measure}}
#define CPA_LESS_CLASSICAL(bound)                                                   \
    {"CPA less classical, at the end", "600", WR_GAP(1, 0), bound},                 \
    {"the same on CAMF", "600", WR_GAP(4, 3), bound}
#define CPA_HAS_FEWER  CPA_LESS_CLASSICAL(WR_SAYS_AT_MOST(0))
#define CPA_HAS_MORE   CPA_LESS_CLASSICAL(WR_SAYS_AT_LEAST(0))
#define CPAWO_HAS_MORE {"CPAwO less classical, at the end", "600", WR_GAP(2, 0), WR_SAYS_AT_LEAST(0)}
#define CPAWO_HAS_NONE {"CPAwO", .curve = 2, WR_SAYS(0)}

static const wr_exhibit EXHIBITS[] = {
    {"Figure 4", "Active public safety emergency bearers", "Active bearers", "",
     POLICIES(SAFETY_URGENT, active), .claims = {CPA_HAS_FEWER, CPAWO_HAS_MORE},
     .note = "The paper gives arrivals, but no capacities, lengths or thresholds. Those are ours, as "
             "in configs/courteous.conf, so only the order of the policies can be compared. All "
             "three run on RUS-CAMF. The paper names RUS-CAMF for CPAwO and CAMF for CPA, so CPA "
             "and classical are also compared on CAMF."},
    {"Figure 5", "Active public safety routine bearers", "Active bearers", "",
     POLICIES(SAFETY_ROUTINE, active), .claims = {CPA_HAS_FEWER, CPAWO_HAS_MORE}},
    {"Figure 6", "Active commercial emergency bearers", "Active bearers", "",
     POLICIES(COMMERCIAL_URGENT, active), .claims = {CPA_HAS_MORE, CPAWO_HAS_MORE}},
    {"Figure 7", "Active commercial routine bearers", "Active bearers", "",
     POLICIES(COMMERCIAL_ROUTINE, active), .claims = {CPA_HAS_MORE, CPAWO_HAS_MORE}},
    {"Figure 8", "Blocked commercial routine bearers", "Bearers blocked so far", "",
     POLICIES(COMMERCIAL_ROUTINE, blocked), .claims = {CPA_HAS_FEWER, CPAWO_HAS_NONE}},
    {"Figure 9", "Blocked public safety emergency bearers", "Bearers blocked so far", "",
     POLICIES(SAFETY_URGENT, blocked), .claims = {CPA_HAS_MORE, CPAWO_HAS_NONE}},
    {"Figure 10", "Blocked public safety routine bearers", "Bearers blocked so far", "",
     POLICIES(SAFETY_ROUTINE, blocked), .claims = {CPA_HAS_MORE, CPAWO_HAS_NONE}},
    {"Figure 11", "Preempted commercial routine bearers", "Bearers preempted so far", "",
     POLICIES(COMMERCIAL_ROUTINE, preempted), .claims = {CPA_HAS_FEWER, CPAWO_HAS_NONE}},
};

const wr_paper wr_courteous_paper = {
    "courteous",
    "Tata and Kadoch, 2014: Efficient Priority Access to the Shared Commercial Radio with Offloading "
    "for Public Safety in LTE Heterogeneous Networks",
    "phy = none  duration = 600s  trials = 16\n"
    "stations safety_urgent      { class = emergency  network = public_safety  usage = emergency\n"
    "                              rate = 312.5/min  hold = 60s  start = 120s  may_be_preempted = false }\n"
    "stations safety_routine     { class = public  network = public_safety  usage = routine\n"
    "                              rate = 312.5/min  hold = 60s  start = 120s  may_be_preempted = false }\n"
    "stations commercial_urgent  { class = handoff  network = commercial  usage = emergency\n"
    "                              rate = 800/min  hold = 60s  may_be_preempted = false }\n"
    "stations commercial_routine { class = public  network = commercial  usage = routine\n"
    "                              rate = 300/min  hold = 60s }\n"
    "admission { policy = courteous  channels = 1450 }\n",
    EXHIBITS, WR_COUNT_OF(EXHIBITS),
};
/* clang-format on */
