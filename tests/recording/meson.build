test_sources += files(
  'test_recording.c',
)
