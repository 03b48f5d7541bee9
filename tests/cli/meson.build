test_sources += files(
  'test_faults.c',
  'test_limits.c',
  'test_record_format.c',
  'test_run.c',
  'test_samples.c',
  'test_saved_files.c',
  'test_solve.c',
  'test_trace_station.c',
  'test_usage.c',
)
