/* The input is an event log, read into statistics as `stats` does. */
#include "analysis/stats/replay.h"
#include "tests/fuzz/input_file.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const input_file input = input_file_with("jsonl", data, size);
    wr_error error;
    wr_replay replay = {0};
    wr_log_reader *log = wr_log_reader_open(input.path, &error);
    if (log == NULL || !wr_replay_logs(&replay, &log, 1, &error)) {
        require_clear_refusal(&error);
    }
    wr_replay_free(&replay);
    wr_log_reader_close(log);
    unlink(input.path);
    return 0;
}
