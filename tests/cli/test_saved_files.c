/* Files that have been through an editor, PowerShell or another system give the clean file's
 * result. */
#include "tests/support/shell.h"
#include "util/array.h"

TestSuite(saved_files, .init = shell_enter, .fini = shell_leave);

static const char *const SAVERS[] = {
    "sed '1s/^/\\xEF\\xBB\\xBF/'",
    "sed 's/$/\\r/'",
    "tr '\\n' '\\r'",
    "sed 's/$/\\r/' | iconv -f UTF-8 -t UTF-16",
    "iconv -f UTF-8 -t UTF-16BE",
    "iconv -f UTF-8 -t CP1252",
};

static void expect_same_results(const char *file, const char *command)
{
    const char *clean = shell("cp %s clean && %s", file, command);
    for (size_t i = 0; i < WR_COUNT_OF(SAVERS); i++) {
        cr_expect_str_eq(shell("cat clean | %s > %s && %s", SAVERS[i], file, command), clean, "%s",
                         SAVERS[i]);
    }
}

Test(saved_files, a_scenario)
{
    write_file("s.conf", "# Zürich, 20 °C\nstations \"Nöthelfer\" {\n  per_frame = 2\n}\n");
    expect_same_results("s.conf", "wirange check s.conf");
}

/* It is long enough to take several chunks. */
Test(saved_files, a_log)
{
    shell("wirange run $ROOT/configs/burst.conf --trials 1 --log l.jsonl");
    expect_same_results("l.jsonl", "wirange stats l.jsonl --json");
}

Test(saved_files, a_recordings_metadata)
{
    write_file("s.conf", "duration = 5ms  stations \"Nöthelfer\" { per_frame = 2 }");
    shell("wirange run s.conf --record r");
    expect_same_results("r.sigmf-meta", "wirange detect r.sigmf-meta");
}
