/* detect without a scenario. The base station's own log says what there was to hear. */
#include <stdio.h>
#include <string.h>

#include "emu/modem/allocations.h"
#include "phy/downlink/modulator.h"
#include "phy/frontend/resampler.h"
#include "tests/support/shell.h"

#define ROWS(frame) "jq -c '[" frame ", .symbol, .subchannel, .code]' | sort"
#define DETECT      "wirange detect /dev/stdin --format cf32 --json 2>notes "

TestSuite(air_layout, .init = shell_enter, .fini = shell_leave);

/* No part of its layout is the default, and its UCDs are in frames 0 and 20. */
static void record(const char *options)
{
    write_file("s.conf", "phy = full  duration = 120ms  channel { snr = 25dB }\n"
                         "cell { bandwidth = 7MHz  perm_base = 77  latency = 3 }\n"
                         "ranging { false_alarm_rate = 1e-6  first_code = 200  codes = 40\n"
                         "  symbols = 4  opportunities = 6  backoff_start = 4 }\n"
                         "priority { zone = frames  zone_share = 34%  code_share = 25% }\n"
                         "stations a { per_frame = 1  frames = 12 }\n"
                         "stations b { class = emergency  per_frame = 1  frames = 4 }");
    shell("wirange run s.conf --record air --log log %s", options);
}

static const char *logged(const char *condition)
{
    const char *rows =
        shell("jq 'select(.event == \"code_heard\" and %s)' log | " ROWS(".frame"), condition);
    cr_assert_gt(strlen(rows), 100);
    return rows;
}

/* Through a pipe, from just before frame 6. */
static const char *detect_from_frame_6(const char *options)
{
    return shell("tail -c +%d air.sigmf-data | " DETECT
                 "--rate 8MHz --set ranging.false_alarm_rate=1e-6 %s | " ROWS(".frame + 6"),
                 8 * (6 * 40000 - 777) + 1, options);
}

Test(air_layout, frames_before_the_first_ucd_and_map_are_searched_too)
{
    record("");
    cr_expect_str_eq(detect_from_frame_6(""), logged(".frame >= 6"));
    expect_contains(read_file("notes"), "7 MHz cell with permutation base 77");
    expect_contains(read_file("notes"), "3 of 18 frames lacked their own");
    cr_expect_null(strstr(read_file("notes"), "warning"));
}

Test(air_layout, the_bandwidth_is_told_at_a_rate_that_is_none_of_the_cells)
{
    enum { SAMPLES = 6 * 40000 };
    static wr_sample cell[SAMPLES];
    static wr_sample faster[SAMPLES * 25 / 16];
    record("--set duration=30ms");
    FILE *file = fopen("air.sigmf-data", "r+b");
    cr_assert(file != NULL && fread(cell, sizeof cell, 1, file) == 1);
    wr_resampler *resampler = wr_resampler_create_reverse(8e6, 12.5e6, &(wr_error){0});
    wr_resample(resampler, cell, SAMPLES, faster, sizeof faster / sizeof *faster);
    wr_resampler_destroy(resampler);
    cr_assert(fseek(file, 0, SEEK_SET) == 0 && fwrite(faster, sizeof faster, 1, file) == 1 &&
              fclose(file) == 0);
    shell("<air.sigmf-data " DETECT "--rate 12.5MHz");
    expect_contains(read_file("notes"), "7 MHz cell with permutation base 77");
}

Test(air_layout, a_lost_map_costs_no_code)
{
    record("--set cell.downlink_modulation=16qam-1/2");
    /* Until the DCD of frame 20, no UL-MAP can be read. Frame 20 describes frame 23. */
    cr_expect_str_eq(detect_from_frame_6(""), logged(".frame >= 6"));
    expect_contains(read_file("notes"), "17 of 18 frames lacked their own");
}

Test(air_layout, the_air_overrules_a_scenario_with_a_warning_unless_maps_are_ignored)
{
    record("");
    const char *heard = logged(".frame >= 6");
    cr_expect_str_eq(detect_from_frame_6("--scenario s.conf"), heard);
    cr_expect_null(strstr(read_file("notes"), "warning"));
    cr_expect_str_eq(detect_from_frame_6("--scenario s.conf --ignore-maps"), heard);
    cr_expect_str_eq(detect_from_frame_6("--set cell.perm_base=5"), heard);
    expect_contains(read_file("notes"), "in its permutation base; ");
    cr_expect_str_eq(detect_from_frame_6("--scenario s.conf --set priority.zone=none --set "
                                         "priority.code_share=50% --set cell.bandwidth=10MHz"),
                     heard);
    expect_contains(read_file("notes"), "in its bandwidth, code groups, ranging regions; ");
    cr_expect_str_neq(detect_from_frame_6("--scenario s.conf --set cell.perm_base=5 --ignore-maps"),
                      heard);
}

/* Both runs give their first UCD the same change count. */
Test(air_layout, a_restarted_cell_is_not_searched_by_its_old_ucd)
{
    record("--set cell.perm_base=3 --set duration=20ms");
    shell("mv air.sigmf-data before");
    record("--force");
    cr_expect_str_eq(shell("tail -c +%d air.sigmf-data | cat before - | " DETECT
                           "--rate 8MHz --set ranging.false_alarm_rate=1e-6 | "
                           "jq 'select(.frame >= 4)' | " ROWS(".frame_number"),
                           8 * 6 * 40000 + 1),
                     logged(".frame >= 6"));
}

Test(air_layout, what_the_air_does_not_give_is_said)
{
    record("--set cell.radius=9km --set duration=90ms");
    detect_from_frame_6("");
    expect_contains(read_file("notes"), "warning: no UCD or no UL-MAP was decoded in time for 12");
    expect_contains(read_file("notes"), "searched only up to 2 km");
    record("--force --set phy=ranging --set duration=10ms");
    expect_contains(shell_try("wirange detect air --recorded-scenario").err, "no downlink");
}

enum { FRAME_SAMPLES = 56000, EARLY_SAMPLES = 2 * WR_SYMBOL_SAMPLES + 40 };

/* A downlink whose UL-MAP puts the uplink of the same frame earlier than ours. */
static wr_span early_downlink(wr_downlink_modulator *modulator, uint32_t number)
{
    const wr_numerology *numerology = wr_numerology_of(WR_BANDWIDTH_10MHZ);
    const wr_dl_burst burst = {WR_DATA_DIUC, 3, 0, 2, WR_DOWNLINK_SUBCHANNELS, 0, 1};
    const wr_dl_map dl_map = {number, .symbols = 27, .burst_count = 1, .bursts = {burst}};
    const wr_fch fch = {WR_ALL_SUBCHANNEL_GROUPS, 1, WR_FCH_CONVOLUTIONAL, 5};
    const wr_ul_map ul_map = {.regions = {1, {{0, 0, 16, 12, WR_RANGING_TWO_SYMBOLS, 0, 0}}}};
    wr_ul_subframe subframe = wr_ul_subframe_of(numerology, 0, &ul_map.regions);
    subframe.start_ps -= EARLY_SAMPLES / WR_PS_SAMPLES;

    uint8_t bytes[WR_DOWNLINK_SUBCHANNELS * WR_SLOT_BYTES];
    wr_fch_encode(&fch, bytes, sizeof bytes);
    wr_downlink_modulator_begin(modulator, bytes);
    wr_downlink_burst place = wr_place_dl_map(&fch);
    wr_downlink_modulator_add(modulator, &place, bytes,
                              wr_dl_map_encode(&dl_map, bytes, sizeof bytes));
    place = wr_place_dl_burst(&burst, WR_QPSK_1_2);
    wr_downlink_modulator_add(modulator, &place, bytes,
                              wr_ul_map_encode(&ul_map, &subframe, bytes, sizeof bytes));
    return wr_downlink_modulator_finish(modulator);
}

Test(air_layout, delays_count_from_the_allocation_start_time)
{
    write_file("s.conf", "duration = 30ms  channel { snr = 25dB }\n"
                         "ranging { false_alarm_rate = 1e-6 }\n"
                         "stations a { per_frame = 3  frames = 2 }");
    shell("wirange run s.conf --record air && tail -c +%d air.sigmf-data > early",
          8 * EARLY_SAMPLES + 1);
    wr_downlink_modulator *modulator = wr_downlink_modulator_create(0, &(wr_error){0});
    FILE *file = fopen("early", "r+b");
    for (uint32_t frame = 0; frame < 6; frame++) {
        const wr_span downlink = early_downlink(modulator, frame);
        cr_assert(file != NULL && fseek(file, 8L * frame * FRAME_SAMPLES, SEEK_SET) == 0);
        fwrite(downlink.samples, sizeof(wr_sample), downlink.count, file);
    }
    cr_assert_eq(fclose(file), 0);
    wr_downlink_modulator_destroy(modulator);

    shell("wirange detect air --scenario s.conf --json | jq 'select(.symbol < 16)' > expected");
    shell("<early " DETECT "--rate 11.2MHz --scenario s.conf > found");
    cr_assert_gt(strlen(read_file("expected")), 500);
    cr_expect_str_eq(shell("<found " ROWS(".frame")), shell("<expected " ROWS(".frame")));
    cr_expect_str_eq(shell("jq -n --slurpfile a expected --slurpfile b found "
                           "'([$a[].delay] | add) - ([$b[].delay] | add) | fabs < 1'"),
                     "true\n");
}
