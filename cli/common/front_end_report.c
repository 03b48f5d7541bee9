#include "cli/common/front_end_report.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#include "cli/common/terminal.h"
#include "util/text.h"

enum { LIST_BYTES = 40 * WR_MAX_INTERFERERS };

static const struct {
    const char *path;
    const char *label;
    const char *way_off_centre;
} RECEIVERS[] = {
    [CLI_AT_BS] = {"front_end.bs", "Base station's front end", "set radio.lo_offset"},
    [CLI_AT_MS] = {"front_end.ms", "Stations' front end", "set radio.lo_offset"},
    [CLI_IN_RECORDING] = {"front_end", "Front end", "record off centre, and give --offset"},
};

static double level_db(double power)
{
    return round(100 * log10(power)) / 10 + 0.0;
}

void cli_front_end_json(wr_json *json, cli_receiver receiver, const wr_flaws *flaws)
{
    static const char *const COLUMNS[] = {"frequency_hz", "level_db", NULL};
    double tones[WR_MAX_INTERFERERS][2];
    for (uint32_t i = 0; i < flaws->tone_count; i++) {
        tones[i][0] = round(flaws->tones[i].frequency_hz);
        tones[i][1] = level_db(flaws->tones[i].power);
    }
    const char *prefix = RECEIVERS[receiver].path;
    char path[WR_JSON_PATH_BYTES];
    snprintf(path, sizeof path, "%s.dc_db", prefix);
    wr_json_number(json, path, level_db(flaws->dc_power));
    snprintf(path, sizeof path, "%s.tones", prefix);
    wr_json_rows(json, path, COLUMNS, (const double *)tones, flaws->tone_count);
    snprintf(path, sizeof path, "%s.swapped_iq", prefix);
    wr_json_bool(json, path, flaws->has_swapped_iq);
    snprintf(path, sizeof path, "%s.slips", prefix);
    wr_json_count(json, path, flaws->slips);
}

static const char *separator(const char *list)
{
    return list[0] != '\0' ? ", " : "";
}

/* As in "1909.0 kHz at -10.0 dB". False if there are none. */
static bool list_tones(char list[LIST_BYTES], const wr_flaws *flaws, bool only_too_wide)
{
    list[0] = '\0';
    for (const wr_interferer *tone = flaws->tones; tone < flaws->tones + flaws->tone_count;
         tone++) {
        if (tone->is_too_wide || !only_too_wide) {
            wr_text_append(list, LIST_BYTES, "%s%+.1f kHz at %.1f dB", separator(list),
                           tone->frequency_hz / 1e3, level_db(tone->power));
        }
    }
    return list[0] != '\0';
}

void cli_front_end_line(cli_receiver receiver, const wr_flaws *flaws)
{
    if (!wr_has_flaws(flaws)) {
        return;
    }
    char tones[LIST_BYTES];
    char line[2 * LIST_BYTES] = "";
    if (flaws->dc_power > 0) {
        wr_text_append(line, sizeof line, "DC at %.1f dB", level_db(flaws->dc_power));
    }
    if (list_tones(tones, flaws, false)) {
        wr_text_append(line, sizeof line, "%stones (%s)", separator(line), tones);
    }
    if (flaws->has_swapped_iq) {
        wr_text_append(line, sizeof line, "%sswapped I and Q", separator(line));
    }
    if (flaws->slips > 0) {
        wr_text_append(line, sizeof line, "%s%" PRIu64 " sample %s", separator(line), flaws->slips,
                       flaws->slips == 1 ? "slip" : "slips");
    }
    printf("%s found %s\n", RECEIVERS[receiver].label, line);
}

static bool is_news(bool is_found, bool *is_advised)
{
    if (!is_found || *is_advised) {
        return false;
    }
    cli_end_progress();
    return *is_advised = true;
}

void cli_front_end_advise(cli_receiver receiver, const wr_flaws *flaws, cli_advised *advised)
{
    char tones[LIST_BYTES];
    if (is_news(flaws->dc_power > 0, &advised->dc)) {
        cli_say("note: a DC offset of %.1f dB is removed; if it is in the channel, %s",
                level_db(flaws->dc_power), RECEIVERS[receiver].way_off_centre);
    }
    if (is_news(list_tones(tones, flaws, false), &advised->tones)) {
        cli_say("note: tones are removed (%s). One that stays when the antenna is taken off is the "
                "receiver's own, and moves with its tuning or its sample rate",
                tones);
    }
    if (is_news(list_tones(tones, flaws, true), &advised->wide_tones)) {
        cli_say("warning: interference (%s) is too wide to be removed entirely, so codes may be "
                "missed; use another frequency, or a cable",
                tones);
    }
    if (is_news(flaws->has_swapped_iq, &advised->swapped_iq)) {
        cli_say("note: I and Q are swapped, and are swapped back; look for the cause in %s",
                receiver == CLI_IN_RECORDING
                    ? "the program that made the recording"
                    : "both radios, since a transmitter's swap also reverses the carrier offset");
    }
    if (is_news(flaws->slips > 0, &advised->slips)) {
        cli_say("warning: the frames' timing jumped, as when samples are lost. It is followed, but "
                "delays in the frame of a slip may be wrong; %s",
                receiver == CLI_IN_RECORDING ? "record with larger buffers, or to a faster disk"
                                             : "enlarge the radios' buffers");
    }
}
