/* The words for enum values in scenarios, logs and summaries. Each list is indexed by its enum,
 * and ends in NULL. */
#ifndef WR_SCENARIO_ENUM_NAMES_H
#define WR_SCENARIO_ENUM_NAMES_H

extern const char *const wr_cause_names[];
extern const char *const wr_class_names[];
extern const char *const wr_network_names[];
extern const char *const wr_order_names[];
extern const char *const wr_phy_names[];
extern const char *const wr_policy_names[];
extern const char *const wr_reason_names[];
extern const char *const wr_zone_names[];
extern const char *const wr_zoning_names[];

/* As UHD spells them, after "auto". */
extern const char *const wr_antenna_names[];
extern const char *const wr_reference_names[];
extern const char *const wr_subdevice_names[];

#endif
