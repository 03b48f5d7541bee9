/* What a process may ask of the system to keep its deadlines. */
#ifndef WR_UTIL_REALTIME_H
#define WR_UTIL_REALTIME_H

#include <stdbool.h>

/* A device's buffers are the smallest, so the threads that serve it come first. */
typedef enum { WR_THREAD_ORDINARY, WR_THREAD_PROCESSING, WR_THREAD_DEVICE } wr_thread_priority;

/* For the calling thread, and those that it starts from then on. False if that is not allowed. */
bool wr_set_thread_priority(wr_thread_priority priority);

/* Keeps the process out of swap and spares it page faults. False if that is not allowed. */
bool wr_lock_memory(void);

/* What to do when they are refused. */
#define WR_PRIORITY_ADVICE    "allow it with 'rtprio 50' in /etc/security/limits.conf"
#define WR_MEMORY_LOCK_ADVICE "allow it with 'memlock unlimited' in /etc/security/limits.conf"

#endif
