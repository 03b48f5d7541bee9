/* What a policy supplies. The core does the rest: ids, channel counts, queues and deadlines. */
#ifndef WR_ADMISSION_POLICY_H
#define WR_ADMISSION_POLICY_H

#include <stddef.h>

#include "wirange/admission.h"

/* One bit for each wr_class. */
typedef uint32_t wr_queue_set;
enum {
    WR_EMERGENCY_QUEUE = 1 << WR_CLASS_EMERGENCY,
    WR_HANDOFF_QUEUE = 1 << WR_CLASS_HANDOFF,
    WR_PUBLIC_QUEUE = 1 << WR_CLASS_PUBLIC,
};

/* Any function may be NULL, but for `next_queue` in a policy that has queues. */
typedef struct {
    wr_queue_set queues;
    bool shares_bands; /* it follows the `sharing` settings, and so tells the networks apart */
    bool uses_small_cells;

    /* Checks the settings that only this policy reads. */
    bool (*check)(const wr_admission_config *config, wr_error *error);

    /* The core allocates and zeroes this much as `policy.own`, which the policy's file defines. */
    size_t own_bytes;

    /* For state that needs more than that. `destroy` also follows a `create` that ran out of
     * memory. */
    bool (*create)(wr_admission *core);
    void (*destroy)(wr_admission *core);

    /* Serves a newcomer, or returns false. Without it, a newcomer takes only free channels. */
    bool (*admit)(wr_admission *core, wr_call_id id, const wr_call_request *request);

    /* Which of the `ready` queues, at least one, a freed channel goes to. */
    wr_class (*next_queue)(wr_admission *core, wr_queue_set ready);

    /* A channel was freed that any class could have had, and nobody was waiting for it. */
    void (*channel_unclaimed)(wr_admission *core);

    /* How far a served call can grow. Without it, by the free channels that its class may take. */
    uint32_t (*room_to_grow)(const wr_admission *core, wr_call_id id);

    /* Follows every decision about a call that holds channels, or held `units_before`. */
    void (*track)(wr_admission *core, wr_call_id id, uint32_t units_before);
} wr_policy_rules;

#define WR_POLICY(name, rules, file) extern const wr_policy_rules rules;
#include "admission/policy_table.h"
#undef WR_POLICY

/* NULL if there is no such policy. */
const wr_policy_rules *wr_policy_rules_of(wr_policy policy);

#endif
