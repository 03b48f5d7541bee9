/* Sparse LU factorisation, by KLU. */
#include "admission/model/linear_system.h"

#include <math.h>
#include <stdlib.h>

#include "util/error.h"

/* About half a minute, and a gigabyte. */
static const double MOST_OPERATIONS = 4e10;
static const double MOST_FACTOR_ENTRIES = 8e7;

static bool has_failed(const wr_linear_system *system)
{
    return system->row_starts.failed || system->columns.failed || system->values.failed;
}

static size_t last_diagonal(const wr_linear_system *system)
{
    return (size_t)system->row_starts.items[system->row_starts.count - 1];
}

void wr_linear_system_add_state(wr_linear_system *system)
{
    const int state = (int)system->row_starts.count;
    WR_PUSH(system->row_starts, (int)system->columns.count);
    WR_PUSH(system->columns, state);
    WR_PUSH(system->values, 0);
}

void wr_linear_system_add_absorption(wr_linear_system *system, double rate)
{
    if (!has_failed(system)) {
        system->values.items[last_diagonal(system)] += rate;
    }
}

void wr_linear_system_add_transition(wr_linear_system *system, uint32_t to, double rate)
{
    if (has_failed(system) || to == system->row_starts.count - 1 || rate == 0) {
        return;
    }
    wr_linear_system_add_absorption(system, rate);
    /* KLU refuses two entries in one place. */
    for (size_t entry = last_diagonal(system) + 1; entry < system->columns.count; entry++) {
        if (system->columns.items[entry] == (int)to) {
            system->values.items[entry] -= rate;
            return;
        }
    }
    WR_PUSH(system->columns, (int)to);
    WR_PUSH(system->values, -rate);
}

void wr_linear_system_absorb_everywhere(wr_linear_system *system, double share)
{
    const size_t count = has_failed(system) ? 0 : system->row_starts.count;
    double fastest = 0;
    for (size_t state = 0; state < count; state++) {
        fastest = fmax(fastest, system->values.items[system->row_starts.items[state]]);
    }
    for (size_t state = 0; state < count; state++) {
        system->values.items[system->row_starts.items[state]] += fastest > 0 ? share * fastest : 1;
    }
}

static bool fail_in_klu(const wr_linear_system *system, wr_error *error)
{
    if (system->common.status == KLU_OUT_OF_MEMORY) {
        return wr_fail_memory(error);
    }
    return wr_fail(error, WR_FAILED, "the chain's rates are too far apart to solve (KLU status %d)",
                   system->common.status);
}

/* KLU reads the rows as columns, so it factorises the transpose. That is diagonally dominant by
 * columns, which makes the diagonal a stable choice of pivots with no scaling. */
bool wr_linear_system_factorise(wr_linear_system *system, wr_error *error)
{
    const int count = (int)system->row_starts.count;
    if (!WR_PUSH(system->row_starts, (int)system->columns.count) || has_failed(system)) {
        return wr_fail_memory(error);
    }
    klu_defaults(&system->common);
    system->common.scale = 0;
    system->symbolic =
        klu_analyze(count, system->row_starts.items, system->columns.items, &system->common);
    if (system->symbolic == NULL) {
        return fail_in_klu(system, error);
    }
    const double entries = system->symbolic->lnz + system->symbolic->unz;
    if (system->symbolic->est_flops > MOST_OPERATIONS || entries > MOST_FACTOR_ENTRIES) {
        return wr_fail(error, WR_BAD_INPUT,
                       "the chain's %d states need %.1e operations on %.1e numbers, and the limits "
                       "are %.0e and %.0e: shorten the queues",
                       count, system->symbolic->est_flops, entries, MOST_OPERATIONS,
                       MOST_FACTOR_ENTRIES);
    }
    system->numeric = klu_factor(system->row_starts.items, system->columns.items,
                                 system->values.items, system->symbolic, &system->common);
    return system->numeric != NULL || fail_in_klu(system, error);
}

void wr_linear_system_time_spent(wr_linear_system *system, double *inflows)
{
    klu_solve(system->symbolic, system->numeric, system->symbolic->n, 1, inflows, &system->common);
}

void wr_linear_system_expected_reward(wr_linear_system *system, double *rewards)
{
    klu_tsolve(system->symbolic, system->numeric, system->symbolic->n, 1, rewards, &system->common);
}

void wr_linear_system_free(wr_linear_system *system)
{
    klu_free_numeric(&system->numeric, &system->common);
    klu_free_symbolic(&system->symbolic, &system->common);
    free(system->row_starts.items);
    free(system->columns.items);
    free(system->values.items);
}
