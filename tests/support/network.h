#ifndef WR_TESTS_SUPPORT_NETWORK_H
#define WR_TESTS_SUPPORT_NETWORK_H

/* Leaves this test, and what it starts, with loopback as the only network. That takes root; without
 * it nothing changes. */
void keep_to_loopback(void);

#endif
