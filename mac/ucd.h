/* The uplink channel descriptor: which codes are for what, and how stations back off. */
#ifndef WR_MAC_UCD_H
#define WR_MAC_UCD_H

#include "phy/ranging/opportunity.h"

/* What a code is sent for. Each purpose has its own group of codes. */
typedef enum {
    WR_FOR_INITIAL,
    WR_FOR_PERIODIC,
    WR_FOR_REQUEST,
    WR_FOR_HANDOVER,
} wr_purpose;
enum { WR_PURPOSE_COUNT = 4 };

static inline bool wr_purpose_is_entry(wr_purpose purpose)
{
    return purpose == WR_FOR_INITIAL || purpose == WR_FOR_HANDOVER;
}

typedef struct {
    uint8_t first; /* the codes wrap from 255 to 0 */
    uint16_t count;
    uint8_t backoff_start; /* the window is 2 to this power, in opportunities */
    uint8_t backoff_end;
} wr_code_group;

typedef struct {
    uint8_t change_count;
    uint8_t perm_base;
    uint16_t data_profile; /* the wr_burst_profile of the grants; only the modems set and read it */
    wr_code_group groups[WR_PURPOSE_COUNT];
    /* Our extension. These codes follow the handover codes, where a station that does not know of
     * them never picks. A group with no codes still gives emergency stations their windows. */
    wr_code_group emergency[WR_PURPOSE_COUNT];
} wr_ucd;

/* The codes and the windows that a station uses. */
wr_code_group wr_ucd_group(const wr_ucd *ucd, wr_purpose purpose, bool is_emergency);

/* The same, but a cell without handover codes takes handovers on its initial codes. */
wr_code_group wr_ucd_group_or_initial(const wr_ucd *ucd, wr_purpose purpose, bool is_emergency);

bool wr_ucds_have_same_groups(const wr_ucd *a, const wr_ucd *b);

bool wr_code_group_has(wr_code_group group, uint8_t code);

/* The longer ranging methods send two or three codes in a row, from a multiple of two or three.
 * These count and list the codes of a group that can start a transmission. */
uint32_t wr_code_group_choices(wr_code_group group, wr_ranging_method method);
uint8_t wr_code_group_choice(wr_code_group group, wr_ranging_method method, uint32_t index);
void wr_code_set_add_group(wr_code_set *set, wr_code_group group, wr_ranging_method method);

#endif
