/* Logs through the same accumulator that a live run feeds. */
#ifndef WR_ANALYSIS_STATS_REPLAY_H
#define WR_ANALYSIS_STATS_REPLAY_H

#include "analysis/stats/summary.h"
#include "log/reader.h"

typedef struct wr_observer wr_observer;

/* For whoever wants to see the events too. Each kind of observer starts with this. */
struct wr_observer {
    void (*observe_event)(wr_observer *observer, const wr_event *event);
};

/* Zeroed, it gives the totals alone. Logs that are replayed one after another are pooled. */
typedef struct {
    wr_slicing timeline_slicing; /* with `slice_frames` above 0, the timeline is filled in too */
    wr_collision_map *map;       /* or NULL; filled in with the timeline */
    wr_observer *observer;       /* or NULL */
    wr_totals totals;
    wr_slices timeline;            /* summed over the trials */
    wr_outcomes timeline_outcomes; /* likewise */
    char *scenario_text;           /* of the first log; in a join, of the base station's */
    const wr_log_reader *stray;    /* of the last logs: see wr_log_join_unheard() */
} wr_replay;

/* One log, or those of one link: see log/join.h. */
bool wr_replay_logs(wr_replay *replay, wr_log_reader *const *logs, size_t count, wr_error *error);
void wr_replay_free(wr_replay *replay);

#endif
