/* A bearer's priority from its ARP and QCI, by the coefficient of Tata and Kadoch (2014). */
#include "admission/bearer.h"

#include <math.h>

#include "util/error.h"

enum {
    LAST_PUBLIC_SAFETY_ARP = 8,
    LAST_ARP = 15,
    DEFAULT_PUBLIC_SAFETY_ARP = 4,
    DEFAULT_COMMERCIAL_ARP = 12,
    LAST_QCI = 9,
    COMMERCIAL_BETA = 8,
    DEFAULT_ROUTINE_RANK = WR_FIRST_ROUTINE_RANK + DEFAULT_COMMERCIAL_ARP * (COMMERCIAL_BETA + 1),
};

static bool is_public_safety(const wr_call_request *request)
{
    const wr_bearer *bearer = &request->bearer;
    if (bearer->network != WR_NETWORK_DEFAULT) {
        return bearer->network == WR_NETWORK_PUBLIC_SAFETY;
    }
    return bearer->arp > 0 ? bearer->arp <= LAST_PUBLIC_SAFETY_ARP
                           : request->call_class == WR_CLASS_EMERGENCY;
}

static bool is_emergency(const wr_call_request *request)
{
    return request->bearer.usage == WR_USAGE_DEFAULT ? request->call_class == WR_CLASS_EMERGENCY
                                                     : request->bearer.usage == WR_USAGE_EMERGENCY;
}

/* NULL when there is none. */
static inline const char *fault_of(const wr_call_request *request)
{
    const wr_bearer *bearer = &request->bearer;
    if ((uint32_t)request->call_class >= WR_CLASS_COUNT) {
        return "class must be emergency, handoff or public";
    }
    if ((uint32_t)bearer->network > WR_NETWORK_COMMERCIAL) {
        return "network must be public safety or commercial";
    }
    if ((uint32_t)bearer->usage > WR_USAGE_ROUTINE) {
        return "usage must be emergency or routine";
    }
    if (bearer->arp > 0 && (bearer->arp > LAST_ARP ||
                            is_public_safety(request) != (bearer->arp <= LAST_PUBLIC_SAFETY_ARP))) {
        return "arp must be from 1 to 8 for public safety, and from 9 to 15 for commercial bearers";
    }
    if (bearer->qci > LAST_QCI) {
        return "qci must be from 1 to 9";
    }
    if (request->min_units > 1 && request->min_units > request->units) {
        return "min_units must not be more than units";
    }
    return request->expected_s >= 0 ? NULL : "a call's expected length must not be negative";
}

wr_rank wr_rank_of(const wr_call_request *request)
{
    const wr_bearer *bearer = &request->bearer;
    if (fault_of(request) != NULL) {
        return WR_NO_RANK;
    }
    /* The usual case, by table: a branch on the class is mispredicted as often as classes mix. */
    static const wr_rank DEFAULT_RANKS[WR_CLASS_COUNT] = {
        [WR_CLASS_EMERGENCY] = DEFAULT_PUBLIC_SAFETY_ARP,
        [WR_CLASS_HANDOFF] = DEFAULT_ROUTINE_RANK,
        [WR_CLASS_PUBLIC] = DEFAULT_ROUTINE_RANK,
    };
    if (((uint32_t)bearer->network | (uint32_t)bearer->usage | bearer->arp | bearer->qci) == 0) {
        return DEFAULT_RANKS[request->call_class];
    }
    const bool public_safety = is_public_safety(request);
    const uint32_t default_arp = public_safety ? DEFAULT_PUBLIC_SAFETY_ARP : DEFAULT_COMMERCIAL_ARP;
    const uint32_t arp = bearer->arp > 0 ? bearer->arp : default_arp;
    const uint32_t qci = bearer->qci > 0 ? bearer->qci : 1;
    const uint32_t beta = public_safety ? 0 : COMMERCIAL_BETA;
    return (wr_rank)(arp * (beta + qci) + (is_emergency(request) ? 0 : WR_FIRST_ROUTINE_RANK));
}

double wr_rank_coefficient(wr_rank rank)
{
    /* Dividing gives the same double as the decimal in a settings file; times 0.01 may not. */
    return rank < WR_FIRST_ROUTINE_RANK ? rank / 100.0 : 3.0 * (rank - WR_FIRST_ROUTINE_RANK);
}

bool wr_admission_check_request(const wr_call_request *request, wr_error *error)
{
    const char *fault = fault_of(request);
    return fault == NULL || wr_fail(error, WR_BAD_INPUT, "%s", fault);
}

double wr_admission_coefficient(const wr_call_request *request)
{
    const wr_rank rank = wr_rank_of(request);
    return rank == WR_NO_RANK ? (double)NAN : wr_rank_coefficient(rank);
}
