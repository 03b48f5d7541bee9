#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for unshare() */
#include "tests/support/network.h"

#include <criterion/criterion.h>
#include <net/if.h>
#include <sched.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <unistd.h>

void keep_to_loopback(void)
{
    if (unshare(CLONE_NEWNET) != 0) {
        return;
    }
    const struct ifreq loopback = {.ifr_name = "lo", .ifr_flags = IFF_UP};
    const int handle = socket(AF_INET, SOCK_DGRAM, 0);
    cr_assert(ioctl(handle, SIOCSIFFLAGS, &loopback) == 0, "cannot bring loopback up");
    close(handle);
}
