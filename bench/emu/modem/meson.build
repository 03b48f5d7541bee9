modem_pair = declare_dependency(dependencies: emu,
  link_with: static_library('pair', 'pair.c', dependencies: emu, build_by_default: false))

run_target('bench-air', command: executable('speed', 'speed.c',
  dependencies: [modem_pair, fft_baseline], build_by_default: false))
