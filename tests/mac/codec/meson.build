test_sources += files(
  'samples.c',
  'test_capture.c',
  'test_faults.c',
  'test_properties.c',
  'test_vectors.c',
)
test_dependencies += [mac]
