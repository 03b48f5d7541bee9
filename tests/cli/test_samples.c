/* Files that a released wirange stored open in every later one. Never rewrite samples/. */
#include "tests/support/shell.h"

TestSuite(samples, .init = shell_enter, .fini = shell_leave);

Test(samples, a_recording_of_format_1_gives_the_codes_of_its_annotations)
{
    shell("cp $ROOT/tests/cli/samples/format1.sigmf-* . && gunzip format1.sigmf-data.gz");
    const char *sent = shell("jq -r '.annotations[].\"core:label\"' format1.sigmf-meta | sort");
    expect_contains(sent, "code ");
    cr_expect_str_eq(shell("wirange detect format1.sigmf-meta --recorded-scenario --json | "
                           "jq -r '\"code \\(.code)\"' | sort"),
                     sent);
}

/* The sample is the output of `check`, so it has every key. Later releases only add lines. */
Test(samples, a_scenario_of_format_1_keeps_every_setting)
{
    const char *sample = "$ROOT/tests/cli/samples/format1.conf";
    shell("wirange check %s > now", sample);
    cr_expect_str_empty(shell_try("diff %s now | grep '^<'", sample).out);
    cr_expect_gt(json_number(shell("wirange run %s --json", sample), "admission.public.offered"),
                 0);
}
