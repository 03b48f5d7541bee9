/* The input is a burst: headers, checksums, padding and the search for the next PDU. */
#include "mac/codec/bursts.h"
#include "tests/fuzz/target.h"

static uint32_t walk(wr_bytes burst)
{
    uint32_t steps = 0;
    wr_bytes before = burst;
    wr_pdu pdu;
    for (wr_parse result; wr_burst_next(&burst, &pdu, &result); before = burst, steps++) {
        REQUIRE(burst.count < before.count);
        REQUIRE(burst.data + burst.count == before.data + before.count);
        if (result == WR_PARSE_OK) {
            REQUIRE(pdu.whole.data == before.data && pdu.whole.count == before.count - burst.count);
            REQUIRE(pdu.payload.count + WR_HEADER_BYTES <= pdu.whole.count);
        }
    }
    return steps;
}

static uint32_t total_of(wr_pdu_counts tally)
{
    uint32_t total = 0;
    for (int i = 0; i < WR_PARSE_COUNT; i++) {
        total += tally.counts[i];
    }
    return total;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const wr_bytes burst = {data, size};
    const uint32_t steps = walk(burst);

    wr_downlink downlink = {0};
    REQUIRE(total_of(wr_downlink_decode(burst, &downlink).pdus) == steps);
    wr_downlink_free(&downlink);

    wr_heard_uplink uplink = {0};
    const wr_pdu_counts tally = wr_uplink_decode(burst, &uplink);
    REQUIRE(total_of(tally) == steps && tally.counts[WR_PARSE_OK] == uplink.messages.count);
    wr_heard_uplink_free(&uplink);
    return 0;
}
