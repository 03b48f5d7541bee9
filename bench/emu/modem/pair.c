#include "bench/emu/modem/pair.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "bench/measure.h"
#include "phy/channel/noise.h"
#include "scenario/configure.h"

static void require(bool succeeded, const wr_error *error)
{
    if (!succeeded) {
        fprintf(stderr, "%s\n", error->message);
        exit(1);
    }
}

modem_pair *modem_pair_create(modem_pair_config config)
{
    wr_error error = {WR_NO_MEMORY, "out of memory"};
    modem_pair *self = calloc(1, sizeof *self);
    require(self != NULL, &error);
    const wr_bs_config bs = wr_scenario_bs(config.cell);
    const wr_ms_config ms = wr_scenario_ms(config.crowd);
    const double step = 1 / (1 + 1e-6 * config.crowd->channel.clock_drift_ppm);
    self->config = config;
    self->numerology = bs.numerology;
    self->frame = config.first_frame;
    self->downlink_config = (wr_channel_emulator_config){
        .sample_rate_hz = bs.numerology->sample_rate_hz,
        .origin = (double)config.first_frame * bs.numerology->frame_samples -
                  (double)config.first_time * step,
        .step = step,
        .offset_hz = config.crowd->channel.carrier_offset_hz,
        .channel = wr_scenario_channel(config.crowd),
    };
    const wr_channel_emulator_config uplink_config =
        wr_channel_emulator_reverse(&self->downlink_config);
    require(
        wr_traffic_open(&self->traffic, config.crowd, 0, &error) &&
            (self->pool = wr_ms_pool_create(&ms, &self->events, &error)) != NULL &&
            (self->bs = wr_bs_create(&bs, wr_rng_seeded(1), &self->events, &error)) != NULL &&
            (self->bs_modem = wr_bs_modem_create(config.cell, self->bs, 1, NULL, &error)) != NULL &&
            (self->ms_modem = wr_ms_modem_create(config.crowd, 0, NULL, &error)) != NULL &&
            (self->downlink_channel = wr_channel_emulator_create(&self->downlink_config, &error)) !=
                NULL &&
            (self->uplink_channel = wr_channel_emulator_create(&uplink_config, &error)) != NULL,
        &error);
    return self;
}

void modem_pair_destroy(modem_pair *self)
{
    wr_channel_emulator_destroy(self->uplink_channel);
    wr_channel_emulator_destroy(self->downlink_channel);
    wr_ms_modem_destroy(self->ms_modem);
    wr_bs_modem_destroy(self->bs_modem);
    wr_bs_destroy(self->bs);
    wr_ms_pool_destroy(self->pool);
    wr_traffic_close(&self->traffic);
    wr_heard_uplink_free(&self->heard);
    wr_sent_uplink_free(&self->sent);
    wr_downlink_free(&self->downlink);
    free(self->events.items);
    free(self);
}

static void add_noise(modem_pair *self, wr_sample *samples, size_t count)
{
    wr_noise_add(samples, count, pow(10, -self->downlink_config.channel.snr_db / 10), &self->noise);
}

static wr_sample *uplink_of(modem_pair *self, int64_t frame)
{
    return self->uplinks[(uint64_t)frame % PAIR_UPLINKS];
}

static wr_span run_base_station(modem_pair *self)
{
    const int64_t heard_frame = self->frame - self->config.cell->cell.latency_frames;
    wr_span received = wr_uplink_window(self->numerology, heard_frame);
    wr_sample *samples = uplink_of(self, heard_frame);
    add_noise(self, samples, received.count);
    received.samples = samples;

    wr_error error;
    wr_span sent;
    const double start_s = bench_cpu_s();
    const bool has_uplink = heard_frame >= self->config.first_frame;
    require((!has_uplink ||
             wr_bs_modem_receive(self->bs_modem, heard_frame, received, &self->heard, &error)) &&
                wr_bs_step(self->bs, self->frame, has_uplink ? &self->heard : NULL, &self->downlink,
                           &error) &&
                wr_bs_modem_transmit(self->bs_modem, &self->downlink, &sent, &error),
            &error);
    self->bs_cpu_s = bench_cpu_s() - start_s;
    memset(samples, 0, received.count * sizeof *samples);
    return sent;
}

static wr_span run_pool(modem_pair *self, const wr_reception *reception)
{
    const int64_t frame = reception->frame + self->config.crowd->cell.latency_frames;
    const double elapsed_s = (double)(self->frame - self->config.first_frame) * WR_FRAME_S;
    wr_ms_pool_begin(self->pool, frame, reception->downlink, &self->sent);
    while (wr_traffic_next_s(&self->traffic) < elapsed_s + WR_FRAME_S / 2) {
        const wr_arrival arrival = wr_traffic_take(&self->traffic);
        wr_ms_pool_arrive(self->pool, &arrival);
    }
    wr_error error;
    wr_span sent;
    require(wr_ms_pool_finish(self->pool, &error) &&
                wr_ms_modem_transmit(self->ms_modem, &self->sent, &sent, &error),
            &error);
    return sent;
}

static wr_span run_stations(modem_pair *self, wr_span input)
{
    wr_error error;
    wr_span sent = {0};
    const double start_s = bench_cpu_s();
    for (;;) {
        wr_reception reception;
        require(wr_ms_modem_receive(self->ms_modem, &input, &reception, &error), &error);
        if (reception.status == WR_RECEPTION_PENDING) {
            break;
        }
        self->reception = reception;
        self->receptions++;
        sent = reception.has_frame ? run_pool(self, &reception) : sent;
    }
    self->ms_cpu_s = bench_cpu_s() - start_s;
    return sent;
}

static int64_t stations_time(const modem_pair *self, int64_t frame)
{
    const double time = (double)wr_uplink_window(self->numerology, frame).time;
    return llrint((time - self->downlink_config.origin) / self->downlink_config.step);
}

void modem_pair_step(modem_pair *self, downlink_fault fault)
{
    static const size_t KEPT_SYMBOLS[] = {
        [DOWNLINK_PREAMBLE_ONLY] = 1, [DOWNLINK_FIRST_COLUMN_ONLY] = 3, [DOWNLINK_OVERFLOW] = 0};
    self->events.count = self->receptions = 0;
    wr_span downlink = run_base_station(self);
    self->downlink_peak = wr_span_peak(downlink);
    downlink.count =
        fault == DOWNLINK_INTACT ? downlink.count : KEPT_SYMBOLS[fault] * WR_SYMBOL_SAMPLES;

    if (fault != DOWNLINK_OVERFLOW) {
        const int64_t time = stations_time(self, self->frame - 1);
        const size_t count = (size_t)(stations_time(self, self->frame) - time);
        wr_channel_emulator_run(self->downlink_channel, downlink, time, count, self->stream);
        add_noise(self, self->stream, count);
        for (size_t i = 0; self->config.gain != 1 && i < count; i++) {
            self->stream[i] *= self->config.gain;
        }
        const wr_span sent = run_stations(self, (wr_span){self->stream, count, time});
        const int64_t frame = self->frame + self->config.cell->cell.latency_frames;
        const wr_span window = wr_uplink_window(self->numerology, frame);
        wr_channel_emulator_run(self->uplink_channel, sent, window.time, window.count,
                                uplink_of(self, frame));
    }
    self->frame++;
}
