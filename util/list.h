/* Doubly linked lists of ids. The links live in an array that the owner indexes by id, so an id is
 * in at most one of the lists that share that array. Ids start at 1: a zeroed list is empty. */
#ifndef WR_UTIL_LIST_H
#define WR_UTIL_LIST_H

#include <stdint.h>

enum { WR_NO_ID = 0 };

typedef struct {
    uint32_t next;
    uint32_t previous;
} wr_list_link;

typedef struct {
    uint32_t first;
    uint32_t last;
} wr_list;

static inline void wr_list_append(wr_list *list, wr_list_link *links, uint32_t id)
{
    links[id] = (wr_list_link){.next = WR_NO_ID, .previous = list->last};
    *(list->last == WR_NO_ID ? &list->first : &links[list->last].next) = id;
    list->last = id;
}

static inline void wr_list_remove(wr_list *list, wr_list_link *links, uint32_t id)
{
    const wr_list_link link = links[id];
    *(link.previous == WR_NO_ID ? &list->first : &links[link.previous].next) = link.next;
    *(link.next == WR_NO_ID ? &list->last : &links[link.next].previous) = link.previous;
}

#endif
