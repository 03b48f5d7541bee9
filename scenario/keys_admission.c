/* The keys of call admission, and of the sections within it. */
#include "scenario/enum_names.h"
#include "scenario/key_tables.h"

/* clang-format off */
static const char *const PATIENCE_LAWS[] = {"exponential", "fixed", NULL};
static const char *const DEADLINE_MODELS[] = {"remaining", "memoryless", NULL};
static const char *const GROUPINGS[] = {"network", "usage", "coefficient", NULL};

static const wr_key ADMISSION_KEYS[] = {
    {"policy", AT(admission.core.policy), "loss", "What happens when no channel is free", CHOICE(wr_policy_names)},
    {"channels", AT(admission.core.channels), "50", "The number of channels in the cell", CHANNELS_FROM(1)},
    {"guard_channels", AT(admission.core.guard_channels), "0",
     "The number of last free channels that only handoff calls may take",
     CHANNELS_FROM(0)},
    {"public_limit", AT(admission.core.public_limit), "none",
     "The most public calls at once",
     CHANNELS_FROM(0), OR("none", WR_NO_LIMIT)},
    {"patience_law", AT(admission.core.patience_law), "exponential",
     "The distribution of the time after which a waiting call gives up",
     CHOICE(PATIENCE_LAWS)},
    {"threshold", AT(admission.core.threshold), "none",
     "threshold: emergency calls preempt while fewer than this many are active",
     CHANNELS_FROM(0), .words = {{"none", WR_NO_LIMIT}, {"auto", WR_COUNT_AUTO}}},
    {"emergency_share", AT(admission.core.emergency_share), "25%",
     "probabilistic: the probability that a freed channel goes to the emergency queue",
     SHARE, OR("auto", WR_REAL_AUTO)},
    {"public_occupancy", AT(admission.tuning.public_occupancy), "75%",
     "The share of the channels that an auto parameter keeps for public and handoff calls",
     QUANTITY(WR_SHARE, 0.01, 1)},
    {"tuning_period", AT(admission.tuning.period_s), "1min",
     "The interval at which an auto parameter checks the load",
     TIME_FROM(0.1)},
    {"period", AT(admission.core.period), "4",
     "round_robin: one freed channel in this many goes to the emergency queue",
     COUNT(1, 1e6)},
    {"super_count", AT(admission.core.super_count), "0",
     "round_robin: the most unused turns that the emergency queue may save",
     COUNT(0, 1e6)},
    {"balance", AT(admission.core.balance), "1",
     "deadline: the weight of emergency deadlines, from 0 (emergency first) to inf (handoff first)",
     QUANTITY(WR_PLAIN, 0, 1e12), OR("inf", INFINITY)},
    {"deadline_model", AT(admission.core.deadline_model), "remaining",
     "deadline: the scheduling rule itself, or the random choice that its Markov chain assumes", CHOICE(DEADLINE_MODELS)},
    {"grouping", AT(admission.core.sharing.grouping), "network",
     "classical, courteous: two groups (CAMF), four (RUS-CAMF) or any (G-CAMF)", CHOICE(GROUPINGS)},
    {"public_safety_channels", AT(admission.core.sharing.public_safety_channels), "0",
     "classical, courteous: the channels dedicated to the public safety network", CHANNELS_FROM(0)},
    {"commercial_channels", AT(admission.core.sharing.commercial_channels), "0",
     "classical, courteous: the channels dedicated to the commercial network", CHANNELS_FROM(0)},
    {"loss_window", AT(admission.core.sharing.loss_window_s), "30s",
     "courteous: the time constant of the moving average of each group's loss",
     TIME_FROM(1e-3)},
};

const wr_section wr_admission_section = {
    "admission", WR_SECTION_TOP, NULL, "Call admission. Without this section, stations enter the cell and leave again.", KEYS(ADMISSION_KEYS)};

static const wr_key QUEUE_KEYS[] = {
    {"length", offsetof(wr_queue_config, length), "0", "The most calls that may wait", COUNT(0, 1e6)},
    {"patience", offsetof(wr_queue_config, patience_s), "inf",
     "The mean time after which a waiting call gives up",
     TIME_FROM(1e-6), OR("inf", INFINITY)},
};

const wr_section wr_queue_section = {
    "queue", WR_SECTION_ADMISSION, "CLASS", "The queue for emergency, handoff or public calls.", KEYS(QUEUE_KEYS)};

#define GROUP(field) offsetof(wr_bearer_group_config, field)
static const wr_key BEARER_GROUP_KEYS[] = {
    {"max_coefficient", GROUP(max_coefficient), "inf", "With grouping = coefficient, the largest coefficient in this group",
     QUANTITY(WR_PLAIN, 0, 1000), OR("inf", INFINITY)},
    {"limit", GROUP(limit), "none",
     "The most shared channels that this group and the more urgent ones may hold together",
     CHANNELS_FROM(0), OR("none", WR_NO_LIMIT)},
    {"loan_cap", GROUP(loan_cap), "none",
     "The most channels that it lends to the next less urgent group",
     CHANNELS_FROM(0), OR("none", WR_NO_LIMIT)},
    {"loss_tolerance", GROUP(loss_tolerance), "10%", "The group lends channels while its recent loss is below this", SHARE},
    {"loss_threshold", GROUP(loss_threshold), "5%", "The group borrows channels while its recent loss is at least this", SHARE},
};

const wr_section wr_bearer_group_section = {
    "group", WR_SECTION_ADMISSION, "NAME",
     "A group of bearers for the classical and courteous policies. List them from the least urgent up.", KEYS(BEARER_GROUP_KEYS)};

static const wr_key SMALL_CELL_KEYS[] = {
    {"channels", offsetof(wr_small_cell_config, channels), "0",
     "The number of channels that the small cell has to spare",
     CHANNELS_FROM(0)},
    {"until", offsetof(wr_small_cell_config, until_s), "none",
     "The small cell takes only calls that are expected to end by this time",
     TIME_FROM(0), OR("none", INFINITY)},
};

const wr_section wr_small_cell_section = {
    "small_cell", WR_SECTION_ADMISSION, "NAME", "A small cell to which the courteous policy offloads.", KEYS(SMALL_CELL_KEYS)};
/* clang-format on */
