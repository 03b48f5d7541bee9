#include <stdlib.h>

#include "tests/support/crowd.h"
#include "tests/support/network.h"
#include "util/array.h"

TestSuite(sweep, .init = enter_with_crowd, .fini = shell_leave);

#define SWEEP                                                                                      \
    "wirange sweep s.conf --trials 2 --vary priority.zone=none,split --vary "                      \
    "admission.channels=4..12:4"

Test(sweep, each_row_is_what_run_gives_whatever_the_jobs)
{
    shell(SWEEP " -j1 > plain.csv && " SWEEP " -j4 -o file.csv && cmp plain.csv file.csv");
    cr_expect_str_eq(shell("cut -d, -f1-3 plain.csv"),
                     "priority.zone,admission.channels,format\n"
                     "none,4,1\nnone,8,1\nnone,12,1\nsplit,4,1\nsplit,8,1\nsplit,12,1\n");
    const char *run = shell(
        "wirange run s.conf --trials 2 --set priority.zone=split --csv | sed 1d | tr -d '\\n'");
    expect_contains(shell("grep ^split,8, plain.csv"), run);
    expect_contains(
        shell("grep ^split,8, plain.csv | sed 's/.*,//' > row.conf; wirange run row.conf --csv"),
        run);
}

Test(sweep, a_case_sets_several_keys_under_one_name)
{
    const char *csv =
        shell("wirange sweep s.conf --case plan=plain --vary trials=1 "
              "--case 'plan=\"late, split\",priority.zone=split,priority.public_delay=10ms'");
    expect_contains(csv, "plan,vary.trials,format,trials,");
    expect_contains(csv, "\n\"late, split\",1,1,1,");
    expect_contains(csv, "zone = split zone_share = 25% code_share = 0% public_delay = 10ms");
}

Test(sweep, killed_and_resumed_it_equals_a_plain_run)
{
#define LONG_SWEEP                                                                                 \
    "wirange sweep $ROOT/configs/threshold.conf --set duration=4h --vary "                         \
    "admission.threshold=0..40:5"
    shell(LONG_SWEEP " > plain.csv");
    shell(LONG_SWEEP " -j2 -o out.csv & until [[ -f out.csv && $(wc -l < out.csv) -ge 3 ]]; do "
                     "kill -0 $! || break; sleep 0.01; done; kill -9 $!; wait; true");
    expect_exit(0, "resuming", LONG_SWEEP " -o out.csv");
    shell("cmp plain.csv out.csv");
}

Test(sweep, it_resumes_from_a_row_that_a_full_disk_cut_short)
{
    shell(SWEEP " > plain.csv");
    expect_exit(1, "cannot write",
                "ulimit -f $(($(head -n 5 plain.csv | wc -c) / 1024 + 1)); " SWEEP
                " -j1 -o out.csv");
    cr_expect_str_neq(shell("tail -c 1 out.csv"), "\n");
    expect_exit(0, "resuming: 4 of 6", SWEEP " -o out.csv");
    cr_expect_str_eq(shell("cmp plain.csv out.csv && ls"), "out.csv\nplain.csv\ns.conf\n");
}

Test(sweep, a_damaged_row_costs_only_itself)
{
    shell(SWEEP " > plain.csv && sed '3s/,1,/,one,/' plain.csv > out.csv");
    expect_exit(2, "out.csv:3: ", SWEEP " -o out.csv");
    expect_exit(2, "delete that line", SWEEP " -o out.csv");
    expect_exit(0, "resuming: 5 of 6", "sed -i 3d out.csv && " SWEEP " -o out.csv");
    shell("cmp plain.csv out.csv");
}

Test(sweep, a_result_saved_with_every_cell_in_quotes_gives_the_same_plots)
{
    shell(
        "wirange sweep s.conf --vary trials=2,3 -o a.csv && sed -E 's/[^,]+/\"&\"/g' a.csv > b.csv");
    shell("wirange report a.csv --svg a && wirange report b.csv --svg b && diff -r a b");
}

Test(sweep, a_range_of_large_seeds_is_exact)
{
    cr_expect_str_eq(
        shell("wirange sweep s.conf --vary seed=1000000000000001..1000000000000002 | cut -d, -f1"),
        "seed\n1000000000000001\n1000000000000002\n");
}

Test(sweep, it_replaces_no_other_result_unless_forced)
{
    shell(SWEEP " -o out.csv && cp out.csv kept.csv && echo notes > notes.csv");
    expect_exit(2, "another sweep", SWEEP " --seed 2 -o out.csv");
    expect_exit(2, "--force", SWEEP " -o notes.csv");
    expect_exit(2, "is an input", SWEEP " --force -o s.conf");
    expect_exit(2, "another sweep is writing it", "flock out.csv " SWEEP " -o out.csv");
    expect_exit(2, "at priority.zone=none",
                SWEEP " --set priority.public_delay=10ms --force -o out.csv");
    cr_expect_str_eq(shell("cmp out.csv kept.csv && cat notes.csv"), "notes\n");
    shell(SWEEP " --seed 2 --force -o out.csv && ! cmp out.csv kept.csv");
}

Test(sweep, a_trace_that_has_changed_makes_it_another_sweep)
{
    write_file("t.conf", "phy = ideal  stations a { trace = t.csv }");
    shell("printf 'time\\n0.1\\n' > t.csv && wirange sweep t.conf --vary seed=1,2 -o out.csv");
    expect_exit(2, "another sweep",
                "echo 0.2 >> t.csv; wirange sweep t.conf --vary seed=1,2 -o out.csv");
}

Test(sweep, shards_merge_to_the_plain_result)
{
    shell(SWEEP " > plain.csv && for i in 1 2 3 4; do " SWEEP " --shard $i/4 -o $i.csv; done");
    shell("wirange merge 3.csv 1.csv 4.csv 2.csv | cmp - plain.csv");
    shell("cat [1-4].csv | wirange merge - -o merged.csv && cmp merged.csv plain.csv");
    expect_exit(2, "2 of the 6 points are missing", "wirange merge 1.csv 2.csv 3.csv");
    expect_exit(2, "another sweep",
                SWEEP " --seed 2 --shard 0/4 | wirange merge 1.csv 2.csv 3.csv -");
    expect_exit(2, "-:2: expected a number", "sed '2s/,1,2,/,1,x,/' 1.csv | wirange merge -");
}

Test(sweep, under_mpirun_it_equals_a_plain_run)
{
#define MPIRUN "mpirun --allow-run-as-root --oversubscribe --host localhost -n 2 "
    keep_to_loopback(); /* Open MPI 5 will not use loopback while there is another network */
    shell(SWEEP " > plain.csv && " MPIRUN SWEEP " -o out.csv && cmp plain.csv out.csv");
    cr_expect_str_eq(shell("wc -l < out.1-of-2.csv"), "4\n");
}

Test(sweep, a_slurm_array_is_sharded_and_the_last_task_merges)
{
#define ARRAY                                                                                      \
    "SLURM_ARRAY_TASK_MIN=10 SLURM_ARRAY_TASK_MAX=30 SLURM_ARRAY_TASK_STEP=10 "                    \
    "SLURM_ARRAY_TASK_COUNT=3 "
    /* A batch script sees the job's size, though it is one process. */
    shell("SLURM_PROCID=0 SLURM_NTASKS=8 " SWEEP " > plain.csv");
    shell("for id in 30 10 20; do test ! -e out.csv && " ARRAY "SLURM_ARRAY_TASK_ID=$id " SWEEP
          " -o out.csv || exit; done");
    cr_expect_str_eq(shell("cmp plain.csv out.csv && wc -l < out.csv"), "7\n");
    expect_exit(2, "give --shard", ARRAY "SLURM_ARRAY_TASK_ID=10 SLURM_ARRAY_TASK_MAX=70 " SWEEP);
    expect_exit(2, "add -o FILE", "SLURM_PROCID=1 SLURM_STEP_NUM_TASKS=2 " SWEEP " | cat");
}

/* As Slurm starts a task: `task ID COUNT MIN MAX [OPTION...]`. */
#define TASK                                                                                       \
    "task() { SLURM_ARRAY_TASK_ID=$1 SLURM_ARRAY_TASK_COUNT=$2 SLURM_ARRAY_TASK_MIN=$3 "           \
    "SLURM_ARRAY_TASK_MAX=$4 SLURM_ARRAY_TASK_STEP=1 " SWEEP " \"${@:5}\"; }; "

Test(sweep, a_rerun_of_some_slurm_tasks_does_just_their_shards)
{
    /* Of --array=1-6 only task 6 ran. Then come --array=3, --array=1-2 and --array=4-5. */
    shell(SWEEP " > plain.csv; " TASK "task 6 6 1 6 -o out.csv && task 3 1 3 3 -o out.csv");
    cr_expect_str_eq(shell("ls out*"), "out.2-of-6.csv\nout.5-of-6.csv\nout.csv.array\n");
    shell("sed -n '1p;4p' plain.csv | cmp - out.2-of-6.csv");
    shell(TASK "task 1 2 1 2 -o out.csv && task 2 2 1 2 -o out.csv --force && "
               "task 4 2 4 5 -o out.csv && test ! -e out.csv && task 5 2 4 5 -o out.csv");
    cr_expect_str_eq(shell("cmp plain.csv out.csv && ls out*.csv | wc -l"), "7\n");

    /* --array=2,6 */
    shell(TASK "rm out.csv out.1-of-6.csv && task 2 2 2 6 -o out.csv && cmp plain.csv out.csv");
    expect_exit(2, "array 1-6:1", TASK "task 7 1 7 7 -o out.csv");
    expect_exit(2, "1 rank(s)", TASK "PMI_RANK=0 PMI_SIZE=2 task 3 1 3 3 -o out.csv");
    expect_exit(2, "--force", TASK "task 3 1 3 3 -o out.csv --seed 9");

    /* A smaller array starts afresh once the shards are gone. */
    shell(TASK "rm out*.csv && task 0 2 0 1 -o out.csv && test -e out.0-of-2.csv");
    expect_exit(2, "out.csv.array: cannot be read",
                TASK "echo x > out.csv.array; task 1 1 1 1 -o out.csv");
}

Test(sweep, a_slurm_rerun_whose_shard_cannot_be_known_is_refused)
{
    expect_exit(2, "give --shard I/N", TASK "task 3 1 3 3 -o out.csv");
    expect_exit(2, "give --shard I/N", TASK "task 0 1 0 0 -o out.csv");
    expect_exit(2, "give --shard I/N", TASK "task 3 2 3 7 -o out.csv");
    expect_exit(2, "without -o FILE", TASK "task 4 3 3 5");
    cr_expect_str_eq(shell("ls"), "s.conf\n");
}

Test(sweep, bad_grids_are_refused)
{
    static const char *const CASES[][2] = {
        {"", "expected --vary"},
        {"--vary priority.zone", "expected KEY=A,B,C"},
        {"--vary priority.zonee=split", "zone"},
        {"--vary seed=1,,2", "expected a value"},
        {"--vary seed=5..1", "rising range"},
        {"--case priority.zone=split,priority.order=heard", "priority.zone is a key"},
        {"--case phy=ideal", "as in plan=a,phy=ideal"},
        {"--vary seed=1 -o out.csv.gz", "plain CSV"},
        {"--vary seed=1..3,2", "seed=2 comes twice"},
        {"--case p=a,seed=1 --case p=a,seed=2", "p=a comes twice"},
        {"--vary seed=1e16..2e16:1e16", "list its values"},
        {"--vary seed=1 -o nowhere/out.csv", "cannot create"},
        {"--vary seed=1 --vary seed=2", "varied twice"},
        {"--vary seed=1..400 --vary trials=1..400", "at most 100000 points"},
        {"--vary seed=1 --shard 3/2", "expected I/N"},
    };
    for (size_t i = 0; i < WR_COUNT_OF(CASES); i++) {
        const shell_result result = shell_try("wirange sweep s.conf %s", CASES[i][0]);
        cr_expect_eq(result.status, 2, "%s", CASES[i][0]);
        expect_contains(result.err, CASES[i][1]);
    }
}

Test(sweep, a_result_of_format_1_opens_whole)
{
#define SAMPLE "$ROOT/tests/analysis/samples/sweep-1.csv"
    shell("wirange merge " SAMPLE " | cmp - " SAMPLE);
    expect_contains(shell("wirange report " SAMPLE
                          " -o r.html --metric ranging.public.collided_share && cat r.html"),
                    "A sweep of 4 points.");
}
