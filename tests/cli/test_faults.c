/* Whatever goes wrong, earlier results stay as they were, and what was written can be read. */
#include <string.h>

#include "tests/support/shell.h"
#include "util/array.h"

static void enter_with_scenario(void)
{
    shell_enter();
    write_file("s.conf", "phy = ideal  duration = 1000h  stations a { rate = 500/s }\n");
    write_file("old", "an earlier result\n");
}

TestSuite(faults, .init = enter_with_scenario, .fini = shell_leave);

/* Without job control, a shell starts its background commands with SIGINT ignored. */
static shell_result signal_when_grown(const char *signal, const char *file, const char *options)
{
    return shell_try("set -m; wirange run s.conf --json %s & "
                     "until [[ $(stat -c %%s %s 2>/dev/null) -gt 900000 ]]; do "
                     "kill -0 $! || exit; sleep 0.02; done; kill -%s $!; wait $!",
                     options, file, signal);
}

Test(faults, after_ctrl_c_the_log_gives_the_summary_that_was_printed)
{
    const shell_result run = signal_when_grown("INT", "l.jsonl", "--log l.jsonl");
    cr_expect_eq(run.status, 1);
    expect_contains(run.out, "\"interrupted\": true");
    const shell_result stats = shell_try("wirange stats l.jsonl --json");
    cr_expect_null(strstr(stats.err, "l.jsonl"), "%s", stats.err);
    cr_expect_gt(json_number(run.out, "ranging.public.entered"), 100);
    cr_expect_eq(json_number(stats.out, "ranging.public.entered"),
                 json_number(run.out, "ranging.public.entered"));
}

Test(faults, after_kill_9_a_log_is_read_up_to_the_cut)
{
    cr_expect_eq(signal_when_grown("KILL", "l.gz", "--log l.gz").status, 137);
    const shell_result stats = shell_try("wirange stats l.gz --json");
    cr_expect_eq(stats.status, 0);
    expect_contains(stats.err, "warning");
    cr_expect_gt(json_number(stats.out, "ranging.public.entered"), 100);
}

Test(faults, after_kill_9_a_recording_is_read_up_to_the_cut)
{
    cr_expect_eq(signal_when_grown("KILL", "r.sigmf-data", "--set phy=ranging --record r").status,
                 137);
    const shell_result detect = shell_try("wirange detect r.sigmf-meta --json");
    cr_expect_eq(detect.status, 0);
    expect_contains(detect.err, "cut short");
    expect_contains(detect.out, "\"code\":");
}

Test(faults, a_full_disk_is_reported_and_leaves_what_fitted)
{
    static const char *const OUTPUTS[][3] = {
        {"--log l.jsonl", "l.jsonl: cannot write", "wirange stats l.jsonl"},
        {"--set phy=ranging --record r", "r.sigmf-data: cannot write",
         "wirange detect r.sigmf-meta"},
        {"--log /dev/full", "No space left", "true"},
        {"--set phy=full --pcap /dev/full", "No space left", "true"},
        {"--set duration=1s > /dev/full", "No space left", "true"},
    };
    for (size_t i = 0; i < WR_COUNT_OF(OUTPUTS); i++) {
        const shell_result run = shell_try("ulimit -f 1001; wirange run s.conf %s", OUTPUTS[i][0]);
        cr_expect_eq(run.status, 1, "%s", OUTPUTS[i][0]);
        expect_contains(run.err, OUTPUTS[i][1]);
        shell("%s", OUTPUTS[i][2]);
    }
}

Test(faults, a_log_survives_the_failure_of_another_output)
{
    static const struct {
        int limit_kib; /* that the compressed log stays under */
        const char *phy, *option, *cause;
    } OUTPUTS[] = {
        {16, "full", "--pcap p", "p: cannot write"},
        {4001, "ranging", "--record r", "r.sigmf-data: cannot write"},
    };
    for (size_t i = 0; i < WR_COUNT_OF(OUTPUTS); i++) {
        const shell_result run =
            shell_try("ulimit -f %d; wirange run s.conf --log l.gz --force --set phy=%s %s",
                      OUTPUTS[i].limit_kib, OUTPUTS[i].phy, OUTPUTS[i].option);
        cr_expect_eq(run.status, 1, "%s", OUTPUTS[i].option);
        expect_contains(run.err, OUTPUTS[i].cause);
        expect_contains(shell("zcat l.gz | tail -n 1"), "\"interrupted\":true");
        const shell_result stats = shell_try("wirange stats l.gz --json");
        cr_expect_null(strstr(stats.err, "cut off"), "%s", stats.err);
        expect_contains(stats.out, "\"interrupted\": true");

        /* Its first frames are those of a run that does not fail. */
        shell("wirange run s.conf --log whole --force --set duration=50ms --set phy=%s",
              OUTPUTS[i].phy);
        shell("first() { grep '\"frame\":[0-3],'; }; first < whole > expected && "
              "zcat l.gz | first | cmp - expected");
    }
}

Test(faults, a_closed_pipe_leaves_the_log_whole)
{
    const shell_result run = shell_try(
        "exec 3> >(true); wait $!; wirange run s.conf --set duration=1s --log l.jsonl >&3");
    cr_expect_eq(run.status, 1);
    expect_contains(shell("tail -n 1 l.jsonl"), "\"interrupted\":false");
}

Test(faults, nothing_is_overwritten_by_accident)
{
    static const char *const MISTAKES[][2] = {
        {"--log old", "add --force"},
        {"--log ./s.conf --force", "is an input"},
        {"--log link --force", "is an input"},
        {"--log old --force --set stations.a.rate=none --set stations.a.trace=old", "old:1:"},
        {"--log old --force --set phy=full --pcap absent/p", "absent/p: cannot create"},
        {"--log old --force --set phy=full --record old/r", "Not a directory"},
        {"--log . --force", "Is a directory"},
        {"--log new --set phy=full --pcap ./new", "a file each"},
        {"--log new.sigmf-meta --set phy=ranging --record new", "a file each"},
    };
    shell("ln -s s.conf link");
    const char *before = shell("ls; cat old s.conf");
    for (size_t i = 0; i < WR_COUNT_OF(MISTAKES); i++) {
        const shell_result run =
            shell_try("wirange run s.conf --set duration=5ms %s", MISTAKES[i][0]);
        cr_expect_eq(run.status, 2, "%s", MISTAKES[i][0]);
        expect_contains(run.err, MISTAKES[i][1]);
        cr_assert_str_eq(shell("ls; cat old s.conf"), before, "%s", MISTAKES[i][0]);
    }
}
