/* Small cases, worked out from the rules. */
#include <math.h>
#include <string.h>

#include "tests/admission/decision_text.h"

static wr_admission_config cell_of(wr_policy policy, uint32_t channels, uint32_t queue_length)
{
    wr_admission_config config = wr_admission_defaults();
    config.policy = policy;
    config.channels = channels;
    config.patience_law = WR_PATIENCE_FIXED;
    for (wr_class queue = 0; queue <= WR_CLASS_PUBLIC; queue++) {
        config.queues[queue] = (wr_queue_config){queue_length, 10};
    }
    return config;
}

Test(admission_core, a_victim_waits_in_the_handoff_queue_and_resumes_first)
{
    wr_admission_config config = cell_of(WR_POLICY_THRESHOLD, 1, 1);
    config.queues[WR_CLASS_HANDOFF].patience_s = 3;
    wr_admission *core = create_core(&config, 1);
    EXPECT(ARRIVE(core, 0, WR_CLASS_PUBLIC), "admitted 1");
    EXPECT(ARRIVE(core, 1, WR_CLASS_PUBLIC), "queued 2");
    EXPECT(ARRIVE(core, 2, WR_CLASS_EMERGENCY), "preempted 1, queued 1, admitted 3");
    cr_expect_eq(wr_admission_next_deadline_s(core), 5);
    EXPECT(wr_admission_release(core, 4, 3), "completed 3, resumed 1");
    wr_admission_set_threshold(core, 0);
    EXPECT(ARRIVE(core, 5, WR_CLASS_EMERGENCY), "blocked 3");
    const wr_decisions last = wr_admission_release(core, 20, 1);
    EXPECT(last, "expired 2, completed 1");
    cr_expect(last.items[0].time_s == 11 && last.items[1].served_s == 18);
    wr_admission_destroy(core);
}

Test(admission_core, an_elastic_call_shrinks_first_and_grows_back)
{
    const wr_admission_config config = cell_of(WR_POLICY_THRESHOLD, 4, 0);
    wr_admission *core = create_core(&config, 1);
    EXPECT(ARRIVE(core, 0, WR_CLASS_PUBLIC, .units = 6, .min_units = 2), "admitted 1 x4");
    EXPECT(ARRIVE(core, 1, WR_CLASS_EMERGENCY), "shrunk 1 x3, admitted 2");
    EXPECT(ARRIVE(core, 2, WR_CLASS_EMERGENCY, .units = 4), "blocked 3");
    EXPECT(wr_admission_resize(core, 3, 2, 2), "refused 2");
    EXPECT(wr_admission_release(core, 4, 2), "completed 2, resized 1 x4");
    EXPECT(wr_admission_resize(core, 5, 1, 3), "resized 1 x3");
    wr_admission_destroy(core);
}

Test(admission_core, small_calls_do_not_starve_a_large_handoff_call)
{
    const wr_admission_config config = cell_of(WR_POLICY_THRESHOLD, 2, 2);
    wr_admission *core = create_core(&config, 1);
    ARRIVE(core, 0, WR_CLASS_PUBLIC);
    ARRIVE(core, 0, WR_CLASS_PUBLIC);
    EXPECT(ARRIVE(core, 1, WR_CLASS_HANDOFF, .units = 3), "blocked 3");
    EXPECT(ARRIVE(core, 1, WR_CLASS_HANDOFF, .units = 2), "queued 3");
    EXPECT(wr_admission_release(core, 2, 1), "completed 1");
    EXPECT(ARRIVE(core, 3, WR_CLASS_PUBLIC), "queued 1");
    EXPECT(wr_admission_release(core, 4, 2), "completed 2, admitted 3 x2");
    wr_admission_destroy(core);
}

/* Frees the one channel `count` times, and spells out the classes that get it. */
static decision_text serve_in_turn(wr_admission *core, wr_call_id *served, size_t count)
{
    decision_text order = {0};
    for (size_t turn = 0; turn < count; turn++) {
        const wr_decision next = wr_admission_release(core, 0, *served).items[1];
        order.text[turn] = "ehp"[next.call_class];
        *served = next.call;
    }
    return order;
}

static decision_text round_robin_order(uint32_t super_count)
{
    wr_admission_config config = cell_of(WR_POLICY_ROUND_ROBIN, 1, 30);
    config.period = 3;
    config.super_count = super_count;
    wr_admission *core = create_core(&config, 1);
    for (int call = 0; call < 3; call++) { /* one unused turn with nobody waiting */
        wr_admission_release(core, 0, ARRIVE(core, 0, WR_CLASS_PUBLIC).items[0].call);
    }
    for (int call = 0; call < 20; call++) {
        ARRIVE(core, 0, WR_CLASS_PUBLIC);
    }
    wr_call_id served = 1;
    serve_in_turn(core, &served, 6); /* and two with only the public waiting */
    for (int call = 0; call < 10; call++) {
        ARRIVE(core, 0, call == 0 ? WR_CLASS_HANDOFF : WR_CLASS_EMERGENCY);
    }
    const decision_text order = serve_in_turn(core, &served, 10);
    wr_admission_destroy(core);
    return order;
}

Test(admission_core, round_robin_saves_unused_turns_up_to_the_super_count)
{
    const decision_text orders[] = {round_robin_order(0), round_robin_order(1),
                                    round_robin_order(5)};
    cr_expect_str_eq(orders[0].text, "hppeppeppe");
    cr_expect_str_eq(orders[1].text, "hepeppeppe");
    cr_expect_str_eq(orders[2].text, "heeeepeppe");
}

Test(admission_core, the_emergency_share_can_be_set_from_outside)
{
    const wr_admission_config config = cell_of(WR_POLICY_PROBABILISTIC, 1, 20);
    wr_admission *core = create_core(&config, 1);
    for (int call = 0; call < 30; call++) {
        ARRIVE(core, 0, call % 2 == 0 ? WR_CLASS_PUBLIC : WR_CLASS_EMERGENCY);
    }
    wr_call_id served = 1;
    wr_admission_set_emergency_share(core, 1);
    const decision_text all = serve_in_turn(core, &served, 8);
    wr_admission_set_emergency_share(core, 0);
    const decision_text none = serve_in_turn(core, &served, 8);
    cr_expect_str_eq(all.text, "eeeeeeee");
    cr_expect_str_eq(none.text, "pppppppp");
    wr_admission_destroy(core);
}

Test(admission_core, misuse_is_harmless)
{
    const wr_admission_config config = cell_of(WR_POLICY_THRESHOLD, 1, 1);
    wr_admission *core = create_core(&config, 1);
    EXPECT(wr_admission_release(core, 5, UINT32_MAX), "");
    EXPECT(ARRIVE(core, 5, (wr_class)7), "blocked 1");
    EXPECT(ARRIVE(core, 5, WR_CLASS_PUBLIC, .bearer.qci = 10), "blocked 1");
    EXPECT(ARRIVE(core, 5, WR_CLASS_EMERGENCY, .units = UINT32_MAX), "blocked 1");
    cr_expect_eq(ARRIVE(core, 1, WR_CLASS_PUBLIC).items[0].time_s, 5);
    cr_expect_eq(ARRIVE(core, NAN, WR_CLASS_PUBLIC).items[0].time_s, 5);
    EXPECT(wr_admission_advance(core, INFINITY), "expired 2");
    wr_admission_destroy(core);
}

static void expect_refusal(wr_admission_config config, const char *reason)
{
    wr_error error;
    cr_assert_null(wr_admission_create(&config, wr_rng_seeded(1), &error), "%s", reason);
    cr_expect(error.status == WR_BAD_INPUT && strstr(error.message, reason), "%s", error.message);
}

Test(admission_core, wrong_settings_are_refused_by_name)
{
    expect_refusal(cell_of(WR_POLICY_LOSS, 0, 0), "channels");
    expect_refusal(cell_of((wr_policy)99, 5, 0), "policy");
    expect_refusal(cell_of(WR_POLICY_THRESHOLD, 5, UINT32_MAX), "queue emergency: length");
    wr_admission_config config = cell_of(WR_POLICY_PROBABILISTIC, 5, 0);
    config.emergency_share = NAN;
    expect_refusal(config, "emergency_share");
    config = cell_of(WR_POLICY_COURTEOUS, 5, 0);
    config.sharing.groups[1].limit = 6;
    expect_refusal(config, "group 2: limit");
    config.sharing.commercial_channels = UINT32_MAX;
    expect_refusal(config, "dedicated");
}

Test(admission_core, a_time_that_goes_back_is_reported_from_then_on)
{
    const wr_admission_config config = cell_of(WR_POLICY_THRESHOLD, 1, 1);
    const double wrong_times_s[] = {4.999, NAN};
    for (size_t i = 0; i < 2; i++) {
        wr_admission *core = create_core(&config, 1);
        wr_error error;
        EXPECT(ARRIVE(core, 5, WR_CLASS_PUBLIC), "admitted 1");
        EXPECT(ARRIVE(core, 5, WR_CLASS_PUBLIC), "queued 2");
        cr_expect(wr_admission_check_state(core, &error));
        cr_expect_eq(wr_admission_release(core, wrong_times_s[i], 1).items[0].time_s, 5);
        wr_admission_advance(core, 6);
        cr_assert_not(wr_admission_check_state(core, &error));
        cr_expect_not_null(strstr(error.message, "went back"));
        wr_admission_destroy(core);
    }
}
