/* The arrays that are made from controller_table.h. */
#include "bs/controller.h"

const char *const wr_controller_names[] = {
#define WR_CONTROLLER(name, ops, file) name,
#include "bs/controller_table.h"
#undef WR_CONTROLLER
    NULL,
};

static const wr_controller_ops *const CONTROLLERS[] = {
#define WR_CONTROLLER(name, ops, file) &(ops),
#include "bs/controller_table.h"
#undef WR_CONTROLLER
};

const wr_controller_ops *wr_controller_ops_of(wr_control control)
{
    return CONTROLLERS[control];
}
