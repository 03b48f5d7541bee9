/* A USRP without hardware, behind the real libuhd. It always hears its own transmitter.
 *
 * Device arguments, after type=virtual. Times are in seconds, and count from its opening.
 *   time=lockstep     its clock runs only as its samples are read; for one thread (the default)
 *   time=charged      the same with buffers and latency, and it also runs by these:
 *     receive_cost=S, send_cost=S, query_cost=S    for each recv, send and get_time_now
 *     costs_from=S, costs_until=S                  when those apply (always)
 *     pause=S, pause_at=S                          once, as if the host had been stopped
 *   time=free         it follows the host's clock, with buffers and latency. One thread may receive
 *                     while another sends and takes the reports, and any may ask for the time
 *   model=b200|n210|x310    the master clock, buffers, latency and cost of an overflow (b200)
 *   recv_frame_size, num_recv_frames (USB), recv_buff_size (Ethernet), and the same for send
 *   latency=S         each way between host and device
 *   air=FILE          with time=free, shares the air with other processes; best in /dev/shm
 *   link=ENDPOINT     does so otherwise; one of them adds peers=N, and keeps time
 *   ppm=X             its clock and carrier against the host's, or that one's
 *   clock=HZ          a fixed master clock, in place of the model's
 *   delay=N           samples from transmitter to receiver
 *   loss=DB           between 0 dB of gain at each end (60)
 *   noise=DB          against full scale (-70)
 *   dc=X              an offset that lasts until it has been tuned far away with streamers made
 *   uptime=S          is added to any time that is set
 *   late_every=N, underflow_every=N    bursts
 *   short_sends=1     the first send of each burst times out halfway
 *   overflow_every=S  loses 3 ms, and says so only a read later
 *   stall_at=S        stops sending samples, until its stream has been started `stalls` times (1)
 *   reference=0       nothing is plugged into the reference input
 *   sensors=0         it has none
 *   usb=2|3           it logs what a B2xx logs as it opens
 *   matches=N         discovery finds it this many times (1)
 *   journal=FILE      gets a line for everything that it is told
 *
 * Its receiver clips at full scale, and takes the impairments of a scenario's channel section.
 * Here their levels are against full scale, whatever the gain:
 *   dc_offset=DB      one that no tuning removes
 *   tone1=HZ:DB       and so on, up to tone8
 *   iq_gain_error=DB, iq_phase_error=DEGREES, iq_swap=1
 *   phase_noise=DEGREES, phase_noise_bandwidth=HZ (100e3)
 *   converter_bits=N */
#ifndef WR_TESTS_RADIO_VIRTUAL_BOARD_H
#define WR_TESTS_RADIO_VIRTUAL_BOARD_H

#include <stdbool.h>
#include <stddef.h>

#include "wirange/error.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct board board;

typedef enum {
    BOARD_RATE,
    BOARD_RF_FREQUENCY,
    BOARD_DSP_FREQUENCY,
    BOARD_BANDWIDTH,
    BOARD_GAIN,
    BOARD_MASTER_CLOCK,
} board_setting;

/* The metadata of either stream. `code` is UHD's. */
typedef struct {
    long double time_s;
    bool is_timed;
    bool is_end;
    int code;
} board_stamp;

board *board_open(const char *arguments, wr_error *error);
void board_close(board *self);

double board_argument(const board *self, const char *name, double otherwise);
void board_note(board *self, const char *format, ...) __attribute__((format(printf, 2, 3)));

void board_set(board *self, bool is_tx, board_setting setting, double value);
double board_get(const board *self, bool is_tx, board_setting setting);
void board_set_time(board *self, long double time_s);
long double board_time(board *self);

bool board_make_streamer(board *self, wr_error *error);
size_t board_packet_samples(const board *self, bool is_tx);
bool board_start(board *self, long double time_s, wr_error *error);
void board_stop(board *self);
size_t board_receive(board *self, float *parts, size_t count, double timeout_s, board_stamp *stamp);
size_t board_send(board *self, const float *parts, size_t count, double timeout_s,
                  board_stamp stamp);

/* The code of the next report from the transmitter, or 0. */
int board_report(board *self, double timeout_s);

#ifdef __cplusplus
}
#endif

#endif
