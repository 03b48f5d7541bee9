run_target('bench-realtime', command: [files('realtime'), wirange])
run_target('bench-resample', command: executable('resample', 'resample.c',
  dependencies: radio, build_by_default: false))
