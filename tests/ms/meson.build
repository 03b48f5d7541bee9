test_sources += files(
  'test_pool.c',
  'test_receivers.c',
  'test_transitions.c',
)
