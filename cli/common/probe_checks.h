/* Turns what `probe` has measured into verdicts, each with what to do about it. */
#ifndef WR_CLI_COMMON_PROBE_CHECKS_H
#define WR_CLI_COMMON_PROBE_CHECKS_H

#include "emu/live/listening.h"
#include "emu/live/rehearsal.h"

typedef struct {
    const wr_scenario *scenario;
    wr_radio_address address;
    bool has_own_frequency; /* the scenario gave it */
    bool has_own_stations;
    bool is_open;
    wr_listening heard; /* if it did not open, only the failure is set */
    bool may_have_priority;
    bool may_lock_memory;
    wr_error rehearsal_failure;
    wr_rehearsal rehearsal;
} cli_probe_facts;

/* From best to worst. */
typedef enum { CLI_SKIPPED, CLI_OK, CLI_WARNING, CLI_FAILED } cli_verdict;

typedef struct {
    const char *name;
    cli_verdict verdict;
    char finding[WR_ERROR_MESSAGE_BYTES];
    char advice[256]; /* or empty */
} cli_probe_check;

enum { CLI_PROBE_CHECKS = 12 };

void cli_probe_judge(const cli_probe_facts *facts, cli_probe_check checks[CLI_PROBE_CHECKS]);

#endif
