/* The logs of a link's ends as one stream of events, as a loopback run would have given them:
 * in order of frame, on one count of frames, and with one numbering of the stations. */
#ifndef WR_LOG_JOIN_H
#define WR_LOG_JOIN_H

#include "log/reader.h"

typedef struct wr_log_join wr_log_join;

/* Takes one log of any role, or logs of stations with at most one of a base station. The readers
 * must outlive the join. */
wr_log_join *wr_log_join_create(wr_log_reader *const *readers, size_t count, wr_error *error);
void wr_log_join_destroy(wr_log_join *join);

/* The base station's log if there is one, else the one that started first. Its scenario and its
 * count of frames are those of the stream. */
const wr_log_reader *wr_log_join_reference(const wr_log_join *join);

/* The reference log's scenario, with the groups of every log of stations, one log after another, in
 * place of its own. The stream's `arrived` events name these groups. */
const wr_scenario *wr_log_join_scenario(const wr_log_join *join);

/* A trial ends where the base station's does. */
wr_log_result wr_log_join_next(wr_log_join *join, wr_event *event, wr_error *error);

/* The log that the last event came from. */
const wr_log_reader *wr_log_join_source(const wr_log_join *join);

/* At the end: a log of stations that the base station hardly ever heard, or NULL. */
const wr_log_reader *wr_log_join_unheard(const wr_log_join *join);

#endif
