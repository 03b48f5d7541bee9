test_sources += files('signals.c', 'test_playback.c', 'test_threaded_device.c',
  'zmq/test_real_time.c', 'zmq/test_zmq.c')
test_dependencies += [radio]

# UHD's C++ headers need Boost's.
has_virtual_usrp = (uhd.found() and add_languages('cpp', native: false, required: get_option('uhd'))
  and meson.get_compiler('cpp').has_header('boost/operators.hpp', required: get_option('uhd')))
if has_virtual_usrp
  board_sources = files('virtual/air.c', 'virtual/arguments.c', 'virtual/board.c',
    'virtual/clock.c', 'virtual/receiver.c', 'virtual/shared_air.c', 'virtual/transmitter.c',
    'virtual/transport.c')
  # Optimising or instrumenting UHD's templates would triple the time to compile them.
  virtual_usrp = shared_module('virtual-usrp',
    board_sources, 'virtual/module.cpp',
    name_prefix: '',
    cpp_args: ['-O0', '-g0', '-fno-sanitize=all'],
    c_args: '-fvisibility=hidden',
    link_args: '-Wl,--exclude-libs,ALL',
    override_options: 'cpp_std=c++14',
    dependencies: [radio, uhd])
  run_target('bench-deadlines', depends: uhd_module,
    command: [meson.project_source_root() / 'bench/radio/deadlines', wirange, virtual_usrp])
  test_sources += files('uhd/test_defaults.c', 'uhd/test_usrp.c', 'usrp_bench.c')
  test_sources += board_sources + files('virtual/test_board.c')
endif
