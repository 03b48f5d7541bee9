/* The radio zmq:ENDPOINT, which carries samples between processes over ZeroMQ. */
#include "radio/zmq/protocol.h"

static wr_device *open_zmq(const wr_radio_config *config, wr_error *error)
{
    return config->zmq.is_server ? wr_zmq_server_open(config, error)
                                 : wr_zmq_peer_open(config, error);
}

const wr_radio_driver wr_zmq_driver = {
    .noun = "a ZeroMQ radio",
    .target_syntax = "ENDPOINT",
    .target_example = "ipc:///tmp/cell",
    .properties = WR_RADIO_HAS_PEERS | WR_RADIO_IS_NOISELESS,
    .open = open_zmq,
};
