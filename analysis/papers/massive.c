/* The massive-access benchmark of 3GPP TR 37.868. It was made for LTE, by others, and so is an
 * outside check of contention. */
#include "analysis/papers/paper.h"

/* clang-format off */
static const wr_exhibit EXHIBITS[] = {
    {"Traffic model 2", "Devices that arrive within 10 s by a Beta(3, 4) law", "Devices that enter", "%",
     {"Devices", "stations.devices.count=#", "5000 10000 15000 20000 25000 30000"}, "",
     .curves = {{"no barring", WR_BY_SIMULATION, "outcome.public.connected_share", "", NULL}},
     .claims = {{"of 30,000", "30000", WR_SAYS_ABOUT(31)}},
     .note = "We have not read the report; its parameters and the 31% are second-hand. It is for "
             "LTE, where a device's tries are 8 to 28 ms apart. Ours are 15 to 30 ms apart, in whole "
             "frames. A code beyond a frame's 15 answers may be answered in the next frame. An "
             "RNG-REQ and its response stand for LTE's messages 3 and 4, and are never lost. The "
             "scenario is configs/massive.conf."},
};

const wr_paper wr_massive_paper = {
    "massive",
    "3GPP TR 37.868, on machine-type communications, with the result of Tello-Oquendo and others "
    "(IEEE Transactions on Vehicular Technology, 2018)",
    "phy = ideal  trials = 20\n"
    "cell { latency = 1  responses_per_frame = 15  frame_capacity = unlimited }\n"
    "ranging { opportunities = 1  codes = 54  backoff_start = 4  backoff_end = 4  t3 = 10ms\n"
    "          retries = 9  ideal_detection = ramp }\n"
    "stations devices { class = public  count = 30000  arrival_law = beta  beta_a = 3  beta_b = 4\n"
    "                   stop = 10s }\n",
    EXHIBITS, WR_COUNT_OF(EXHIBITS),
};
/* clang-format on */
