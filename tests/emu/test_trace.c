#include <math.h>

#include "emu/trace.h"
#include "tests/support/shell.h"

TestSuite(trace, .init = shell_enter, .fini = shell_leave);

/* Each file holds a call at 1.5 s for 90 s, and one at 62 s for 30.25 s. */
static void expect_the_two_calls(const char *what)
{
    wr_trace trace = {0};
    wr_error error = {0};
    cr_assert(wr_trace_read(&trace, "t.csv", &error), "%s\n%s", what, error.message);
    const wr_traced_call expected[] = {{1.5, 90}, {62, 30.25}};
    cr_assert_eq(trace.calls.count, 2, "%s", what);
    cr_expect_arr_eq(trace.calls.items, expected, sizeof expected, "%s", what);
    wr_trace_free(&trace);
}

Test(trace, the_ways_in_which_spreadsheets_and_people_write_one)
{
    static const char *const FILES[] = {
        "1.5,90\n62,30.25\n",
        "62,30.25\r1.5,90",
        "time,length\r\n1.5,90\r\n\r\n,\r\n62,30.25\r\n",
        "\xEF\xBB\xBFTime;Length\n1,5;90\n62;30,25\n",
        "Calls of 1 May, Caf\xE9 M\xFCller\n\nDuration\tcell\tTIME\n90\ta\t1.5\n30.25\tb\t62\n",
        "# time, length\n\"1.5\", \"1.5 min\"\n# later\n62s , 30250ms,\n",
        "time (ms),length_s\n1500,90\n6.2e+4,030.25\n",
        "start,hold\n0:00:01.5,0:01:30\n00:01:02,0:00:30.25\n",
        "time;hold\n13.05.2024 00:00:01,5;90\n2024/05/13 00:01:02;30,25\n",
        "timestamp,length\n1714521601.5,90\n1714521662,30.25\n",
        "time;length\n1.500;90\n62;30.25\n",
        "timestamp,duration\n2024-05-01 00:00:01.5,90\n2024-05-01T00:01:02Z,30.25\n",
    };
    for (size_t i = 0; i < WR_COUNT_OF(FILES); i++) {
        write_file("t.csv", FILES[i]);
        expect_the_two_calls(FILES[i]);
    }
    write_file("clean.csv", FILES[2]);
    static const char *const ENCODINGS[] = {"UTF-16", "UTF-16LE", "UTF-16BE"};
    for (size_t i = 0; i < WR_COUNT_OF(ENCODINGS); i++) {
        shell("iconv -f UTF-8 -t %s clean.csv > t.csv", ENCODINGS[i]);
        expect_the_two_calls(ENCODINGS[i]);
    }
}

Test(trace, a_mistake_is_reported_with_its_line)
{
    static const char *const MISTAKES[][2] = {
        {"time\n1\nsoon\n", "t.csv:3: expected a time"},
        {"time\n1\n-2\n", "t.csv:3: expected a time"},
        {"time\n1\nnan\n", "t.csv:3: expected a time"},
        {"1,2\n\n3,long\n", "t.csv:3: expected a call length"},
        {"1,5,90,0\n", "t.csv:1: expected at most 2 cells"},
        {"time\n\"1\n", "t.csv:2: expected a closing quote"},
        {"time\n2024-05-01 10:00:00\n5\n", "t.csv:3: expected a date in every row"},
        {"time\n1\n#DIV/0!\n", "t.csv:3: expected a time"},
        {"time\n01/02/2024 10:00:00\n", "t.csv:2: expected a time"},
        {"time;length\n0,5;3\n7;1.200\n", "t.csv:3: the '.' in this number could part thousands"},
        {"time,length\n7,\"1,200\"\n", "t.csv:2: the ',' in this number could part thousands"},
        {"time\n45413.41\n45413.42\n", "a spreadsheet's day numbers"},
        {"time,length\n", "there are none"},
    };
    for (size_t i = 0; i < WR_COUNT_OF(MISTAKES); i++) {
        write_file("t.csv", MISTAKES[i][0]);
        wr_trace trace = {0};
        wr_error error = {0};
        cr_expect_not(wr_trace_read(&trace, "t.csv", &error), "%s", MISTAKES[i][0]);
        expect_contains(error.message, MISTAKES[i][1]);
        wr_trace_free(&trace);
    }
}

/* One channel: busy from 0 to 10, a call lost at 5, busy from 20 to 40. */
Test(trace, a_run_replays_it)
{
    shell("mkdir day && printf '0,10\\n5,3\\n20,20\\n' > day/calls.csv");
    write_file("day/s.conf", "phy = none  stations a { trace = \"calls.csv\" }\n"
                             "admission { channels = 1 }");
    const char *json = shell("wirange run day/s.conf --json");
    cr_expect_float_eq(json_number(json, "admission.public.loss"), 1 / 3.0, 1e-12);
    cr_expect_float_eq(json_number(json, "admission.utilisation"), 0.75, 1e-12);
    cr_expect_eq(json_number(json, "simulated_s"), 40);
}
