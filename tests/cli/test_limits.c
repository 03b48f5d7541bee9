/* Past a limit of docs/limits.md, a command refuses before it has spent memory or time. */
#include "tests/support/shell.h"
#include "util/array.h"

TestSuite(limits, .init = shell_enter, .fini = shell_leave);

Test(limits, each_is_refused_under_a_cap_on_memory_and_cpu_time)
{
    static const char *const EXCESSES[][2] = {
        {"run burst.conf --set stations.crowd.per_frame=1000001", "the limit is 5000000"},
        {"run disaster.conf --set stations.everyday.rate=2e6/s", "the limit is 5000000"},
        {"run disaster.conf --set stations.everyday.rate=1000/s --set duration=50d", "4000000000"},
        {"run burst.conf --trials 1000000001", "to 1000000000"},
        {"run threshold.conf --set admission.channels=1000001", "to 1000000"},
        {"run groups.conf", "more than 1000 stations sections"},
        {"run /dev/zero", "the limit of 4 MiB"},
        {"solve threshold.conf --set admission.queue.public.length=1e6", "the limit is 500000"},
        {"sweep burst.conf --vary seed=1..1000 --vary trials=1..101", "at most 100000 points"},
        {"stats /dev/zero", "a line of at most 4 MiB"},
    };
    shell("cp $ROOT/configs/*.conf . && printf 'stations g%%d { per_frame = 1 }\\n' {0..1000} > "
          "groups.conf");
    for (size_t i = 0; i < WR_COUNT_OF(EXCESSES); i++) {
        const shell_result result = shell_try(
            "ulimit -t 10; ASAN_OPTIONS+=:hard_rss_limit_mb=300 wirange %s", EXCESSES[i][0]);
        cr_expect_eq(result.status, 2, "%s", EXCESSES[i][0]);
        expect_contains(result.err, EXCESSES[i][1]);
    }
}
