/* Two limits apply. The deadline keeps a frame's burst on time. A token bucket keeps the mean load
 * under one core, so that the end does not live at its deadline, where any delay is a late burst,
 * and so that Linux does not throttle a thread of real-time priority. Emergency work heeds only the
 * deadline. */
#include "emu/live/frame_budget.h"

#include <math.h>

#include "phy/ofdm/numerology.h"
#include "radio/device.h"

/* In frames. */
static const double MEAN_LOAD = 0.8;
/* Enough for all of a surge's first 0.1 s, in which responders may have no zone yet. */
static const double MOST_CREDIT = 5;
static const double MARGIN = 0.3;
static const double LEAST_WORK = 0.1;
static const double FIRST_REST = 0.2;
static const double MOST_REST = 0.6; /* more is a stall, and says nothing of the next frame */

static const double REST_DECAY = 0.95;

static bool has_passed(wr_deadline *deadline, wr_urgency urgency)
{
    wr_frame_budget *budget = (wr_frame_budget *)deadline;
    const int64_t end =
        urgency == WR_URGENCY_EMERGENCY ? budget->emergency_end : budget->ordinary_end;
    if (budget->last_asked <= end) {
        budget->last_asked = wr_radio_now(budget->radio);
    }
    return budget->last_asked > end;
}

static int64_t samples_in(const wr_frame_budget *budget, double frames)
{
    return llround(frames * (double)budget->frame_samples);
}

wr_frame_budget wr_frame_budget_for(const wr_radio *radio, int64_t frame_samples,
                                    bool keeps_host_time)
{
    wr_frame_budget budget = {{has_passed}, radio, keeps_host_time, .frame_samples = frame_samples};
    budget.rest_samples = FIRST_REST * (double)frame_samples;
    budget.credit_samples = samples_in(&budget, MOST_CREDIT);
    return budget;
}

bool wr_frame_budget_is_late(const wr_frame_budget *budget, int64_t burst_time)
{
    return wr_radio_now(budget->radio) >
           wr_radio_deadline(budget->radio, burst_time) - samples_in(budget, LEAST_WORK);
}

/* The time since the last frame in which the radio was not being waited for. The first after a
 * pause in the work may hold many frames' reception, and is charged no more than any. */
static void charge_reception(wr_frame_budget *budget)
{
    const double waited_s = wr_radio_status_of(budget->radio)->waited_s - budget->ended_waited_s;
    const double busy_frames = (wr_host_time_s() - budget->ended_s - waited_s) / WR_FRAME_S;
    if (budget->keeps_host_time) {
        budget->credit_samples -= samples_in(budget, fmin(busy_frames, MOST_REST));
    }
}

void wr_frame_budget_begin(wr_frame_budget *budget, int64_t burst_time)
{
    const int64_t due = wr_radio_deadline(budget->radio, burst_time);
    const int64_t rest_samples = llround(budget->rest_samples);
    budget->begun = wr_radio_now(budget->radio);
    budget->last_asked = budget->begun;
    budget->emergency_end = budget->ordinary_end = INT64_MAX;
    if (budget->begun == WR_NO_CLOCK) {
        return;
    }
    charge_reception(budget);
    budget->emergency_end = due - rest_samples;
    const int64_t safe_end = budget->emergency_end - samples_in(budget, MARGIN);
    const int64_t affordable_end = budget->begun + budget->credit_samples - rest_samples;
    budget->ordinary_end = safe_end < affordable_end ? safe_end : affordable_end;
}

void wr_frame_budget_end(wr_frame_budget *budget)
{
    if (budget->begun == WR_NO_CLOCK) {
        return;
    }
    const int64_t now = wr_radio_now(budget->radio);
    budget->ended_s = wr_host_time_s();
    budget->ended_waited_s = wr_radio_status_of(budget->radio)->waited_s;
    const int64_t most_rest = samples_in(budget, MOST_REST);
    const double rest_samples = fmin((double)(now - budget->last_asked), (double)most_rest);
    budget->rest_samples = fmax(rest_samples, REST_DECAY * budget->rest_samples);
    const int64_t credit = budget->credit_samples - (now - budget->begun);
    budget->credit_samples = (credit > 0 ? credit : 0) + samples_in(budget, MEAN_LOAD);
    if (budget->credit_samples > samples_in(budget, MOST_CREDIT)) {
        budget->credit_samples = samples_in(budget, MOST_CREDIT);
    }
}
