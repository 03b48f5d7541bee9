#include <math.h>
#include <string.h>
#include <time.h>

#include "scenario/scenario.h"
#include "tests/support/shell.h"
#include "util/rng.h"

TestSuite(trace, .init = shell_enter, .fini = shell_leave);

static const wr_trace_layout AUTO;

/* Each file holds a call at 1.5 s for 90 s, and one at 62 s for 30.25 s. */
static void expect_the_two_calls(const char *what)
{
    wr_trace trace = {0};
    wr_error error = {0};
    cr_assert(wr_trace_read(&trace, "t.csv", &AUTO, &error), "%s\n%s", what, error.message);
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
        "Call start,Call duration (secs)\n1.5,90\n62,30.25\n",
        "end time,start time\n91.5,1.5\n92.25,62\n",
        "Date;Time;Holding time\n2024-05-01;00:00:01,5;90\n2024-05-01;00:01:02;30,25\n",
        "time,length\n2024-10-27T02:00:01.5+02:00,90\n2024-10-26T23:01:02-01:00,30.25\n",
        "time,length\n1714521601500,90\n1714521662000,30.25\n",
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
        {"1,5,90,0\n", "If these are decimal commas"},
        {"1,90\n1,5,90\n", "t.csv:2: expected at most 2 cells"},
        {"time\n\"1\n", "t.csv:2: expected a closing quote"},
        {"time\n2024-05-01 10:00:00\n5\n", "t.csv:3: expected a date in every row"},
        {"time\n1\n#DIV/0!\n", "t.csv:3: expected a time"},
        {"time\n01/02/2024 10:00:00\n", "t.csv:2: no row settles the order"},
        {"time;length\n0,5;3\n7;1.200\n", "t.csv:3: the '.' in this number could part thousands"},
        {"time,length\n7,\"1,200\"\n", "t.csv:2: the ',' in this number could part thousands"},
        {"time\n45413.41\n45413.42\n", "a spreadsheet's day numbers"},
        {"Calls\ntime,lenght\n1,2\n", "t.csv:2: is the column 'lenght' the call's length?"},
        {"time,duration_weeks\n1,2\n", "t.csv:1: is the column 'duration_weeks'"},
        {"time\n2024-02-30 10:00:00\n", "t.csv:2: the calendar has no such day"},
        {"date,time\n01/02/2024,10:00:00\n", "'01/02/2024'; set date_order to dmy or mdy"},
        {"start,end\n5,4\n", "t.csv:2: expected an end after"},
        {"time,length\n", "there are none"},
    };
    for (size_t i = 0; i < WR_COUNT_OF(MISTAKES); i++) {
        write_file("t.csv", MISTAKES[i][0]);
        wr_trace trace = {0};
        wr_error error = {0};
        cr_expect_not(wr_trace_read(&trace, "t.csv", &AUTO, &error), "%s", MISTAKES[i][0]);
        expect_contains(error.message, MISTAKES[i][1]);
        wr_trace_free(&trace);
    }
}

Test(trace, a_column_of_dates_carries_calls_over_midnight)
{
    write_file("t.csv",
               "date,start,end\n2024-05-02,00:01:00,00:01:05\n2024-05-01,23:59:00,00:00:30\n");
    wr_trace trace = {0};
    cr_assert(wr_trace_read(&trace, "t.csv", &AUTO, &(wr_error){0}));
    const wr_traced_call expected[] = {{86340, 90}, {86460, 5}};
    cr_expect_arr_eq(trace.calls.items, expected, sizeof expected);
    wr_trace_free(&trace);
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

static bool load(const char *keys, const char *file, wr_scenario *scenario, wr_error *error)
{
    char text[256];
    snprintf(text, sizeof text, "stations a { trace = t.csv %s }", keys);
    write_file("t.csv", file);
    return wr_scenario_load(scenario, &(wr_scenario_source){.path = "s.conf", .text = text}, error);
}

#define SWITCH_LOG                                                                                 \
    "\"\",\"7\",\"lobby\",\"2023-08-09 08:00:05\",\"2023-08-09 08:00:09\",\"2023-08-09 "           \
    "08:01:09\",64,60\n"                                                                           \
    "\"\",\"8\",\"lobby\",\"2023-08-09 08:02:00\",\"2023-08-09 08:02:04\",\"2023-08-09 "           \
    "08:02:34\",34,30\n"
#define CENTRE_LOG                                                                                 \
    "id\tdate\tvru_entry\tser_exit\tser_time\n1\t990301\t0:10:00\t0:11:00\t55\n"                   \
    "2\t990302\t7:00:00\t7:00:20\t15\n"

Test(trace, the_layouts_of_real_logs)
{
    /* The time and the length of the first calls. A length of 0 stands for none. */
    static const struct {
        const char *keys;
        const char *file;
        double calls[3][2];
    } LOGS[] = {
        {"",
         "unit,call_date,received_dttm\nE1,2020-02-03T00:00:00.000,2020-02-03T09:00:00.000\n"
         "E2,2020-02-03T00:00:00.000,2020-02-03T16:45:00.000\n",
         {{32400}, {60300}}},
        {"",
         "id\tdate\tvru_entry\n7\t990301\t0:10:00\n8\t990301\t7:00:00\n9\t990302\t7:00:00\n",
         {{600}, {25200}, {111600}}},
        {"",
         "time,length\n05/30/2019 01:23:00 PM,4\n05/31/2019 09:05:10 AM,7\n",
         {{48180, 4}, {119110, 7}}},
        {"", "time\n1/6/2024 12:00 am\n31/5/2024 12:30\u202Fp.m.\n", {{45000}, {86400}}},
        {"", "time\n2019/5/30 13:23\n2019/6/1 0:01\n", {{48180}, {172860}}},
        {"",
         "time\n2024/05/01 01:00:00+00\n2024-05-01 02:00:00 UTC\n2024-05-01T08:30:00+0530\n",
         {{3600}, {7200}, {10800}}},
        {"",
         "time\n2024-11-03 01:30:00 EDT\n2024-11-03 01:10:00 EST\n2024-11-03 9:00 GMT+2\n",
         {{19800}, {22200}, {25200}}},
        {"",
         "time\n\"Wed, 01 May 2024 00:00:10 GMT\"\n\"May 2, 2024 1:00 AM\"\n03-MAY-24 0:00:01\n",
         {{10}, {90000}, {172801}}},
        {"", "time\n202405010001\n20240501000200\n20240502T000300Z\n", {{60}, {120}, {86580}}},
        {"", "time\n01.02.2024 0:01\n02.02.2024 0:01\n", {{60}, {86460}}},
        {"", "Date,Time\n20240229,1:00 PM\n20240301,00:05\n", {{46800}, {86700}}},
        {"",
         "CallDate,CallTime\n2024-05-01T00:00:00,1899-12-30T00:01:00\n"
         "2024-05-02T00:00:00,1899-12-30T00:01:00\n",
         {{60}, {86460}}},
        {"", "start,Duration (mm:ss)\n2024-05-01 00:00:00,1:35\n", {{0, 95}}},
        {"", "start,end\n2024-05-01 23:59:00+02,0:01:00\n", {{79140, 120}}},
        {"",
         "Start Date,Start Time,End Date,End Time\n2024-05-01,9:00,2024-05-03,9:02\n"
         "2024-05-01,22:00,2024-05-02,11:00\n2024-05-01,23:59,,0:01\n",
         {{32400, 172920}, {79200, 46800}, {86340, 120}}},
        {"",
         "time,answered\n100101,0:00:05\n100102,0:00:06\n109999,0:00:07\n109950,0:00:07\n"
         "109960,0:00:07\n",
         {{100101}, {100102}, {109950}}},
        {"date_order = dmy", "time\n01/02/24 0:01\n01/03/24 0:01\n", {{60}, {29 * 86400 + 60}}},
        {"date_order = mdy", "time\n01/02/24 0:01\n01/03/24 0:01\n", {{60}, {86460}}},
        {"date_order = ymd", "date,time\n240501,0:01\n240502,0:01\n", {{60}, {86460}}},
        {"time_column = 4  length_column = 8", SWITCH_LOG, {{28805, 60}, {28920, 30}}},
        {"time_column = 5  end_column = 6", SWITCH_LOG, {{28809, 60}, {28924, 30}}},
        {"time_column = VRU_entry  length_column = ser_time",
         CENTRE_LOG,
         {{600, 55}, {111600, 15}}},
        {"time_column = 3  end_column = ser_exit", CENTRE_LOG, {{600, 60}, {111600, 20}}},
        {"time_column = \"Heure d'appel\"  date_column = 1  length_column = 'Talk (min)'",
         "Appels\njour;Heure d'appel;Talk (min)\n13/05/2024;0:01;1,5\n",
         {{60, 90}}},
        {"time_column = 2", "Report,May\nwho,when,why\nx,5,y\n", {{5}}},
        {"length_column = none", "time,hold_reason,end\n5,x,9\n", {{5}}},
        {"time_column = 1  date_column = none", "date,seen\n2024-05-01 00:00,9:00\n", {{0}}},
    };
    for (size_t i = 0; i < WR_COUNT_OF(LOGS); i++) {
        wr_scenario scenario;
        wr_error error = {0};
        cr_assert(load(LOGS[i].keys, LOGS[i].file, &scenario, &error), "%s%s", LOGS[i].file,
                  error.message);
        const wr_trace *trace = &scenario.groups.items[0].trace;
        for (size_t n = 0; n < 3 && (n == 0 || LOGS[i].calls[n][0] > 0); n++) {
            cr_assert_lt(n, trace->calls.count, "%s", LOGS[i].file);
            const wr_traced_call call = trace->calls.items[n];
            cr_expect(call.time_s == LOGS[i].calls[n][0] &&
                          fmax(call.length_s, 0) == LOGS[i].calls[n][1],
                      "%sgave %g, %g", LOGS[i].file, call.time_s, call.length_s);
        }
        wr_scenario_free(&scenario);
    }
}

Test(trace, a_refusal_names_the_cause_and_the_fix)
{
    static const char *const MISTAKES[][3] = {
        {"", SWITCH_LOG, "t.csv:1: no column is named as the time; set time_column to its number"},
        {"", SWITCH_LOG, "Columns with times: 4, 5, 6"},
        {"", "Calls\nid,opened\n1,9:00:00\n", "t.csv:2: no column is named as the time"},
        {"", CENTRE_LOG, "clock ('vru_entry', 'ser_exit'), and date_column to 'date'"},
        {"", "date,talk\n2024-05-01,0:01:30\n", "t.csv:1: column 'date' seems to hold dates"},
        {"", "date,closed\n2024-05-01,2024-05-01 9:00\n", "seems to hold dates"},
        {"", "date,hhmm\n20240501,1405\n", "seems to hold dates"},
        {"", "date,at\n2024-03-09 05:00Z,9:00\n2024-03-11 04:00Z,9:10\n", "seems to hold dates"},
        {"", "timestamp,at\n1714521600000,9:00\n", "seems to hold dates"},
        {"", "20240501,9:00:00\n", "column 1 seems to hold dates"},
        {"time_column = date", CENTRE_LOG, "seems to hold dates"},
        {"", "day,time\n2024-05-01,9:00:00\n2024-05-02,8:00:00\n", "with the date ('day')"},
        {"", "time,half\n1:00:00,PM\n", "AM and PM stand apart in column 'half'"},
        {"", "date,time\n2024-05-01,1405\n", "t.csv:2: expected a time of day"},
        {"", "date,time\n2024-05-01,9:00\n,9:01\n", "t.csv:3: column 'date' is empty"},
        {"", "time\n2024-05-01 9:00\n2024-05-02\n", "t.csv:3: expected a time of day after"},
        {"", "time\n13/05/2024 9:00\n05/14/2024 9:00\n",
         "t.csv:3: '05/14/2024 9:00' is no date in the order dmy, which line 2 calls for"},
        {"", "time\n13/05/24 9:00\n", "set date_order to dmy or ymd"},
        {"date_order = mdy", "time\n13/05/2024 9:00\n", "is no date in the order mdy"},
        {"", "time\n2100-02-29 9:00\n", "no such day"},
        {"", "time\n2024-05-01 13:00 AM\n", "t.csv:2: expected a time"},
        {"", "time\n2024-05-01 9:00 IST\n", "'IST' is not a known time zone"},
        {"", "time,length\n1,1:35\n", "t.csv:2: '1:35' could be hours and minutes"},
        {"", "time,Talk time,Hold time\n1,2,3\n", "is the column 'Talk time' the call's length?"},
        {"", "start,end\n9:00:00,8:59:59\n", "expected an end after"},
        {"", "date,start,end\n2024-05-01,22:00,11:00\n", "over 12 hours later"},
        {"", "start,end date,end\n2024-05-01 9:00,open,9:05\n", "in column 'end date', not 'open'"},
        {"time_column = vru_entyr", CENTRE_LOG, "did you mean 'vru_entry'?"},
        {"time_column = opened", CENTRE_LOG, "expected one of 'id', 'date', 'vru_entry'"},
        {"time_column = start", SWITCH_LOG, "has no header; give the column's number"},
        {"time_column = 9", SWITCH_LOG, "time_column is 9, but the last column is 8"},
        {"time_column = 4  length_column = 4", SWITCH_LOG, "a column of its own"},
        {"time_column = 4  length_column = 7  end_column = 6", SWITCH_LOG, "not both"},
        {"", "time,length\n1,\"1,800.25\"\n", "without thousands marks"},
        {"} admission {", "time,length\n1,2\n3,\n", "t.csv:3 gives no call length"},
        {"time_column = 0", "1\n", "s.conf:1: time_column: expected a name"},
        {"time_column = none", "1\n", "s.conf:1: time_column: expected a name"},
        {"} stations b { per_frame = 1  date_order = dmy", "1\n", "go with a trace"},
    };
    for (size_t i = 0; i < WR_COUNT_OF(MISTAKES); i++) {
        wr_scenario scenario;
        wr_error error = {0};
        cr_expect_not(load(MISTAKES[i][0], MISTAKES[i][1], &scenario, &error), "%s",
                      MISTAKES[i][1]);
        expect_contains(error.message, MISTAKES[i][2]);
        wr_scenario_free(&scenario);
    }
}

Test(trace, dates_that_the_c_library_writes_are_read_back)
{
    static const char *const FORMS[] = {
        "%Y-%m-%dT%H:%M:%SZ", "%m/%d/%Y %I:%M:%S %p", "%d/%m/%Y;%T",
        "%d.%m.%Y %T %z",     "%a %d %B %Y;%r",       "%Y%m%d;%T",
        "%Y%m%d%H%M%S",       "%b %d %Y %T",
    };
    enum { ROWS = 200, FIRST_S = 86400 * 365, STEP_S = 2 * 86400 * 90 };
    for (size_t i = 0; i < WR_COUNT_OF(FORMS); i++) {
        time_t times[ROWS];
        FILE *file = fopen("t.csv", "w");
        cr_assert_not_null(file);
        fputs(strchr(FORMS[i], ';') != NULL ? "date;time\n" : "time\n", file);
        for (size_t row = 0; row < ROWS; row++) {
            times[row] = (time_t)(FIRST_S + row * STEP_S + wr_mix64(i * ROWS + row) % STEP_S);
            char text[64];
            strftime(text, sizeof text, FORMS[i], gmtime_r(&times[row], &(struct tm){0}));
            fprintf(file, "%s\n", text);
        }
        fclose(file);
        wr_trace trace = {0};
        wr_error error = {0};
        cr_assert(wr_trace_read(&trace, "t.csv", &AUTO, &error), "%s", error.message);
        const time_t midnight = times[0] - times[0] % 86400;
        for (size_t row = 0; row < ROWS; row++) {
            cr_assert_eq(trace.calls.items[row].time_s, times[row] - midnight, "%s", FORMS[i]);
        }
        wr_trace_free(&trace);
    }
}

Test(trace, logs_and_sweeps_carry_the_columns)
{
    write_file("t.csv", "at,\"a \"\"b\"\" #1\",c\n0,10,20\n");
    write_file("s.conf",
               "phy = none  admission {}\n"
               "stations a { trace = t.csv  time_column = at  length_column = 'a \"b\" #1' }");
    shell("wirange run s.conf --log l.jsonl && wirange check s.conf > again.conf");
    cr_expect_eq(json_number(shell("wirange stats l.jsonl --json"), "simulated_s"), 10);
    cr_expect_eq(json_number(shell("wirange run again.conf --json"), "simulated_s"), 10);
    shell("wirange sweep s.conf --vary seed=1 -o out.csv");
    const shell_result other =
        shell_try("wirange sweep s.conf --vary seed=1 -o out.csv --set stations.a.length_column=c");
    cr_expect_eq(other.status, 2);
    expect_contains(other.err, "--force");
}
