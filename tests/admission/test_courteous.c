#include <math.h>

#include "tests/admission/decision_text.h"

#define COMMERCIAL    WR_CLASS_PUBLIC
#define PUBLIC_SAFETY WR_CLASS_EMERGENCY

static wr_admission_config cell_of(wr_policy policy, uint32_t channels)
{
    wr_admission_config config = wr_admission_defaults();
    config.policy = policy;
    config.channels = channels;
    return config;
}

static double coefficient(wr_usage usage, uint32_t arp, uint32_t qci)
{
    return wr_admission_coefficient(
        &(wr_call_request){.bearer = {.usage = usage, .arp = arp, .qci = qci}});
}

Test(admission_courteous, coefficients_span_the_papers_ranges)
{
    cr_expect_eq(coefficient(WR_USAGE_EMERGENCY, 1, 1), 0.01);
    cr_expect_eq(coefficient(WR_USAGE_EMERGENCY, 8, 9), 0.72);
    cr_expect_eq(coefficient(WR_USAGE_EMERGENCY, 9, 1), 0.81);
    cr_expect_eq(coefficient(WR_USAGE_EMERGENCY, 15, 9), 2.55);
    cr_expect_eq(coefficient(WR_USAGE_ROUTINE, 1, 1), 3);
    cr_expect_eq(coefficient(WR_USAGE_ROUTINE, 8, 9), 216);
    cr_expect_eq(coefficient(WR_USAGE_ROUTINE, 9, 1), 243);
    cr_expect_eq(coefficient(WR_USAGE_ROUTINE, 15, 9), 765);
    const wr_call_request crossed = {.bearer = {.network = WR_NETWORK_COMMERCIAL, .arp = 8}};
    wr_error error;
    cr_expect(isnan(wr_admission_coefficient(&crossed)));
    cr_expect_not(wr_admission_check_request(&crossed, &error));
}

Test(admission_courteous, the_least_urgent_go_first_and_enough_of_them_or_none)
{
    const wr_admission_config config = cell_of(WR_POLICY_CLASSICAL, 4);
    wr_admission *core = create_core(&config, 1);
    ARRIVE(core, 0, COMMERCIAL, .bearer.arp = 13);
    ARRIVE(core, 0, COMMERCIAL, .bearer = {.arp = 15, .never_preempted = true});
    ARRIVE(core, 0, COMMERCIAL, .bearer.arp = 14);
    ARRIVE(core, 0, COMMERCIAL, .bearer.arp = 10);
    EXPECT(ARRIVE(core, 1, COMMERCIAL, .units = 3, .bearer.arp = 10), "blocked 5");
    EXPECT(ARRIVE(core, 1, COMMERCIAL, .units = 2, .bearer.arp = 9),
           "preempted 3, terminated 3, preempted 1, terminated 1, admitted 5 x2");
    wr_admission_destroy(core);
}

Test(admission_courteous, a_group_at_its_limit_preempts_only_within_it)
{
    wr_admission_config config = cell_of(WR_POLICY_CLASSICAL, 4);
    config.sharing.public_safety_channels = 1;
    config.sharing.groups[1].limit = 1;
    wr_admission *core = create_core(&config, 1);
    EXPECT(ARRIVE(core, 0, PUBLIC_SAFETY, .bearer.arp = 2), "admitted 1");
    EXPECT(ARRIVE(core, 0, PUBLIC_SAFETY, .bearer.arp = 5), "admitted 2");
    EXPECT(ARRIVE(core, 0, COMMERCIAL, .units = 2), "admitted 3 x2");
    EXPECT(ARRIVE(core, 1, PUBLIC_SAFETY, .bearer.arp = 5), "blocked 4");
    EXPECT(ARRIVE(core, 1, PUBLIC_SAFETY, .bearer.arp = 1),
           "preempted 2, terminated 2, admitted 4");
    EXPECT(wr_admission_release(core, 2, 1), "completed 1");
    EXPECT(ARRIVE(core, 2, COMMERCIAL), "blocked 1");
    wr_admission_destroy(core);
}

Test(admission_courteous, guard_channels_are_kept_for_handoff_and_cost_no_extra_victim)
{
    wr_admission_config config = cell_of(WR_POLICY_CLASSICAL, 2);
    config.guard_channels = 1;
    wr_admission *core = create_core(&config, 1);
    EXPECT(ARRIVE(core, 0, COMMERCIAL), "admitted 1");
    EXPECT(ARRIVE(core, 0, COMMERCIAL), "blocked 2");
    EXPECT(ARRIVE(core, 0, WR_CLASS_HANDOFF, .bearer.arp = 9), "admitted 2");
    EXPECT(ARRIVE(core, 1, PUBLIC_SAFETY), "preempted 1, terminated 1, admitted 3");
    wr_admission_destroy(core);
}

Test(admission_courteous, a_loan_spares_the_borrower_until_it_is_repaid_from_idle_channels)
{
    wr_admission_config config = cell_of(WR_POLICY_COURTEOUS, 2);
    config.sharing.groups[1].limit = 1;
    wr_admission *core = create_core(&config, 1);
    ARRIVE(core, 0, COMMERCIAL);
    ARRIVE(core, 0, COMMERCIAL);
    EXPECT(ARRIVE(core, 0, COMMERCIAL), "blocked 3");
    EXPECT(ARRIVE(core, 0, COMMERCIAL), "blocked 3"); /* with a loss to show, it borrows */
    EXPECT(ARRIVE(core, 1, PUBLIC_SAFETY), "blocked 3");
    EXPECT(ARRIVE(core, 1, PUBLIC_SAFETY), "blocked 3");
    wr_admission_release(core, 2, 2);
    EXPECT(ARRIVE(core, 2, COMMERCIAL), "admitted 2");
    EXPECT(ARRIVE(core, 3, PUBLIC_SAFETY), "preempted 2, terminated 2, admitted 3");
    wr_admission_destroy(core);
}

Test(admission_courteous, a_loan_raises_the_lower_groups_limit_up_to_the_cap)
{
    wr_admission_config config = cell_of(WR_POLICY_COURTEOUS, 10);
    config.sharing.grouping = WR_GROUP_BY_USAGE;
    config.sharing.groups[2].limit = config.sharing.groups[3].limit = 2;
    config.sharing.groups[3].loan_cap = 1;
    wr_admission *core = create_core(&config, 1);
    const wr_bearer urgent = {.usage = WR_USAGE_EMERGENCY};
    EXPECT(ARRIVE(core, 0, COMMERCIAL, .units = 2, .bearer = urgent), "admitted 1 x2");
    EXPECT(ARRIVE(core, 0, COMMERCIAL, .bearer = urgent), "blocked 2");
    EXPECT(ARRIVE(core, 0, COMMERCIAL, .bearer = urgent), "admitted 2");
    EXPECT(ARRIVE(core, 0, COMMERCIAL, .bearer = urgent), "blocked 3");
    wr_admission_destroy(core);
}

Test(admission_courteous, small_cells_are_pooled_and_must_outlast_the_bearer)
{
    wr_admission_config config = cell_of(WR_POLICY_COURTEOUS, 1);
    config.sharing.groups[1].loan_cap = 0;
    config.sharing.small_cell_count = 3;
    config.sharing.small_cells[0] = (wr_small_cell_config){1, 100};
    config.sharing.small_cells[1] = (wr_small_cell_config){2, 10};
    config.sharing.small_cells[2] = (wr_small_cell_config){1, 200};
    wr_admission *core = create_core(&config, 1);
    ARRIVE(core, 0, COMMERCIAL, .bearer.arp = 10);
    EXPECT(ARRIVE(core, 0, COMMERCIAL), "blocked 2");
    EXPECT(ARRIVE(core, 0, COMMERCIAL, .units = 3, .expected_s = 50), "blocked 2");
    EXPECT(ARRIVE(core, 0, COMMERCIAL, .units = 2, .expected_s = 50), "offloaded 2 x2");
    EXPECT(ARRIVE(core, 0, PUBLIC_SAFETY, .expected_s = 10), "offloaded 3");
    EXPECT(ARRIVE(core, 0, PUBLIC_SAFETY, .expected_s = 50),
           "preempted 2, terminated 2, offloaded 4");
    EXPECT(ARRIVE(core, 0, PUBLIC_SAFETY, .expected_s = 500),
           "preempted 1, terminated 1, admitted 2");
    wr_admission_destroy(core);
}

typedef struct {
    double public_safety_blocked;
    double commercial_blocked;
    double commercial_preempted;
    double public_safety_preempted;
} harm;

/* The paper's arrivals. It gives no capacities or lengths, so those are ours. */
static harm run_paper(wr_policy policy, uint32_t small_cells, uint64_t seed)
{
    wr_admission_config config = cell_of(policy, 1500);
    config.sharing.groups[1].limit = 700;
    config.sharing.groups[1].loan_cap = 200;
    config.sharing.groups[1].loss_tolerance = 0.3;
    config.sharing.small_cell_count = small_cells;
    for (uint32_t cell = 0; cell < small_cells; cell++) {
        config.sharing.small_cells[cell].channels = 150;
    }
    const wr_bearer safety = {.network = WR_NETWORK_PUBLIC_SAFETY, .never_preempted = true};
    const wr_bearer urgent = {.usage = WR_USAGE_EMERGENCY};
    const run_plan plan = {
        .sources = {{{WR_CLASS_EMERGENCY, .bearer = safety}, 2500.0 / 480, 60, 120},
                    {{WR_CLASS_PUBLIC, .bearer = safety}, 2500.0 / 480, 60, 120},
                    {{WR_CLASS_PUBLIC, .bearer = urgent}, 8000.0 / 600, 60, 0},
                    {{WR_CLASS_PUBLIC}, 3000.0 / 600, 60, 0}},
        .seed = seed,
        .batch_s = 600,
    };
    run_totals totals;
    simulate(&config, &plan, &totals, 1);
    const call_totals *calls = totals.sources;
    return (harm){calls[0].ended[WR_CALL_BLOCKED] + calls[1].ended[WR_CALL_BLOCKED],
                  calls[2].ended[WR_CALL_BLOCKED] + calls[3].ended[WR_CALL_BLOCKED],
                  calls[2].preemptions + calls[3].preemptions,
                  calls[0].preemptions + calls[1].preemptions};
}

Test(admission_courteous, the_papers_ordering_of_classical_cpa_and_cpawo)
{
    for (uint64_t seed = 1; seed <= 10; seed++) {
        const harm classical = run_paper(WR_POLICY_CLASSICAL, 4, seed);
        const harm cpa = run_paper(WR_POLICY_COURTEOUS, 0, seed);
        const harm cpawo = run_paper(WR_POLICY_COURTEOUS, 4, seed);
        cr_expect_lt(cpa.commercial_blocked, classical.commercial_blocked);
        cr_expect_lt(cpa.commercial_preempted, classical.commercial_preempted);
        cr_expect_gt(cpa.public_safety_blocked, classical.public_safety_blocked);
        cr_expect_eq(cpawo.public_safety_blocked + cpawo.commercial_blocked, 0);
        cr_expect_eq(cpawo.public_safety_preempted + cpawo.commercial_preempted, 0);
    }
}
