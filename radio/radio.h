/* The interface to any radio: timed transmit and receive, on a 64-bit count of samples at the
 * cell's rate and at the modems' own level. The devices behind it are listed in device_table.h.
 * Only one thread may use a radio, but for the two functions that say otherwise. */
#ifndef WR_RADIO_RADIO_H
#define WR_RADIO_RADIO_H

#include <stdbool.h>

#include "phy/channel/impairments.h"
#include "phy/ofdm/span.h"
#include "radio/address.h"
#include "wirange/error.h"
#include "wirange/rng.h"

/* A number that is not positive, a negative gain and an empty text are unstated. */
typedef struct {
    double frequency_hz;
    double tx_gain_db;
    double rx_gain_db;
    double lo_offset_hz; /* of either sign */
    double master_clock_hz;
    double device_rate_hz;
    const char *subdevice; /* as in "A:B" */
    uint32_t channel;
    const char *tx_antenna;
    const char *rx_antenna;
    const char *clock_source;
    const char *time_source;
    double lead_s;        /* the notice that the device needs of a burst */
    double padding_s;     /* of silence at each end of a burst */
    double backoff_db;    /* how far under full scale a power of 1 is sent */
    double rx_level_db;   /* the received level, against full scale, that counts as a power of 1 */
    double delay_samples; /* from transmitter to receiver; bursts leave this much earlier */
    const char *module;   /* the file of the back end; NULL looks for it beside the program */
    bool only_receives;   /* the transmitter is not even tuned, and needs no gain */
    /* Gets what the user should know while the device opens, from any thread; or NULL. */
    void (*notify)(const char *message);
} wr_usrp_config;

typedef struct {
    bool is_server;         /* binds, keeps the time, and receives the sum of its peers */
    uint32_t awaited_peers; /* before the server's time starts */
    bool is_paced;          /* the server keeps to real time, or else runs as fast as its peers */
    /* What a peer receives from time t on leads to no burst before t plus this. */
    uint32_t lookahead_samples;
    uint32_t identity; /* of a peer */
    double search_s;   /* how long a peer waits for a silent server, if longer than `timeout_s` */
} wr_zmq_config;

typedef struct {
    wr_radio_address address;
    double sample_rate_hz;
    uint32_t horizon_samples; /* no burst ends further ahead of what has been received */
    double timeout_s;         /* how long a device or another process may be silent */
    double noise_power;       /* added to what a WR_RADIO_IS_NOISELESS device receives */
    wr_rng noise;
    wr_impairments impairments; /* applied after that noise, to the same devices */
    /* For a WR_RADIO_IS_HARDWARE device: a thread serves each of its streams. */
    bool has_threads;
    bool wants_priority; /* of real time, for those threads */
    wr_usrp_config usrp;
    wr_zmq_config zmq;
} wr_radio_config;

/* Faults that a link counts and recovers from. Each costs only the samples that it affects. */
typedef enum {
    WR_FAULT_LATE,        /* a burst missed its time */
    WR_FAULT_UNDERFLOW,   /* a burst ran dry, or lost a packet */
    WR_FAULT_OVERFLOW,    /* received samples were lost */
    WR_FAULT_TIMEOUT,     /* the device, or a peer, fell silent */
    WR_FAULT_TX_CLIPPING, /* samples that would have passed full scale; their burst was
                           * turned down */
    WR_FAULT_RX_CLIPPING, /* samples that came in at full scale */
    /* What the radio's user left out to keep its deadlines. */
    WR_FAULT_SHED_OPPORTUNITIES, /* that the base station did not search */
    WR_FAULT_SHED_CODES,         /* that stations chose, but that were not put on the air */
    WR_FAULT_SKIPPED_FRAMES,     /* that were not received, in order to catch up */
    WR_FAULT_UNRECORDED_SAMPLES, /* for which the disk was too slow */
    WR_FAULT_UNCAPTURED_PACKETS, /* likewise */
} wr_radio_fault;
enum { WR_FAULT_COUNT = WR_FAULT_UNCAPTURED_PACKETS + 1 };

extern const char *const WR_FAULT_NAMES[WR_FAULT_COUNT + 1];

typedef struct {
    char description[256];     /* with the settings as they were read back */
    char added_arguments[128]; /* that were chosen for the device, after the user's */
    bool is_on_usb_2;
    double device_rate_hz;
    bool has_begun; /* samples have come */
    bool has_ended; /* no more will */
    uint32_t peers;
    bool has_duplicate_peer; /* two peers had the same identity at once */
    uint64_t bursts;         /* that were due, late ones included */
    uint64_t samples;
    double energy; /* of those samples */
    uint64_t faults[WR_FAULT_COUNT];
    double waited_s; /* inside the device, for samples to exist */
} wr_radio_status;

typedef struct wr_radio wr_radio;

/* The clock starts with the first use. The texts in `config` must outlive the radio. */
wr_radio *wr_radio_open(const wr_radio_config *config, wr_error *error);

/* Ends the streams in good order, and takes NULL. */
void wr_radio_close(wr_radio *radio);

const wr_radio_status *wr_radio_status_of(const wr_radio *radio);

/* Everything before this time has been received, skipped or lost. It starts at 0, but jumps to
 * the server's time when a peer's first samples come. */
int64_t wr_radio_time(const wr_radio *radio);

/* Where the radio's clock stands at this moment, which is at or ahead of wr_radio_time(). Any
 * thread may ask. A radio that waits for its host has no such clock, and sets no deadlines. */
#define WR_NO_CLOCK INT64_MIN
int64_t wr_radio_now(const wr_radio *radio);

/* The last moment, on that clock, at which a burst for `time` can be handed over. Any thread may
 * ask. */
int64_t wr_radio_deadline(const wr_radio *radio, int64_t time);

void wr_radio_count(wr_radio *radio, wr_radio_fault fault, uint64_t count);

/* Counts a burst that was not made, because it would have been late. */
void wr_radio_skip_burst(wr_radio *radio);

/* Gives the next samples between `first` and `end`, valid until the next call; earlier ones are
 * skipped. It waits only briefly, so there may be none: call it until wr_radio_time() reaches
 * `end`. Lost samples show as a jump in time. */
bool wr_radio_receive(wr_radio *radio, int64_t first, int64_t end, wr_span *received,
                      wr_error *error);

/* Sends a whole burst at its time. One whose time has passed, or that would touch the one before
 * it, is counted as late and dropped. */
bool wr_radio_transmit(wr_radio *radio, wr_span burst, wr_error *error);

/* The mean power received between two statuses, against full scale; NAN for nothing. */
double wr_radio_level_db(const wr_radio_status *before, const wr_radio_status *after);

#endif
