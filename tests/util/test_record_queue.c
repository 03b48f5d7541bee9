#include <criterion/criterion.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdint.h>

#include "util/error.h"
#include "util/record_queue.h"
#include "util/rng.h"
#include "util/spool.h"

typedef struct {
    uint32_t number;
    uint32_t count;
    uint32_t words[];
} record;

static size_t bytes_of(uint32_t count)
{
    return sizeof(record) + count * sizeof(uint32_t);
}

static void fill(record *written, uint32_t number, uint32_t count)
{
    *written = (record){number, count};
    for (uint32_t i = 0; i < count; i++) {
        written->words[i] = number + i;
    }
}

static bool is_intact(const record *read, uint32_t number)
{
    bool is_right = read->number == number;
    for (uint32_t i = 0; is_right && i < read->count; i++) {
        is_right = read->words[i] == number + i;
    }
    return is_right;
}

Test(record_queue, records_come_out_whole_and_in_order_whatever_is_read_while_one_is_written)
{
    enum { CAPACITY = 1024, MOST_WORDS = 60 };
    wr_record_queue *queue = wr_record_queue_create(CAPACITY);
    wr_rng rng = wr_rng_seeded(1);
    uint32_t written = 0;
    uint32_t read = 0;
    uint32_t refusals = 0;
    for (uint32_t step = 0; step < 20000; step++) {
        const uint32_t count = wr_rng_below(&rng, MOST_WORDS);
        record *room = wr_record_queue_reserve(queue, bytes_of(count), false);
        cr_assert(room != NULL || written - read >= 2, "refused though nearly empty");
        refusals += room == NULL;
        if (room != NULL) {
            fill(room, written, count);
        }
        for (uint32_t reads = wr_rng_below(&rng, 3); reads > 0 && read < written; reads--) {
            cr_assert(is_intact(wr_record_queue_peek(queue, 0), read++));
            wr_record_queue_release(queue);
        }
        if (room != NULL && wr_rng_below(&rng, 50) > 0) {
            wr_record_queue_commit(queue);
            written++;
        }
        cr_assert(read < written || wr_record_queue_peek(queue, 0) == NULL);
    }
    cr_expect_gt(refusals, 100);
    wr_record_queue_destroy(queue);
}

Test(record_queue, a_record_that_can_never_fit_is_refused_without_waiting)
{
    wr_record_queue *queue = wr_record_queue_create(256);
    cr_expect_null(wr_record_queue_reserve(queue, 256, true));
    wr_record_queue_destroy(queue);
}

typedef struct {
    wr_spool_sink sink;
    atomic_bool is_stalled;
    uint32_t count;
    uint32_t fails_at;
} counting_sink;

static bool count_record(wr_spool_sink *sink, const void *read, wr_error *error)
{
    counting_sink *self = (counting_sink *)sink;
    while (self->is_stalled) {
        sched_yield();
    }
    return (is_intact(read, self->count++) && self->count != self->fails_at) ||
           wr_fail(error, WR_IO_FAILED, "record %u", self->count);
}

static uint32_t offer(wr_spool *spool, uint32_t most)
{
    uint32_t taken = 0;
    for (record *room; taken < most && (room = wr_spool_reserve(spool, bytes_of(10))) != NULL;) {
        fill(room, taken++, 10);
        wr_spool_commit(spool);
    }
    return taken;
}

Test(spool, a_producer_that_may_wait_loses_nothing)
{
    counting_sink sink = {.sink.write = count_record};
    wr_error error;
    wr_spool *spool = wr_spool_create(&sink.sink, 512, &(bool){true}, &error);
    cr_expect_eq(offer(spool, 5000), 5000);
    cr_expect(wr_spool_close(spool, &error));
    cr_expect_eq(sink.count, 5000);
}

Test(spool, a_stalled_sink_does_not_hold_up_a_producer_that_may_not_wait)
{
    counting_sink sink = {.sink.write = count_record, .is_stalled = true};
    wr_error error;
    wr_spool *spool = wr_spool_create(&sink.sink, 512, NULL, &error);
    cr_expect_eq(offer(spool, 5000), 8);
    cr_expect(wr_spool_check(spool, &error));
    sink.is_stalled = false;
    cr_expect(wr_spool_close(spool, &error));
    cr_expect_eq(sink.count, 8);
}

Test(spool, a_sinks_failure_reaches_the_producer)
{
    counting_sink sink = {.sink.write = count_record, .fails_at = 20};
    wr_error error;
    wr_spool *spool = wr_spool_create(&sink.sink, 512, &(bool){true}, &error);
    cr_expect_lt(offer(spool, 5000), 30);
    cr_expect_not(wr_spool_check(spool, &error));
    cr_expect_str_eq(error.message, "record 20");
    cr_expect_not(wr_spool_close(spool, &error));
    cr_expect_eq(sink.count, 20);
}
