/* The small cells' channels, pooled: one bearer may hold some in several cells. Cells are numbered
 * by how long they last, so those that can take a bearer are all from some cell on. */
#ifndef WR_ADMISSION_SHARING_SMALL_CELLS_H
#define WR_ADMISSION_SHARING_SMALL_CELLS_H

#include "wirange/admission.h"

typedef struct {
    uint32_t count;
    wr_small_cell_config idle[WR_MAX_SMALL_CELLS]; /* `channels` are those that are free */
    uint32_t *held;                                /* by id, then by cell */
} wr_small_cells;

bool wr_small_cells_init(wr_small_cells *cells, const wr_sharing_config *config, uint32_t id_limit);
void wr_small_cells_free(wr_small_cells *cells);

/* `count` when none lasts that long. */
uint32_t wr_small_cells_first_lasting(const wr_small_cells *cells, double until_s);
uint32_t wr_small_cells_first_idle(const wr_small_cells *cells, uint32_t first);
uint32_t wr_small_cells_room(const wr_small_cells *cells, uint32_t first);

/* Takes or gives back channels, in the cells from `first` on, which must have the room. */
void wr_small_cells_hold(wr_small_cells *cells, wr_call_id id, uint32_t first,
                         uint32_t units_before, uint32_t units);

#endif
