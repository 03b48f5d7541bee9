test_sources += files(
  'test_join.c',
)
