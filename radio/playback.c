/* The radio sigmf:FILE, which receives from a recording and discards what is sent. */
#include <stdio.h>
#include <stdlib.h>

#include "radio/device.h"
#include "recording/reader.h"
#include "util/error.h"

typedef struct {
    wr_device device;
    wr_recording *recording;
    int64_t time;
} playback;

static bool receive(wr_device *device, wr_sample *buffer, size_t most, wr_span *received,
                    wr_error *error)
{
    playback *player = (playback *)device;
    *received = (wr_span){buffer, 0, player->time};
    if (!wr_recording_read(player->recording, buffer, most, &received->count, error)) {
        return false;
    }
    player->time = wr_span_end(*received);
    if (received->count > 0) {
        return true;
    }
    /* A gap in the recording is a loss of samples, as after a radio's overflow. */
    if (!wr_recording_next_stretch(player->recording, error)) {
        return false;
    }
    const wr_stretch stretch = wr_recording_stretch(player->recording);
    device->status.has_ended = stretch.is_past_end;
    player->time = stretch.time > player->time ? stretch.time : player->time;
    return true;
}

static void close_playback(wr_device *device)
{
    wr_recording_close(((playback *)device)->recording);
    free(device);
}

static wr_device *open_playback(const wr_radio_config *config, wr_error *error)
{
    playback *player = calloc(1, sizeof *player);
    if (player == NULL) {
        wr_fail_memory(error);
        return NULL;
    }
    player->recording =
        wr_recording_open(config->address.target, &(wr_recording_options){0}, error);
    if (player->recording == NULL ||
        !wr_recording_select_cell(player->recording, config->sample_rate_hz, error)) {
        wr_recording_close(player->recording);
        free(player);
        return NULL;
    }
    player->device = (wr_device){.receive = receive, .close = close_playback};
    wr_radio_status *status = &player->device.status;
    status->device_rate_hz = wr_recording_describe(player->recording).sample_rate_hz;
    snprintf(status->description, sizeof status->description, "the recording %s, at %.6g MS/s",
             config->address.target, status->device_rate_hz / 1e6);
    return &player->device;
}

const wr_radio_driver wr_playback_driver = {
    .noun = "a recording",
    .target_syntax = "FILE to play a recording",
    .target_example = "trial.sigmf-meta",
    .properties = WR_RADIO_PLAYS_RECORDING,
    .open = open_playback,
};
