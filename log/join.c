/* A k-way merge of the logs by frame. Frame numbers are unwrapped and stations renumbered on the
 * way. */
#include "log/join.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "mac/codec/dl_map.h"
#include "util/error.h"

/* Codes of another run match by chance, as often as the codes of an opportunity are in use. */
static const double LEAST_HEARD_SHARE = 0.15;

typedef struct {
    uint32_t own;
    uint32_t joined;
} station_number;

typedef struct {
    wr_log_reader *reader;
    wr_event next;
    bool is_spent;
    int64_t shift_frames;
    uint32_t first_group;              /* of its own, in the joined scenario */
    WR_ARRAY(station_number) stations; /* ascending */
    /* The first code of each frame is followed up, to tell whether the base station hears these
     * stations at all. */
    wr_event probe;
    uint64_t probes;
    uint64_t probes_heard;
    bool sends_past_end;
} source;

struct wr_log_join {
    wr_scenario scenario; /* it owns only its array of groups */
    source *reference;
    source *last; /* whose `next` has been handed out */
    bool is_in_trial;
    uint32_t stations;
    size_t station_offsets[WR_EVENT_KIND_COUNT]; /* 0 where an event names no station */
    size_t count;
    source sources[];
};

static const wr_log_header *header_of(const source *log)
{
    return wr_log_reader_header(log->reader);
}

static bool is_base_station(const source *log)
{
    return header_of(log)->role == WR_LOG_BS;
}

static bool gather_groups(wr_log_join *join)
{
    join->scenario = header_of(join->reference)->scenario;
    memset(&join->scenario.groups, 0, sizeof join->scenario.groups);
    for (source *log = join->sources; log < join->sources + join->count; log++) {
        const wr_scenario *own = &header_of(log)->scenario;
        log->first_group = (uint32_t)join->scenario.groups.count;
        for (size_t i = 0; !is_base_station(log) && i < own->groups.count; i++) {
            WR_PUSH(join->scenario.groups, own->groups.items[i]);
        }
    }
    return !join->scenario.groups.failed;
}

wr_log_join *wr_log_join_create(wr_log_reader *const *readers, size_t count, wr_error *error)
{
    wr_log_join *join = calloc(1, sizeof *join + count * sizeof(source));
    if (join == NULL) {
        wr_fail_memory(error);
        return NULL;
    }
    join->count = count;
    join->reference = join->sources;
    for (size_t i = 0; i < count; i++) {
        source *log = &join->sources[i];
        log->reader = readers[i];
        if (is_base_station(log) ||
            (!is_base_station(join->reference) &&
             header_of(log)->started_unix_s < header_of(join->reference)->started_unix_s)) {
            join->reference = log;
        }
    }
    join->last = join->reference;
    for (wr_event_kind kind = 0; (int)kind < WR_EVENT_KIND_COUNT; kind++) {
        for (const wr_field *field = wr_event_schema_of(kind)->fields; field->name != NULL;
             field++) {
            if (strcmp(field->name, "station") == 0) {
                join->station_offsets[kind] = field->offset;
            }
        }
    }
    if (!gather_groups(join)) {
        wr_log_join_destroy(join);
        wr_fail_memory(error);
        return NULL;
    }
    return join;
}

void wr_log_join_destroy(wr_log_join *join)
{
    if (join == NULL) {
        return;
    }
    for (size_t i = 0; i < join->count; i++) {
        free(join->sources[i].stations.items);
    }
    free(join->scenario.groups.items);
    free(join);
}

const wr_log_reader *wr_log_join_reference(const wr_log_join *join)
{
    return join->reference->reader;
}

const wr_scenario *wr_log_join_scenario(const wr_log_join *join)
{
    return &join->scenario;
}

const wr_log_reader *wr_log_join_source(const wr_log_join *join)
{
    return join->last->reader;
}

/* From a restart on, a log's frames are not those of any base station or of other stations. */
static bool check_no_restart(const wr_log_join *join, const source *log, wr_error *error)
{
    if (join->count == 1 || log->is_spent || log->next.kind != WR_EVENT_CELL_RESTARTED) {
        return true;
    }
    wr_fail(error, WR_BAD_INPUT,
            "the base station restarted here, with other frame numbers, so this log cannot be "
            "joined with others; give it alone");
    return wr_fail_in_log(error, log->reader);
}

static bool advance(const wr_log_join *join, source *log, wr_error *error)
{
    const wr_log_result result = wr_log_reader_next(log->reader, &log->next, error);
    log->is_spent = result != WR_LOG_EVENT;
    log->next.frame += log->is_spent ? 0 : log->shift_frames;
    return result != WR_LOG_FAILED && check_no_restart(join, log, error);
}

/* A station knows the frame's number only up to the turns that it has missed, each 23 hours long.
 * The clocks of the hosts need only be good enough to count those. */
static int64_t missed_frames(const source *log, const source *reference)
{
    const double apart_s = header_of(log)->started_unix_s - header_of(reference)->started_unix_s;
    const double apart = isnan(apart_s) ? 0 : apart_s / WR_FRAME_S;
    const double first = (double)reference->next.frame;
    const double expected = is_base_station(reference) ? fmax(first, apart) : first + apart;
    const double turns = round((expected - (double)log->next.frame) / WR_FRAME_NUMBERS);
    return turns > 0 ? (int64_t)turns * WR_FRAME_NUMBERS : 0;
}

static bool begin_trial(wr_log_join *join, wr_error *error)
{
    join->stations = 0;
    for (source *log = join->sources; log < join->sources + join->count; log++) {
        log->shift_frames = 0;
        log->stations.count = 0;
        if (!advance(join, log, error)) {
            return false;
        }
        join->is_in_trial |= !log->is_spent;
    }
    for (source *log = join->sources; log < join->sources + join->count; log++) {
        log->shift_frames = log->is_spent ? 0 : missed_frames(log, join->reference);
        log->next.frame += log->shift_frames;
    }
    join->is_in_trial &= !(is_base_station(join->reference) && join->reference->is_spent);
    return true;
}

static bool is_waiting(const source *log)
{
    return !log->is_spent && log->next.kind != WR_EVENT_TRIAL_END;
}

/* Within a frame the stations go first: a code is sent before it is heard. */
static source *earliest(wr_log_join *join)
{
    source *found = NULL;
    for (source *log = join->sources; log < join->sources + join->count; log++) {
        if (is_waiting(log) && (found == NULL || log->next.frame < found->next.frame ||
                                (log->next.frame == found->next.frame && is_base_station(found)))) {
            found = log;
        }
    }
    return found;
}

static wr_event end_trial(wr_log_join *join)
{
    wr_event end = {WR_EVENT_TRIAL_END, 0, .end = {0, false}};
    for (const source *log = join->sources; log < join->sources + join->count; log++) {
        end.end.interrupted |= log->is_spent || log->next.end.interrupted;
        if (!log->is_spent && log->next.frame >= end.frame &&
            (log == join->reference || !is_base_station(join->reference))) {
            end.frame = log->next.frame;
            end.end.time_us = log->next.end.time_us;
        }
    }
    join->is_in_trial = false;
    return end;
}

static int compare_numbers(const void *a, const void *b)
{
    const uint32_t first = ((const station_number *)a)->own;
    const uint32_t second = ((const station_number *)b)->own;
    return (first > second) - (first < second);
}

static bool renumber(wr_log_join *join, source *log, wr_event *event, wr_error *error)
{
    if (join->station_offsets[event->kind] == 0) {
        return true;
    }
    uint32_t *station = (uint32_t *)((unsigned char *)event + join->station_offsets[event->kind]);
    const size_t known = log->stations.count;
    const station_number added = {*station, join->stations};
    if (event->kind == WR_EVENT_ARRIVED) {
        if (known > 0 && log->stations.items[known - 1].own >= added.own) {
            return wr_fail(error, WR_BAD_INPUT, "expected a station above %u to arrive next",
                           log->stations.items[known - 1].own);
        }
        const bool has_group = event->station.group < header_of(log)->scenario.groups.count;
        event->station.group = has_group ? log->first_group + event->station.group : UINT32_MAX;
        *station = join->stations++;
        return WR_PUSH(log->stations, added) || wr_fail_memory(error);
    }
    const station_number *found =
        known > 0 ? bsearch(&added, log->stations.items, known, sizeof added, compare_numbers)
                  : NULL;
    if (found == NULL) {
        return wr_fail(error, WR_BAD_INPUT, "station %u has not arrived", added.own);
    }
    *station = found->joined;
    return true;
}

static void follow_probes(wr_log_join *join, source *from, const wr_event *event)
{
    if (event->kind == WR_EVENT_CODE_SENT &&
        (from->probes == 0 || from->probe.frame != event->frame)) {
        from->probe = *event;
        from->probes++;
    }
    for (size_t i = 0; event->kind == WR_EVENT_CODE_HEARD && i < join->count; i++) {
        const wr_event *probe = &join->sources[i].probe;
        join->sources[i].probes_heard += probe->kind == WR_EVENT_CODE_SENT &&
                                         probe->frame == event->frame &&
                                         probe->code.opportunity == event->code.opportunity &&
                                         probe->code.code == event->code.code;
    }
}

const wr_log_reader *wr_log_join_unheard(const wr_log_join *join)
{
    for (size_t i = 0; is_base_station(join->reference) && i < join->count; i++) {
        const source *log = &join->sources[i];
        if (log->probes > 0 ? (double)log->probes_heard < LEAST_HEARD_SHARE * (double)log->probes
                            : log->sends_past_end) {
            return log->reader;
        }
    }
    return NULL;
}

static bool is_past_end(const wr_log_join *join, const source *log)
{
    return is_base_station(join->reference) && !is_waiting(join->reference) &&
           log->next.frame >= join->reference->next.frame;
}

wr_log_result wr_log_join_next(wr_log_join *join, wr_event *event, wr_error *error)
{
    if (join->count == 1 && header_of(join->reference)->role != WR_LOG_MS) {
        return wr_log_reader_next(join->reference->reader, event, error);
    }
    if (!(join->is_in_trial ? advance(join, join->last, error) : begin_trial(join, error))) {
        return WR_LOG_FAILED;
    }
    if (!join->is_in_trial) {
        return WR_LOG_END;
    }
    source *log = earliest(join);
    for (; log != NULL && is_past_end(join, log); log = earliest(join)) {
        log->sends_past_end |= log->next.kind == WR_EVENT_CODE_SENT;
        if (!advance(join, log, error)) {
            return WR_LOG_FAILED;
        }
    }
    if (log == NULL) {
        *event = end_trial(join);
        return WR_LOG_EVENT;
    }
    join->last = log;
    *event = log->next;
    follow_probes(join, log, event);
    if (!renumber(join, log, event, error)) {
        wr_fail_in_log(error, log->reader);
        return WR_LOG_FAILED;
    }
    return WR_LOG_EVENT;
}
