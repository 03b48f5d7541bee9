#include "analysis/stats/caller_join.h"

#include <stdlib.h>
#include <string.h>

bool wr_caller_join_open(wr_caller_join *join, const wr_scenario *scenario)
{
    uint32_t groups_of_class[WR_CLASS_COUNT] = {0};
    join->latency_frames = scenario->cell.latency_frames;
    join->named_groups = (uint32_t)scenario->groups.count;
    for (uint32_t i = 0; i < join->named_groups; i++) {
        const wr_group *group = &scenario->groups.items[i];
        const wr_class caller_class = group->profile.call.call_class;
        const bool makes_call = scenario->admission.is_present && group->profile.makes_call;
        WR_PUSH(join->groups, (wr_caller_group){.name = group->name,
                                                .caller_class = caller_class,
                                                .makes_call = makes_call});
        join->default_groups[caller_class] = i;
        groups_of_class[caller_class]++;
    }
    for (uint32_t i = 0; i < WR_CLASS_COUNT; i++) {
        WR_PUSH(join->groups, (wr_caller_group){.caller_class = (wr_class)i,
                                                .makes_call = scenario->admission.is_present});
        if (groups_of_class[i] != 1) {
            join->default_groups[i] = join->named_groups + i;
        }
    }
    return !join->groups.failed;
}

void wr_caller_join_free(wr_caller_join *join)
{
    for (size_t i = 0; i < join->groups.count; i++) {
        wr_cohort_free(&join->groups.items[i].cohort);
    }
    free(join->groups.items);
    free(join->contenders.items);
    free(join->entrants.items);
    free(join->vacant.items);
    free(join->by_cid.items);
    wr_hash_index_free(&join->by_station);
    wr_attempt_table_free(&join->remembered);
}

bool wr_caller_join_failed(const wr_caller_join *join)
{
    return join->contenders.failed || join->entrants.failed || join->vacant.failed ||
           join->by_cid.failed || join->by_station.failed ||
           wr_attempt_table_failed(&join->remembered);
}

void wr_caller_join_begin(wr_caller_join *join, wr_slicing slicing, int64_t first_frame)
{
    for (size_t i = 0; i < join->groups.count; i++) {
        wr_cohort_begin(&join->groups.items[i].cohort, slicing, first_frame);
    }
    for (uint32_t id = 1; id < join->entrants.count; id++) {
        wr_hash_index_remove(&join->by_station, id);
    }
    if (join->by_cid.capacity > 0) {
        memset(join->by_cid.items, 0, join->by_cid.capacity * sizeof *join->by_cid.items);
    }
    join->contenders.count = join->vacant.count = join->entrants.count = 0;
    WR_PUSH(join->entrants, (wr_entrant){0});
    wr_attempt_table_free(&join->remembered);
    join->first_contender = 0;
    join->unmatched_calls = 0;
    join->has_second_ending = false;
}

static wr_cohort *cohort_of(wr_caller_join *join, uint32_t group)
{
    return &join->groups.items[group].cohort;
}

/* Keeps memory to the stations since the oldest that is still contending. */
static void make_room(wr_caller_join *join)
{
    size_t done = 0;
    while (done < join->contenders.count && join->contenders.items[done].is_done) {
        done++;
    }
    if (done > join->contenders.count / 2) {
        join->contenders.count -= done;
        join->first_contender += (uint32_t)done;
        memmove(join->contenders.items, join->contenders.items + done,
                join->contenders.count * sizeof(wr_contender));
    }
}

void wr_caller_join_arrive(wr_caller_join *join, const wr_event *event)
{
    const uint32_t group =
        wr_caller_join_group(join, event->station.group, event->station.station_class);
    if (join->contenders.count == join->contenders.capacity) {
        make_room(join);
    }
    const wr_station_event *station = &event->station;
    const wr_contender contender = {.arrived_frame = event->frame - station->since_first_frames,
                                    .caller = station->caller_number,
                                    .group = group,
                                    .is_redial = station->redials > 0,
                                    .may_redial = station->may_redial};
    WR_PUSH(join->contenders, contender);
    wr_cohort_slice *slice = wr_cohort_at(cohort_of(join, group), contender.arrived_frame);
    ++*(contender.is_redial ? &slice->redials : &slice->callers);
}

/* Joined logs number their callers apart, but share no group. */
static uint64_t key_of(uint32_t group, uint32_t caller)
{
    return (uint64_t)group << 32 | caller;
}

static void remember_connected(wr_caller_join *join, uint32_t group, uint32_t caller)
{
    wr_attempt_table_put(&join->remembered, key_of(group, caller),
                         &(wr_dial_event){.has_connected = true});
}

/* A failure is final only once the station has left: until then it may enter and call again. */
static inline void set_state(wr_caller_join *join, wr_entrant *entrant, wr_caller_state state)
{
    if (state == WR_CALLER_FAILED && entrant->may_redial) {
        state = WR_CALLER_TRYING;
    }
    if (entrant->state != WR_CALLER_CONNECTED) {
        wr_cohort_at(cohort_of(join, entrant->group), entrant->arrived_frame)->failed +=
            (state == WR_CALLER_FAILED) - (entrant->state == WR_CALLER_FAILED);
        entrant->state = state;
    }
}

static void drop_cid(wr_caller_join *join, uint32_t id)
{
    wr_entrant *entrant = &join->entrants.items[id];
    if (entrant->cid != 0) {
        join->by_cid.items[entrant->cid] = WR_NO_ID;
        entrant->cid = 0;
    }
    if (entrant->left_frame != WR_NEVER) {
        WR_PUSH(join->vacant, id);
    }
}

static void give_cid(wr_caller_join *join, uint32_t id, uint32_t cid)
{
    drop_cid(join, id);
    if (cid == 0 || cid > UINT16_MAX || !WR_RESERVE(join->by_cid, cid + 1U)) {
        return;
    }
    if (join->by_cid.items[cid] != WR_NO_ID) {
        drop_cid(join, join->by_cid.items[cid]);
    }
    join->by_cid.items[cid] = id;
    join->entrants.items[id].cid = (uint16_t)cid;
}

static void add_entrant(wr_caller_join *join, const wr_contender *contender,
                        const wr_station_event *station, bool has_connected)
{
    uint32_t id = (uint32_t)join->entrants.count;
    if (join->vacant.count > 0) {
        id = join->vacant.items[--join->vacant.count];
    } else if (id == WR_NO_ID || !WR_PUSH(join->entrants, (wr_entrant){0})) {
        return;
    }
    join->entrants.items[id] =
        (wr_entrant){.arrived_frame = contender->arrived_frame,
                     .left_frame = WR_NEVER,
                     .call = -1,
                     .caller = contender->caller,
                     .group = contender->group,
                     .may_redial = contender->may_redial,
                     .state = has_connected ? WR_CALLER_CONNECTED : WR_CALLER_TRYING};
    wr_hash_index_set(&join->by_station, id, station->station);
    give_cid(join, id, station->cid);
}

void wr_caller_join_prefetch(const wr_caller_join *join, const wr_event *events, size_t count)
{
    enum { CONTENDERS_IN_CACHE = 1 << 15 };
    for (size_t i = 0; join->contenders.count > CONTENDERS_IN_CACHE && i < count; i++) {
        const uint32_t index = events[i].station.station - join->first_contender;
        if (events[i].kind == WR_EVENT_ENTERED && index < join->contenders.count) {
            __builtin_prefetch(&join->contenders.items[index], 1);
        }
    }
}

static void end_contention(wr_caller_join *join, const wr_event *event)
{
    const uint32_t index = event->station.station - join->first_contender;
    if (index >= join->contenders.count || join->contenders.items[index].is_done) {
        join->has_second_ending = true;
        return;
    }
    wr_contender *contender = &join->contenders.items[index];
    wr_caller_group *group = &join->groups.items[contender->group];
    contender->is_done = true;
    if (event->kind == WR_EVENT_GAVE_UP && contender->may_redial) {
        return;
    }
    const bool has_connected =
        contender->is_redial &&
        wr_attempt_table_take(&join->remembered, key_of(contender->group, contender->caller),
                              &(wr_dial_event){0});
    if (event->kind == WR_EVENT_GAVE_UP) {
        wr_cohort_at(&group->cohort, contender->arrived_frame)->failed += !has_connected;
    } else if (group->makes_call) {
        add_entrant(join, contender, &event->station, has_connected);
    } else {
        const int64_t frames = contender->is_redial
                                   ? event->frame - join->latency_frames - contender->arrived_frame
                                   : event->station.entry_frames;
        wr_cohort_connect(&group->cohort, wr_cohort_at(&group->cohort, contender->arrived_frame),
                          wr_setup_ms(frames * WR_FRAME_US));
    }
}

void wr_caller_join_station(wr_caller_join *join, const wr_event *event)
{
    if (event->kind == WR_EVENT_ENTERED || event->kind == WR_EVENT_GAVE_UP) {
        end_contention(join, event);
        return;
    }
    const uint32_t id = wr_hash_index_find(&join->by_station, event->station.station);
    if (id == WR_NO_ID) {
        return;
    }
    wr_entrant *entrant = &join->entrants.items[id];
    if (event->kind == WR_EVENT_REENTERED) {
        give_cid(join, id, event->station.cid);
        set_state(join, entrant, WR_CALLER_TRYING);
        return;
    }
    entrant->may_redial = event->station.will_redial;
    if (entrant->may_redial && entrant->state == WR_CALLER_CONNECTED) {
        remember_connected(join, entrant->group, entrant->caller);
    }
    set_state(join, entrant, WR_CALLER_FAILED);
    entrant->left_frame = event->frame;
    wr_hash_index_remove(&join->by_station, id);
    /* It keeps its CID here: a loopback's stations run ahead, so its call may have more to say. */
    if (entrant->cid == 0) {
        WR_PUSH(join->vacant, id);
    }
}

void wr_caller_join_call(wr_caller_join *join, const wr_call_event *call)
{
    const uint32_t id =
        call->cid < join->by_cid.capacity ? join->by_cid.items[call->cid] : WR_NO_ID;
    wr_entrant *entrant = id != WR_NO_ID ? &join->entrants.items[id] : NULL;
    if (entrant == NULL || call->time_us / WR_FRAME_US >= entrant->left_frame) {
        join->unmatched_calls += call->is_first;
        return;
    }
    entrant->call = call->is_first ? call->call : entrant->call;
    if (entrant->call != call->call || entrant->state == WR_CALLER_CONNECTED) {
        return;
    }
    if (call->decision == WR_CALL_ADMITTED) {
        wr_cohort *cohort = cohort_of(join, entrant->group);
        set_state(join, entrant, WR_CALLER_CONNECTED);
        wr_cohort_connect(cohort, wr_cohort_at(cohort, entrant->arrived_frame),
                          wr_setup_ms(call->time_us - entrant->arrived_frame * WR_FRAME_US));
        if (entrant->left_frame != WR_NEVER && entrant->may_redial) {
            remember_connected(join, entrant->group, entrant->caller);
        }
    } else if (call->decision == WR_CALL_BLOCKED || call->decision == WR_CALL_EXPIRED) {
        set_state(join, entrant, WR_CALLER_FAILED);
    } else if (entrant->left_frame == WR_NEVER) {
        set_state(join, entrant, WR_CALLER_TRYING);
    }
}

void wr_caller_join_dial(wr_caller_join *join, const wr_dial_event *dial)
{
    wr_attempt_table_put(&join->remembered, (uint64_t)dial->call, dial);
}

void wr_caller_join_dialled_call(wr_caller_join *join, const wr_call_event *call)
{
    wr_dial_event dial;
    if (!wr_attempt_table_take(&join->remembered, (uint64_t)call->call, &dial)) {
        join->unmatched_calls += call->is_first;
        return;
    }
    wr_cohort *cohort =
        cohort_of(join, wr_caller_join_group(join, call->group_number - 1, call->call_class));
    wr_cohort_slice *slice = wr_cohort_at(cohort, dial.first_arrived_us / WR_FRAME_US);
    *(dial.redials > 0 ? &slice->redials : &slice->callers) += call->is_first;
    if (dial.has_connected) {
        return;
    }
    if (call->decision == WR_CALL_ADMITTED) {
        wr_cohort_connect(cohort, slice, wr_setup_ms(call->time_us - dial.first_arrived_us));
    } else if (call->decision == WR_CALL_BLOCKED || call->decision == WR_CALL_EXPIRED) {
        slice->failed += !dial.may_redial;
    } else {
        wr_caller_join_dial(join, &dial);
    }
}
