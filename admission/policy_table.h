/* Every admission policy: its name in scenarios, its wr_policy_rules, and the file that defines
 * them. The build and the scenario keys follow this table. Define WR_POLICY, then include it.
 *
 * A policy's place here is its wr_policy value, which is released, so add new ones at the end. */
WR_POLICY("loss", wr_loss_rules, "policies/loss.c")
WR_POLICY("threshold", wr_threshold_rules, "policies/threshold.c")
WR_POLICY("single_preemption", wr_single_preemption_rules, "policies/single_preemption.c")
WR_POLICY("probabilistic", wr_probabilistic_rules, "policies/probabilistic.c")
WR_POLICY("round_robin", wr_round_robin_rules, "policies/round_robin.c")
WR_POLICY("deadline", wr_deadline_rules, "policies/deadline.c")
WR_POLICY("classical", wr_classical_rules, "policies/courteous.c")
WR_POLICY("courteous", wr_courteous_rules, "policies/courteous.c")
