#include "tests/admission/rule_checker.h"

#include <criterion/criterion.h>
#include <math.h>

void fail_check(uint64_t seed, const char *condition, int line)
{
    cr_assert_fail("seed %lu, line %d: %s", seed, line, condition);
}

static bool ranks_bearers(const rule_checker *checker)
{
    return checker->config.policy >= WR_POLICY_CLASSICAL;
}

static uint32_t active_emergency_calls(const rule_checker *checker)
{
    uint32_t count = 0;
    for (const entry *call = checker->calls; call < checker->calls + MOST_IDS; call++) {
        count += call->now == SERVED && call->request.call_class == WR_CLASS_EMERGENCY;
    }
    return count;
}

static void check_victim(const rule_checker *checker, const entry *victim)
{
    const wr_call_request *newcomer = &checker->newcomer;
    CHECK(!victim->request.bearer.never_preempted && !newcomer->bearer.never_preempts);
    if (ranks_bearers(checker)) {
        CHECK(wr_admission_coefficient(newcomer) < wr_admission_coefficient(&victim->request));
        return;
    }
    CHECK(newcomer->call_class == WR_CLASS_EMERGENCY);
    CHECK(victim->request.call_class != WR_CLASS_EMERGENCY);
    CHECK(checker->config.policy == WR_POLICY_SINGLE_PREEMPTION ||
          (checker->config.policy == WR_POLICY_THRESHOLD &&
           active_emergency_calls(checker) < checker->config.threshold));
}

static void check_nothing_left_to_shrink(const rule_checker *checker, const entry *victim)
{
    CHECK(victim->units == victim->request.min_units);
    for (const entry *call = checker->calls; call < checker->calls + MOST_IDS; call++) {
        CHECK(ranks_bearers(checker) || call->units <= call->request.min_units ||
              call->request.call_class == WR_CLASS_EMERGENCY ||
              call->request.bearer.never_preempted);
    }
}

static phase next_phase(const rule_checker *checker, const entry *call, wr_decision_kind kind)
{
    const bool was_served = call->preemptions > 0;
    switch (kind) {
    case WR_CALL_ADMITTED:
    case WR_CALL_RESUMED:
        CHECK(call->now == NEW || call->now == WAITING);
        CHECK(was_served == (kind == WR_CALL_RESUMED));
        return SERVED;
    case WR_CALL_QUEUED:
        CHECK(call->now == NEW || call->now == PREEMPTED);
        return WAITING;
    case WR_CALL_PREEMPTED:
        CHECK(call->now == SERVED);
        CHECK(!was_served || checker->config.policy != WR_POLICY_SINGLE_PREEMPTION);
        check_victim(checker, call);
        check_nothing_left_to_shrink(checker, call);
        return PREEMPTED;
    case WR_CALL_SHRUNK:
        CHECK(call->now == SERVED);
        check_victim(checker, call);
        return SERVED;
    case WR_CALL_BLOCKED:
        CHECK(call->now == NEW);
        return GONE;
    case WR_CALL_EXPIRED:
    case WR_CALL_TERMINATED:
        CHECK(call->now == WAITING || call->now == PREEMPTED);
        CHECK(was_served == (kind == WR_CALL_TERMINATED));
        return GONE;
    case WR_CALL_COMPLETED:
        CHECK(call->now == SERVED);
        return GONE;
    default:
        CHECK(call->now == SERVED || call->now == WAITING);
        return call->now;
    }
}

static uint32_t group_of(const wr_sharing_config *sharing, const entry *call)
{
    if (sharing->grouping == WR_GROUP_BY_NETWORK) {
        return call->network == WR_NETWORK_PUBLIC_SAFETY;
    }
    static const double USAGE_BOUNDS[] = {765, 216, 2.55, 0.72};
    const bool by_usage = sharing->grouping == WR_GROUP_BY_USAGE;
    uint32_t group = 0;
    for (uint32_t above = 1; above < (by_usage ? 4 : sharing->group_count); above++) {
        group += wr_admission_coefficient(&call->request) <=
                 (by_usage ? USAGE_BOUNDS[above] : sharing->groups[above].max_coefficient);
    }
    return group;
}

/* Decisions do not tell which band a bearer is in, so each limit is eased by the
 * dedicated ones. */
static void check_shares(const rule_checker *checker)
{
    const wr_sharing_config *sharing = &checker->config.sharing;
    uint32_t held[WR_MAX_BEARER_GROUPS] = {0};
    uint32_t by_network[WR_NETWORK_COMMERCIAL + 1] = {0};
    for (const entry *call = checker->calls; call < checker->calls + MOST_IDS; call++) {
        if (call->units > 0 && !call->in_small_cell) {
            held[group_of(sharing, call)] += call->units;
            by_network[call->network] += call->units;
        }
    }
    const uint32_t channels = checker->config.channels;
    CHECK(by_network[WR_NETWORK_COMMERCIAL] <= channels - sharing->public_safety_channels);
    CHECK(by_network[WR_NETWORK_PUBLIC_SAFETY] <= channels - sharing->commercial_channels);
    const uint32_t dedicated = sharing->public_safety_channels + sharing->commercial_channels;
    uint32_t nested = 0;
    uint32_t loan = 0;
    for (uint32_t group = 3; group > 0; group--) {
        nested += held[group];
        CHECK(nested <= sharing->groups[group].limit + loan + dedicated);
        loan = checker->config.policy == WR_POLICY_COURTEOUS ? sharing->groups[group].loan_cap : 0;
    }
}

/* Returns the channels of the cell that are free. */
static uint32_t check_limits(const rule_checker *checker)
{
    const wr_admission_config *config = &checker->config;
    uint32_t held[2] = {0};
    uint32_t waiting[WR_CLASS_COUNT] = {0};
    uint32_t public_calls = 0;
    for (const entry *call = checker->calls; call < checker->calls + MOST_IDS; call++) {
        held[call->in_small_cell] += call->units;
        waiting[call->preemptions > 0 ? WR_CLASS_HANDOFF : call->request.call_class] +=
            call->now == WAITING;
        public_calls += call->now == SERVED && call->request.call_class == WR_CLASS_PUBLIC;
    }
    uint32_t small_cell_channels = 0;
    for (uint32_t cell = 0; cell < config->sharing.small_cell_count; cell++) {
        small_cell_channels += config->sharing.small_cells[cell].channels;
    }
    CHECK(held[false] <= config->channels);
    CHECK(held[true] <= (config->policy == WR_POLICY_COURTEOUS ? small_cell_channels : 0));
    CHECK(public_calls <= config->public_limit);
    for (wr_class queue = 0; queue <= WR_CLASS_PUBLIC; queue++) {
        CHECK(waiting[queue] <= config->queues[queue].length);
    }
    if (ranks_bearers(checker)) {
        check_shares(checker);
    }
    return config->channels - held[false];
}

static void record(rule_checker *checker, const wr_decision *decision)
{
    CHECK(decision->call > 0 && decision->call < MOST_IDS);
    entry *call = &checker->calls[decision->call];
    CHECK(decision->is_first == (call->now == GONE));
    if (decision->is_first) {
        *call = (entry){.now = NEW, .request = checker->newcomer, .network = decision->network};
        checker->arrivals++;
    }
    CHECK(decision->tag == call->request.tag && decision->time_s >= checker->time_s);
    checker->time_s = decision->time_s;
    call->served_s += call->units > 0 ? decision->time_s - call->since_s : 0;
    call->since_s = decision->time_s;
    CHECK(fabs(decision->served_s - call->served_s) < 1e-9);

    call->now = next_phase(checker, call, decision->kind);
    call->preemptions += decision->kind == WR_CALL_PREEMPTED;
    CHECK(decision->preemptions == call->preemptions);
    const uint32_t in_cell = call->in_small_cell ? 0 : call->units;
    CHECK((int32_t)in_cell + decision->units_change == (int32_t)decision->units);
    call->units = decision->units + decision->small_cell_units;
    call->in_small_cell = decision->in_small_cell;
    CHECK((call->units > 0) == (call->now == SERVED));
    checker->endings += call->now == GONE;
    checker->kinds_seen[decision->kind]++;
}

void audit(rule_checker *checker, wr_decisions decisions, wr_call_id resized, uint32_t units)
{
    bool displaced = false;
    bool admitted = false;
    for (const wr_decision *it = decisions.items; it < decisions.items + decisions.count; it++) {
        record(checker, it);
        entry *call = &checker->calls[it->call];
        wr_call_request *request = &call->request;
        if (it->call == resized && it->kind == WR_CALL_RESIZED) {
            const bool is_elastic = request->tag % 2 == 1;
            request->min_units =
                is_elastic && request->min_units < units ? request->min_units : units;
            request->units = units;
        }
        resized = it->call == resized ? 0 : resized;
        CHECK(call->units == 0 ||
              (call->units >= request->min_units && call->units <= request->units));
        displaced |= it->kind == WR_CALL_PREEMPTED || it->kind == WR_CALL_SHRUNK;
        admitted |= it->is_first && it->kind == WR_CALL_ADMITTED;
        if (it->kind == WR_CALL_QUEUED || it->units_change > 0 || it->small_cell_units > 0) {
            const uint32_t free_channels = check_limits(checker);
            CHECK(it->units_change <= 0 || it->call_class == WR_CLASS_HANDOFF ||
                  it->kind == WR_CALL_RESUMED || displaced || ranks_bearers(checker) ||
                  free_channels >= checker->config.guard_channels);
        }
    }
    CHECK(!displaced || admitted);
}
