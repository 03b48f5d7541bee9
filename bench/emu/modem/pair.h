/* A base station and its stations, joined through their modems in the order in which radios would
 * join them: every frame runs, and an uplink is received only once its time has come. */
#ifndef WR_BENCH_EMU_MODEM_PAIR_H
#define WR_BENCH_EMU_MODEM_PAIR_H

#include "emu/modem/bs_modem.h"
#include "emu/modem/ms_modem.h"
#include "emu/traffic.h"
#include "ms/pool.h"
#include "phy/channel/emulator.h"

enum { PAIR_FRAME_SAMPLES = 56000 + WR_SYMBOL_SAMPLES, PAIR_UPLINKS = 16 };

/* What becomes of one downlink. */
typedef enum {
    DOWNLINK_INTACT,
    DOWNLINK_SILENT,
    DOWNLINK_PREAMBLE_ONLY,
    DOWNLINK_FIRST_COLUMN_ONLY,
    DOWNLINK_OVERFLOW, /* the stations' radio delivers no samples */
} downlink_fault;

typedef struct {
    const wr_scenario *cell;
    const wr_scenario *crowd; /* what the stations were told; it gives the channel too */
    int64_t first_frame;
    int64_t first_time; /* the stations' clock when that frame starts */
    float gain;         /* of their receiver */
} modem_pair_config;

typedef struct {
    /* Of the last step. */
    wr_events events;
    wr_reception reception;
    uint32_t receptions;
    float downlink_peak;
    double bs_cpu_s;
    double ms_cpu_s;

    modem_pair_config config;
    const wr_numerology *numerology;
    int64_t frame; /* the base station's next */
    wr_traffic traffic;
    wr_ms_pool *pool;
    wr_bs *bs;
    wr_bs_modem *bs_modem;
    wr_ms_modem *ms_modem;
    wr_channel_emulator_config downlink_config;
    wr_channel_emulator *downlink_channel;
    wr_channel_emulator *uplink_channel;
    wr_rng noise;
    wr_downlink downlink;
    wr_sent_uplink sent;
    wr_heard_uplink heard;
    wr_sample stream[PAIR_FRAME_SAMPLES];
    wr_sample uplinks[PAIR_UPLINKS][PAIR_FRAME_SAMPLES / 2];
} modem_pair;

/* These end the program on any failure. */
modem_pair *modem_pair_create(modem_pair_config config);
void modem_pair_destroy(modem_pair *self);
void modem_pair_step(modem_pair *self, downlink_fault fault);

#endif
