/* What lies between a model of USRP and its host: packets, buffers and latency. */
#ifndef WR_TESTS_RADIO_VIRTUAL_TRANSPORT_H
#define WR_TESTS_RADIO_VIRTUAL_TRANSPORT_H

#include <stdint.h>

#include "tests/radio/virtual/arguments.h"

typedef struct {
    const char *name; /* as the argument `model` has it */
    double clock_hz;  /* 0 for a free choice */
    double frame_bytes;
    double header_bytes;
    double frames;          /* each way, on USB; 0 on Ethernet */
    double buffer_bytes[2]; /* to receive and to send: on USB, those in the device itself */
    bool has_fixed_send_buffer;
    double latency_s; /* each way */
    /* From the host's reading of an overflow to the next sample. Negative if the stream never
     * stops, and only the packets that find no room are lost. */
    double restart_s;
    bool drops_whole_burst; /* after a late packet, or else only the late ones */
} usrp_model;

typedef struct {
    int64_t packet_samples;
    int64_t packets; /* that fit */
} packet_buffer;

typedef struct {
    const usrp_model *model;
    bool is_ideal; /* with no latency, and no limit to its buffers */
    double latency_s;
    packet_buffer buffers[2]; /* to receive and to send */
} usrp_transport;

bool transport_init(usrp_transport *self, const device_arguments *all, bool is_ideal,
                    wr_error *error);

#endif
