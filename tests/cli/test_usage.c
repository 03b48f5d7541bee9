#include <string.h>

#include "tests/support/shell.h"
#include "util/array.h"

TestSuite(usage, .init = shell_enter, .fini = shell_leave);

Test(usage, a_mistake_exits_with_2_and_says_what_to_do)
{
    static const char *const MISTAKES[][2] = {
        {"", "Usage:"},
        {"rnu s.conf", "did you mean 'run'?"},
        {"run", "SCENARIO"},
        {"run s.conf --trails 3", "--trials"},
        {"run s.conf --trials", "--trials"},
        {"run s.conf --jobs 0", "jobs"},
        {"run s.conf --json --csv", "not both"},
        {"run absent.conf", "absent.conf: cannot open"},
        {"run .", "Is a directory"},
        {"run /bin/sh", "expected text"},
        {"run s.conf --set phy=ideal --record r", "needs samples"},
        {"codes --perm-base 128", "0 to 127"},
        {"detect s.conf", "s.conf"},
    };
    write_file("s.conf", "stations a { per_frame = 1 }");
    for (size_t i = 0; i < WR_COUNT_OF(MISTAKES); i++) {
        const shell_result result = shell_try("wirange %s", MISTAKES[i][0]);
        cr_expect(result.status == 2 && result.out[0] == '\0', "%s", MISTAKES[i][0]);
        expect_contains(result.err, MISTAKES[i][1]);
    }
}

Test(usage, what_is_valid_but_has_no_effect_is_pointed_out)
{
    static const char *const ODDITIES[][2] = {
        {"run s.conf --set Channel.SNR=3dB", "has no effect, since this phy has no samples"},
        {"sweep s.conf --vary priority.zone_share=25%,50%",
         "--vary priority.zone_share has no effect"},
        {"run s.conf --set stations.a.start=2s --set duration=1s", "'a' start only after"},
        {"run s.conf --set warmup=1s", "nothing was measured"},
    };
    write_file("s.conf", "phy = ideal  stations a { per_frame = 1 }");
    for (size_t i = 0; i < WR_COUNT_OF(ODDITIES); i++) {
        const shell_result result = shell_try("wirange %s", ODDITIES[i][0]);
        cr_expect_eq(result.status, 0);
        expect_contains(result.err, ODDITIES[i][1]);
    }
    const shell_result fine = shell_try(
        "wirange sweep s.conf --vary priority.zone=none,split --vary priority.zone_share=25%%");
    cr_expect(fine.status == 0 && !strstr(fine.err, "warning"), "%s", fine.err);
}

Test(usage, every_command_has_help)
{
    expect_contains(shell("wirange --version"), WR_VERSION);
    expect_contains(shell("for c in $(wirange --help | sed -n 's/^  \\([a-z]*\\) .*/\\1/p'); do "
                          "wirange $c --help | grep \"^Usage: wirange $c\" || exit; done"),
                    "wirange codes");
}

Test(usage, what_check_prints_gives_the_same_run)
{
    const char *run = "--set phy=ideal --set duration=3s --json";
    shell("wirange check $ROOT/configs/disaster.conf > full.conf");
    cr_expect_str_eq(shell("wirange run full.conf %s", run),
                     shell("wirange run $ROOT/configs/disaster.conf %s", run));
}

Test(usage, every_shipped_scenario_is_valid)
{
    expect_contains(shell("for s in $ROOT/configs/*.conf; do wirange check $s || exit; done"),
                    "policy = courteous");
}
