test_sources += files(
  'geography/test_budget.c',
  'geography/test_coverage.c',
  'live/test_link.c',
  'live/test_probe.c',
  'live/test_restart.c',
  'modem/test_modems.c',
  'offline/test_air_layout.c',
  'offline/test_flaws.c',
  'offline/test_recorded.c',
  'test_arrivals.c',
  'test_capture.c',
  'test_corrections.c',
  'test_follow_up.c',
  'test_full.c',
  'test_ideal_medium.c',
  'test_impairments.c',
  'test_lossy_link.c',
  'test_ranging_vs_full.c',
  'test_redials.c',
)
if has_virtual_usrp
  test_sources += files('live/test_probe_usrp.c', 'live/test_deadlines.c', 'live/test_usrp_link.c')
endif
test_dependencies += modem_pair
