/* Random settings and random use, with every decision audited. */
#include <criterion/criterion.h>
#include <math.h>

#include "tests/admission/rule_checker.h"
#include "tests/admission/simulation.h"
#include "util/rng.h"

enum { SEEDS = 150, STEPS = 1200, KINDS = WR_CALL_RESIZE_REFUSED + 1 };

static void randomise_sharing(wr_sharing_config *sharing, uint32_t channels, wr_rng *rng)
{
    static const double BOUNDS[] = {INFINITY, 400, 30, 0.3};
    const uint32_t most_dedicated = wr_rng_below(rng, 2) == 0 ? 1 : channels / 4;
    sharing->public_safety_channels = wr_rng_below(rng, most_dedicated);
    sharing->commercial_channels = wr_rng_below(rng, most_dedicated);
    sharing->grouping = wr_rng_below(rng, 3);
    sharing->group_count = 1 + wr_rng_below(rng, 4);
    uint32_t limit = channels - sharing->public_safety_channels - sharing->commercial_channels;
    for (uint32_t group = 0; group < 4; group++) {
        sharing->groups[group] =
            (wr_bearer_group_config){BOUNDS[group], limit, wr_rng_below(rng, 4),
                                     wr_rng_uniform(rng), wr_rng_uniform(rng) / 3};
        limit -= wr_rng_below(rng, limit / 2 + 1);
    }
    sharing->small_cell_count = wr_rng_below(rng, 4);
    for (uint32_t cell = 0; cell < sharing->small_cell_count; cell++) {
        sharing->small_cells[cell] = (wr_small_cell_config){
            wr_rng_below(rng, 5),
            wr_rng_below(rng, 2) == 0 ? INFINITY : STEPS * wr_rng_uniform(rng)};
    }
}

static wr_admission_config random_config(wr_policy policy, wr_rng *rng)
{
    static const double BALANCES[] = {0, 0.3, 1, INFINITY};
    wr_admission_config config = wr_admission_defaults();
    config.policy = policy;
    config.channels = 4 + wr_rng_below(rng, 17);
    config.guard_channels = wr_rng_below(rng, 2) * wr_rng_below(rng, 3);
    config.public_limit = wr_rng_below(rng, 2) == 0 ? WR_NO_LIMIT : wr_rng_below(rng, 6);
    config.patience_law = wr_rng_below(rng, 2);
    config.threshold = wr_rng_below(rng, config.channels + 1);
    config.emergency_share = wr_rng_uniform(rng);
    config.period = 1 + wr_rng_below(rng, 4);
    config.super_count = wr_rng_below(rng, 3);
    config.balance = BALANCES[wr_rng_below(rng, 4)];
    config.deadline_model = wr_rng_below(rng, 2);
    for (wr_class queue = 0; queue <= WR_CLASS_PUBLIC; queue++) {
        config.queues[queue] =
            (wr_queue_config){wr_rng_below(rng, 5),
                              wr_rng_below(rng, 4) == 0 ? INFINITY : 1.0 + wr_rng_below(rng, 30)};
    }
    randomise_sharing(&config.sharing, config.channels, rng);
    return config;
}

static wr_call_request random_request(uint64_t serial, uint32_t most_units, wr_rng *rng)
{
    const uint32_t units = 1 + wr_rng_below(rng, most_units);
    const uint32_t min_units = 1 + wr_rng_below(rng, units);
    return (wr_call_request){
        .call_class = wr_rng_below(rng, WR_CLASS_COUNT),
        .units = units,
        .min_units = min_units,
        .tag = 2 * serial + (min_units < units),
        .expected_s = 100 * wr_rng_below(rng, 4),
        .bearer = {.usage = wr_rng_below(rng, 3),
                   .arp = wr_rng_below(rng, 16),
                   .qci = wr_rng_below(rng, 10),
                   .never_preempts = wr_rng_below(rng, 8) == 0,
                   .never_preempted = wr_rng_below(rng, 8) == 0},
    };
}

/* Once the served calls leave, nothing may be left waiting that an empty cell could serve. */
static void drain(rule_checker *checker, wr_admission *core, double now_s)
{
    for (wr_call_id id = 1; id < MOST_IDS; id++) {
        if (checker->calls[id].now == SERVED) {
            audit(checker, wr_admission_release(core, now_s, id), 0, 0);
            id = 0;
        }
    }
    for (wr_call_id id = 1; id < MOST_IDS; id++) {
        CHECK(checker->calls[id].now == GONE);
        audit(checker, wr_admission_release(core, now_s, id), 0, 0);
    }
    CHECK(checker->arrivals == checker->endings && isinf(wr_admission_next_deadline_s(core)));
}

static void exercise(rule_checker *checker, wr_rng *rng)
{
    wr_admission *core = create_core(&checker->config, checker->seed);
    const uint32_t most_units = 1 + wr_rng_below(rng, 5);
    double now_s = 0;
    wr_error error;
    for (uint64_t step = 0; step < STEPS; step++) {
        now_s += wr_rng_below(rng, 3);
        const uint32_t action = wr_rng_below(rng, 10);
        const wr_call_id id = wr_rng_below(rng, checker->config.channels + 10);
        if (action < 4) {
            checker->newcomer = random_request(step, most_units, rng);
            audit(checker, wr_admission_arrive(core, now_s, &checker->newcomer), 0, 0);
        } else if (action < 9) {
            audit(checker, wr_admission_release(core, now_s, id), 0, 0);
        } else {
            const uint32_t units = 1 + wr_rng_below(rng, most_units);
            audit(checker, wr_admission_advance(core, now_s), 0, 0);
            audit(checker, wr_admission_resize(core, now_s, id, units), id, units);
        }
        CHECK(wr_admission_next_deadline_s(core) > now_s);
        CHECK(wr_admission_check_state(core, &error));
    }
    drain(checker, core, now_s);
    wr_admission_destroy(core);
}

static void check_policy(wr_policy policy, bool queues, bool preempts)
{
    uint64_t seen[KINDS] = {0};
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        wr_rng rng = wr_rng_fork(wr_rng_seeded(seed), policy);
        rule_checker checker = {
            .seed = seed, .config = random_config(policy, &rng), .kinds_seen = seen};
        exercise(&checker, &rng);
    }
    cr_expect(seen[WR_CALL_BLOCKED] && seen[WR_CALL_RESIZED] && seen[WR_CALL_RESIZE_REFUSED]);
    cr_expect_eq(seen[WR_CALL_EXPIRED] > 0, queues);
    cr_expect_eq(seen[WR_CALL_TERMINATED] > 0, preempts);
    cr_expect_eq(seen[WR_CALL_SHRUNK] > 0, preempts);
    cr_expect_eq(seen[WR_CALL_RESUMED] > 0, queues && preempts);
}

#define POLICY_TEST(name, ...)                                                                     \
    Test(admission_properties, name)                                                               \
    {                                                                                              \
        check_policy(__VA_ARGS__);                                                                 \
    }

POLICY_TEST(loss, WR_POLICY_LOSS, false, false)
POLICY_TEST(threshold, WR_POLICY_THRESHOLD, true, true)
POLICY_TEST(single_preemption, WR_POLICY_SINGLE_PREEMPTION, true, true)
POLICY_TEST(probabilistic, WR_POLICY_PROBABILISTIC, true, false)
POLICY_TEST(round_robin, WR_POLICY_ROUND_ROBIN, true, false)
POLICY_TEST(deadline, WR_POLICY_DEADLINE, true, false)
POLICY_TEST(classical, WR_POLICY_CLASSICAL, false, true)
POLICY_TEST(courteous, WR_POLICY_COURTEOUS, false, true)
