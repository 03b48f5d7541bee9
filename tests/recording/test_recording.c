#include <criterion/criterion.h>
#include <dirent.h>
#include <limits.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>
#include <yajl/yajl_tree.h>

#include "bench/phy/crowd.h"
#include "phy/frontend/resampler.h"
#include "recording/reader.h"
#include "recording/recorder.h"
#include "util/array.h"

#define GLOBAL(fields) "{\"global\": {" fields "}}"
#define CF32           "\"core:datatype\": \"cf32_le\", \"core:sample_rate\": 11.2e6"
#define CAPTURES(list) "{\"global\": {" CF32 "}, \"captures\": [" list "]}"
#define START(sample)  "\"core:sample_start\": " #sample

static const wr_recording_options SIGMF = {0};
static const wr_sample SAMPLES[] = {1, 0.5F * I, -0.25F};

static void enter_empty_folder(void)
{
    char folder[] = WR_BUILD_ROOT "/recording-XXXXXX";
    cr_assert(mkdtemp(folder) != NULL && chdir(folder) == 0);
}

static void remove_folder(void)
{
    DIR *listing = opendir(".");
    for (const struct dirent *entry; listing != NULL && (entry = readdir(listing)) != NULL;) {
        unlink(entry->d_name);
    }
    char folder[PATH_MAX];
    cr_assert(listing != NULL && closedir(listing) == 0);
    cr_assert(getcwd(folder, sizeof folder) != NULL && rmdir(folder) == 0);
}

TestSuite(recording, .init = enter_empty_folder, .fini = remove_folder);

static void put_file(const char *path, const void *bytes, size_t count)
{
    FILE *file = fopen(path, "wb");
    cr_assert(file != NULL && fwrite(bytes, 1, count, file) == count && fclose(file) == 0);
}

static void put_meta(const char *json)
{
    put_file("r.sigmf-meta", json, strlen(json));
}

static void assert_samples(const char *name, const wr_recording_options *options)
{
    wr_error error;
    wr_recording *recording = wr_recording_open(name, options, &error);
    cr_assert_not_null(recording, "%s", error.message);
    cr_assert_eq(wr_recording_describe(recording).sample_rate_hz, 11.2e6);
    wr_sample samples[4];
    size_t count = 0;
    cr_assert(wr_recording_read(recording, samples, 4, &count, &error) && count == 3);
    cr_assert(samples[0] == SAMPLES[0] / 2 && samples[1] == SAMPLES[1] && samples[2] == SAMPLES[2]);
    cr_assert(wr_recording_read(recording, samples, 4, &count, &error) && count == 0);
    wr_recording_close(recording);
}

static void assert_refused(const char *name, const wr_recording_options *options, const char *cause)
{
    wr_error error = {0};
    wr_recording *recording = wr_recording_open(name, options, &error);
    if (recording != NULL && wr_recording_resample_to(recording, 11.2e6, &error)) {
        wr_sample samples[4];
        size_t count = 0;
        cr_assert_not(wr_recording_read(recording, samples, 4, &count, &error), "%s", cause);
    }
    wr_recording_close(recording);
    cr_assert_eq(error.status, WR_BAD_INPUT);
    cr_assert(strstr(error.message, cause) != NULL && strchr(error.message, '\n') == NULL, "%s",
              error.message);
}

Test(recording, reads_every_format_under_every_name)
{
    put_file("r.sigmf-data", (const float[]){0.5F, 0, 0, 0.5F, -0.25F, 0}, 24);
    put_meta(GLOBAL(CF32));
    assert_samples("r", &SIGMF);
    put_file("r.sigmf-data", (const int16_t[]){16384, 0, 0, 16384, -8192, 0}, 12);
    put_meta(GLOBAL("\"core:sample_rate\": 11200000, \"core:datatype\": \"ci16_le\""));
    assert_samples("r.sigmf-data", &SIGMF);
    put_file("r.sigmf-data", (const int8_t[]){64, 0, 0, 64, -32, 0}, 6);
    put_meta(GLOBAL("\"x:y\": {\"core:datatype\": \"ri8\"}, \"core:datatype\": \"ci8\""));
    assert_samples("r.sigmf-meta", &(wr_recording_options){.sample_rate_hz = 11.2e6});
    cr_assert_eq(rename("r.sigmf-data", "raw.bin"), 0);
    assert_samples("raw.bin", &(wr_recording_options){WR_FORMAT_CI8, .sample_rate_hz = 11.2e6});
}

Test(recording, names_what_is_wrong_with_metadata)
{
    static const char *const CASES[][2] = {
        {"", "r.sigmf-meta: the file is empty"},
        {"phy = ranging\n", "not JSON"},
        {"{\"global\": {" CF32, "truncated"},
        {"[1, 2]", "no core:datatype"},
        {GLOBAL("\"core:datatype\": \"rf32_le\""), "\"rf32_le\", which is real"},
        {GLOBAL("\"core:datatype\": \"ci12_le\""), "\"ci12_le\"; expected ci8, cu8"},
        {GLOBAL("\"core:datatype\": \"ci1\""), "\"ci1\"; expected"},
        {GLOBAL("\"core:datatype\": \"ci\""), "\"ci\"; expected"},
        {GLOBAL("\"core:datatype\": \"cf32_le\""), "sample rate is not known"},
        {GLOBAL("\"core:sample_rate\": -1"), "expected a positive number"},
        {GLOBAL("\"core:sample_rate\": \"1\""), "expected a number"},
        {GLOBAL(CF32 ", \"core:num_channels\": 0"), "core:num_channels is 0"},
        {GLOBAL(CF32 ", \"core:num_channels\": 2"), "not cf32_le in that many channels"},
        {GLOBAL(CF32 ", \"core:trailing_bytes\": 25"), "fewer than its core:header_bytes"},
        {GLOBAL(CF32 ", \"core:trailing_bytes\": 24"), "holds no samples"},
        {CAPTURES("{" START(0) "}, {" START(4) "}"), "holds 3 samples"},
        {CAPTURES("{" START(2) "}, {" START(1) "}"), "in the order of core:sample_start"},
        {CAPTURES("{" START(0) "}, {}"), "capture 2 has no core:sample_start"},
        {CAPTURES("{" START(0) "}, {" START(1) ", \"core:datetime\": \"noon\"}"),
         "core:datetime is \"noon\""},
        {CAPTURES("{" START(0) "}, {" START(1) ", \"core:global_index\": 1e19}"), "100,000 hours"},
        {GLOBAL("\"core:datatype\": \"ci8\", \"core:sample_rate\": 2e6"), "rate is 2 MS/s"},
        {"{\"captures\": [{\"core:header_bytes\": -4}]}", "core:header_bytes is -4"},
        {"{\"annotations\": [{\"core:sample_start\": 9}], \"global\": {" CF32 "}}",
         "holds 3 samples"},
    };
    put_file("r.sigmf-data", SAMPLES, sizeof SAMPLES);
    for (size_t i = 0; i < WR_COUNT_OF(CASES); i++) {
        put_meta(CASES[i][0]);
        assert_refused("r", &SIGMF, CASES[i][1]);
    }
}

Test(recording, names_what_is_wrong_with_samples)
{
    assert_refused("r", &SIGMF, "r.sigmf-meta: cannot open");
    assert_refused(".", &SIGMF, "directory");
    put_meta(GLOBAL(CF32));
    assert_refused("r", &SIGMF, "r.sigmf-data: cannot open");
    put_file("r.sigmf-data", SAMPLES, 0);
    assert_refused("r", &SIGMF, "empty");
    put_file("r.sigmf-data", SAMPLES, 20);
    assert_refused("r", &SIGMF, "truncated");
    put_file("r.sigmf-data", (const float[]){0, 0, 0, NAN}, 16);
    assert_refused("r", &SIGMF, "sample 1 is NaN");
    put_file("raw.bin", (const float[]){-INFINITY, 0}, 8);
    assert_refused("raw.bin", &SIGMF, "state their format and rate");
    assert_refused("raw.bin", &(wr_recording_options){.format = WR_FORMAT_CF32}, "sample rate");
    assert_refused("raw.bin", &(wr_recording_options){WR_FORMAT_CF32, .sample_rate_hz = 11.2e6},
                   "sample 0 is NaN");
}

static yajl_val member(yajl_val object, const char *key)
{
    return yajl_tree_get(object, (const char *[]){key, NULL}, yajl_t_any);
}

static void assert_annotations(size_t count)
{
    static char text[1 << 20];
    FILE *file = fopen("r.sigmf-meta", "r");
    cr_assert(file != NULL && fread(text, 1, sizeof text - 1, file) > 0 && fclose(file) == 0);
    yajl_val root = yajl_tree_parse(text, NULL, 0);
    yajl_val annotations = member(root, "annotations");
    cr_assert(YAJL_IS_ARRAY(annotations) && annotations->u.array.len == count);
    yajl_val last = annotations->u.array.values[count - 1];
    cr_assert_eq(member(last, "core:sample_start")->u.number.i, (long long)count - 1);
    cr_assert_str_eq(member(last, "core:label")->u.string, "code 7");
    yajl_tree_free(root);
}

Test(recording, what_is_written_is_read_back)
{
    enum { SILENCE = 40000, ANNOTATIONS = 2000 };
    const wr_sigmf_field scenario = {"scenario", "trace = \"a\\b\"\n"};
    const wr_sigmf_header header = {11.2e6, 2.5e9, "a test", &scenario, .field_count = 1};
    wr_error error;
    wr_sigmf_writer *writer = wr_sigmf_writer_open("r.sigmf-meta", &header, &error);
    cr_assert(wr_sigmf_write_silence(writer, SILENCE, &error) &&
              wr_sigmf_write(writer, SAMPLES, 3, &error));
    for (uint64_t i = 0; i < ANNOTATIONS; i++) {
        cr_assert(
            wr_sigmf_annotate(writer, &(wr_sigmf_annotation){i, 2304, "code 7", NULL}, &error));
    }
    cr_assert(wr_sigmf_writer_close(writer, &error));
    assert_annotations(ANNOTATIONS);

    static wr_sample samples[SILENCE + 4];
    size_t count = 0;
    wr_recording *recording = wr_recording_open("r", &SIGMF, &error);
    cr_assert_str_eq(wr_recording_scenario_text(recording), scenario.text);
    cr_assert(wr_recording_read(recording, samples, SILENCE + 4, &count, &error));
    cr_assert(count == SILENCE + 3 && samples[SILENCE - 1] == 0 &&
              samples[SILENCE + 1] == SAMPLES[1]);
    wr_recording_close(recording);

    cr_assert_eq(truncate("r.sigmf-data", SILENCE * sizeof(wr_sample)), 0);
    assert_refused("r", &SIGMF, "holds 40000 samples, and the metadata describes 40003");
}

Test(recording, samples_that_a_radio_lost_become_silence)
{
    const wr_recorder_config config = {.numerology = wr_numerology_of(WR_BANDWIDTH_10MHZ)};
    wr_error error;
    wr_recorder recorder;
    cr_assert(wr_recorder_open(&recorder, "r", &config, &error));
    wr_recorder_start_at(&recorder, 99);
    cr_assert(wr_recorder_add_span(&recorder, (wr_span){SAMPLES, 1, 100}, &error) &&
              wr_recorder_add_span(&recorder, (wr_span){SAMPLES + 1, 1, 102}, &error) &&
              wr_recorder_close(&recorder, &error));

    const wr_sample expected[] = {0, SAMPLES[0], 0, SAMPLES[1]};
    wr_sample samples[5];
    size_t count = 0;
    wr_recording *recording = wr_recording_open("r", &SIGMF, &error);
    cr_assert(wr_recording_read(recording, samples, 5, &count, &error));
    cr_assert_eq(count, 4);
    cr_assert_arr_eq(samples, expected, sizeof expected);
    cr_assert_not(wr_recording_is_unfinished(recording));
    wr_recording_close(recording);
}

Test(recording, a_long_gap_is_a_hole_and_16_bit_samples_keep_their_level)
{
    enum { GAP = 1 << 24 };
    const wr_recorder_config config = {
        .numerology = wr_numerology_of(WR_BANDWIDTH_10MHZ), .is_ci16 = true, .full_scale_db = 20};
    const wr_sample written[] = {5 - 2.5F * I, 0.0005F - 0.0005F * I, -11 + 12 * I, 1 - 10 * I};
    wr_error error;
    wr_recorder recorder;
    cr_assert(wr_recorder_open(&recorder, "r", &config, &error) &&
              wr_recorder_add_span(&recorder, (wr_span){written, 4, 0}, &error) &&
              wr_recorder_add_span(&recorder, (wr_span){written, 1, GAP}, &error) &&
              wr_recorder_close(&recorder, &error));
    cr_expect_eq(recorder.fit.clipped_count, 2);

    const int16_t expected[] = {16384, -8192, 2, -2, -32767, 32767, 3277, -32767, 0, 0};
    int16_t stored[10];
    struct stat status;
    FILE *file = fopen("r.sigmf-data", "rb");
    cr_assert(file != NULL && fread(stored, sizeof stored, 1, file) == 1 &&
              fstat(fileno(file), &status) == 0);
    cr_expect_arr_eq(stored, expected, sizeof expected);
    cr_assert(fseek(file, 4L * GAP, SEEK_SET) == 0 && fread(stored, 2, 10, file) == 2);
    cr_expect_arr_eq(stored, expected, 4);
    cr_expect_lt(512 * status.st_blocks, status.st_size / 8);
    fclose(file);

    wr_sample sample;
    wr_recording *recording = wr_recording_open("r", &SIGMF, &error);
    cr_assert(wr_recording_read(recording, &sample, 1, &(size_t){0}, &error));
    cr_expect_lt(cabsf(sample - written[0]), 1e-5);
    wr_recording_close(recording);
}

static void assert_close_fails(wr_sigmf_writer *writer, const char *cause)
{
    wr_error error;
    cr_assert_not(wr_sigmf_writer_close(writer, &error));
    cr_assert_not_null(strstr(error.message, cause), "%s", error.message);
    cr_assert_neq(access("r.sigmf-meta.part", F_OK), 0);
    wr_recording *recording = wr_recording_open("r", &(wr_recording_options){0}, &error);
    cr_assert_not_null(recording, "%s", error.message);
    cr_assert(wr_recording_is_unfinished(recording));
    wr_recording_close(recording);
}

Test(recording, a_failed_write_leaves_metadata_that_says_so)
{
    const wr_sigmf_header header = {.sample_rate_hz = 11.2e6};
    wr_error error;
    cr_assert_null(wr_sigmf_writer_open("missing/r", &header, &error));

    put_meta(GLOBAL(CF32));
    wr_sigmf_writer *writer = wr_sigmf_writer_open("r", &header, &error);
    cr_assert(wr_sigmf_write_silence(writer, 4, &error));
    cr_assert(wr_sigmf_annotate(writer, &(wr_sigmf_annotation){.first_sample = 2}, &error));
    cr_assert_not(wr_sigmf_annotate(writer, &(wr_sigmf_annotation){.first_sample = 1}, &error));
    assert_close_fails(writer, "follows one at 2");

    signal(SIGXFSZ, SIG_IGN);
    cr_assert_eq(setrlimit(RLIMIT_FSIZE, &(struct rlimit){1 << 20, 1 << 20}), 0);
    writer = wr_sigmf_writer_open("r", &header, &error);
    static wr_sample many[1 << 18];
    cr_assert_not(wr_sigmf_write(writer, many, WR_COUNT_OF(many), &error));
    assert_close_fails(writer, "r.sigmf-data: cannot write");
}

Test(recording, a_crowd_recorded_at_another_rate_is_still_heard)
{
    enum { UPLINK_SAMPLES = 21408, FASTER_SAMPLES = UPLINK_SAMPLES * 125 / 112 + 1 };
    static wr_sample samples[FASTER_SAMPLES];
    const crowd_config config = crowd_defaults(WR_CHANNEL_AWGN, 5);
    crowd *stage = crowd_create(&config);
    wr_error error;
    wr_resampler *resampler = wr_resampler_create(11.2e6, 12.5e6, &error);
    wr_resample(resampler, crowd_mix(stage, 0), UPLINK_SAMPLES, samples, FASTER_SAMPLES);
    wr_resampler_destroy(resampler);
    put_file("raw.bin", samples, sizeof samples);

    wr_recording *recording = wr_recording_open(
        "raw.bin", &(wr_recording_options){WR_FORMAT_CF32, .sample_rate_hz = 12.5e6}, &error);
    size_t count = 0;
    cr_assert(wr_recording_resample_to(recording, 11.2e6, &error));
    cr_assert(wr_recording_read(recording, samples, FASTER_SAMPLES, &count, &error));
    cr_assert_eq(count, UPLINK_SAMPLES);
    wr_recording_close(recording);

    const wr_ranging_receiver_config settings =
        crowd_receiver_config(&config, WR_DETECTOR_MULTIUSER);
    wr_ranging_receiver *receiver = crowd_receiver_create(&settings);
    crowd_score score = {0};
    crowd_score_frame(
        stage, wr_ranging_receiver_search(receiver, samples, stage->searches, CROWD_OPPORTUNITIES),
        &score);
    cr_assert_eq(score.on_time, score.sent);
    wr_ranging_receiver_destroy(receiver);
    crowd_destroy(stage);
}
