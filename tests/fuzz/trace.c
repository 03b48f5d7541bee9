/* The input is a trace. Comments at its top such as "#time_column=3" set a scenario's keys for it.
 * One that is accepted has finite times in order, and no negative length. */
#include <math.h>

#include "scenario/value.h"
#include "tests/fuzz/input_file.h"

static wr_trace_layout layout_of(const uint8_t *data, size_t size)
{
    wr_group group = {0};
    char top[512] = "";
    memcpy(top, data, size < sizeof top ? size : sizeof top - 1);
    char *rest = NULL;
    for (char *line = strtok_r(top, "\n", &rest); line != NULL && *line == '#';
         line = strtok_r(NULL, "\n", &rest)) {
        char *value = NULL;
        const wr_key *key = wr_key_find(WR_SECTION_STATIONS, strtok_r(line, "=", &value) + 1);
        wr_group changed = group;
        if (key != NULL && key->kind != WR_KEY_PATH && value != NULL &&
            wr_key_parse(key, value, (unsigned char *)&changed, &(wr_error){0})) {
            group = changed;
        }
    }
    return group.trace_layout;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const input_file input = input_file_with("csv", data, size);
    const wr_trace_layout layout = layout_of(data, size);
    wr_trace trace = {0};
    wr_error error;
    if (wr_trace_read(&trace, input.path, &layout, &error)) {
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
