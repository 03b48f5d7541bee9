/* --record-format, against the same run recorded as floats. */
#include "tests/support/shell.h"

#define RUN   "timeout -k 5 120 wirange "
#define SHORT "$ROOT/configs/trial.conf --set duration=60ms "

TestSuite(record_format, .init = shell_enter, .fini = shell_leave);

static void expect_same_codes(const char *first, const char *second)
{
    const char *compared =
        shell("jq -n --slurpfile a <(%s) --slurpfile b <(%s) '[$a, $b] | map(map(select(.power_db "
              "> -10))) | transpose | {count: length, same: map(select(.[0].code == .[1].code and "
              "(.[0].power_db - .[1].power_db | fabs) < 0.03)) | length}'",
              first, second);
    cr_expect_geq(json_number(compared, "count"), 10);
    cr_expect_eq(json_number(compared, "same"), json_number(compared, "count"));
}

Test(record_format, detect_finds_the_same_levels_in_half_the_bytes)
{
    shell("wirange run " SHORT "--record floats && "
          "wirange run " SHORT "--record ints --record-format ci16 && "
          "test $((2 * $(stat -c %%s ints.sigmf-data))) = $(stat -c %%s floats.sigmf-data)");
    expect_contains(read_file("ints.sigmf-meta"), "\"ci16_le\"");
    expect_same_codes("wirange detect floats --json", "wirange detect ints --json");
}

Test(record_format, both_ends_hear_the_same_when_it_is_played)
{
    shell(RUN "bs " SHORT "--radio zmq:ipc://cell --peers 1 --log bs.jsonl --record up "
              "--record-format ci16 & " RUN "ms " SHORT "--radio zmq:ipc://cell --json >ms.json "
              "--record down --record-format ci16_le && wait $!");
    shell(RUN "bs " SHORT "--radio sigmf:up --log played.jsonl");
    expect_same_codes("grep code_heard bs.jsonl", "grep code_heard played.jsonl");
    cr_expect_float_eq(
        json_number(shell(RUN "ms " SHORT "--radio sigmf:down --record again --force --json"),
                    "radio.level_db"),
        json_number(read_file("ms.json"), "radio.level_db"), 0.05);
}

Test(record_format, samples_that_do_not_fit_and_mistakes_are_reported)
{
#define INTS "wirange run " SHORT "--force --record ints --record-format "
    expect_contains(shell_try(INTS "ci16 --set channel.snr=-30dB").err, "were clipped to fit");
    expect_contains(read_file("ints.sigmf-meta"), "wirange:clipped_count");
    expect_contains(shell_try(INTS "ci8").err, "expected cf32 or ci16, not 'ci8'");
    expect_contains(shell_try("wirange run " SHORT "--record-format ci16").err, "needs --record");
    shell("sed -i 's/full_scale_db\": 36.0/full_scale_db\": -40/' ints.sigmf-meta");
    expect_contains(
        shell_try(RUN "bs " SHORT "--radio sigmf:ints --record faint --record-format ci16").err,
        "so faint");
    shell("sed -i 's/full_scale_db\": -40/full_scale_db\": 1e9/' ints.sigmf-meta");
    expect_contains(shell_try("wirange detect ints").err, "expected a number from -120 to 120");
}
