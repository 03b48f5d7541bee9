#include "recording/sigmf_writer.h"
#include "tests/radio/signals.h"
#include "tests/support/shell.h"

TestSuite(playback, .init = shell_enter, .fini = shell_leave);

enum { START = 30000, LENGTH = 40000 };

/* A device `ratio` times as fast takes its sample i at our time i / ratio. */
static void record(double ratio)
{
    wr_error error;
    wr_sigmf_writer *writer =
        wr_sigmf_writer_open("take", &(wr_sigmf_header){.sample_rate_hz = ratio * RATE_HZ}, &error);
    bool is_written = writer != NULL;
    for (int i = 0; is_written && i < LENGTH * ratio; i++) {
        const wr_sample sample = (wr_sample)burst_at(START - i / ratio, 0);
        is_written = wr_sigmf_write(writer, &sample, 1, &error);
    }
    cr_assert(wr_sigmf_writer_close(writer, &error) && is_written, "%s", error.message);
}

Test(playback, gives_a_recording_of_another_rate_on_the_cells_clock_and_then_ends)
{
    static const double RATIOS[] = {1, 12.5 / 11.2};
    for (int i = 0; i < 2; i++) {
        record(RATIOS[i]);
        wr_error error;
        wr_radio_config config = {.sample_rate_hz = RATE_HZ, .horizon_samples = FRAME};
        cr_assert(wr_radio_address_parse("sigmf:take.sigmf-meta", &config.address, &error));
        wr_radio *radio = wr_radio_open(&config, &error);
        cr_assert_not_null(radio, "%s", error.message);
        send_burst(radio, START, 1);
        cr_expect_lt(burst_error_db(radio, START, 0, 1), -50, "ratio %g", RATIOS[i]);
        cr_expect_not(wr_radio_status_of(radio)->has_ended);
        burst_error_db(radio, LENGTH, 0, 1);
        cr_expect(wr_radio_status_of(radio)->has_ended);
        wr_radio_close(radio);
    }
}

Test(playback, a_gap_between_captures_is_a_loss_of_samples)
{
    enum { LOST = 777 };
    record(1);
    shell("jq '.captures += [{\"core:sample_start\": 100, \"core:global_index\": %d}]' "
          "take.sigmf-meta > meta && mv meta take.sigmf-meta",
          100 + LOST);
    wr_error error;
    wr_radio_config config = {.sample_rate_hz = RATE_HZ, .horizon_samples = FRAME};
    cr_assert(wr_radio_address_parse("sigmf:take", &config.address, &error));
    wr_radio *radio = wr_radio_open(&config, &error);
    cr_assert_not_null(radio, "%s", error.message);
    cr_expect_lt(burst_error_db(radio, START + LOST, 0, 1), -50);
    wr_radio_close(radio);
}

Test(playback, an_address_names_its_kind)
{
    wr_error error;
    wr_radio_address address;
    cr_expect(wr_radio_address_parse("uhd:", &address, &error) &&
              wr_radio_has(&address, WR_RADIO_IS_HARDWARE));
    cr_expect_not(wr_radio_address_parse("uhd", &address, &error));
    cr_expect_not(wr_radio_address_parse("zmq:", &address, &error));
    cr_expect_not(wr_radio_address_parse("ipc:///tmp/cell", &address, &error));
    expect_contains(error.message, "zmq:ipc:///tmp/cell");
}
