/* What a receiver's front end found: as JSON, as a line of the table, and as advice. */
#ifndef WR_CLI_COMMON_FRONT_END_REPORT_H
#define WR_CLI_COMMON_FRONT_END_REPORT_H

#include "phy/frontend/findings.h"
#include "util/json.h"

typedef enum { CLI_AT_BS, CLI_AT_MS, CLI_IN_RECORDING } cli_receiver;

/* What has been advised on already. */
typedef struct {
    bool dc;
    bool tones;
    bool wide_tones;
    bool swapped_iq;
    bool slips;
} cli_advised;

void cli_front_end_json(wr_json *json, cli_receiver receiver, const wr_flaws *flaws);

/* Prints nothing if nothing was found. */
void cli_front_end_line(cli_receiver receiver, const wr_flaws *flaws);

/* On standard error, once for each kind of flaw. */
void cli_front_end_advise(cli_receiver receiver, const wr_flaws *flaws, cli_advised *advised);

#endif
