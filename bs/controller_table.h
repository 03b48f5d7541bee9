/* The priority controllers, one to a line: the value of priority.control, the wr_controller_ops
 * that the file defines, and the file. Whoever includes this defines the macro first, and
 * meson.build reads it too. The first line is what a zeroed wr_bs_config selects. */
WR_CONTROLLER("fixed", wr_fixed_controller, "control/fixed.c")
WR_CONTROLLER("threshold", wr_threshold_controller, "control/threshold.c")
WR_CONTROLLER("adaptive", wr_adaptive_controller, "control/adaptive.c")
