/* Sizes are UHD's defaults: from b200_impl.cpp, usrp2_impl.cpp, and x300_eth_mgr.cpp for Gigabit
 * Ethernet. An X310's restart is OVERRUN_RESTART_DELAY in radio_control_impl.cpp, and its
 * transmit buffer is in x310_rfnoc_image_core.yml. The latencies, a B200's restart and the buffers
 * inside a B200 are estimates. */
#include "tests/radio/virtual/transport.h"

#include <math.h>
#include <string.h>

#include "util/array.h"
#include "util/error.h"

enum { WIRE_SAMPLE_BYTES = 4, MOST_PACKETS = 1 << 20 };

static const usrp_model MODELS[] = {
    {.name = "b200",
     .frame_bytes = 8176,
     .header_bytes = 16,
     .frames = 16,
     .buffer_bytes = {112 << 10, 112 << 10},
     .latency_s = 150e-6,
     .restart_s = 1e-3,
     .drops_whole_burst = true},
    {.name = "n210",
     .clock_hz = 100e6,
     .frame_bytes = 1472,
     .header_bytes = 20,
     .buffer_bytes = {50e6, 1 << 20},
     .latency_s = 100e-6,
     .restart_s = -1,
     .drops_whole_burst = true},
    {.name = "x310",
     .clock_hz = 200e6,
     .frame_bytes = 1472,
     .header_bytes = 16,
     .buffer_bytes = {2.45e6, 512 << 10},
     .has_fixed_send_buffer = true,
     .latency_s = 100e-6,
     .restart_s = 50e-3},
};

/* As in UHD, a count of frames sizes the buffer on USB, and a count of bytes does on Ethernet. */
static bool size_buffer(usrp_transport *self, const device_arguments *all, bool is_tx,
                        wr_error *error)
{
    static const char *const NAMES[2][3] = {
        {"recv_frame_size", "num_recv_frames", "recv_buff_size"},
        {"send_frame_size", "num_send_frames", "send_buff_size"}};
    const usrp_model *model = self->model;
    const char *const *names = NAMES[is_tx];
    const bool is_usb = model->frames > 0;
    const bool is_fixed = is_usb || (is_tx && model->has_fixed_send_buffer);
    double frame_bytes = model->frame_bytes;
    double frames = model->frames;
    double bytes = model->buffer_bytes[is_tx];
    if (!argument_quantity(all, names[0], &frame_bytes, error) ||
        (is_usb && !argument_quantity(all, names[1], &frames, error)) ||
        (!is_fixed && !argument_quantity(all, names[2], &bytes, error))) {
        return false;
    }
    const double packets = frames + floor(bytes / frame_bytes);
    if (!(frame_bytes >= 40 && frame_bytes <= 16360 && packets >= 1 && packets <= MOST_PACKETS)) {
        return wr_fail(error, WR_BAD_INPUT,
                       "expected a %s from 40 to 16360, and a buffer of 1 to %d frames", names[0],
                       MOST_PACKETS);
    }
    self->buffers[is_tx] = (packet_buffer){
        (int64_t)(frame_bytes - model->header_bytes) / WIRE_SAMPLE_BYTES, (int64_t)packets};
    return true;
}

bool transport_init(usrp_transport *self, const device_arguments *all, bool is_ideal,
                    wr_error *error)
{
    char name[ARGUMENT_BYTES];
    const bool is_given = argument_text(all, "model", name);
    for (size_t i = 0; i < WR_COUNT_OF(MODELS); i++) {
        if (!is_given || strcmp(name, MODELS[i].name) == 0) {
            *self = (usrp_transport){.model = &MODELS[i],
                                     .is_ideal = is_ideal,
                                     .latency_s = is_ideal ? 0 : MODELS[i].latency_s};
            return size_buffer(self, all, false, error) && size_buffer(self, all, true, error) &&
                   (is_ideal || argument_quantity(all, "latency", &self->latency_s, error));
        }
    }
    return wr_fail(error, WR_BAD_INPUT, "model: expected b200, n210 or x310, not '%s'", name);
}
