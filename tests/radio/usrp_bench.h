/* Tests that open UHD do so only with the virtual USRP, and cut off from the network. */
#ifndef WR_TESTS_RADIO_USRP_BENCH_H
#define WR_TESTS_RADIO_USRP_BENCH_H

/* shell_enter(), and what libuhd needs to find the device, for this process and its commands. */
void usrp_enter(void);

#endif
