/* One end of a ZeroMQ link that keeps to real time. Like a hardware radio, it has a clock that does
 * not wait and a finite buffer, and gives out samples once their time has passed. */
#ifndef WR_RADIO_ZMQ_PACER_H
#define WR_RADIO_ZMQ_PACER_H

#include "radio/burst_buffer.h"
#include "radio/device.h"

/* An end that is silent for longer counts as a timeout at the other. */
#define WR_ZMQ_PACED_SILENCE_S 0.1

typedef struct {
    wr_device *device;
    wr_burst_buffer buffer;  /* of what the other ends have sent */
    int64_t lost_end;        /* of the last overflow */
    _Atomic double origin_s; /* the host's time at time 0, or NAN while the clock does not run */
    double synchronised_s;   /* on the host's clock */
} wr_zmq_pacer;

/* False when memory runs out. `device` must have its rate. */
bool wr_zmq_pacer_init(wr_zmq_pacer *self, wr_device *device, uint32_t horizon_samples);
void wr_zmq_pacer_free(wr_zmq_pacer *self);

/* WR_NO_CLOCK while it does not run. Any thread may ask. */
int64_t wr_zmq_pacer_now(const wr_zmq_pacer *self);

/* Starts the clock at `time`, or corrects it by a message that was sent at that time. */
void wr_zmq_pacer_synchronise(wr_zmq_pacer *self, int64_t time);
void wr_zmq_pacer_stop(wr_zmq_pacer *self);

/* Takes a burst from another end. One whose time has been given out counts as late. */
void wr_zmq_pacer_add(wr_zmq_pacer *self, wr_span burst);

/* Handles the device's next message. False if none came in time. */
typedef bool wr_zmq_poll(wr_device *device, double timeout_s);

/* Polls until `count` samples have passed, and gives them; none if the clock is stopped meanwhile.
 */
wr_span wr_zmq_pacer_receive(wr_zmq_pacer *self, wr_zmq_poll *poll, size_t count,
                             wr_sample *buffer);

#endif
