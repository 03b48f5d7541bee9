#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for unshare() */
#include "tests/radio/usrp_bench.h"

#include <sched.h>
#include <stdlib.h>

#include "tests/support/shell.h"

void usrp_enter(void)
{
    /* Where this is not allowed, type=virtual alone keeps UHD from looking for devices. */
    (void)unshare(CLONE_NEWNET);
    shell_enter();
    cr_assert(setenv("UHD_MODULE_PATH", WR_BUILD_ROOT "/tests/radio/virtual-usrp.so", true) == 0);
}
