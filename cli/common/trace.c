/* Both ends know a station by its MAC address, so a station's number is turned into that. */
#include "cli/common/trace.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "cli/common/inputs.h"
#include "cli/common/terminal.h"
#include "scenario/configure.h"

enum { ADDRESS_OCTETS = 6, ADDRESS_TEXT_BYTES = 3 * ADDRESS_OCTETS, MAX_STATION = 2000000000 };

static void format_address(uint64_t address, char text[ADDRESS_TEXT_BYTES])
{
    for (size_t i = 0; i < ADDRESS_OCTETS; i++) {
        const uint8_t octet = (uint8_t)(address >> 8 * (ADDRESS_OCTETS - 1 - i));
        snprintf(text + 3 * i, ADDRESS_TEXT_BYTES - 3 * i,
                 i + 1 < ADDRESS_OCTETS ? "%02x:" : "%02x", octet);
    }
}

static bool parse_address(const char *text, uint64_t *address)
{
    *address = 0;
    for (size_t i = 0; i < ADDRESS_OCTETS; i++, text += 3) {
        if (!isxdigit((unsigned char)text[0]) || !isxdigit((unsigned char)text[1]) ||
            text[2] != (i + 1 < ADDRESS_OCTETS ? ':' : '\0')) {
            return false;
        }
        *address = *address << 8 | strtoul(text, NULL, 16);
    }
    return true;
}

static void print_transition(wr_fsm_observer *observer, const wr_transition *transition)
{
    cli_trace *trace = (cli_trace *)observer;
    if (transition->address != trace->address) {
        return;
    }
    cli_end_progress();
    if (!trace->has_printed) {
        char address[ADDRESS_TEXT_BYTES];
        format_address(trace->address, address);
        cli_say("tracing the station with MAC address %s", address);
        fprintf(stderr, "%8s  %-10s  %-13s  %-19s  %s\n", "frame", "machine", "old state", "event",
                "new state");
        trace->has_printed = true;
    }
    const wr_fsm *fsm = transition->fsm;
    fprintf(stderr, "%8" PRId64 "  %-10s  %-13s  %-19s  %s\n", transition->frame, fsm->name,
            fsm->states[transition->from].name, fsm->events[transition->event].name,
            fsm->states[transition->to].name);
}

bool cli_trace_open(cli_trace *trace, const cli_arguments *arguments, const wr_scenario *scenario,
                    wr_fsm_observer **observer, wr_error *error)
{
    const char *station = cli_value(arguments, CLI_TRACE_STATION);
    *trace = (cli_trace){.observer.notify = print_transition, .station = station};
    *observer = station != NULL ? &trace->observer : NULL;
    if (station == NULL) {
        return true;
    }
    if (strchr(station, ':') != NULL) {
        return parse_address(station, &trace->address) ||
               wr_fail(
                   error, WR_BAD_INPUT,
                   "--trace-station: expected a number, or a MAC address such as 02:00:00:00:00:42, not '%s'",
                   station);
    }
    uint32_t number = 0;
    if (!cli_count(arguments, CLI_TRACE_STATION, 0, MAX_STATION, &number, error)) {
        return false;
    }
    trace->address = wr_scenario_ms(scenario).first_address + number;
    return true;
}

void cli_trace_finish(const cli_trace *trace)
{
    if (trace->station != NULL && !trace->has_printed) {
        char address[ADDRESS_TEXT_BYTES];
        format_address(trace->address, address);
        cli_say(
            "warning: --trace-station %s printed nothing, since no station with MAC address %s was seen",
            trace->station, address);
    }
}
