test_sources += files(
  'control/test_control.c',
  'test_admission_adapter.c',
  'test_base_station.c',
  'test_follow_up_layout.c',
  'test_reentry.c',
)
