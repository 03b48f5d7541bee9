/* The input is a run of TLVs, and the payload of any message that is made of them. Whatever is
 * accepted must encode, and that encoding must survive a round trip unchanged. */
#include "mac/codec/tlv.h"
#include "mac/codec/descriptors.h"
#include "mac/codec/messages.h"
#include "tests/fuzz/payload.h"

static void walk(wr_bytes rest)
{
    const wr_parse verdict = wr_tlvs_after(&(wr_bit_reader){.bytes = rest}).result;
    wr_tlv tlv;
    for (wr_bytes before = rest; wr_tlv_next(&rest, &tlv) == WR_PARSE_OK; before = rest) {
        REQUIRE(tlv.value.data >= before.data + 2 && tlv.value.data + tlv.value.count == rest.data);
        REQUIRE(rest.data + rest.count == before.data + before.count);
    }
    REQUIRE((verdict == WR_PARSE_OK) == (rest.count == 0));
}

/* False if no parser accepts the PDU. */
static bool say_again(const wr_pdu *pdu, encoding *out)
{
    wr_message message;
    wr_ucd ucd;
    wr_dcd dcd;
    if (wr_message_decode(pdu, &message) == WR_PARSE_OK) {
        out->count = wr_message_encode(&message, out->data, sizeof out->data);
        REQUIRE(out->count == wr_message_bytes(&message));
    } else if (wr_ucd_decode(pdu, &ucd) == WR_PARSE_OK) {
        out->count = wr_ucd_encode(&ucd, 0, out->data, WR_MAX_UCD_BYTES);
    } else if (wr_dcd_decode(pdu, &dcd) == WR_PARSE_OK) {
        out->count = wr_dcd_encode(&dcd, out->data, WR_DCD_BYTES + WR_PROFILE_TLV_BYTES);
    } else {
        return false;
    }
    return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    walk((wr_bytes){data, size});
    wr_pdu pdu = pdu_around(data, size);
    encoding first;
    encoding second;
    if (say_again(&pdu, &first)) {
        pdu = pdu_in(&first);
        REQUIRE(say_again(&pdu, &second) && are_equal(&first, &second));
    }
    return 0;
}
