#include <stdlib.h>
#include <string.h>

#include "tests/support/crowd.h"

TestSuite(report, .init = enter_with_crowd, .fini = shell_leave);

Test(report, a_log_gives_one_page_that_needs_nothing_else)
{
    shell("wirange run s.conf --trials 2 --log a.gz && wirange report a.gz -o r.html --svg plots");
    cr_expect_str_eq(shell("ls plots"),
                     "01-collision-map.svg\n02-entry-time.svg\n03-codes.svg\n"
                     "04-collisions.svg\n05-occupancy.svg\n06-unserved-calls.svg\n");
    const char *page = read_file("r.html");
    expect_contains(page, "Ranging opportunity");
    expect_contains(page, "The emergency zone lies below");
    expect_contains(page, "stations responders {");
    cr_expect_str_eq(shell("grep -c '^<svg' r.html"), "6\n");
    shell("! grep -E '<script|src=|href=.(http|file|/)' r.html");
    shell("grep -o 'base64,[^\"]*' r.html | sed -n '2s/base64,//p' | base64 -d | cmp - plots/02-*");
}

/* In place of gnuplot: keeps what it is given. */
static void keep_scripts(void)
{
    write_file("gnuplot", "#!/bin/sh\ncat >> scripts\necho '<svg></svg>'\n");
    shell("chmod +x gnuplot");
}

Test(report, the_map_holds_every_collision_where_it_happened)
{
    keep_scripts();
    shell("wirange run s.conf --log a.jsonl && PATH=.:$PATH wirange report a.jsonl -o r.html");
    const char *counted =
        shell("jq -rs 'map(select(.event == \"code_sent\" and .purpose == \"initial\")) | "
              "group_by([.frame, .opportunity, .code]) | map(select(length > 1)[]) | "
              "group_by([.frame, .opportunity])[] | \"\\(.[0].frame) \\(.[0].opportunity) "
              "\\(length)\"' a.jsonl");
    cr_expect_gt(strlen(counted), 30);
    cr_expect_str_eq(shell("awk '/^END/ { exit } /^[0-9]/ && $3 > 0 { print $1, $2, $3 }' scripts"),
                     counted);
}

Test(report, a_sweeps_curves_hold_its_values_and_intervals)
{
    keep_scripts();
    shell("wirange sweep s.conf --trials 3 --vary ranging.t3=0.1s,40ms,60ms -o s.csv && "
          "PATH=.:$PATH wirange report - -o r.html --metric ranging.public.collided_share < s.csv");
    cr_expect_str_eq(
        shell("awk '/^[0-9]/ { print $1, $2, $4, $5 }' scripts"),
        shell("awk -F, 'NR == 1 { while ($++c != \"ranging.public.collided_share\"); next } "
              "{ printf \"%%d %%.10g %%.10g %%.10g\\n\", $1 == \"0.1s\" ? 100 : $1, 100 * $c, "
              "100 * $(c + 2), 100 * $(c + 3) }' s.csv | sort -n"));
}

Test(report, a_change_of_the_base_stations_settings_is_marked)
{
    keep_scripts();
    shell("cp $ROOT/tests/analysis/samples/log-1.jsonl a.jsonl");
    shell("PATH=.:$PATH wirange report a.jsonl -o r.html");
    expect_contains(read_file("r.html"), "Dotted lines mark");
    expect_contains(read_file("scripts"), shell("jq -js 'map(select(.event == \"control\"))[0] | "
                                                "\"arrow from first \\(5 * .frame),\"' a.jsonl"));
}

#define NAME    "a\"b'c `touch ran` <script>x</script> @d &e ~1~"
#define ESCAPED "a&quot;b&#39;c `touch ran` &lt;script&gt;x&lt;/script&gt; @d &amp;e ~1~"

Test(report, users_text_stays_text_in_the_page_the_plots_and_the_csv)
{
    cr_assert_eq(setenv("NAME", NAME, 1), 0);
    shell("wirange sweep s.conf --set \"stations.$NAME.class=public\" --set "
          "\"stations.$NAME.hold=1s\" "
          "--vary \"stations.$NAME.per_frame=1,2,3\" --case '@x==1+1' --case \"@x=$NAME\" -o "
          "'<b>.csv'");
    const char *csv = read_file("<b>.csv");
    expect_contains(csv, "'@x,\"stations.a\"\"b'c `touch ran` <script>");
    expect_contains(csv, "\n'=1+1,1,");
    shell("wirange report '<b>.csv' -o r.html --svg plots --metric ranging.public.attempts && test "
          "! -e ran");
    const char *plot = shell("cat plots/*");
    expect_contains(plot, ">stations." ESCAPED ".per_frame<");
    expect_contains(plot, ">" ESCAPED "<");
    expect_contains(plot, ">=1+1<");
    expect_contains(read_file("r.html"), "<h2>&lt;b&gt;.csv</h2>");
    shell("! grep -r '<script' r.html plots");
}

Test(report, a_group_whose_name_is_a_formula_starts_no_cell)
{
    write_file("f.conf", "phy = ideal  stations \"=1+1,=2+2;=3\" { per_frame = 2 }");
    const char *csv = shell("wirange sweep f.conf --vary seed=1 | tee s.csv");
    expect_contains(csv, ",\"phy = ideal ");
    expect_contains(shell("wirange sweep f.conf --vary 'stations.=1+1,=2+2;=3.per_frame=1,2'"),
                    "\"stations.=1+1,=2+2;=3.per_frame\",format,");
    expect_contains(csv, " stations \"\"=1+1,=2+2;=3\"\" {");
    expect_contains(shell("wirange report s.csv -o r.html --metric trials && cat r.html"),
                    "stations &quot;=1+1,=2+2;=3&quot; {");
}

Test(report, a_failure_leaves_what_was_there)
{
    shell("wirange run s.conf --log a.jsonl && echo old > r.html");
    expect_exit(2, "already exists", "wirange report a.jsonl -o r.html");
    expect_exit(2, "is an input", "wirange report a.jsonl -o a.jsonl --force");
    expect_exit(2, "expected an event log or a sweep's CSV",
                "wirange report s.conf -o r.html --force");
    expect_exit(1, "install gnuplot-nox",
                "PATH=/nowhere $(command -v wirange) report a.jsonl -o r.html --force");
    expect_exit(
        1, "gnuplot was ended by a signal",
        "printf '#!/bin/sh\nkill $$' > gnuplot && chmod +x gnuplot && trap 'rm gnuplot' EXIT "
        "&& PATH=$PWD:$PATH wirange report a.jsonl -o r.html --force");
    cr_expect_str_eq(shell("cat r.html; ls"), "old\na.jsonl\nr.html\ns.conf\n");
}
