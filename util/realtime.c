#include "util/realtime.h"

#include <pthread.h>
#include <sched.h>
#include <sys/mman.h>
#include <sys/resource.h>

bool wr_set_thread_priority(wr_thread_priority priority)
{
    /* Below the 50 of the kernel's interrupt threads, which bring the samples. */
    static const int LEVELS[] = {[WR_THREAD_PROCESSING] = 30, [WR_THREAD_DEVICE] = 40};
    const struct sched_param parameters = {.sched_priority = LEVELS[priority]};
    const int policy = priority == WR_THREAD_ORDINARY ? SCHED_OTHER : SCHED_FIFO;
    return pthread_setschedparam(pthread_self(), policy, &parameters) == 0;
}

bool wr_lock_memory(void)
{
    /* Under a limit, locking future memory too would make an allocation fail in mid-run. */
    struct rlimit limit;
    const bool is_unlimited =
        getrlimit(RLIMIT_MEMLOCK, &limit) == 0 && limit.rlim_cur == RLIM_INFINITY;
    return mlockall(is_unlimited ? MCL_CURRENT | MCL_FUTURE : MCL_CURRENT) == 0;
}
