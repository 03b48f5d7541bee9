/* Measures the modems' BLER curves in AWGN, fits each one's EESM beta in fading, and writes them as
 * the C file that is named. How well each fit does goes to standard output. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "bench/phy/modems.h"
#include "util/array.h"

enum {
    BATCH_BLOCKS = 600,
    MOST_BLOCKS = 6000,
    ENOUGH_OF_EACH = 150, /* lost blocks and good ones */
    FEWEST_OF_EACH = 8,
    FADED_BLOCKS = 1500, /* in each channel, at each SNR */
    FADED_RUNS = 6,
};

static const double FIT_DOPPLER_HZ = 20;

typedef struct {
    size_t sent;
    size_t lost;
} tally;

static tally measure_point(modem_setting *setting)
{
    static modem_block blocks[BATCH_BLOCKS];
    /* Downlink blocks are cheap, and a weak station cannot make up for them with more power. */
    const size_t fewest =
        setting->part == MODEM_UL_MAP || setting->part == MODEM_DOWNLINK_BURST ? MOST_BLOCKS : 0;
    tally sum = {0};
    do {
        setting->seed++;
        sum.lost += modem_send(setting, blocks, BATCH_BLOCKS);
        sum.sent += BATCH_BLOCKS;
    } while (sum.sent < MOST_BLOCKS && sum.lost < sum.sent &&
             (sum.sent < fewest || sum.lost < ENOUGH_OF_EACH ||
              sum.sent - sum.lost < ENOUGH_OF_EACH / 5));
    return sum;
}

/* From the first SNR at which some blocks are good to the last at which some are lost. */
static wr_bler_curve measure_curve(modem_setting setting, double lowest_db)
{
    wr_bler_curve curve = {0};
    for (int step = 0; curve.count < WR_BLER_MAX_POINTS; step++) {
        setting.channel.snr_db = lowest_db + step * WR_BLER_STEP_DB;
        const tally point = measure_point(&setting);
        if (point.lost < FEWEST_OF_EACH) {
            break;
        }
        if (curve.count > 0 || point.sent - point.lost >= FEWEST_OF_EACH) {
            curve.first_snr_db = (float)(setting.channel.snr_db - curve.count * WR_BLER_STEP_DB);
            curve.bler[curve.count++] = (float)point.lost / (float)point.sent;
        }
    }
    return curve;
}

typedef struct {
    modem_block blocks[FADED_RUNS * FADED_BLOCKS];
    wr_band sinrs[FADED_RUNS * FADED_BLOCKS];
} faded_blocks;

typedef struct {
    double squared_error;
    double lost_share;
    double predicted_share;
} fit;

static fit fit_of(const modem_setting *setting, const wr_bler_curve *curve,
                  const faded_blocks *faded)
{
    const size_t count = WR_COUNT_OF(faded->blocks);
    fit sum = {0};
    for (size_t i = 0; i < count; i++) {
        const double predicted = modem_predict(setting, &faded->blocks[i], curve, &faded->sinrs[i]);
        sum.squared_error += pow(predicted - faded->blocks[i].is_lost, 2);
        sum.lost_share += faded->blocks[i].is_lost / (double)count;
        sum.predicted_share += predicted / (double)count;
    }
    return sum;
}

/* By least squares on whether each block was lost, in Ped-B and Veh-A, at SNRs around the curve's
 * middle. */
static fit fit_beta(wr_bler_curve *curve, modem_setting setting)
{
    static const double ABOVE_MIDDLE_DB[FADED_RUNS / 2] = {-1, 2, 5};
    static faded_blocks faded;
    for (size_t run = 0; run < FADED_RUNS; run++) {
        setting.channel = (wr_channel_config){
            run % 2 == 0 ? WR_CHANNEL_PED_B : WR_CHANNEL_VEH_A,
            wr_bler_required_snr_db(curve, 0.5) + ABOVE_MIDDLE_DB[run / 2], FIT_DOPPLER_HZ};
        setting.seed--;
        modem_send(&setting, faded.blocks + run * FADED_BLOCKS, FADED_BLOCKS);
        for (size_t i = run * FADED_BLOCKS; i < (run + 1) * FADED_BLOCKS; i++) {
            faded.sinrs[i] = modem_sinrs(&setting, &faded.blocks[i]);
        }
    }
    fit best = {.squared_error = INFINITY};
    for (int quarter_db = -4; quarter_db <= 44; quarter_db++) {
        wr_bler_curve trial = *curve;
        trial.eesm_beta = powf(10, (float)quarter_db / 40);
        const fit tried = fit_of(&setting, &trial, &faded);
        if (tried.squared_error < best.squared_error) {
            best = tried;
            curve->eesm_beta = trial.eesm_beta;
        }
    }
    return best;
}

static void write_curve(FILE *out, const char *name, modem_setting setting, double lowest_db)
{
    wr_bler_curve curve = measure_curve(setting, lowest_db);
    const fit found = fit_beta(&curve, setting);
    fprintf(out, "{%#.3gF, %.1fF, %u, {", curve.eesm_beta, curve.first_snr_db, curve.count);
    for (uint32_t i = 0; i < curve.count; i++) {
        fprintf(out, "%s%.4fF", i > 0 ? ", " : "", curve.bler[i]);
    }
    fputs("}}", out);
    printf("| %s | %.1f dB | %.1f dB | %.2f | %.1f%% | %.1f%% |\n", name,
           wr_bler_required_snr_db(&curve, 0.5), wr_bler_required_snr_db(&curve, 0.01),
           curve.eesm_beta, 100 * found.lost_share, 100 * found.predicted_share);
    fflush(stdout);
}

static void write_kind(FILE *out, const char *kind, modem_part part)
{
    static const struct {
        const char *name;
        double lowest_db; /* where one copy is always lost */
    } PROFILES[WR_PROFILE_COUNT] = {
        {"WR_QPSK_1_2", 0}, {"WR_QPSK_3_4", 3}, {"WR_QAM16_1_2", 5}, {"WR_QAM16_3_4", 9}};
    for (wr_burst_profile profile = 0; (int)profile < WR_PROFILE_COUNT; profile++) {
        for (uint32_t code = 0; code < (profile < WR_QAM16_1_2 ? WR_BLER_REPETITIONS : 1); code++) {
            const uint32_t copies = wr_repetition_of(code);
            const modem_setting setting = {
                part, {.profile = profile, .repetition = copies}, .bytes = WR_BLER_BLOCK_BYTES};
            char name[80];
            snprintf(name, sizeof name, "[%s][%s][%u]", kind, PROFILES[profile].name, code);
            fprintf(out, "    %s =\n        ", name);
            write_curve(out, name, setting, PROFILES[profile].lowest_db - rint(8 * log10(copies)));
            fputs(",\n", out);
        }
    }
}

int main(int argc, char **argv)
{
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    if (argc != 2 || out == NULL) {
        fputs("usage: bler CURVES.c\n", stderr);
        return 2;
    }
    puts("| Curve | Half lost | 1% lost | Beta | Lost in fading | Predicted |\n"
         "|---|---|---|---|---|---|");
    fputs(
        "/* The modems' BLER in AWGN. After changing one, rewrite this with `ninja -C build bench-bler`. */\n"
        "#include \"phy/abstraction/bler.h\"\n\n/* clang-format off */\n"
        "const wr_bler_curve WR_FRAME_HEADER_CURVE =\n    ",
        out);
    write_curve(out, "Frame head",
                (modem_setting){MODEM_FRAME_HEADER, .bytes = WR_BLER_BLOCK_BYTES}, -6);
    fputs(
        ";\n\nconst wr_bler_curve WR_BURST_CURVES[WR_BLER_KIND_COUNT][WR_PROFILE_COUNT][WR_BLER_REPETITIONS] = {\n",
        out);
    write_kind(out, "WR_BLER_UL_MAP", MODEM_UL_MAP);
    write_kind(out, "WR_BLER_DOWNLINK", MODEM_DOWNLINK_BURST);
    write_kind(out, "WR_BLER_UPLINK", MODEM_UPLINK_BURST);
    fputs("};\n/* clang-format on */\n", out);
    fclose(out);

    /* Only now, so that an interrupted run leaves the source as it was. */
    FILE *file = fopen(argv[1], "w");
    const bool is_written = file != NULL && (fputs(text, file) >= 0) + (fclose(file) == 0) == 2;
    free(text);
    if (!is_written) {
        perror(argv[1]);
    }
    return !is_written;
}
