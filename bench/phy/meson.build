crowd = declare_dependency(dependencies: phy,
  link_with: static_library('crowd', 'crowd.c', dependencies: phy, build_by_default: false))
fft_baseline = declare_dependency(dependencies: phy,
  link_with: static_library('baseline', 'baseline.c', dependencies: phy, build_by_default: false))

# `ninja -C build bench-detector-speed` builds one and runs it.
foreach name : ['accuracy', 'speed']
  run_target('bench-detector-' + name, command: executable(name, name + '.c',
    dependencies: [crowd, fft_baseline, radio], build_by_default: false))
endforeach

run_target('bench-front-end', command: executable('front-end', 'front_end.c',
  dependencies: [crowd, fft_baseline], build_by_default: false))

modems = declare_dependency(dependencies: phy,
  link_with: static_library('modems', 'modems.c', dependencies: phy, build_by_default: false))
run_target('bench-bler', command: [
  executable('bler', 'bler.c', dependencies: modems, build_by_default: false),
  meson.project_source_root() / 'phy/abstraction/curves.c'])

# libfec and VOLK are needed by nothing else, so the comparison goes on without them.
compared = [mac]
foreach name, library : {
  'LIBFEC': cc.find_library('fec', has_headers: 'fec.h', required: false),
  'VOLK': dependency('volk', include_type: 'system', required: false),
}
  if library.found()
    compared += declare_dependency(dependencies: library, compile_args: '-DHAS_' + name)
  endif
endforeach
run_target('bench-libraries', command: executable('compare-libraries',
  files('libraries/coding.c', 'libraries/compare.c', 'libraries/downlink.c',
    'libraries/radio.c', 'libraries/signals.c'),
  dependencies: compared, build_by_default: false))
