/* The linear system of an absorbing continuous-time Markov chain: A = out - rates, where `out`
 * is the diagonal of the total rate out of each state, absorption included. */
#ifndef WR_ADMISSION_MODEL_LINEAR_SYSTEM_H
#define WR_ADMISSION_MODEL_LINEAR_SYSTEM_H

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
} wr_linear_system;

/* States are added in order, each followed by the ways out of it. */
void wr_linear_system_add_state(wr_linear_system *system);
void wr_linear_system_add_transition(wr_linear_system *system, uint32_t to, double rate);
void wr_linear_system_add_absorption(wr_linear_system *system, double rate);

/* Gives every state a rate of absorption of this share of the fastest state's rate. */
void wr_linear_system_absorb_everywhere(wr_linear_system *system, double share);

/* Also reports a lack of memory while adding, and refuses a system that would take minutes. */
bool wr_linear_system_factorise(wr_linear_system *system, wr_error *error);

/* In place: from what enters each state to the time that is spent in each. */
void wr_linear_system_time_spent(wr_linear_system *system, double *inflows);

/* In place: from what each state earns per second to what a start
 * in each earns before it is absorbed. */
void wr_linear_system_expected_reward(wr_linear_system *system, double *rewards);

void wr_linear_system_free(wr_linear_system *system);

#endif
