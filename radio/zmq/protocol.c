#include "radio/zmq/protocol.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>
#include <zmq.h>

#include "recording/sample_format.h"
#include "util/error.h"

static const char MAGIC[4] = "WRZ1";
static const char IPC[] = "ipc://";
static const int64_t LATEST_TIME = INT64_C(1) << 60;

enum {
    QUEUED_MESSAGES = 64, /* bounds what a frozen process costs the other */
    LINGER_MS = 200,
    RECONNECT_MS = 10,
};

struct wr_zmq_packet {
    wr_zmq_header header;
    wr_sample samples[WR_DEVICE_BLOCK_SAMPLES];
};

static bool has_listener(const char *path)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    strncpy(address.sun_path, path, sizeof address.sun_path - 1);
    const int probe = socket(AF_UNIX, SOCK_STREAM, 0);
    if (probe < 0) {
        return false;
    }
    const bool connects = connect(probe, (const struct sockaddr *)&address, sizeof address) == 0;
    close(probe);
    return connects;
}

/* To bind to a path, ZeroMQ deletes whatever is there. */
static bool check_path(const char *endpoint, wr_error *error)
{
    struct stat status;
    if (strncmp(endpoint, IPC, strlen(IPC)) != 0 || lstat(endpoint + strlen(IPC), &status) != 0) {
        return true;
    }
    const char *path = endpoint + strlen(IPC);
    if (!S_ISSOCK(status.st_mode)) {
        return wr_fail(error, WR_BAD_INPUT, "%s: is not a socket, and will not be replaced", path);
    }
    return !has_listener(path) ||
           wr_fail(error, WR_FAILED, "%s: another process is bound to it", endpoint);
}

static void set_option(wr_zmq_socket *self, int option, int value)
{
    zmq_setsockopt(self->socket, option, &value, sizeof value);
}

static bool bind_or_connect(wr_zmq_socket *self, const char *endpoint, wr_error *error)
{
    const int64_t most_bytes = sizeof(struct wr_zmq_packet);
    zmq_setsockopt(self->socket, ZMQ_MAXMSGSIZE, &most_bytes, sizeof most_bytes);
    set_option(self, ZMQ_SNDHWM, QUEUED_MESSAGES);
    set_option(self, ZMQ_RCVHWM, QUEUED_MESSAGES);
    set_option(self, ZMQ_LINGER, LINGER_MS);
    set_option(self, ZMQ_RECONNECT_IVL, RECONNECT_MS);
    /* Both make a send fail, instead of vanish or queue, when the other end is not there. */
    set_option(self, self->is_server ? ZMQ_ROUTER_MANDATORY : ZMQ_IMMEDIATE, 1);
    if (self->is_server && !check_path(endpoint, error)) {
        return false;
    }
    if ((self->is_server ? zmq_bind : zmq_connect)(self->socket, endpoint) == 0) {
        return true;
    }
    if (errno == EINVAL || errno == EPROTONOSUPPORT) {
        return wr_fail(error, WR_BAD_INPUT,
                       "expected an endpoint such as ipc:///tmp/cell or tcp://127.0.0.1:5555, "
                       "not '%s'",
                       endpoint);
    }
    return wr_fail_errno(error, errno == EADDRINUSE ? WR_FAILED : WR_BAD_INPUT, endpoint,
                         self->is_server ? "bind" : "connect");
}

bool wr_zmq_open(wr_zmq_socket *self, const wr_radio_config *config, wr_error *error)
{
    *self = (wr_zmq_socket){
        .context = zmq_ctx_new(),
        .is_server = config->zmq.is_server,
        .sample_rate_hz = config->sample_rate_hz,
        .incoming = malloc(sizeof *self->incoming),
        .outgoing = malloc(sizeof *self->outgoing),
    };
    if (self->context == NULL || self->incoming == NULL || self->outgoing == NULL) {
        return wr_fail_memory(error);
    }
    self->socket = zmq_socket(self->context, self->is_server ? ZMQ_ROUTER : ZMQ_DEALER);
    return self->socket != NULL
               ? bind_or_connect(self, config->address.target, error)
               : wr_fail_errno(error, WR_FAILED, config->address.target, "make a socket");
}

void wr_zmq_close(wr_zmq_socket *self)
{
    if (self->socket != NULL) {
        zmq_close(self->socket);
    }
    while (self->context != NULL && zmq_ctx_term(self->context) != 0 && errno == EINTR) {
    }
    free(self->incoming);
    free(self->outgoing);
}

static bool send_part(wr_zmq_socket *self, const void *bytes, size_t size, int flags)
{
    int sent;
    while ((sent = zmq_send(self->socket, bytes, size, flags | ZMQ_DONTWAIT)) < 0 &&
           errno == EINTR) {
    }
    return sent >= 0;
}

wr_zmq_outcome wr_zmq_send(wr_zmq_socket *self, const wr_zmq_message *message)
{
    struct wr_zmq_packet *packet = self->outgoing;
    const wr_span samples = message->samples;
    packet->header = (wr_zmq_header){
        .kind = message->kind,
        .sample_rate_hz = self->sample_rate_hz,
        .first = message->first,
        .end = message->end,
        .samples_time = samples.time,
    };
    memcpy(packet->header.magic, MAGIC, sizeof MAGIC);
    wr_span_read(samples, samples.time, samples.count, packet->samples);
    if ((!self->is_server ||
         send_part(self, message->route.bytes, message->route.size, ZMQ_SNDMORE)) &&
        send_part(self, packet, sizeof packet->header + samples.count * sizeof(wr_sample), 0)) {
        return WR_ZMQ_SENT;
    }
    return errno == EAGAIN ? WR_ZMQ_FULL : WR_ZMQ_GONE;
}

static bool has_more_parts(wr_zmq_socket *self)
{
    int more = 0;
    zmq_getsockopt(self->socket, ZMQ_RCVMORE, &more, &(size_t){sizeof more});
    return more != 0;
}

/* The size of the part, or SIZE_MAX if there is none or it does not fit. */
static size_t receive_part(wr_zmq_socket *self, void *bytes, size_t room)
{
    int size;
    while ((size = zmq_recv(self->socket, bytes, room, ZMQ_DONTWAIT)) < 0 && errno == EINTR) {
    }
    return size >= 0 && (size_t)size <= room ? (size_t)size : SIZE_MAX;
}

static bool is_time(int64_t time)
{
    return time >= 0 && time < LATEST_TIME;
}

static bool is_well_formed(const struct wr_zmq_packet *packet, size_t size)
{
    const wr_zmq_header *header = &packet->header;
    if (size == SIZE_MAX || size < sizeof *header) {
        return false;
    }
    const size_t count = (size - sizeof *header) / sizeof(wr_sample);
    return memcmp(header->magic, MAGIC, sizeof MAGIC) == 0 && header->kind <= WR_ZMQ_CLOCK &&
           is_time(header->first) && is_time(header->end) && is_time(header->samples_time) &&
           wr_first_non_finite(packet->samples, count) == count;
}

wr_zmq_message wr_zmq_receive(wr_zmq_socket *self, double timeout_s)
{
    wr_zmq_message message = {.kind = WR_ZMQ_NOTHING};
    zmq_pollitem_t item = {.socket = self->socket, .events = ZMQ_POLLIN};
    if (zmq_poll(&item, 1, lround(ceil(fmax(timeout_s, 0) * 1e3))) <= 0) {
        return message;
    }
    if (self->is_server) {
        message.route.size = receive_part(self, message.route.bytes, sizeof message.route.bytes);
    }
    const struct wr_zmq_packet *packet = self->incoming;
    size_t size = receive_part(self, self->incoming, sizeof *packet);
    for (char surplus; has_more_parts(self); size = SIZE_MAX) {
        receive_part(self, &surplus, sizeof surplus);
    }
    if (message.route.size != SIZE_MAX && is_well_formed(packet, size)) {
        message.kind = (wr_zmq_kind)packet->header.kind;
        message.sample_rate_hz = packet->header.sample_rate_hz;
        message.first = packet->header.first;
        message.end = packet->header.end;
        message.samples =
            (wr_span){packet->samples, (size - sizeof packet->header) / sizeof(wr_sample),
                      packet->header.samples_time};
    }
    return message;
}
