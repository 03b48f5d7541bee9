#include "analysis/stats/warnings.h"

#include <inttypes.h>
#include <math.h>

#include "scenario/enum_names.h"
#include "util/text.h"

/* Each is the share from which the distortion is worth a warning. One caller in a hundred is
 * enough to move the 99th percentile. */
static const double UNFINISHED_SHARE = 0.01;
static const double GAVE_UP_SHARE = 0.05;
static const double CUT_OFF_SHARE = 0.05;
static const double DRAINED_SHARE = 0.05;

typedef char warning_text[WR_WARNING_BYTES];

static bool saw(const wr_totals *totals, uint32_t what)
{
    return (totals->seen & what) == what;
}

/* Lists "3 of 12 emergency and 20 of 100 public", for the classes whose part is above `share`.
 * Returns whether there were any. */
static bool list_classes(warning_text text, const wr_tally *tally, wr_sum part, wr_sum whole,
                         double share)
{
    for (int i = 0; i < WR_CLASS_COUNT; i++) {
        const double *sums = tally->rows[i];
        if (sums[part] > share * sums[whole]) {
            wr_text_append(text, WR_WARNING_BYTES, "%s%.0f of %.0f %s",
                           text[0] != '\0' ? " and " : "", sums[part], sums[whole],
                           wr_class_names[i]);
        }
    }
    return text[0] != '\0';
}

static void find_contradiction(const wr_totals *totals, warning_text text)
{
    if (totals->contradiction[0] != '\0') {
        snprintf(text, WR_WARNING_BYTES,
                 "the events contradict each other: %s. Figures that are out of range are left "
                 "out, and others may be wrong; run the scenario again with this release",
                 totals->contradiction);
    }
}

static void find_unmatched_calls(const wr_totals *totals, warning_text text)
{
    if (totals->unmatched_calls > 0 && saw(totals, WR_SAW_CONNECTIONS)) {
        snprintf(text, WR_WARNING_BYTES,
                 "%" PRIu64 " calls came from no station that the events name, so the outcome "
                 "does not count them as connected; is a log of stations missing?",
                 totals->unmatched_calls);
    }
}

static void find_no_cids(const wr_totals *totals, warning_text text)
{
    const double aborted =
        wr_tally_over_classes(&totals->tally, (wr_sum)(WR_SUM_FIRST_REASON + WR_REASON_ABORTED));
    if (aborted == 0) {
        return;
    }
    snprintf(text, WR_WARNING_BYTES,
             "%.0f stations gave up because the base station had no CIDs left", aborted);
    if (saw(totals, WR_SAW_BASE_STATION)) {
        wr_text_append(
            text, WR_WARNING_BYTES,
            ": cell.max_stations is %s%u%s, and a few of those are kept for emergency stations",
            totals->max_stations_is_auto ? "auto, which is " : "", totals->max_stations,
            totals->max_stations_is_auto ? " with this phy" : "");
    }
}

static void find_few_entered(const wr_totals *totals, warning_text text)
{
    if (list_classes(text, &totals->tally, WR_SUM_GAVE_UP, WR_SUM_STATIONS, GAVE_UP_SHARE)) {
        wr_text_append(text, WR_WARNING_BYTES,
                       " stations never entered, and are left out of the entry times%s; the "
                       "outcome covers every caller",
                       saw(totals, WR_SAW_CALLS) ? " and of the figures of admission" : "");
    }
}

static void find_unfinished(const wr_totals *totals, warning_text text)
{
    wr_tally tally = totals->tally;
    for (int i = 0; i < WR_CLASS_COUNT; i++) {
        wr_cohort_sum(&totals->outcomes.classes[i], 0, WR_NEVER, tally.rows[i]);
    }
    const bool knows_outcome = saw(totals, WR_SAW_CONNECTIONS);
    const bool knows_stations = saw(totals, WR_SAW_STATIONS);
    const wr_sum part = knows_outcome    ? WR_SUM_UNFINISHED
                        : knows_stations ? WR_SUM_CONTENDING
                                         : WR_SUM_WAITING;
    const wr_sum whole = knows_outcome || knows_stations ? WR_SUM_CALLERS : WR_SUM_OFFERED;
    if (list_classes(text, &tally, part, whole, UNFINISHED_SHARE)) {
        wr_text_append(text, WR_WARNING_BYTES,
                       " callers were still trying or waiting when the run ended. They count as "
                       "neither connected nor failed%s; let the run go on after arrivals stop",
                       wr_tally_over_classes(&tally, WR_SUM_WAITING) > 0
                           ? ", and a waiting call counts as a success"
                           : "");
    }
}

static void find_calls_cut_off(const wr_totals *totals, warning_text text)
{
    const double served = wr_tally_over_classes(&totals->tally, WR_SUM_SERVED);
    const double ended = wr_tally_over_classes(&totals->tally, WR_SUM_ENDED);
    if (ended > 0 && served - ended > CUT_OFF_SHARE * served) {
        snprintf(text, WR_WARNING_BYTES,
                 "the end of the run cut off %.0f of the %.0f calls that were served. Service "
                 "times cover only the others, which are the short ones, and later preemptions "
                 "are not counted",
                 served - ended, served);
    }
}

static void find_draining(const wr_totals *totals, warning_text text)
{
    const double *cell = totals->tally.rows[WR_ROW_CELL];
    const double overall = cell[WR_SUM_BUSY_S] / cell[WR_SUM_CAPACITY_S];
    const double loaded = cell[WR_SUM_LOADED_BUSY_S] / cell[WR_SUM_LOADED_CAPACITY_S];
    if (saw(totals, WR_SAW_CALLS) && !totals->arrivals_go_on && loaded <= 1 + 1e-6 &&
        overall < (1 - DRAINED_SHARE) * loaded) {
        snprintf(text, WR_WARNING_BYTES,
                 "utilisation is %.3g%% until calls stop arriving, and %.3g%% overall, because the "
                 "cell drains for the last %.0f%% of the run. Occupancies and rates are diluted "
                 "likewise; to leave the draining out, set duration",
                 100 * loaded, 100 * overall,
                 100 * (1 - cell[WR_SUM_LOADED_CAPACITY_S] / cell[WR_SUM_CAPACITY_S]));
    }
}

/* The order of answers reflects priority only among stations that are waiting together. */
static void find_staggered(const wr_totals *totals, warning_text text)
{
    const wr_tally *tally = &totals->tally;
    const double entry_frames = wr_tally_over_classes(tally, WR_SUM_ENTRY_MS) /
                                wr_tally_over_classes(tally, WR_SUM_ENTERED) / (WR_FRAME_US / 1e3);
    double earliest = INFINITY;
    double latest = 0;
    int classes = 0;
    for (int i = 0; i < WR_CLASS_COUNT; i++) {
        const double mean = tally->rows[i][WR_SUM_ARRIVAL_FRAMES] / tally->rows[i][WR_SUM_STATIONS];
        earliest = fmin(earliest, mean);
        latest = fmax(latest, mean);
        classes += tally->rows[i][WR_SUM_STATIONS] > 0;
    }
    const double span_frames =
        tally->rows[WR_ROW_CELL][WR_SUM_ARRIVAL_SPAN_FRAMES] / (double)totals->trials;
    if (classes > 1 && saw(totals, WR_SAW_STATIONS | WR_SAW_BASE_STATION) &&
        (span_frames > entry_frames || latest - earliest > 0.1 * entry_frames)) {
        snprintf(text, WR_WARNING_BYTES, "%s", wr_warning_meaning(WR_WARNING_STAGGERED));
    }
}

static void find_link_faults(const wr_totals *totals, warning_text text)
{
    static const wr_radio_fault COSTLY[] = {
        WR_FAULT_LATE,       WR_FAULT_UNDERFLOW,
        WR_FAULT_OVERFLOW,   WR_FAULT_SHED_OPPORTUNITIES,
        WR_FAULT_SHED_CODES, WR_FAULT_SKIPPED_FRAMES,
    };
    warning_text counts = "";
    for (size_t i = 0; i < WR_COUNT_OF(COSTLY); i++) {
        if (totals->link_faults[COSTLY[i]] > 0) {
            wr_text_append(counts, sizeof counts, "%s%s %" PRIu64, counts[0] != '\0' ? ", " : "",
                           WR_FAULT_NAMES[COSTLY[i]], totals->link_faults[COSTLY[i]]);
        }
    }
    if (counts[0] != '\0') {
        wr_text_append(text, WR_WARNING_BYTES, "%s (%s)",
                       wr_warning_meaning(WR_WARNING_LINK_FAULTS), counts);
    }
}

/* clang-format off */
static const struct {
    const char *name;
    const char *meaning;
    void (*find)(const wr_totals *totals, warning_text text);
} KINDS[WR_WARNING_KINDS] = {
    [WR_WARNING_CONTRADICTION] = {"contradiction",
        "the events contradict each other", find_contradiction},
    [WR_WARNING_UNMATCHED_CALLS] = {"unmatched_calls",
        "calls came from no station that the events name", find_unmatched_calls},
    [WR_WARNING_NO_CIDS] = {"no_cids",
        "stations gave up because the base station had no CIDs left; see cell.max_stations", find_no_cids},
    [WR_WARNING_FEW_ENTERED] = {"few_entered",
        "many stations never entered, and are left out of the entry times and of admission", find_few_entered},
    [WR_WARNING_UNFINISHED] = {"unfinished",
        "callers were still trying or waiting when the run ended", find_unfinished},
    [WR_WARNING_CALLS_CUT_OFF] = {"calls_cut_off",
        "the end of the run cut off calls, so service times are too short", find_calls_cut_off},
    [WR_WARNING_DRAINING] = {"draining",
        "occupancies and rates are diluted by the time in which the cell drains", find_draining},
    [WR_WARNING_STAGGERED] = {"staggered",
        "arrivals are staggered, so \"answered in the first half\" tells who arrived early, not who had priority", find_staggered},
    [WR_WARNING_LINK_FAULTS] = {"link_faults",
        "a host or a radio did not keep up, which added to the missed codes and the entry times", find_link_faults},
};
/* clang-format on */

const char *wr_warning_name(wr_warning_kind kind)
{
    return KINDS[kind].name;
}

const char *wr_warning_meaning(wr_warning_kind kind)
{
    return KINDS[kind].meaning;
}

void wr_warnings_find(const wr_totals *totals, wr_warnings *warnings)
{
    for (size_t i = 0; i < WR_WARNING_KINDS; i++) {
        warnings->texts[i][0] = '\0';
        KINDS[i].find(totals, warnings->texts[i]);
    }
}
