/* The service flow messages, for messages.c: dynamic service addition, change and deletion (DSA,
 * DSC and DSD). A call is one service flow. */
#ifndef WR_MAC_CODEC_FLOWS_H
#define WR_MAC_CODEC_FLOWS_H

#include "mac/codec/bits.h"
#include "mac/message.h"

/* Messages carry bit rates, and admission counts channels. One channel is one telephone call. */
enum { WR_UNIT_BITS_PER_S = 64000, WR_MAX_FLOW_UNITS = UINT32_MAX / WR_UNIT_BITS_PER_S };

static inline bool wr_is_flow_message(int type)
{
    return type >= WR_DSA_REQ && type <= WR_DSD_RSP;
}

void wr_flow_put(wr_bit_writer *writer, wr_message_type type, const wr_flow_message *flow);
wr_parse wr_flow_get(wr_bit_reader *fields, wr_message_type type, wr_flow_message *flow);

#endif
