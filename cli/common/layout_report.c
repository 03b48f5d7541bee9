#include "cli/common/layout_report.h"

#include <inttypes.h>
#include <string.h>

#include "cli/common/terminal.h"
#include "util/text.h"

/* A detector searches whole blocks of delays, and so a little beyond its radius. */
enum { RADIUS_MARGIN_M = 500 };

/* Each part, and a word in the names of the keys that set it. */
static const struct {
    wr_layout_part part;
    const char *name;
    const char *key_words[3];
} PARTS[] = {
    {WR_LAYOUT_BANDWIDTH, "bandwidth", {"bandwidth"}},
    {WR_LAYOUT_PERM_BASE, "permutation base", {"perm_base"}},
    {WR_LAYOUT_CODES, "code groups", {"code"}},
    {WR_LAYOUT_REGIONS, "ranging regions", {"opportunities", "symbols", "zone"}},
};

static double megahertz_of(wr_bandwidth bandwidth)
{
    return bandwidth == WR_BANDWIDTH_7MHZ ? 7 : bandwidth == WR_BANDWIDTH_8_75MHZ ? 8.75 : 10;
}

static bool names_scenario(const cli_arguments *arguments)
{
    return cli_value(arguments, CLI_SCENARIO) != NULL ||
           cli_value(arguments, CLI_RECORDED_SCENARIO) != NULL;
}

static bool is_stated(const cli_arguments *arguments, size_t part)
{
    const cli_strings *sets = &arguments->options[CLI_SET];
    bool is_set = false;
    for (size_t i = 0; i < sets->count; i++) {
        for (size_t k = 0; k < WR_COUNT_OF(PARTS[part].key_words); k++) {
            const char *word = PARTS[part].key_words[k];
            is_set |= word != NULL && strstr(sets->items[i], word) != NULL;
        }
    }
    return is_set || names_scenario(arguments);
}

static void warn_of_contradictions(const cli_arguments *arguments, const wr_layout_report *report)
{
    char names[128] = "";
    for (size_t i = 0; i < WR_COUNT_OF(PARTS); i++) {
        if ((report->differing_parts & PARTS[i].part) != 0 && is_stated(arguments, i)) {
            wr_text_append(names, sizeof names, "%s%s", names[0] != '\0' ? ", " : "",
                           PARTS[i].name);
        }
    }
    if (names[0] != '\0') {
        cli_say("warning: the recorded cell differs from the scenario in its %s; the cell's own "
                "layout was used, and --ignore-maps uses the scenario's",
                names);
    }
}

static void report_source(const cli_arguments *arguments, const wr_layout_report *report)
{
    const int64_t by_air = report->by_own_layout + report->by_nearby_layout;
    if (by_air > 0) {
        cli_say("note: the UCD and UL-MAP give a %g MHz cell with permutation base %u, %u codes "
                "from %u, and %zu opportunities; %" PRId64 " of %" PRId64
                " frames lacked their own, and were searched by a nearby frame's",
                megahertz_of(report->bandwidth), report->perm_base, report->codes.count,
                report->codes.first, report->opportunities, report->by_nearby_layout,
                report->searched);
    }
    if (report->with_preamble == 0) {
        cli_say("note: no downlink was found, so a frame was taken to start at the first sample, "
                "with the scenario's layout; if there is one, check --offset, --channel, --format, "
                "--rate (11.2MHz for a 10 MHz channel) and cell.bandwidth");
    } else if (report->with_number == 0) {
        cli_say("warning: no downlink could be decoded, although preambles were found; the "
                "scenario gave the layout, so codes may be missed");
    } else if (report->with_preamble > by_air && cli_value(arguments, CLI_IGNORE_MAPS) == NULL) {
        cli_say("%s: no UCD or no UL-MAP was decoded in time for %" PRId64 " of %" PRId64
                " frames, so the scenario filled in; if its layout is not the cell's, codes are "
                "missed there",
                names_scenario(arguments) ? "note" : "warning", report->with_preamble - by_air,
                report->searched);
    }
    if (report->with_preamble > 0 && report->with_preamble < report->searched) {
        cli_say("note: no downlink was found in the first %" PRId64 " frames, so they were counted "
                "off from the first sample; their delays hold only if a frame starts there",
                report->searched - report->with_preamble);
    }
    if (report->with_unknown_start > 0) {
        cli_say("warning: %" PRId64 " frames were not searched, since no preamble and UL-MAP said "
                "where their uplinks start",
                report->with_unknown_start);
    }
}

static bool has_other_layout(const wr_scenario *a, const wr_scenario *b)
{
    return a->cell.bandwidth != b->cell.bandwidth || a->cell.perm_base != b->cell.perm_base ||
           a->ranging.opportunities > b->ranging.opportunities ||
           a->ranging.entry_form != b->ranging.entry_form ||
           (a->ranging.follow_up == WR_FOLLOW_UP_PERIODIC &&
            b->ranging.follow_up != WR_FOLLOW_UP_PERIODIC) ||
           a->ranging.first_code != b->ranging.first_code ||
           memcmp(a->ranging.codes, b->ranging.codes, sizeof a->ranging.codes) != 0 ||
           a->priority.control != b->priority.control ||
           a->priority.strategy.code_share != b->priority.strategy.code_share;
}

static void compare_with_stored(const wr_recording *recording, const wr_scenario *scenario,
                                const wr_layout_report *report)
{
    const char *stored = wr_recording_scenario_text(recording);
    wr_scenario recorded = {0};
    if (stored != NULL && wr_scenario_from_log(&recorded, stored, &(wr_error){0}) &&
        (recorded.cell.radius_m > scenario->cell.radius_m ||
         (report->by_scenario > 0 && has_other_layout(&recorded, scenario)))) {
        cli_say("warning: this was recorded with another layout, so codes may be missed; "
                "--recorded-scenario uses that one");
    }
    wr_scenario_free(&recorded);
}

void cli_report_layout(const cli_arguments *arguments, const wr_recording *recording,
                       const wr_scenario *scenario, const wr_layout_report *report)
{
    report_source(arguments, report);
    warn_of_contradictions(arguments, report);
    compare_with_stored(recording, scenario, report);
    if (report->corrected_radius_m > scenario->cell.radius_m + RADIUS_MARGIN_M) {
        cli_say("warning: the base station answered a station %.1f km away, and delays were "
                "searched only up to %g km; raise cell.radius with --set",
                report->corrected_radius_m / 1e3, scenario->cell.radius_m / 1e3);
    }
}
