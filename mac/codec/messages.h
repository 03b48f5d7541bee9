/* Encodes and decodes a MAC management message as one whole PDU of wr_message_bytes() bytes. */
#ifndef WR_MAC_CODEC_MESSAGES_H
#define WR_MAC_CODEC_MESSAGES_H

#include "mac/codec/pdu.h"
#include "mac/message.h"

size_t wr_message_encode(const wr_message *message, uint8_t *out, size_t capacity);

/* Fields that the message's type does not carry are zero. */
wr_parse wr_message_decode(const wr_pdu *pdu, wr_message *message);

#endif
