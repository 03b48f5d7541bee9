test_sources += files(
  'test_calendar.c', 'test_heap.c', 'test_index.c', 'test_rng.c', 'test_units.c')
test_dependencies += util
