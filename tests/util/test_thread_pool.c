#include <criterion/criterion.h>
#include <sched.h>
#include <stdatomic.h>

#include "util/thread_pool.h"

enum { THREADS = 3, ITEMS = 200 };

typedef struct {
    wr_parallel_for loop;
    atomic_bool is_blocked;
    uint32_t runs[THREADS + 1][ITEMS];
} counting_loop;

static void count_item(wr_parallel_for *loop, uint32_t worker, uint32_t item)
{
    counting_loop *counter = (counting_loop *)loop;
    while (counter->is_blocked) {
        sched_yield();
    }
    counter->runs[worker][item]++;
}

static void expect_runs(const counting_loop *counter, uint32_t workers, uint32_t expected)
{
    for (uint32_t item = 0; item < ITEMS; item++) {
        uint32_t runs = 0;
        for (uint32_t worker = 0; worker < workers; worker++) {
            runs += counter->runs[worker][item];
        }
        cr_assert_eq(runs, expected, "item %u", item);
    }
}

Test(thread_pool, each_loop_runs_every_item_once_with_any_number_of_threads)
{
    for (uint32_t threads = 0; threads <= THREADS; threads++) {
        counting_loop counter = {.loop.run = count_item};
        wr_thread_pool *pool = wr_thread_pool_create(threads);
        cr_assert_eq(wr_thread_pool_size(pool), threads);
        wr_thread_pool_run(pool, &counter.loop, ITEMS);
        wr_thread_pool_run(pool, &counter.loop, 0);
        wr_thread_pool_run(pool, &counter.loop, ITEMS);
        wr_thread_pool_destroy(pool);
        expect_runs(&counter, threads + 1, 2);
    }
}

Test(thread_pool, a_wait_times_out_until_a_started_loop_has_finished)
{
    counting_loop counter = {.loop.run = count_item, .is_blocked = true};
    wr_thread_pool *pool = wr_thread_pool_create(THREADS);
    wr_thread_pool_start(pool, &counter.loop, ITEMS);
    cr_expect_not(wr_thread_pool_wait(pool, 5));
    counter.is_blocked = false;
    cr_assert(wr_thread_pool_wait(pool, 60000));
    wr_thread_pool_destroy(pool);
    expect_runs(&counter, THREADS, 1);
}
