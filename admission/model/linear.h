/* The linear system of a continuous-time Markov chain whose states leak: A = out - rates, where
 * `out` is the diagonal of all that leaves each state. KLU factorises it. */
#ifndef WR_ADMISSION_MODEL_LINEAR_H
#define WR_ADMISSION_MODEL_LINEAR_H

#include <klu.h>
#include <stdint.h>

#include "util/array.h"
#include "wirange/error.h"

/* A zeroed system is empty. Rows are stored one after another, each with its diagonal first. */
typedef struct {
    WR_ARRAY(int) row_starts;
    WR_ARRAY(int) columns;
    WR_ARRAY(double) values;
    klu_common common;
    klu_symbolic *symbolic;
    klu_numeric *numeric;
} wr_linear;

/* States are added in order, each followed by the ways out of it. */
void wr_linear_add_state(wr_linear *system);
void wr_linear_add_move(wr_linear *system, uint32_t to, double rate);
void wr_linear_add_leak(wr_linear *system, double rate);

/* Makes every state leak at this share of the fastest state's rate. */
void wr_linear_leak_everywhere(wr_linear *system, double share);

/* Also reports a lack of memory while adding, and refuses a system that would take minutes. */
bool wr_linear_factorise(wr_linear *system, wr_error *error);

/* In place: from what enters each state to the time that is spent in each. */
void wr_linear_time_spent(wr_linear *system, double *inflows);

/* In place: from what each state earns per second to what a start
 * in each earns before it leaks away. */
void wr_linear_expected_reward(wr_linear *system, double *rewards);

void wr_linear_free(wr_linear *system);

#endif
