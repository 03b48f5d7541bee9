/* One line of a log into an event. Members may come in any order, and unknown ones are skipped. */
#ifndef WR_LOG_PARSER_H
#define WR_LOG_PARSER_H

#include "mac/event.h"

typedef struct wr_event_parser wr_event_parser;

wr_event_parser *wr_event_parser_create(wr_error *error);
void wr_event_parser_destroy(wr_event_parser *parser);

/* A parser that has failed is of no more use. */
bool wr_event_parse(wr_event_parser *parser, const char *line, size_t length, uint32_t *trial,
                    wr_event *event, wr_error *error);

#endif
