/* Output that its producer does not wait for: a bounded queue, and a thread that empties it. */
#ifndef WR_UTIL_SPOOL_H
#define WR_UTIL_SPOOL_H

#include <stdbool.h>
#include <stddef.h>

#include "util/realtime.h"
#include "wirange/error.h"

/* Make it the first member of the struct that holds the output's data. */
typedef struct wr_spool_sink wr_spool_sink;
struct wr_spool_sink {
    /* On the spool's thread. After a failure it is not called again. */
    bool (*write)(wr_spool_sink *sink, const void *record, wr_error *error);
    bool (*idle)(wr_spool_sink *sink, wr_error *error); /* after 20 ms with no record; or NULL */
    wr_thread_priority priority;
};

typedef struct wr_spool wr_spool;

/* The producer waits for room whenever its `*may_wait` is true. NULL is never. */
wr_spool *wr_spool_create(wr_spool_sink *sink, size_t capacity_bytes, const bool *may_wait,
                          wr_error *error);

/* Writes what is left, and frees the spool, which may be NULL. Fails if the sink has. */
bool wr_spool_close(wr_spool *spool, wr_error *error);

/* Room for a record, which wr_spool_commit() hands over. NULL if the queue is full, or if the sink
 * has failed, which wr_spool_check() tells. */
void *wr_spool_reserve(wr_spool *spool, size_t bytes);
void wr_spool_commit(wr_spool *spool);
bool wr_spool_check(wr_spool *spool, wr_error *error);

#endif
