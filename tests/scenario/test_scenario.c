#include <stdlib.h>

#include "scenario/blocks.h"
#include "scenario/value.h"
#include "tests/support/scenarios.h"
#include "tests/support/shell.h"

#define CROWD "stations crowd { per_frame = 1 }\n"

Test(scenario, every_default_is_in_range_and_prints_as_the_table_has_it)
{
    for (wr_section_id id = 0; (int)id < WR_SECTION_COUNT; id++) {
        const wr_section *section = wr_section_of(id);
        cr_expect_lt(section->key_count, WR_MAX_SECTION_KEYS);
        for (const wr_key *key = section->keys; key < section->keys + section->key_count; key++) {
            wr_scenario first = {0};
            wr_scenario second = {0};
            wr_quantity_text scratch;
            wr_error error;
            cr_assert(wr_key_parse(key, key->default_text, (unsigned char *)&first, &error), "%s",
                      error.message);
            const char *printed = wr_key_format(key, (unsigned char *)&first, &scratch);
            cr_expect(wr_key_parse(key, printed, (unsigned char *)&second, &error));
            cr_expect_arr_eq(&first, &second, sizeof first, "%s", key->name);
        }
    }
}

static void expect_same(const char *typed, const char *clean)
{
    wr_scenario scenarios[] = {scenario_of(typed), scenario_of(clean)};
    char *texts[] = {wr_scenario_text(&scenarios[0]), wr_scenario_text(&scenarios[1])};
    cr_expect_str_eq(texts[0], texts[1], "%s", typed);
    for (int i = 0; i < 2; i++) {
        free(texts[i]);
        wr_scenario_free(&scenarios[i]);
    }
}

Test(scenario, the_detectors_benchmarks_have_the_programs_false_alarm_rate)
{
    wr_scenario scenario = scenario_of("");
    cr_expect_eq(scenario.ranging.false_alarm_rate, WR_DEFAULT_FALSE_ALARM_RATE);
    wr_scenario_free(&scenario);
}

Test(scenario, the_ways_in_which_people_type)
{
    expect_same("PHY = Ideal; Duration = 100 S;", "phy = ideal duration = 100s");
    expect_same("trials = 013", "trials = 13");
    expect_same("trials = 1e+3", "trials = 1000");
    expect_same("cell\n{\n\tbandwidth=8750 kHz };", "cell { bandwidth = 8.75MHz }");
    expect_same("priority { zone = 'split' zone_share = 25 % } // a quarter",
                "priority { zone = split  zone_share = 0.25 }");
    expect_same("/* two\nlines */ cell { preamble = 3 } cell { perm_base = 4 }",
                "cell { preamble = 3  perm_base = 4 }");
    expect_same("stations a { per_frame = 1  legacy = yes }",
                "stations \"a\" { per_frame = 1  legacy = true }");
}

Test(scenario, what_it_prints_reads_back_the_same)
{
    static const char ODD[] =
        "seed = 18446744073709551615\n"
        "stations \"=it's \\\"${HOME}\\\" \\\\ # <b>.x\" { rate = 7/h  stop = 1d  hold = 0.1min }\n"
        "admission { policy = courteous  balance = inf  group a {}  group b { limit = 3 }\n"
        "  small_cell c { channels = 2 }  queue public { length = 1 } }";
    wr_scenario scenario = scenario_of(ODD);
    cr_expect_str_eq(scenario.groups.items[0].name.text, "=it's \"${HOME}\" \\ # <b>.x");
    cr_expect_eq(scenario.seed, UINT64_MAX);
    char *text = wr_scenario_text(&scenario);
    expect_same(text, ODD);
    free(text);
    wr_scenario_free(&scenario);
}

static void expect_refusal(const char *text, const char *change, const char *place,
                           const char *reason)
{
    const wr_scenario_source source = {
        .path = "s.conf", .text = text, .changes = &change, .change_count = change != NULL};
    wr_scenario scenario;
    wr_error error = {0};
    cr_expect_not(wr_scenario_load(&scenario, &source, &error), "%s", text);
    cr_expect_eq(error.status, WR_BAD_INPUT);
    cr_expect(strncmp(error.message, place, strlen(place)) == 0, "%s\n%s", text, error.message);
    expect_contains(error.message, reason);
    wr_scenario_free(&scenario);
}

/* libconfuse by itself counts a comment as several lines. */
Test(scenario, a_mistake_is_reported_on_its_true_line)
{
    static const char *const MISTAKES[][2] = {
        {"trails = 3", "did you mean 'trials'?"},
        {"zone = split", "it belongs in the priority section"},
        {"priorty { }", "did you mean 'priority'?"},
        {"phy = fast", "expected none, ideal"},
        {"duration = 60", "expected a time (us, ms, s, min, h, d)"},
        {"duration = nan", "not 'nan'"},
        {"duration = 1,5s", "decimal point"},
        {"trials = 2.5", "a whole number"},
        {"trials = -1", "from 1"},
        {"trials =", "a value after '='"},
        {"seed = 18446744073709551616", "2^64"},
        {"seed = 1 seed = 2", "already set on line 6"},
        {"cell { radius = 2km", "a '}' to close the section that opens here"},
        {"}", "closes nothing"},
        {"phy = \"ideal", "closing quote"},
        {"/* never closed", "'*/'"},
        {"phy ideal", "expected 'key = value'"},
        {"stations { per_frame = 1 }", "stations NAME"},
        {CROWD, "'crowd' is already in use"},
        {"ranging { backoff_start = 24 }", "a power of two"},
        {"ranging { backoff_start = 2048 }", "must not be above backoff_end"},
        {"ranging { codes = 250 }", "only 256"},
        {"ranging { t3 = 10ms }", "at least 20ms"},
        {"priority { public_delay = 10ms }", "cannot tell the classes apart"},
        {"priority { order = emergency_first }", "cannot tell the classes apart"},
        {"priority { zone = split  public_delay = 60ms }", "after t3"},
        {"priority { zone = split  zone_share = 1% }", "use zone = none or exclusive"},
        {"priority { zone_share = 50 }", "25% or 0.25"},
        {"priority { control = threshold }", "a strategy to switch on"},
        {"priority { control = adaptive } ranging { codes = 4 }", "8 codes"},
        {"phy = full  cell { responses_per_frame = unlimited }", "cannot be unlimited"},
        {"priority { zone = split, zone_share = 25% }", "not commas"},
        {"cell.radius = 1km", "write cell { radius = ... }"},
        {"cell { latency = 7 }", "t3 must be at least 70ms"},
        {"priority { applies_to = all  code_share = 95% }", "leave the public some periodic"},
        {"warmup = 2s  duration = 1s", "shorter than duration"},
        {"phy = none", "add an admission section"},
        {"stations b { rate = 1/s }", "never end"},
        {"stations b { rate = 1/s  per_frame = 2 }", "exactly one of"},
        {"stations b { trace = absent.csv }", "absent.csv: cannot open the trace"},
        {"stations b { rate = 1/s  count = 2  stop = 1s }", "exactly one of"},
        {"stations b { per_frame = 1  redial_share = 100% }", "never stop redialling"},
        {"stations b { rate = 2e4/s  stop = 1h  redial_share = 90%  redial_after = 1min }",
         "waiting at once"},
        {"stations b { per_frame = 9  redial_share = 1  redial_limit = 1e9  redial_after = 1ms }",
         "each possible redial"},
        {"stations b { count = 2 }", "never end"},
        {"stations b { count = 6e6  stop = 1ms }", "waiting at once"},
        {"stations b { rate = 1e6/s  stop = 1s  profile = \"0s:1, 1s:1e3\" }", "waiting at once"},
        {"stations b { count = 2  stop = 1s  profile = \"0s:1\" }", "multiplies rate"},
        {"stations b { rate = 1/s  stop = 1s  arrival_law = beta }", "goes with count"},
        {"stations b { profile = \"0s:1, 60:2\" }", "point 2, not '60:2'"},
        {"stations b { profile = \"9s:1, 8s:2\" }", "'8s:2' goes back"},
        {"stations b { profile = 0s:1, 1.5s:2 }", "in straight quotes"},
        {"stations b { profile = \"0s:-1\" }", "a factor from 0"},
        {"stations b { per_frame = 1 } admission { }", "expected hold"},
        {"admission { queue vip { } }", "emergency, handoff or public"},
        {"admission { policy = threshold  threshold = 51 }", "above channels"},
    };
    for (size_t i = 0; i < WR_COUNT_OF(MISTAKES); i++) {
        char text[512];
        snprintf(text, sizeof text,
                 "# one\n// two\n/* three\nfour */\n"
                 "stations crowd { per_frame = 1  hold = 1s } # five\n%s\n\n# eight\n",
                 MISTAKES[i][0]);
        expect_refusal(text, NULL, "s.conf:6: ", MISTAKES[i][1]);
    }
}

Test(scenario, a_mistake_in_a_change_names_the_change)
{
    expect_refusal(CROWD, "priority.zon=split", "--set priority.zon=split: ", "'zone'");
    expect_refusal(CROWD, "trials", "--set trials: ", "KEY=VALUE");
    expect_refusal(CROWD, "stations.crwd.frames=2", "--set stations.crwd", "no stations 'crwd'");
    expect_refusal(CROWD, "stations.frames=2", "--set stations.frames", "stations.NAME.KEY");
    expect_refusal(CROWD, "ranging.backoff_end=8",
                   "--set ranging.backoff_end=8: ", "backoff_start");
    expect_refusal("", NULL, "s.conf: ", "at least one group");
}

Test(scenario, changes_reach_every_depth_and_the_last_one_wins)
{
    static const char *const CHANGES[] = {"stations.crowd.per_frame=25", "stations.crowd.hold=1s",
                                          "admission.queue.handoff.length=5", "seed=2", "seed=3"};
    const wr_scenario_source source = {
        .text = CROWD, .changes = CHANGES, .change_count = WR_COUNT_OF(CHANGES)};
    wr_scenario scenario;
    cr_assert(wr_scenario_load(&scenario, &source, &(wr_error){0}));
    cr_expect_eq(scenario.groups.items[0].per_frame, 25);
    cr_expect_eq(scenario.admission.core.queues[WR_CLASS_HANDOFF].length, 5);
    cr_expect_eq(scenario.seed, 3);
    wr_scenario_free(&scenario);
}
