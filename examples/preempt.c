/* An emergency call preempts a public one, which waits and then resumes.
 *
 *     cc preempt.c $(pkg-config --cflags --libs wirange-admission)
 */
#include <stdio.h>
#include <stdlib.h>

#include <wirange/admission.h>

/* Returns the id of the call that has just arrived, if there is one. */
static wr_call_id report(wr_decisions decisions)
{
    static const char *const VERBS[] = {
        [WR_CALL_ADMITTED] = "is admitted",
        [WR_CALL_QUEUED] = "waits",
        [WR_CALL_PREEMPTED] = "is preempted",
        [WR_CALL_RESUMED] = "resumes",
        [WR_CALL_BLOCKED] = "is blocked",
        [WR_CALL_EXPIRED] = "gives up",
        [WR_CALL_TERMINATED] = "is lost",
        [WR_CALL_COMPLETED] = "ends",
        [WR_CALL_SHRUNK] = "shrinks",
        [WR_CALL_RESIZED] = "is resized",
        [WR_CALL_RESIZE_REFUSED] = "keeps its size",
    };
    wr_call_id newcomer = 0;
    for (size_t index = 0; index < decisions.count; index++) {
        const wr_decision *decision = &decisions.items[index];
        printf("%2.0f s: call %u %s\n", decision->time_s, decision->call, VERBS[decision->kind]);
        if (decision->is_first) {
            newcomer = decision->call;
        }
    }
    return newcomer;
}

int main(void)
{
    wr_admission_config config = wr_admission_defaults();
    config.policy = WR_POLICY_THRESHOLD;
    config.channels = 1;
    config.threshold = 1;
    config.patience_law = WR_PATIENCE_FIXED;
    config.queues[WR_CLASS_HANDOFF] = (wr_queue_config){.length = 1, .patience_s = 30};

    wr_error error;
    wr_admission *core = wr_admission_create(&config, wr_rng_seeded(1), &error);
    if (core == NULL) {
        fprintf(stderr, "%s\n", error.message);
        return EXIT_FAILURE;
    }
    const wr_call_request citizen = {.call_class = WR_CLASS_PUBLIC};
    const wr_call_request responder = {.call_class = WR_CLASS_EMERGENCY};
    report(wr_admission_arrive(core, 0, &citizen));
    const wr_call_id urgent = report(wr_admission_arrive(core, 10, &responder));
    report(wr_admission_release(core, 25, urgent));
    wr_admission_destroy(core);
    return EXIT_SUCCESS;
}
