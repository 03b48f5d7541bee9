/* Callers who redial, against a Markov chain, closed forms, and a count made by jq. */
#include <math.h>
#include <string.h>

#include "tests/support/crowd.h"
#include "util/array.h"

TestSuite(redials, .init = shell_enter, .fini = shell_leave);

static const char *const PHYS[] = {"none", "ideal"};

static void expect_within_interval(const char *json, const char *figure, double exact,
                                   double widest)
{
    char path[64];
    snprintf(path, sizeof path, "low95.outcome.public.%s", figure);
    const double low = json_number(json, path);
    snprintf(path, sizeof path, "high95.outcome.public.%s", figure);
    const double high = json_number(json, path);
    cr_expect(low <= exact && exact <= high && high - low < widest * exact,
              "%s: %g to %g, and not %g", figure, low, high, exact);
}

/* The chain of calls in the cell, served or queued, and of callers waiting to redial. */
enum { CHANNELS = 3, PLACES = CHANNELS + 2, ORBIT = 40 };
static const double RATE = 1, HOLD_S = 4, PATIENCE_S = 2, SHARE = 0.7, AFTER_S = 3;
typedef double chain_shares[PLACES + 1][ORBIT + 1];

static void move(chain_shares next, double flow, const int from[2], int calls, int orbit)
{
    if (flow > 0 && orbit <= ORBIT) {
        next[from[0]][from[1]] -= flow;
        next[calls][orbit] += flow;
    }
}

static void step_chain(chain_shares now, double step_s)
{
    chain_shares next;
    memcpy(next, now, sizeof next);
    for (int n = 0; n <= PLACES; n++) {
        for (int j = 0; j <= ORBIT; j++) {
            const int from[] = {n, j};
            const double time_s = now[n][j] * step_s;
            const double expiries = time_s * fmax(0, n - CHANNELS) / PATIENCE_S;
            const bool is_full = n == PLACES;
            move(next, time_s * RATE * (is_full ? SHARE : 1), from, n + !is_full, j + is_full);
            move(next, time_s * j / AFTER_S * (is_full ? 1 - SHARE : 1), from, n + !is_full, j - 1);
            move(next, time_s * fmin(n, CHANNELS) / HOLD_S, from, n - 1, j);
            move(next, expiries * SHARE, from, n - 1, j + 1);
            move(next, expiries * (1 - SHARE), from, n - 1, j);
        }
    }
    memcpy(now, next, sizeof next);
}

Test(redials, after_blocking_and_expiry_agree_with_a_markov_chain)
{
    chain_shares shares = {{1}};
    for (int i = 0; i < 5000; i++) {
        step_chain(shares, 0.05);
    }
    double connected = 0;
    double attempts = 1;
    for (int n = 0; n <= PLACES; n++) {
        for (int j = 0; j <= ORBIT; j++) {
            connected += shares[n][j] * fmin(n, CHANNELS) / HOLD_S / RATE;
            attempts += shares[n][j] * j / AFTER_S / RATE;
        }
    }
    const char *json =
        shell("echo 'phy = none  duration = 50h  warmup = 5min  stations a { rate = %g/s  hold = "
              "%gs  redial_share = %g  redial_after = %gs }  admission { policy = threshold  "
              "channels = %d  queue public { length = %d  patience = %gs } }' > s.conf; "
              "wirange run s.conf --json",
              RATE, HOLD_S, SHARE, AFTER_S, CHANNELS, PLACES - CHANNELS, PATIENCE_S);
    expect_within_interval(json, "connected_share", connected, 0.02);
    expect_within_interval(json, "attempts_per_caller", attempts, 0.02);
}

Test(redials, a_loss_system_meets_its_exact_values)
{
    static const struct {
        const char *keys;
        double connected;
        double attempts;
    } ROWS[] = {
        {"rate = 0.5/s", 0.75021, 1},
        {"rate = 0.5/s  redial_share = 80%  redial_after = 10s", 0.77755, 1.8898},
        {"rate = 2/s  redial_share = 90%  redial_after = 5s", 0.19987, 8.2011},
    };
    for (size_t i = 0; i < WR_COUNT_OF(ROWS) * WR_COUNT_OF(PHYS); i++) {
        const size_t row = i / WR_COUNT_OF(PHYS);
        const char *json = shell("echo 'phy = %s  duration = %dh  warmup = 10min  stations a { %s  "
                                 "hold = 100s }  admission { policy = loss  channels = 40 }' > "
                                 "s.conf; wirange run s.conf --json",
                                 PHYS[i % WR_COUNT_OF(PHYS)], row == 2 ? 3 : 10, ROWS[row].keys);
        expect_within_interval(json, "connected_share", ROWS[row].connected, 0.2);
        expect_within_interval(json, "attempts_per_caller", ROWS[row].attempts, 0.2);
    }
}

/* One call holds the only channel, so the attempts of the others are geometric, up to the limit. */
Test(redials, the_limit_ends_them_and_so_the_trial)
{
    write_file("s.conf", "stations first { per_frame = 1  hold = 200s  hold_law = fixed }\n"
                         "stations a { count = 4000  start = 1s  stop = 60s  hold = 1s\n"
                         "  redial_share = 80%  redial_after = 1s  redial_limit = 3 }\n"
                         "admission { policy = loss  channels = 1 }\n");
    for (size_t i = 0; i < WR_COUNT_OF(PHYS); i++) {
        const char *json = shell("wirange run s.conf --set phy=%s --json", PHYS[i]);
        cr_expect_eq(json_number(json, "groups.a.failed"), 4000);
        cr_expect_float_eq(json_number(json, "groups.a.attempts_per_caller"),
                           1 + 0.8 + 0.64 + 0.512, 0.06);
    }
}

/* A call of 10 s loses its channel at 4 s, for 1 s. */
Test(redials, a_terminated_call_stays_connected_and_redials_for_the_rest)
{
    write_file("s.conf", "stations a { per_frame = 1  hold = 10s  hold_law = fixed\n"
                         "  redial_share = 100%  redial_after = 200ms  redial_limit = 99 }\n"
                         "stations b { class = emergency  per_frame = 1  start = 4s  hold = 1s\n"
                         "  hold_law = fixed }\n"
                         "admission { policy = threshold  channels = 1  threshold = 1\n"
                         "  queue public { length = 0 } }\n");
    for (size_t i = 0; i < WR_COUNT_OF(PHYS); i++) {
        const char *json = shell("wirange run s.conf --set phy=%s --json", PHYS[i]);
        cr_expect_eq(json_number(json, "groups.a.connected"), 1);
        cr_expect_eq(json_number(json, "groups.a.failed"), 0);
        cr_expect_lt(json_number(json, "groups.a.setup_ms.max"), 200);
        cr_expect_eq(json_number(json, "admission.public.served"), 2);
        cr_expect_eq(json_number(json, "groups.a.attempts_per_caller"),
                     json_number(json, "admission.public.offered"));
        cr_expect_float_eq(json_number(json, "admission.public.successful_service_s"), 6, 0.2);
    }
}

/* Callers give up on entry, are blocked, wait in vain and are terminated, and the end cuts in. */
static const char *const EVERY_FAILURE =
    "duration = 1.2s\n"
    "ranging { opportunities = 2  codes = 16  retries = 0  detector = correlator }\n"
    "stations fire  { class = emergency  count = 14  start = 300ms  hold = 200ms }\n"
    "stations early { per_frame = 1  frames = 12  hold = 1s  redial_share = 90%\n"
    "                 redial_after = 20ms }\n"
    "stations late  { rate = 90/s  profile = \"0s:0, 200ms:3, 900ms:0\"  hold = 100ms\n"
    "                 redial_share = 80%  redial_after = 400ms  redial_limit = 4 }\n"
    "admission { policy = threshold  channels = 10  threshold = 10\n"
    "            queue public { length = 2  patience = 80ms } }\n";

#define COUNTS                                                                                     \
    " | jq -cS 'map_values({callers, connected, failed, unfinished, setup_ms, "                    \
    "attempts: (.attempts // (.attempts_per_caller * .callers | round))})'"

Test(redials, the_outcome_agrees_with_each_callers_history)
{
    static const char *const LEVELS[] = {"none", "ideal", "ranging"};
    write_file("s.conf", EVERY_FAILURE);
    for (size_t i = 0; i < WR_COUNT_OF(LEVELS); i++) {
        const char *live = shell(
            "wirange run s.conf --set phy=%s --force --log a.jsonl --json | tee a.json", LEVELS[i]);
        cr_expect_str_eq(shell("jq .groups a.json" COUNTS),
                         shell("jq -s -f $ROOT/tests/analysis/stats/redials.jq a.jsonl" COUNTS));
        cr_expect_str_eq(shell("wirange stats a.jsonl --json"), live);
        cr_expect_gt(json_number(live, "groups.late.failed"), 0);
        cr_expect_gt(json_number(live, "groups.late.unfinished"), 0);
        cr_expect_gt(json_number(live, "admission.public.served"),
                     json_number(live, "outcome.public.connected"));
        cr_expect(i == 0 || json_number(live, "ranging.public.gave_up") > 0);
        const char *bins =
            shell("wirange stats a.jsonl --every 100ms --json | jq -s '{late: (map(.groups.late | "
                  "{callers, connected, failed, unfinished, "
                  "attempts: ((.attempts_per_caller // 0) * .callers | round)} | to_entries[]) | "
                  "group_by(.key) | map({(.[0].key): (map(.value) | add)}) | add)}'" COUNTS
                  " | jq -c '.late | del(.setup_ms)'");
        cr_expect_str_eq(bins,
                         shell("jq .groups a.json" COUNTS " | jq -c '.late | del(.setup_ms)'"));
    }
}

Test(redials, without_admission_the_setup_time_runs_from_the_first_arrival)
{
    write_file("s.conf", "phy = ideal  ranging { opportunities = 1  codes = 8  retries = 0 }\n"
                         "stations a { per_frame = 90  redial_share = 100%  redial_limit = 999\n"
                         "             redial_after = 50ms }\n");
    const char *json = shell("wirange run s.conf --log a.jsonl --json");
    cr_expect_eq(json_number(json, "outcome.public.connected"), 90);
    cr_expect_gt(json_number(json, "ranging.public.gave_up"), 0);
    const char *last = shell("jq -s 'map(select(.event == \"arrived\")) as $arrivals | {ms: "
                             "(map(select(.event == \"entered\") | $arrivals[.station].frame + "
                             ".entry_frames) | 5 * max)}' a.jsonl");
    cr_expect_eq(json_number(json, "outcome.public.setup_ms.max"), json_number(last, "ms"));
}

Test(redials, solve_and_tune_refuse_what_no_chain_of_theirs_describes)
{
#define THRESHOLD " $ROOT/configs/threshold.conf --set stations.crowd."
    expect_exit(2, "'crowd' redial", "wirange solve" THRESHOLD "redial_share=1%");
    expect_exit(2, "'crowd' redial",
                "wirange tune --public-occupancy 50%" THRESHOLD "redial_share=1%");
    expect_exit(2, "have a profile", "wirange solve" THRESHOLD "profile=0s:1,1h:2");
}
