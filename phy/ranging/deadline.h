/* A limit on the time spent on ranging codes, at either end of a link that runs in real time. The
 * more urgent work is done first, and what the deadline finds undone is shed. */
#ifndef WR_PHY_RANGING_DEADLINE_H
#define WR_PHY_RANGING_DEADLINE_H

#include <stdbool.h>
#include <stddef.h>

typedef enum {
    WR_URGENCY_ORDINARY,
    WR_URGENCY_ALIGNED, /* of stations that have been heard once already, and are nearly in */
    WR_URGENCY_EMERGENCY,
} wr_urgency;

/* Make it the first member of the struct that holds the deadline's data. */
typedef struct wr_deadline wr_deadline;
struct wr_deadline {
    bool (*has_passed)(wr_deadline *deadline, wr_urgency urgency);
};

/* NULL is no deadline. */
static inline bool wr_has_passed(wr_deadline *deadline, wr_urgency urgency)
{
    return deadline != NULL && deadline->has_passed(deadline, urgency);
}

#endif
