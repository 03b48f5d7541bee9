/* The baseline: a call that finds no free channel is blocked. */
#include "admission/policy.h"

const wr_policy_rules wr_loss_rules = {.queues = 0};
