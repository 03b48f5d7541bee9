#include "admission/sharing/small_cells.h"

#include <stdlib.h>

#include "admission/core.h"

static int by_end(const void *left, const void *right)
{
    const wr_small_cell_config *a = left;
    const wr_small_cell_config *b = right;
    return (a->until_s > b->until_s) - (a->until_s < b->until_s);
}

bool wr_small_cells_init(wr_small_cells *cells, const wr_sharing_config *config, uint32_t id_limit)
{
    *cells = (wr_small_cells){.count = config->small_cell_count};
    if (cells->count == 0) {
        return true;
    }
    for (uint32_t cell = 0; cell < cells->count; cell++) {
        cells->idle[cell] = config->small_cells[cell];
    }
    qsort(cells->idle, cells->count, sizeof *cells->idle, by_end);
    cells->held = calloc((size_t)id_limit * cells->count, sizeof *cells->held);
    return cells->held != NULL;
}

void wr_small_cells_free(wr_small_cells *cells)
{
    free(cells->held);
}

uint32_t wr_small_cells_first_lasting(const wr_small_cells *cells, double until_s)
{
    uint32_t cell = 0;
    while (cell < cells->count && cells->idle[cell].until_s < until_s) {
        cell++;
    }
    return cell;
}

uint32_t wr_small_cells_first_idle(const wr_small_cells *cells, uint32_t first)
{
    while (first < cells->count && cells->idle[first].channels == 0) {
        first++;
    }
    return first;
}

uint32_t wr_small_cells_room(const wr_small_cells *cells, uint32_t first)
{
    uint32_t room = 0;
    for (uint32_t cell = first; cell < cells->count; cell++) {
        room += cells->idle[cell].channels;
    }
    return room;
}

/* Long-lived channels suit more bearers, so they are taken last and given back first. */
void wr_small_cells_hold(wr_small_cells *cells, wr_call_id id, uint32_t first,
                         uint32_t units_before, uint32_t units)
{
    uint32_t *held = &cells->held[(size_t)id * cells->count];
    for (uint32_t cell = first; units_before < units; cell++) {
        const uint32_t taken = wr_min_u32(units - units_before, cells->idle[cell].channels);
        cells->idle[cell].channels -= taken;
        held[cell] += taken;
        units_before += taken;
    }
    for (uint32_t cell = cells->count - 1; units_before > units; cell--) {
        const uint32_t returned = wr_min_u32(units_before - units, held[cell]);
        cells->idle[cell].channels += returned;
        held[cell] -= returned;
        units_before -= returned;
    }
}
