test_sources += files(
  'test_containers.c',
  'test_recording.c',
)
