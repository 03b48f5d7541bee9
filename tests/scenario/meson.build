test_sources += files(
  'test_scenario.c',
  'trace/test_trace.c',
)
