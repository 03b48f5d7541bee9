#include "tests/admission/random_scenario.h"

#include <string.h>

#include "util/array.h"
#include "util/rng.h"
#include "util/text.h"

typedef struct {
    random_scenario scenario;
    wr_rng rng;
    bool is_markovian;
    const char *policy;
    uint32_t channels;
    uint32_t guard_channels;
} draft;

#define WRITE(at, ...) wr_text_append((at)->scenario.text, sizeof(at)->scenario.text, __VA_ARGS__)
#define PICK(at, list) (list)[wr_rng_below(&(at)->rng, WR_COUNT_OF(list))]

static const char *const CLASSES[] = {"emergency", "handoff", "public"};

static uint32_t between(draft *at, uint32_t least, uint32_t most)
{
    return least + wr_rng_below(&at->rng, most - least + 1);
}

static bool one_in(draft *at, uint32_t count)
{
    return wr_rng_below(&at->rng, count) == 0;
}

/* Returns the channels that a call asks for. */
static uint32_t write_sizes(draft *at)
{
    const uint32_t units = between(at, 1, 3);
    WRITE(at, " units = %u", units);
    if (one_in(at, 3)) {
        WRITE(at, " min_units = %u", between(at, 1, units));
    }
    if (one_in(at, 3)) {
        WRITE(at, " resize_units = %u", between(at, 1, 4));
        WRITE(at, " resize_after = %u.5s", between(at, 1, 30));
    }
    WRITE(at, " may_preempt = %s", one_in(at, 8) ? "false" : "true");
    WRITE(at, " may_be_preempted = %s", one_in(at, 8) ? "false" : "true");
    WRITE(at, " arp = %u", between(at, 1, 15));
    return units;
}

/* Each class offers from 20% to 70% of the cell, so that it is often full. */
static void write_stations(draft *at)
{
    static const char *const DISTRIBUTIONS[] = {"exponential", "fixed",
                                                "lognormal  hold_sigma = 0.6"};
    const bool is_erlang = strcmp(at->policy, "loss") == 0 && at->guard_channels == 0;
    const bool has_any_distribution = !at->is_markovian || is_erlang;
    const uint32_t absent = between(at, 0, 11);
    uint32_t hold_s = 0;
    for (uint32_t i = 0; i < WR_COUNT_OF(CLASSES); i++) {
        hold_s = has_any_distribution || i < 2 ? between(at, 20, 50) : hold_s;
        if (i == absent) {
            continue;
        }
        WRITE(at, "stations s%u { class = %s  hold = %us  hold_law = %s", i, CLASSES[i], hold_s,
              has_any_distribution ? PICK(at, DISTRIBUTIONS) : DISTRIBUTIONS[0]);
        const uint32_t units = at->is_markovian ? 1 : write_sizes(at);
        const double rate_per_s = between(at, 20, 70) / 100.0 * at->channels / units / hold_s;
        WRITE(at, " rate = %.6f/s }\n", rate_per_s);
    }
}

static void write_queues(draft *at)
{
    /* The deadline rule has a choice to make only between two queues. */
    const bool is_deadline = strcmp(at->policy, "deadline") == 0;
    const bool is_patient = one_in(at, is_deadline ? 2 : 3);
    WRITE(at, " patience_law = %s\n", !at->is_markovian && one_in(at, 2) ? "fixed" : "exponential");
    for (uint32_t i = 0; i < WR_COUNT_OF(CLASSES); i++) {
        WRITE(at, " queue %s { length = %u", CLASSES[i], between(at, is_deadline ? 1 : 0, 4));
        if (!is_patient && !one_in(at, 5)) {
            WRITE(at, " patience = %us", between(at, 3, 60));
        }
        WRITE(at, " }\n");
    }
}

static void write_sharing(draft *at)
{
    const bool is_by_usage = one_in(at, 2);
    const uint32_t dedicated = between(at, 0, 1);
    uint32_t limit = at->channels - dedicated;
    WRITE(at, " grouping = %s  public_safety_channels = %u  group g1 {}\n",
          is_by_usage ? "usage" : "network", dedicated);
    for (uint32_t group = 2; group <= (is_by_usage ? 4U : 2U); group++) {
        limit -= between(at, 0, limit / 3);
        WRITE(at, " group g%u { limit = %u  loss_tolerance = %u%% }\n", group, limit,
              between(at, 10, 80));
    }
    WRITE(at, " small_cell a { channels = %u }\n", between(at, 0, 3));
}

static void write_admission(draft *at)
{
    static const char *const BALANCES[] = {"0", "0.3", "1", "3", "inf"};
    WRITE(at, "admission { policy = %s  channels = %u  guard_channels = %u\n", at->policy,
          at->channels, at->guard_channels);
    WRITE(at, " threshold = %u", between(at, 0, at->channels));
    WRITE(at, " emergency_share = %u%%", 10 * between(at, 0, 10));
    WRITE(at, " period = %u", between(at, 1, 4));
    WRITE(at, " super_count = %u", between(at, 0, 2));
    WRITE(at, " balance = %s", PICK(at, BALANCES));
    WRITE(at, " deadline_model = %s", one_in(at, 3) ? "memoryless" : "remaining");
    if (!at->is_markovian && one_in(at, 4)) {
        WRITE(at, " public_limit = %u", between(at, 1, 4));
    }
    if (strcmp(at->policy, "classical") == 0 || strcmp(at->policy, "courteous") == 0) {
        write_sharing(at);
    } else {
        write_queues(at);
    }
    WRITE(at, "}\n");
}

random_scenario random_scenario_of(uint32_t seed, bool is_markovian)
{
    enum { POLICIES_WITH_A_CHAIN = 4 };
    static const char *const POLICIES[] = {"loss",      "threshold",         "probabilistic",
                                           "deadline",  "single_preemption", "round_robin",
                                           "classical", "courteous"};
    draft at = {
        .rng = wr_rng_fork(wr_rng_seeded(seed), is_markovian),
        .is_markovian = is_markovian,
        .policy = POLICIES[seed % (is_markovian ? POLICIES_WITH_A_CHAIN : WR_COUNT_OF(POLICIES))],
    };
    at.channels = between(&at, 5, 12);
    at.guard_channels = one_in(&at, 3) ? between(&at, 1, 2) : 0;
    WRITE(&at, "seed = %u\n", seed);
    write_stations(&at);
    write_admission(&at);
    return at.scenario;
}
