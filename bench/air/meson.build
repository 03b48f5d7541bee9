air_rig = declare_dependency(dependencies: emu,
  link_with: static_library('rig', 'rig.c', dependencies: emu, build_by_default: false))

run_target('bench-air', command: executable('speed', 'speed.c',
  dependencies: [air_rig, fft_baseline], build_by_default: false))
