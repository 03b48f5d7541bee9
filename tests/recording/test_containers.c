/* The datatypes, files and archives that hold samples. Their bytes are spelled out here, or come
 * from tar and the compressors. */
#include <inttypes.h>
#include <stdio.h>

#include "recording/reader.h"
#include "tests/support/shell.h"
#include "util/text.h"

#define CI8 "\"core:datatype\": \"ci8\""

/* Two samples, 0.5 - 0.25j and -1 + 0.125j, in ci8 and in ci16_le. */
#define TWO_CI8  "40e0 8010"
#define TWO_CI16 "0040 00e0 0080 0010"

/* Chunks of a WAV file at 11.2 MS/s. */
#define RIFF                      "52494646 00000000 57415645"
#define FMT(tag, channels, block) "666d7420 10000000" tag channels "00e6aa00 00000000" block "0000"
#define FMT_16                    FMT("0100", "0200", "0400")
#define DATA(length)              "64617461" length
#define ODD_CHUNK                 "61757869 03000000 010203 00"

/* From Python's zipfile, which marks the names ü.sigmf-data and ü.sigmf-meta as UTF-8. */
static const char ZIP[] =
    "504b030414000008000000002100aedf863504000000040000000d000000c3bc2e7369676d662d6461746140e080"
    "10504b030414000008000000002100440e0d063c0000003c0000000d000000c3bc2e7369676d662d6d6574617b22"
    "676c6f62616c223a7b22636f72653a6461746174797065223a22636938222c22636f72653a73616d706c655f7261"
    "7465223a31312e3265367d7d504b0102140314000008000000002100aedf863504000000040000000d0000000000"
    "000000000000800100000000c3bc2e7369676d662d64617461504b0102140314000008000000002100440e0d063c"
    "0000003c0000000d000000000000000000000080012f000000c3bc2e7369676d662d6d657461504b050600000000"
    "0200020076000000960000000000";

TestSuite(containers, .init = shell_enter, .fini = shell_leave);

static void write_hex(const char *path, const char *hex)
{
    shell("printf \"$(tr -d ' ' <<< '%s' | sed 's/../\\\\x&/g')\" > '%s'", hex, path);
}

static void write_meta(const char *path, const char *global, const char *captures)
{
    char text[1024];
    snprintf(text, sizeof text,
             "{\"global\": {\"core:sample_rate\": 11.2e6, %s}, \"captures\": [%s]}", global,
             captures);
    write_file(path, text);
}

/* Returns whether the recording is unfinished. */
static bool expect_two_samples(const char *name, uint32_t channel)
{
    wr_error error;
    wr_recording *recording =
        wr_recording_open(name, &(wr_recording_options){.channel = channel}, &error);
    cr_assert_not_null(recording, "%s", error.message);
    wr_sample samples[3];
    size_t count = 0;
    cr_assert(wr_recording_read(recording, samples, 3, &count, &error), "%s", error.message);
    const wr_recording_info info = wr_recording_describe(recording);
    cr_expect(count == 2 && samples[0] == 0.5F - 0.25F * I && samples[1] == -1 + 0.125F * I &&
                  info.sample_rate_hz == 11.2e6,
              "%s in %s", name, wr_sample_format_name(info.format));
    const bool is_unfinished = wr_recording_is_unfinished(recording);
    wr_recording_close(recording);
    return is_unfinished;
}

static void expect_refusal(const char *command, const char *cause)
{
    const shell_result result = shell_try("%s", command);
    cr_expect_eq(result.status, 2, "%s", command);
    expect_contains(result.err, cause);
}

Test(containers, every_complex_datatype_gives_the_same_samples)
{
    static const char *const TYPES[][2] = {
        {"ci8", TWO_CI8},
        {"cu8", "c060 0090"},
        {"ci16_le", TWO_CI16},
        {"ci16_be", "4000 e000 8000 1000"},
        {"cu16_le", "00c0 0060 0000 0090"},
        {"cu16_be", "c000 6000 0000 9000"},
        {"ci32_le", "00000040 000000e0 00000080 00000010"},
        {"ci32_be", "40000000 e0000000 80000000 10000000"},
        {"cu32_le", "000000c0 00000060 00000000 00000090"},
        {"cu32_be", "c0000000 60000000 00000000 90000000"},
        {"cf32_le", "0000003f 000080be 000080bf 0000003e"},
        {"cf32_be", "3f000000 be800000 bf800000 3e000000"},
        {"cf64_le", "000000000000e03f 000000000000d0bf 000000000000f0bf 000000000000c03f"},
        {"cf64_be", "3fe0000000000000 bfd0000000000000 bff0000000000000 3fc0000000000000"},
    };
    for (size_t i = 0; i < WR_COUNT_OF(TYPES); i++) {
        char global[64];
        snprintf(global, sizeof global, "\"core:datatype\": \"%s\"", TYPES[i][0]);
        write_meta("r.sigmf-meta", global, "");
        write_hex("r.sigmf-data", TYPES[i][1]);
        expect_two_samples("r", 0);
    }
}

Test(containers, headers_trailers_and_other_channels_are_left_out_of_a_named_dataset)
{
    shell("mkdir d");
    write_hex("d/r.dat", "aaaaaa 1111 40e0 2222 bb 3333 8010 4444 cccccc");
    write_hex("r.dat", "00");
    write_meta("d/r.sigmf-meta",
               CI8 ", \"core:dataset\": \"../r.dat\", \"core:num_channels\": 3, "
                   "\"core:trailing_bytes\": 3, \"core:offset\": 70",
               "{\"core:sample_start\": 70, \"core:header_bytes\": 3}, "
               "{\"core:header_bytes\": 1.0, \"core:sample_start\": 71}");
    expect_two_samples("d/r.sigmf-meta", 1);
    expect_two_samples("d/r.dat", 1);
    shell("tar cf r.sigmf d");
    expect_two_samples("r.sigmf", 1);
    expect_refusal("wirange detect d/r --channel 3", "has no channel 3; it has 3");
    static const char *const PLAYED[][2] = {{"d/r", "d/r.dat"}, {"r.sigmf/r", "r.sigmf"}};
    for (size_t i = 0; i < WR_COUNT_OF(PLAYED); i++) {
        expect_contains(
            shell_try("wirange ms $ROOT/configs/trial.conf --radio sigmf:%s --log %s --force",
                      PLAYED[i][0], PLAYED[i][1])
                .err,
            "named twice");
    }
    shell("mv d/r.dat d/r.sigmf-data");
    expect_two_samples("d/r", 1);
}

Test(containers, an_archive_is_read_in_place_however_it_is_packed)
{
    shell("mkdir Zürich");
    write_meta("Zürich/r.sigmf-meta", CI8, "");
    write_hex("Zürich/r.sigmf-data", TWO_CI8);
    write_file("Zürich/._r.sigmf-meta", "attributes");
    shell(
        "tar cf a.sigmf --format=pax Zürich/r.sigmf-data Zürich/._r.sigmf-meta Zürich/r.sigmf-meta &&"
        "tar czf b.sigmf.gz Zürich/r.sigmf-meta Zürich/r.sigmf-data && tar cJf c.sigmf.xz Zürich &&"
        "tar cPf d.tar --transform 's,^,../escaped/,' Zürich && "
        "mv Zürich north");
    write_hex("e.sigmf.zip", ZIP);
    static const char *const NAMES[] = {"a.sigmf", "b.sigmf.gz", "c.sigmf.xz", "d.tar",
                                        "e.sigmf.zip"};
    for (size_t i = 0; i < WR_COUNT_OF(NAMES); i++) {
        expect_two_samples(NAMES[i], 0);
    }
    shell("test ! -e ../escaped -a ! -e Zürich");

    shell(
        "cp -r north truenorth && echo >> truenorth/r.sigmf-data && tar cf two.sigmf truenorth north");
    expect_two_samples("two.sigmf/north/r", 0);
    expect_refusal("wirange detect two.sigmf",
                   "name one as two.sigmf/NAME, from: truenorth/r, north/r");
    expect_refusal("wirange detect two.sigmf/south", "0 recordings called south");
    expect_refusal("tar cf x.sigmf north/r.sigmf-meta; wirange detect x.sigmf", "not its samples");
    expect_refusal("tar cf x.sigmf north/r.sigmf-data; wirange detect x.sigmf", "no .sigmf-meta");
    expect_refusal(
        "(head -c -8 b.sigmf.gz; printf crc.; tail -c 4 b.sigmf.gz) > x.sigmf.gz; wirange detect x.sigmf.gz",
        "gzip data are damaged");
    expect_refusal("head -c 150 c.sigmf.xz > x.sigmf.xz; wirange detect x.sigmf.xz", "cut short");
}

Test(containers, a_stereo_wav_file_is_i_and_q)
{
    static const char *const FILES[] = {
        RIFF FMT("0100", "0200", "0200") DATA("04000000") "c060 0090",
        RIFF ODD_CHUNK FMT_16 ODD_CHUNK DATA("08000000") TWO_CI16 ODD_CHUNK,
        RIFF FMT("0100", "0200", "0600") DATA("0c000000") "000040 0000e0 000080 000010",
        RIFF FMT("0100", "0200", "0800") DATA("10000000") "00000040 000000e0 00000080 00000010",
        /* Extensible, with floats. */
        RIFF "666d7420 28000000 feff 0200 00e6aa00 00000000 0800 2000 1600 2000 03000000"
             "03000000 0000 1000 8000 00aa00389b71" DATA(
                 "10000000") "0000003f 000080be 000080bf 0000003e",
        /* RF64. */
        "52463634 ffffffff 57415645 64733634 1c000000 0000000000000000 0800000000000000"
        "0200000000000000 00000000" FMT_16 DATA("ffffffff") TWO_CI16 ODD_CHUNK,
    };
    for (size_t i = 0; i < WR_COUNT_OF(FILES); i++) {
        write_hex("r.wav", FILES[i]);
        cr_expect_not(expect_two_samples("r.wav", 0), "file %zu", i);
        shell("rm -f pipe; mkfifo pipe; (cat r.wav > pipe &) &> /dev/null");
        expect_two_samples("pipe", 0);
    }
    write_hex("r.wav", RIFF FMT("0100", "0400", "0400") DATA("08000000") "1111 c060 2222 0090");
    expect_two_samples("r.wav", 1);
    write_hex("r.wav", RIFF FMT_16 DATA("ffffffff") TWO_CI16 "00");
    cr_expect(expect_two_samples("r.wav", 0));

    write_hex("r.wav", RIFF FMT("0100", "0100", "0200") DATA("08000000") TWO_CI16);
    expect_refusal("wirange detect r.wav", "expected stereo");
    write_hex("r.wav", RIFF FMT("0700", "0200", "0200") DATA("08000000") TWO_CI16);
    expect_refusal("wirange detect r.wav", "WAV format 7");
    write_hex("r.wav", RIFF FMT_16 "6461");
    expect_refusal("wirange detect r.wav", "ends before its samples");
}

/* Each file has room for three frames after its header. */
Test(containers, a_wav_length_that_the_file_contradicts_loses_no_samples)
{
    write_hex("header", RIFF FMT_16 DATA("00000000"));
    const shell_result unclosed =
        shell_try("cp header r.wav; truncate -s +672000 r.wav; wirange detect r.wav");
    expect_contains(unclosed.out, "in 3 frames");
    expect_contains(unclosed.err, "does not state its length");

    /* The length has wrapped, so a file of that many more bytes is whole. */
    write_hex("r.wav", RIFF FMT_16 DATA("08000000"));
    write_hex("chunk", "4c495354 00100000");
    shell("truncate -s +%" PRIu64 " r.wav; cat chunk >> r.wav; truncate -s +4096 r.wav",
          (UINT64_C(1) << 32) + 8);
    wr_error error;
    wr_recording *recording = wr_recording_open("r.wav", &(wr_recording_options){0}, &error);
    wr_span head;
    cr_assert(recording != NULL && wr_recording_peek(recording, 100, &head, &error));
    cr_expect(head.count == 100 && !wr_recording_is_unfinished(recording));
    wr_recording_close(recording);
    expect_refusal("head -c 2M r.wav | wirange detect /dev/stdin",
                   "beyond the length in its header");
}

#define DATED(start, time) "{\"core:sample_start\": " #start ", \"core:datetime\": \"" time "\"}"
#define INDEXED(start, index, more)                                                                \
    "{\"core:sample_start\": " #start ", \"core:global_index\": " #index more "}"

Test(containers, captures_are_placed_by_index_or_else_by_datetime)
{
    /* Each stretch as TIME:SAMPLES, with a tilde where the time is an estimate. */
    static const char *const CASES[][2] = {
        {INDEXED(0, 18000000000000001, "") "," INDEXED(100, 18000000000000101,
                                                       "") "," INDEXED(200, 18000000000000202, ""),
         "0:200 201:100 "},
        {INDEXED(100, 600, "") "," INDEXED(200, 800, ""), "0:200 300:100 "},
        {INDEXED(0, 500, "") "," INDEXED(100, 0, ""), "0:100 ~100:200 "},
        {DATED(0, "2023-12-31T23:59:59.5Z") "," DATED(100, "2024-01-01T01:00:00.5+01:00"),
         "0:100 ~11200000:200 "},
        {DATED(0, "2024-02-28T00:00:00Z") "," DATED(100, "2024-02-29T18:30:00-0530"),
         "0:100 ~1935360000000:200 "},
        {DATED(0, "2024-05-01T12:00:00Z") "," DATED(112, "2024-05-01T12:00:00.000010000Z"),
         "0:300 "},
        {DATED(0, "2024-05-01T12:00:00.000Z") "," DATED(100, "2024-05-01T12:00:00.000Z"), "0:300 "},
        {INDEXED(0, 0, ", \"core:datetime\": \"2024-05-01T12:00:00Z\"") "," INDEXED(
             100, 150, ", \"core:datetime\": \"2024-05-01T12:00:00.02Z\""),
         "0:100 150:200 "},
        {INDEXED(0, 0, ", \"core:frequency\": 2.5e9") "," INDEXED(
             100, 100, ", \"core:frequency\": 2.6e9") "," INDEXED(200, 200,
                                                                  ", \"core:frequency\": 2.5e9"),
         "0:100 200:100 "},
    };
    shell("head -c 600 /dev/zero > r.sigmf-data");
    for (size_t i = 0; i < WR_COUNT_OF(CASES); i++) {
        write_meta("r.sigmf-meta", CI8, CASES[i][0]);
        wr_error error;
        wr_recording *recording = wr_recording_open("r", &(wr_recording_options){0}, &error);
        cr_assert(recording != NULL && wr_recording_resample_to(recording, 11.2e6, &error));
        char found[128] = "";
        for (wr_stretch stretch; !(stretch = wr_recording_stretch(recording)).is_past_end;) {
            wr_sample samples[400];
            size_t count = 0;
            cr_assert(wr_recording_read(recording, samples, 400, &count, &error) &&
                      wr_recording_next_stretch(recording, &error));
            wr_text_append(found, sizeof found, "%s%" PRId64 ":%zu ",
                           stretch.is_time_exact ? "" : "~", stretch.time, count);
        }
        cr_expect_str_eq(found, CASES[i][1]);
        wr_recording_close(recording);
    }
}
