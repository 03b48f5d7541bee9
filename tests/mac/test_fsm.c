/* The state machine engine, and the page that shows its three tables. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "bs/peer_fsm.h"
#include "ms/contention_fsm.h"
#include "ms/session_fsm.h"
#include "tests/support/shell.h"

TestSuite(fsm, .init = shell_enter, .fini = shell_leave);

Test(fsm, an_event_that_the_table_does_not_allow_is_an_error)
{
    wr_fsm_monitor monitor = {0};
    wr_error error;
    const wr_fsm *fsm = &wr_peer_fsm;
    cr_expect_eq(wr_fsm_dispatch(fsm, WR_PEER_FREE, WR_PEER_EV_RNG_REQ, &monitor, 6, 0x42),
                 WR_PEER_WAIT_SBC_REQ);
    cr_expect(wr_fsm_check(&monitor, &error));
    cr_expect_eq(wr_fsm_dispatch(fsm, WR_PEER_FREE, WR_PEER_EV_DSA_ACK, &monitor, 7, 0x42),
                 WR_PEER_FREE);
    wr_fsm_dispatch(fsm, WR_PEER_FREE, WR_PEER_EV_DSC_ACK, &monitor, 8, 0x42);
    cr_assert_not(wr_fsm_check(&monitor, &error));
    cr_expect_eq(error.status, WR_FAILED);
    expect_contains(error.message, "frame 7, the peer state machine");
    expect_contains(error.message, "event DSA_ACK in state FREE");
}

Test(fsm, each_exchange_of_a_peer_agrees_with_its_state)
{
    for (uint32_t state = 0; state < wr_peer_fsm.state_count; state++) {
        const wr_peer_exchange *exchange = &wr_peer_exchanges[state];
        const bool polls = exchange->awaits != WR_NO_MESSAGE;
        cr_expect_eq(polls, wr_peer_fsm.states[state].timer != WR_NO_TIMER);
        cr_expect_eq(polls, wr_fsm_accepts(&wr_peer_fsm, state, WR_PEER_EV_X4_EXPIRED));
        cr_expect(state == WR_PEER_FREE || wr_fsm_accepts(&wr_peer_fsm, state, exchange->on_done));
    }
}

static void print_timers(FILE *page)
{
    fputs("| Timer | Length | Purpose |\n|---|---|---|\n", page);
    for (const wr_timer_definition *timer = wr_timers; timer < wr_timers + WR_TIMER_COUNT;
         timer++) {
        if (timer->frames > 0) {
            fprintf(page, "| %s | %u s | %s |\n", timer->name, timer->frames / WR_FRAMES_PER_SECOND,
                    timer->meaning);
        } else if (timer->set_by != NULL) {
            fprintf(page, "| %s | %s | %s |\n", timer->name, timer->set_by, timer->meaning);
        }
    }
}

/* A set that lacks at most one state is named by what it lacks. */
static void print_state_set(FILE *page, const wr_fsm *fsm, uint32_t event)
{
    const uint32_t missing =
        fsm->state_count - (uint32_t)__builtin_popcount(fsm->events[event].from);
    const char *separator = missing <= 1 ? " but " : "";
    fputs(missing <= 1 ? "any" : "", page);
    for (uint32_t state = 0; state < fsm->state_count; state++) {
        if (wr_fsm_accepts(fsm, state, event) == (missing > 1)) {
            fprintf(page, "%s%s", separator, fsm->states[state].name);
            separator = ", ";
        }
    }
}

static void print_machine(FILE *page, const wr_fsm *fsm)
{
    fputs("| State | Timer | Meaning |\n|---|---|---|\n", page);
    for (const wr_fsm_state *state = fsm->states; state < fsm->states + fsm->state_count; state++) {
        fprintf(page, "| %s | %s | %s |\n", state->name, wr_timers[state->timer].name,
                state->meaning);
    }
    fputs("\n| Event | In state | Next state | Meaning |\n|---|---|---|---|\n", page);
    for (uint32_t i = 0; i < fsm->event_count; i++) {
        const wr_fsm_event *event = &fsm->events[i];
        fprintf(page, "| %s | ", event->name);
        print_state_set(page, fsm, i);
        fprintf(page, " | %s | %s |\n",
                event->to == WR_FSM_SAME_STATE ? "the same" : fsm->states[event->to].name,
                event->meaning);
    }
}

/* Copies the page, with fresh tables between each "<!-- NAME -->" and the "<!-- end -->" after it.
 */
static void print_page(FILE *page, const char *text)
{
    static const struct {
        const char *mark;
        const wr_fsm *fsm;
    } TABLES[] = {{"<!-- timers -->\n", NULL},
                  {"<!-- contention -->\n", &wr_contention_fsm},
                  {"<!-- session -->\n", &wr_session_fsm},
                  {"<!-- peer -->\n", &wr_peer_fsm}};
    for (size_t i = 0; i < sizeof TABLES / sizeof TABLES[0]; i++) {
        const char *mark = strstr(text, TABLES[i].mark);
        cr_assert_not_null(mark, "the page lacks %s", TABLES[i].mark);
        fprintf(page, "%.*s%s\n", (int)(mark - text), text, TABLES[i].mark);
        TABLES[i].fsm != NULL ? print_machine(page, TABLES[i].fsm) : print_timers(page);
        fputs("\n", page);
        text = strstr(mark, "<!-- end -->");
        cr_assert_not_null(text);
    }
    fputs(text, page);
}

Test(fsm, the_manual_shows_the_tables_of_the_code)
{
    static const char PAGE[] = WR_SOURCE_ROOT "/docs/state-machines.md";
    static const char FRESH[] = WR_BUILD_ROOT "/state-machines.md";
    const char *text = read_file(PAGE);
    FILE *page = fopen(FRESH, "w");
    cr_assert_not_null(page);
    print_page(page, text);
    cr_assert_eq(fclose(page), 0);
    cr_expect(strcmp(read_file(FRESH), text) == 0, "the page is out of date; run: cp %s %s", FRESH,
              PAGE);
}
