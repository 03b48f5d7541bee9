#include "scenario/enum_names.h"

#include <stddef.h>

const char *const wr_antenna_names[] = {"auto", "TX/RX", "RX2", "RX1", "TX/RX0",
                                        "A",    "B",     "J1",  "J2",  NULL};
const char *const wr_cause_names[] = {
    "calm", "emergency_arrivals", "emergency_connected", "crowd", "drowning", "pacing", "wave",
    NULL};
const char *const wr_class_names[] = {"emergency", "handoff", "public", NULL};
const char *const wr_network_names[] = {"auto", "public_safety", "commercial", NULL};
const char *const wr_order_names[] = {"heard", "emergency_first", NULL};
const char *const wr_phy_names[] = {"none", "ideal", "ranging", "full", NULL};
const char *const wr_policy_names[] = {
#define WR_POLICY(name, rules, file) name,
#include "admission/policy_table.h"
#undef WR_POLICY
    NULL};
const char *const wr_zoning_names[] = {"none", "split", "overlap", "frames", "exclusive", NULL};
const char *const wr_reference_names[] = {"auto", "internal", "external", "gpsdo", "mimo", NULL};
const char *const wr_subdevice_names[] = {"auto", "A:0", "A:1", "A:A",  "A:B", "A:AB", "B:0",
                                          "B:1",  "B:A", "B:B", "B:AB", "C:0", "D:0",  NULL};
const char *const wr_zone_names[] = {"open", "emergency", "public", NULL};
const char *const wr_reason_names[] = {
    "no_answer", "no_cids",  "aborted", "not_ranged", "no_region",
    "no_cell",   "released", "lost",    NULL,
};
