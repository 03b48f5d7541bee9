/* A bounded queue of records of any size, from one thread to one other. Records are written and
 * read in place, and nothing is allocated after it is created. */
#ifndef WR_UTIL_RECORD_QUEUE_H
#define WR_UTIL_RECORD_QUEUE_H

#include <stdbool.h>
#include <stddef.h>

typedef struct wr_record_queue wr_record_queue;

/* NULL when memory runs out. */
wr_record_queue *wr_record_queue_create(size_t capacity_bytes);
void wr_record_queue_destroy(wr_record_queue *queue);

/* Room for the next record, aligned for any type. NULL once the queue is closed, or if it is full
 * and the writer may not wait or the record could never fit. */
void *wr_record_queue_reserve(wr_record_queue *queue, size_t bytes, bool may_wait);

/* Hands that record over. One that is not committed is forgotten. */
void wr_record_queue_commit(wr_record_queue *queue);

/* The oldest record, until it is released. NULL if none comes in time, or will ever come. */
const void *wr_record_queue_peek(wr_record_queue *queue, double timeout_s);
void wr_record_queue_release(wr_record_queue *queue);

/* Either side may close it. What it holds can still be read. */
void wr_record_queue_close(wr_record_queue *queue);
bool wr_record_queue_is_closed(wr_record_queue *queue);

#endif
