/* The file has an index and a ring of samples for each transmitter, which holds a lock on its place
 * for as long as it lives. A burst is listed only once it is whole, and a reader checks afterwards
 * that what it read has not been written over. The rings are not mapped, so that a program that
 * locks its memory does not lock them too. */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for F_OFD_SETLK, memfd_create() */
#include "tests/radio/virtual/shared_air.h"

#include <fcntl.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "phy/channel/emulator.h"
#include "phy/frontend/level.h"
#include "phy/ofdm/numerology.h"
#include "util/error.h"

/* A ring lasts for over a second of frames, which an N210's host may fall behind. */
enum { PLACES = 4, LISTED = 4096, RING = 1 << 23 };
enum { BLOCK = WR_DEVICE_BLOCK_SAMPLES, REACH = WR_FFT_POINTS, TAIL = 64, RUN = 4096 };

typedef struct {
    _Atomic int64_t time;     /* in samples of the host's clock */
    _Atomic int64_t position; /* in the ring, before wrapping */
    _Atomic int64_t count;
    _Atomic float gain;
} listed_burst;

typedef struct {
    _Atomic double rate_hz;
    _Atomic int64_t first_burst; /* of the present owner */
    _Atomic int64_t bursts;
    _Atomic int64_t written; /* samples, counted before they are */
    listed_burst list[LISTED];
} burst_index;

static const size_t INDEX_BYTES = PLACES * sizeof(burst_index);
static const off_t FILE_BYTES = PLACES * (sizeof(burst_index) + RING * sizeof(wr_sample));

struct shared_air {
    int file;
    burst_index *indexes;
    int place;
    double rate_hz;
    int64_t origin;

    /* With a clock error. */
    double step;
    wr_channel_emulator *inward;
    wr_channel_emulator *outward;
    wr_sample window[BLOCK + 2 * REACH];
    wr_sample heard[BLOCK];
    wr_sample sent[BLOCK + 2 * TAIL];
};

static off_t offset_of(int place, int64_t position)
{
    return (off_t)INDEX_BYTES + ((off_t)place * RING + position % RING) * (off_t)sizeof(wr_sample);
}

/* NULL on failure. */
static burst_index *map_file(shared_air *self, const char *path, wr_error *error)
{
    struct stat status;
    void *mapped = MAP_FAILED;
    self->file = path[0] != '\0' ? open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0600)
                                 : memfd_create("air", MFD_CLOEXEC);
    if (self->file < 0 || fstat(self->file, &status) != 0) {
        wr_fail_errno(error, WR_FAILED, path, "open");
    } else if (status.st_size != 0 && status.st_size != FILE_BYTES) {
        wr_fail(error, WR_BAD_INPUT, "air: %s holds something else", path);
    } else if (ftruncate(self->file, FILE_BYTES) != 0 ||
               (mapped = mmap(NULL, INDEX_BYTES, PROT_READ | PROT_WRITE, MAP_SHARED, self->file,
                              0)) == MAP_FAILED) {
        wr_fail_errno(error, WR_FAILED, path, "map");
    }
    return mapped != MAP_FAILED ? mapped : NULL;
}

static struct flock lock_of(int place)
{
    return (struct flock){.l_type = F_WRLCK, .l_whence = SEEK_SET, .l_start = place, .l_len = 1};
}

static bool take_place(shared_air *self, wr_error *error)
{
    for (struct flock lock; lock = lock_of(self->place), fcntl(self->file, F_OFD_SETLK, &lock);) {
        if (++self->place == PLACES) {
            return wr_fail(error, WR_BAD_INPUT, "air: only %d devices can share it", PLACES);
        }
    }
    /* Now, so that no burst waits for room or is lost for lack of it. */
    const int failure =
        posix_fallocate(self->file, offset_of(self->place, 0), RING * sizeof(wr_sample));
    if (failure != 0) {
        return wr_fail(error, WR_FAILED, "air: cannot reserve 64 MiB: %s", strerror(failure));
    }
    burst_index *own = &self->indexes[self->place];
    own->first_burst = own->bursts;
    own->rate_hz = self->rate_hz;
    for (int place = 0; place < PLACES; place++) {
        struct flock lock = lock_of(place);
        const double rate_hz = self->indexes[place].rate_hz;
        if (rate_hz != 0 && rate_hz != self->rate_hz &&
            fcntl(self->file, F_OFD_GETLK, &lock) == 0 && lock.l_type != F_UNLCK) {
            return wr_fail(error, WR_BAD_INPUT, "air: another device uses it at %g MS/s, not %g",
                           rate_hz / 1e6, self->rate_hz / 1e6);
        }
    }
    return true;
}

static bool emulate_clock_error(shared_air *self, const air_config *config, wr_error *error)
{
    self->step = 1 / (1 + config->clock_error);
    const wr_channel_emulator_config inward = {.sample_rate_hz = (uint32_t)config->rate_hz,
                                               .step = self->step,
                                               .offset_hz =
                                                   -config->clock_error * config->frequency_hz};
    const wr_channel_emulator_config outward = wr_channel_emulator_reverse(&inward);
    return (self->inward = wr_channel_emulator_create(&inward, error)) != NULL &&
           (self->outward = wr_channel_emulator_create(&outward, error)) != NULL;
}

shared_air *shared_air_open(const air_config *config, long double origin_s, wr_error *error)
{
    shared_air *self = calloc(1, sizeof *self);
    if (self == NULL) {
        wr_fail_memory(error);
        return NULL;
    }
    self->rate_hz = config->rate_hz;
    self->origin = llroundl(origin_s * config->rate_hz);
    if ((self->indexes = map_file(self, config->endpoint, error)) == NULL ||
        !take_place(self, error) ||
        (config->clock_error != 0 && !emulate_clock_error(self, config, error))) {
        shared_air_close(self);
        return NULL;
    }
    return self;
}

void shared_air_close(shared_air *self)
{
    if (self == NULL) {
        return;
    }
    if (self->indexes != NULL) {
        munmap(self->indexes, INDEX_BYTES);
    }
    if (self->file >= 0) {
        close(self->file);
    }
    wr_channel_emulator_destroy(self->inward);
    wr_channel_emulator_destroy(self->outward);
    free(self);
}

static int64_t smaller(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

/* Adds one transmitter's bursts, from its latest back. */
static void add_place(const shared_air *self, int place, int64_t first, int64_t end, float gain,
                      wr_sample *samples)
{
    const burst_index *index = &self->indexes[place];
    for (int64_t i = index->bursts - 1; i >= index->first_burst; i--) {
        const listed_burst *burst = &index->list[i % LISTED];
        const int64_t time = burst->time;
        const int64_t position = burst->position;
        const int64_t last = smaller(time + burst->count, end);
        const float burst_gain = burst->gain;
        if (last <= first || index->bursts - i >= LISTED) {
            return;
        }
        for (int64_t at = time > first ? time : first; at < last; at += RUN) {
            wr_sample run[RUN];
            const size_t count = (size_t)smaller(last - at, RUN);
            const ssize_t bytes =
                pread(self->file, run, count * sizeof *run, offset_of(place, position + at - time));
            if (bytes != (ssize_t)(count * sizeof *run) || index->written - position > RING) {
                return;
            }
            wr_add_scaled(samples + (at - first), run, count, gain * burst_gain);
        }
    }
}

static void add_all(const shared_air *self, int64_t time, size_t count, float gain,
                    wr_sample *samples)
{
    const int64_t first = self->origin + time;
    for (int place = 0; place < PLACES; place++) {
        if (self->indexes[place].rate_hz == self->rate_hz) {
            add_place(self, place, first, first + (int64_t)count, gain, samples);
        }
    }
}

void shared_air_receive(shared_air *self, int64_t time, size_t count, float gain,
                        wr_sample *samples)
{
    if (self->inward == NULL) {
        add_all(self, time, count, gain, samples);
        return;
    }
    const wr_span window = {self->window, count + 2 * (size_t)REACH,
                            llround((double)time * self->step) - REACH};
    memset(self->window, 0, window.count * sizeof *self->window);
    add_all(self, window.time, window.count, 1, self->window);
    wr_channel_emulator_run(self->inward, wr_span_trimmed(window), time, count, self->heard);
    wr_add_scaled(samples, self->heard, count, gain);
}

void shared_air_transmit(shared_air *self, wr_span burst, float gain)
{
    if (self->outward != NULL) {
        const int64_t first = llround((double)burst.time * self->step) - TAIL;
        const size_t count = burst.count + 2 * (size_t)TAIL;
        wr_channel_emulator_run(self->outward, burst, first, count, self->sent);
        burst = (wr_span){self->sent, count, first};
    }
    burst_index *own = &self->indexes[self->place];
    const int64_t count = (int64_t)burst.count;
    /* A burst never wraps. */
    const int64_t room = RING - own->written % RING;
    const int64_t position = own->written + (count > room ? room : 0);
    const size_t bytes = burst.count * sizeof(wr_sample);
    own->written = position + count;
    if (pwrite(self->file, burst.samples, bytes, offset_of(self->place, position)) ==
        (ssize_t)bytes) {
        listed_burst *listed = &own->list[own->bursts % LISTED];
        listed->time = self->origin + burst.time;
        listed->position = position;
        listed->count = count;
        listed->gain = gain;
        own->bursts++;
    }
}
