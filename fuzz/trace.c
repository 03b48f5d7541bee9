/* The input is a trace. One that is accepted has finite times in order, and no negative length. */
#include <math.h>

#include "emu/trace.h"
#include "fuzz/input_file.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const input_file input = input_file_with("csv", data, size);
    wr_trace trace = {0};
    wr_error error;
    if (wr_trace_read(&trace, input.path, &error)) {
        double last_s = 0;
        for (size_t i = 0; i < trace.calls.count; i++) {
            const wr_traced_call *call = &trace.calls.items[i];
            REQUIRE(isfinite(call->time_s) && call->time_s >= last_s && !(call->length_s < 0));
            last_s = call->time_s;
        }
    } else {
        require_clear_refusal(&error);
    }
    wr_trace_free(&trace);
    unlink(input.path);
    return 0;
}
