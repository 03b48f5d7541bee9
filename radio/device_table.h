/* The kinds of radio, one a line: the scheme that users write in --radio SCHEME:TARGET, the
 * wr_radio_driver, and the file that defines it. meson.build takes the files from these lines.
 * Includers define WR_RADIO_DRIVER, so there is no include guard. */
WR_RADIO_DRIVER("uhd", wr_uhd_driver, "uhd/driver.c")
WR_RADIO_DRIVER("zmq", wr_zmq_driver, "zmq/driver.c")
WR_RADIO_DRIVER("sigmf", wr_playback_driver, "playback.c")
