#include "tests/radio/signals.h"

#include <math.h>

double complex burst_at(double start, int64_t time)
{
    const double n = (double)time - start;
    const double envelope = n > 0 && n < BURST ? pow(sin(M_PI * n / BURST), 2) : 0;
    return envelope * (cexp(2 * M_PI * I * 0.41 * n) + cexp(-2 * M_PI * I * 0.07 * n)) / 2;
}

void send_burst(wr_radio *radio, int64_t start, float gain)
{
    wr_sample samples[BURST];
    for (int64_t i = 0; i < BURST; i++) {
        samples[i] = gain * (wr_sample)burst_at(0, i);
    }
    wr_error error;
    cr_assert(wr_radio_transmit(radio, (wr_span){samples, BURST, start}, &error), "%s",
              error.message);
}

void hear(wr_radio *radio, int64_t first, size_t count, wr_sample *samples)
{
    const int64_t end = first + (int64_t)count;
    wr_span_read((wr_span){0}, 0, count, samples);
    while (wr_radio_time(radio) < end && !wr_radio_status_of(radio)->has_ended) {
        wr_span got;
        wr_error error;
        if (!wr_radio_receive(radio, first, end, &got, &error)) {
            cr_assert_fail("%s", error.message);
        }
        if (got.count > 0) {
            cr_assert(got.time >= first && wr_span_end(got) <= end);
            wr_span_read(got, got.time, got.count, samples + (got.time - first));
        }
    }
}

double burst_error_db(wr_radio *radio, int64_t start, double delay_samples, double gain)
{
    wr_sample heard[BURST];
    hear(radio, start, BURST, heard);
    double error = 0;
    double power = 0;
    for (int64_t i = 0; i < BURST; i++) {
        error += pow(cabs(heard[i] - gain * burst_at(delay_samples, i)), 2);
        power += pow(cabs(burst_at(0, i)), 2);
    }
    return 10 * log10(error / power);
}

uint64_t faults_of(const wr_radio *radio, wr_radio_fault fault)
{
    return wr_radio_status_of(radio)->faults[fault];
}
